"""Sentences with holes: their completions, the next words, and surprisal."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from types import EllipsisType
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from horngram.api.arguments import words_of
from horngram.api.questions import Questions
from horngram.core.automaton import ANY_WORDS, ONE_WORD, Automaton, Hole, Lattice
from horngram.core.bounds.budget import Budget
from horngram.core.errors import LimitError, TimeLimitError, UsageError
from horngram.diagnosis.rejection import unknown_words
from horngram.forest import open as open_forests
from horngram.formalisms.base import Analysis, AnyModel, Parser, Rejected
from horngram.formalisms.shared.completions import Completions, by_search

if TYPE_CHECKING:
    from horngram.api.grammar import Grammar

Pattern: TypeAlias = str | Sequence[str | tuple[str, str] | EllipsisType | None]
_REPEATS_TOLERATED = 200
_FIRST_PATIENCE_SECONDS = 1.0


def pattern_of(pattern: Pattern) -> list[str]:
    if isinstance(pattern, str):
        holes = {ONE_WORD: ONE_WORD, ANY_WORDS: ANY_WORDS}
        return [holes.get(Hole(word), word) for word in pattern.split()]
    if not isinstance(pattern, Sequence):
        raise UsageError(f"a pattern is a string or a list, not {pattern!r}")
    return [
        ONE_WORD if item is None else ANY_WORDS if item is ... else words_of([item])[0]  # type: ignore[arg-type]
        for item in pattern
    ]


def automaton_of(grammar: "Grammar", given: Sequence[str] | Lattice) -> Automaton:
    _, model = grammar._parser, grammar._complete_model  # Some know their words once compiled.
    if model.lacks_sentences:
        raise UsageError(f"holes and lattices are for sentences, and {model.lacks_sentences}")
    if isinstance(given, Lattice):
        start = min((arc[0] for arc in given.arcs), default=0)
        # A grammar may read the first word of a sentence in a way of its own.
        tokens = [grammar._tokens([arc[2]] * (1 + (arc[0] > start)))[-1] for arc in given.arcs]
        return Automaton.of_lattice(given, tokens)
    if has_holes := any(isinstance(word, Hole) for word in given):
        require_closed_vocabulary(model)
    return Automaton.of_pattern(
        given, grammar._tokens(given), model.vocabulary if has_holes else ()
    )


def require_closed_vocabulary(model: AnyModel) -> None:
    if model.runs_code:
        raise UsageError("a hole cannot be filled, as Prolog goals may accept any word")


def completions(grammar: "Grammar", given: Sequence[str] | Lattice) -> Analysis:
    analysis = _analysis(grammar, automaton_of(grammar, given))
    if analysis is not None:
        return analysis
    if isinstance(given, Lattice):
        return Rejected("no path is a sentence")
    unknown = unknown_words(grammar._unknown(given), grammar._model.vocabulary)
    return Rejected(unknown or "no sentence fits")


def _analysis(grammar: "Grammar", automaton: Automaton) -> Analysis | None:
    found = grammar._parser.completions(automaton)
    if isinstance(found, Completions):
        return None if found.forest.is_empty else found
    listed = by_search(grammar._parser, automaton)
    return listed if listed.found else None


def sentences(grammar: "Grammar", pattern: Sequence[str]) -> Iterator[str]:
    """Each once, the best or the shortest first."""
    automaton = automaton_of(grammar, pattern)
    if isinstance(found := grammar._parser.completions(automaton), Completions):
        return map(" ".join, _distinct(grammar._parser, automaton, found))
    return iter(dict.fromkeys(p.sentence for p in by_search(grammar._parser, automaton).parses()))


def fillings(parser: Parser[object], automaton: Automaton) -> Iterator[Sequence[str]]:
    """Each sentence once, the shortest first. It ends with the last, where that can be decided."""
    patience = _FIRST_PATIENCE_SECONDS
    for length in count():
        own = automaton.of_length(length) if automaton.is_cyclic else automaton
        found = parser.completions(own) if own.finals else None
        if isinstance(found, Completions):
            each: Iterator[Sequence[str]] = _distinct(parser, own, found)
        else:
            each = map(open_forests.words_of, parser.fitting(own) if own.finals else ())
        first = next(each, None)
        if first is not None:
            yield first
            yield from each
        if not automaton.is_cyclic:
            return
        if first is None and own.finals and patience:
            try:
                rest = Budget(patience).run(parser.completions, automaton.of_length(length, True))
            except TimeLimitError:
                patience *= 1.2
            except (LimitError, UsageError):
                patience = 0
            else:
                if isinstance(rest, Completions) and rest.forest.is_empty:
                    return


def _distinct(
    parser: Parser[object], whole: Automaton, analysis: Analysis | None
) -> Iterator[tuple[str, ...]]:
    """A sentence may have endless parses. So when those repeat too often, what has been found is
    taken out of the automaton, and the rest is parsed again.
    """
    seen: set[tuple[str, ...]] = set()
    while isinstance(analysis, Completions) and not analysis.forest.is_empty:
        repeats = 0
        for path in map(analysis.forest.path, analysis.forest.singles()):
            words = tuple(open_forests.words_of(path))
            repeats += words in seen
            if words not in seen:
                seen.add(words)
                yield words
            elif repeats > _REPEATS_TOLERATED + 20 * len(seen):
                break
        else:
            return
        analysis = parser.completions(whole.without(seen))


def next_words(
    grammar: "Grammar", prefix: Sequence[str], with_probabilities: bool = True
) -> dict[str, float | None]:
    chain = automaton_of(grammar, [*prefix, ONE_WORD, ANY_WORDS])
    here = len(prefix)
    analysis = _analysis(grammar, replace(chain, finals={here, *chain.finals}))
    if not isinstance(analysis, Completions):
        return {}
    forest = analysis.forest
    moves = enumerate(forest.automaton.transitions, forest.first)
    words = {label: t.word for label, t in moves if t.source == here and t.word is not None}
    words[forest.ending(here)] = ""
    words = {label: words[label] for label in words.keys() & forest.labels()}
    if not (with_probabilities and forest.is_weighted):
        return dict.fromkeys(sorted(words.values()))
    if analysis.repeats:
        raise UsageError("rules of this grammar overlap, so its sentences cannot be summed")
    uses = Questions(analysis).distribution().label_uses()
    shares = {word: min(uses.get(label, 0.0), 1.0) for label, word in words.items()}
    return dict(sorted(shares.items(), key=lambda pair: (-pair[1], pair[0])))


class Reading(NamedTuple):
    """In bits. The entropy is of the parses that begin with the words so far."""

    word: str
    surprisal: float
    entropy: float | None
    entropy_reduction: float | None


def readings(grammar: "Grammar", words: Sequence[str], entropies: bool = True) -> Iterator[Reading]:
    """From the first word that no sentence has there, the surprisal is infinite."""
    if not grammar._model.is_weighted:
        raise UsageError("surprisal needs a grammar with weights")

    def state(length: int) -> tuple[float, float | None]:
        analysis = _analysis(grammar, automaton_of(grammar, [*words[:length], ANY_WORDS]))
        questions = Questions(analysis) if analysis else None
        if questions is None or questions.logprob() == -math.inf:
            return -math.inf, None
        sums = questions.distribution()
        return sums.total, sums.entropy if entropies else None

    before, entropy_before = state(0)
    for length, word in enumerate(words, 1):
        after, entropy = state(length) if before > -math.inf else (before, None)
        bits = max((before - after) / math.log(2), 0.0) if after > -math.inf else math.inf
        if entropy is None or entropy_before is None or entropy == entropy_before == math.inf:
            yield Reading(word, bits, entropy, None)
        else:
            yield Reading(word, bits, entropy, max(entropy_before - entropy, 0.0))
        before, entropy_before = after, entropy
