"""derives/3: what a category derives, with which features."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain
from typing import TypeVar

from horngram.api.goals.features import Given
from horngram.api.goals.values import Pattern, prolog_sentence
from horngram.core.automaton import ANY_WORDS, Automaton
from horngram.core.errors import GrammarError, UsageError
from horngram.core.grammar.features import Struct
from horngram.core.prolog.compounds import Compound
from horngram.core.text.wording import suggestion
from horngram.core.walk import distinct
from horngram.formalisms.capabilities import HasCategories, offered
from horngram.parsing.base import Parser, Rejected
from horngram.parsing.callees import SEPARATOR, Callee
from horngram.runtime import holes
from horngram.runtime.loaded import LoadedGrammar

Found = TypeVar("Found")
_PARSERS_KEPT = 4


def is_ground(category: str | None, _: object, parts: Sequence[Compound] | None) -> bool:
    def has_holes(part: Compound) -> bool:
        return part.name != "text" and (part.args[-1] != "closed" or None in part.args[0])

    return category is not None and parts is not None and not any(map(has_holes, parts))


def derived(
    grammar: LoadedGrammar,
    category: str | None,
    features: tuple[object, int],
    parts: Sequence[Compound] | None,
) -> Iterator[list[object]]:
    """Where several categories fit, they take turns. `features` has a term and its variables."""
    _ = grammar.parser
    known = grammar.kept(derived, offered(grammar.model, HasCategories).categories)
    if category is not None and all(name != category for name, _ in known):
        names = [name for name, _ in known]
        raise UsageError(f"there is no category {category}{suggestion(category, names)}")
    arities = sorted({arity for name, arity in known if name == category})
    if arities and parts is not None and len(parts) not in arities:
        wanted = " or ".join(map(str, arities))
        raise UsageError(
            f"{category} takes a list for each of its arguments: {wanted}, not {len(parts)}"
        )
    patterns = None if parts is None else [Pattern.of(part, grammar.model) for part in parts]

    def of_category(name: str, arity: int) -> Iterator[list[object]]:
        try:
            callee = _callee(grammar, name, arity)
        except (GrammarError, UsageError):
            if category is None:  # It does not derive words, as a function does not.
                return
            raise
        wanted = [Pattern([ANY_WORDS])] * arity if patterns is None else patterns
        given = Given(*features, callee[0].feature_names, grammar.model)
        for found, values in _answers(grammar, *callee, given, wanted):
            yield [name, values, found]

    return _in_turns(
        [
            of_category(name, arity)
            for name, arity in known
            if category in (None, name) and (patterns is None or len(patterns) == arity)
        ]
    )


def _callee(grammar: LoadedGrammar, name: str, arity: int) -> tuple[Callee, Parser[object]]:
    callee = offered(grammar.model, HasCategories).callee(name, arity)
    return callee, grammar.kept((Callee, callee.key), callee.make_parser)


def _answers(
    grammar: LoadedGrammar,
    callee: Callee,
    parser: Parser[object],
    given: Given,
    patterns: Sequence[Pattern],
) -> Iterator[tuple[list[object], object]]:
    model = grammar.model

    def joined(parts: Sequence[Sequence[str]]) -> list[str]:
        rest = chain.from_iterable([SEPARATOR, *part] for part in parts[1:])
        return [*callee.opening, *(parts[0] if parts else ()), *rest]

    arguments = [
        p.words if p.has_holes and model.takes_terms else grammar.tokens(p.words) for p in patterns
    ]
    tokens, has_holes = joined(arguments), any(pattern.has_holes for pattern in patterns)
    sentences: Iterator[Sequence[str]] = iter([tokens])
    if has_holes:
        holes.require_closed_vocabulary(model)
        typed = tokens if model.takes_terms else joined([p.words for p in patterns])
        automaton = Automaton.of_pattern(typed, tokens, model.vocabulary)
        parsers = [_narrowed(grammar, callee, d) or parser for d in given.demands()]
        sentences = distinct(map(tuple, _in_turns([holes.fillings(p, automaton) for p in parsers])))
    for words in sentences:
        parts: list[list[str]] = [[]]
        for word in words[len(callee.opening) :]:
            parts.append([]) if word == SEPARATOR else parts[-1].append(word)
        shown = [prolog_sentence(part, model) if has_holes else None for part in parts]
        read = words if model.takes_terms or not has_holes else _tokens(grammar, words, callee)
        analysis = parser.parsed(read, read)
        cells = () if isinstance(analysis, Rejected) else callee.features(analysis)
        for values in distinct(answer for cell in cells for answer in given.answers(cell)):
            yield shown[: len(patterns)], values


def _narrowed(grammar: LoadedGrammar, callee: Callee, features: Struct) -> Parser[object] | None:
    if not (make := callee.narrowed):
        return None
    recent = grammar.kept((_narrowed, callee.opening), lambda: lru_cache(_PARSERS_KEPT)(make))
    return recent(features)


def _in_turns(searches: list[Iterator[Found]]) -> Iterator[Found]:
    while searches:
        for search in list(searches):
            if (answer := next(search, None)) is None:
                searches.remove(search)
            else:
                yield answer


def _tokens(grammar: LoadedGrammar, words: Sequence[str], callee: Callee) -> list[str]:
    marks = {SEPARATOR, *callee.opening}
    return [w if w in marks else t for w, t in zip(words, grammar.tokens(words), strict=True)]
