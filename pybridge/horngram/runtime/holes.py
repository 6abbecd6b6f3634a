"""Sentences with holes, and their completions."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, count
from types import EllipsisType
from typing import Any, TypeAlias

from horngram.core.automaton import ANY_WORDS, ONE_WORD, Automaton, Hole, Lattice
from horngram.core.bounds import effort
from horngram.core.errors import LimitError, UsageError
from horngram.diagnosis.rejection import unknown_words
from horngram.forest import open as open_forests
from horngram.forest.open import OpenForest
from horngram.formalisms.base import AnyModel
from horngram.parsing.base import Analysis, Parser, Rejected
from horngram.runtime.arguments import words_of
from horngram.runtime.each_sentence import EachSentence
from horngram.runtime.loaded import LoadedGrammar
from horngram.runtime.questions import Questions

Pattern: TypeAlias = str | Sequence[str | tuple[str, str] | EllipsisType | None]
_REPEATS_TOLERATED = 200
_FIRST_PATIENCE_STEPS = 10_000_000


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


def require_sentences(grammar: LoadedGrammar) -> None:
    _, model = grammar.parser, grammar.complete_model  # Some know their words once compiled.
    if model.lacks_sentences:
        raise UsageError(f"holes and lattices are for sentences, and {model.lacks_sentences}")


def automaton_of(grammar: LoadedGrammar, given: Sequence[str] | Lattice) -> Automaton:
    require_sentences(grammar)
    model = grammar.model
    if isinstance(given, Lattice):
        start = min((arc[0] for arc in given.arcs), default=0)
        # A grammar may read the first word of a sentence in a way of its own.
        tokens = [grammar.tokens([arc[2]] * (1 + (arc[0] > start)))[-1] for arc in given.arcs]
        return Automaton.of_lattice(given, tokens, model.forms([arc[2] for arc in given.arcs]))
    if has_holes := any(isinstance(word, Hole) for word in given):
        require_closed_vocabulary(model)
    return Automaton.of_pattern(
        model.forms(given), grammar.tokens(given), model.vocabulary if has_holes else ()
    )


def require_closed_vocabulary(model: AnyModel) -> None:
    if model.runs_code:
        raise UsageError("a hole cannot be filled, as Prolog goals may accept any word")


def completions(grammar: LoadedGrammar, given: Sequence[str] | Lattice) -> Analysis:
    analysis = _analysis(grammar, automaton_of(grammar, given))
    if analysis is not None:
        return analysis
    if isinstance(given, Lattice):
        return Rejected("no path is a sentence")
    unknown = unknown_words(grammar.unknown(given), grammar.model.vocabulary)
    return Rejected(unknown.text if unknown else "no sentence fits")


def parser_of(grammar: LoadedGrammar, automaton: Automaton) -> Parser[object]:
    return grammar.for_tokens([transition.token for transition in automaton.transitions]).parser


def open_forest(parser: Parser[Any], automaton: Automaton) -> OpenForest | None:
    if (forest := parser.open_forest(automaton)) is None and automaton.is_cyclic:
        raise UsageError(
            "an open end needs a simple RCG that Prolog's chart parses: no free word order, frames,"
            " negation, tests or repeated variables, with some of which it is undecidable."
            " Holes for single words work with any grammar"
        )
    return forest


def _analysis(grammar: LoadedGrammar, automaton: Automaton) -> Analysis | None:
    parser = parser_of(grammar, automaton)
    if (forest := open_forest(parser, automaton)) is None:
        paths = list(parser.fitting(automaton))
        return EachSentence(grammar, automaton, paths) if paths else None
    if forest.is_empty:
        return None
    return parser.completions(forest) or EachSentence(grammar, automaton, forest)


def sentences(
    grammar: LoadedGrammar, pattern: Sequence[str], max_length: int | None = None
) -> Iterator[str]:
    """Each once, the best or the shortest first; with `max_length`, always the shortest."""
    automaton = automaton_of(grammar, pattern)
    parser = parser_of(grammar, automaton)
    if max_length is not None:
        layers = filter(lambda layer: layer.finals, map(automaton.of_length, range(max_length + 1)))
        return (" ".join(words) for layer in layers for words in fillings(parser, layer))
    if forest := open_forest(parser, automaton):
        return map(" ".join, _distinct(parser, automaton, forest))
    paths = parser.fitting(automaton)
    if not grammar.model.is_weighted:
        return (" ".join(open_forests.words_of(path)) for path in paths)
    each = (parser.best([t.token for t in p], open_forests.words_of(p), 1) for p in paths)
    firsts = sorted(chain.from_iterable(each), key=lambda parse: -(parse.logprob or 0))
    return (parse.sentence for parse in firsts)


def fillings(parser: Parser[object], automaton: Automaton) -> Iterator[Sequence[str]]:
    """Each sentence once, the shortest first. It ends with the last, where that can be decided."""
    patience = _FIRST_PATIENCE_STEPS
    for length in count():
        layer = automaton.of_length(length) if automaton.is_cyclic else automaton
        each: Iterator[Sequence[str]]
        if forest := layer.finals and parser.open_forest(layer):
            each = _distinct(parser, layer, forest)
        else:
            each = map(open_forests.words_of, parser.fitting(layer) if layer.finals else ())
        first = next(each, None)
        if first is not None:
            yield first
            yield from each
        if not automaton.is_cyclic or length >= parser.longest():
            return
        if first is None and layer.finals and patience:
            longer = automaton.of_length(length, or_more=True)
            try:
                rest = effort.within(patience, partial(parser.open_forest, longer))
            except effort.EffortError:
                patience += patience // 5
            except (LimitError, UsageError):
                patience = 0
            else:
                if rest and rest.is_empty:
                    return


def _distinct(
    parser: Parser[object], whole: Automaton, forest: OpenForest | None
) -> Iterator[tuple[str, ...]]:
    """A sentence may have endless parses. So when those repeat too often, what has been found is
    taken out of the automaton, and the rest is parsed again.
    """
    seen: set[tuple[str, ...]] = set()
    while forest and not forest.is_empty:
        repeats = 0
        for path in map(forest.path, forest.singles()):
            words = tuple(open_forests.words_of(path))
            repeats += words in seen
            if words not in seen:
                seen.add(words)
                yield words
            elif repeats > _REPEATS_TOLERATED + 20 * len(seen):
                break
        else:
            return
        forest = parser.open_forest(whole.without(seen))


def beginning_with(grammar: LoadedGrammar, words: Sequence[str]) -> Questions:
    return Questions(completions(grammar, [*words, ANY_WORDS]))
