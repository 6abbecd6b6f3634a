"""derives/3: what a category derives, with which features."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

from horngram.api.goals.values import Pattern, prolog_sentence, prolog_values
from horngram.core.automaton import ANY_WORDS, Automaton
from horngram.core.errors import GrammarError, UsageError
from horngram.core.grammar.features import Cell, ClashError, unify
from horngram.core.grammar.plain import plain
from horngram.core.prolog.compounds import Compound, written
from horngram.core.text.wording import suggestion
from horngram.formalisms.capabilities import HasCategories, offered
from horngram.parsing.base import Parser, Rejected
from horngram.parsing.callees import SEPARATOR, Callee
from horngram.runtime import holes
from horngram.runtime.loaded import LoadedGrammar


def is_ground(category: str | None, _: object, parts: Sequence[Compound] | None) -> bool:
    def has_holes(part: Compound) -> bool:
        return part.name != "text" and (part.args[-1] != "closed" or None in part.args[0])

    return category is not None and parts is not None and not any(map(has_holes, parts))


def derived(
    grammar: LoadedGrammar,
    category: str | None,
    features: Mapping[str, Any] | None,
    parts: Sequence[Compound] | None,
) -> Iterator[list[object]]:
    """Where several categories fit, they take turns."""
    _ = grammar.parser
    known = grammar.kept(derived, offered(grammar.model, HasCategories).categories)
    if category is not None and all(name != category for name, _ in known):
        names = [name for name, _ in known]
        raise UsageError(f"there is no category {category}{suggestion(category, names)}")
    patterns = None if parts is None else [Pattern.of(part, grammar.model) for part in parts]

    def of_category(name: str, arity: int) -> Iterator[list[object]]:
        try:
            callee = _callee(grammar, name, arity)
        except (GrammarError, UsageError):
            if category is None:  # It does not derive words, as a function does not.
                return
            raise
        wanted = [Pattern([ANY_WORDS])] * arity if patterns is None else patterns
        for found, values in _answers(grammar, *callee, features, wanted):
            yield [name, values, found]

    searches = [
        of_category(name, arity)
        for name, arity in known
        if category in (None, name) and (patterns is None or len(patterns) == arity)
    ]
    while searches:
        for search in list(searches):
            if (answer := next(search, None)) is None:
                searches.remove(search)
            else:
                yield answer


def _callee(grammar: LoadedGrammar, name: str, arity: int) -> tuple[Callee, Parser[object]]:
    callee = offered(grammar.model, HasCategories).callee(name, arity)
    return callee, grammar.kept((Callee, callee.key), callee.make_parser)


def _answers(
    grammar: LoadedGrammar,
    callee: Callee,
    parser: Parser[object],
    given: Mapping[str, Any] | None,
    patterns: Sequence[Pattern],
) -> Iterator[tuple[list[object], object]]:
    model = grammar.model

    def joined(parts: Sequence[Sequence[str]]) -> list[str]:
        rest = chain.from_iterable([SEPARATOR, *part] for part in parts[1:])
        return [*callee.opening, *(parts[0] if parts else ()), *rest]

    arguments = [
        p.words if p.has_holes and model.takes_terms else model.tokens(p.words) for p in patterns
    ]
    tokens, has_holes = joined(arguments), any(pattern.has_holes for pattern in patterns)
    sentences: Iterator[Sequence[str]] = iter([tokens])
    if has_holes:
        holes.require_closed_vocabulary(model)
        typed = tokens if model.takes_terms else joined([p.words for p in patterns])
        sentences = holes.fillings(parser, Automaton.of_pattern(typed, tokens, model.vocabulary))
    for words in sentences:
        parts: list[list[str]] = [[]]
        for word in words[len(callee.opening) :]:
            parts.append([]) if word == SEPARATOR else parts[-1].append(word)
        shown = [prolog_sentence(part, model) if has_holes else None for part in parts]
        read = words if model.takes_terms or not has_holes else _tokens(grammar, words, callee)
        seen = set()
        analysis = parser.parsed(read, read)
        for cell in () if isinstance(analysis, Rejected) else callee.features(analysis):
            try:
                unify(cell, _cell(given))
            except ClashError:
                continue
            values = _shaped(given, prolog_values(plain(cell), model))
            if written(values) not in seen:
                seen.add(written(values))
                yield shown[: len(patterns)], values


def _tokens(grammar: LoadedGrammar, words: Sequence[str], callee: Callee) -> list[str]:
    marks = {SEPARATOR, *callee.opening}
    return [w if w in marks else t for w, t in zip(words, grammar.tokens(words), strict=True)]


def _cell(value: object) -> Cell:
    if value is None:
        return Cell()
    if isinstance(value, Mapping):
        return Cell(None, {str(name): _cell(inner) for name, inner in value.items()})
    if isinstance(value, Compound):
        return Cell()  # A term that a goal computed; Prolog unifies it.
    return Cell(frozenset(map(str, value if isinstance(value, list) else [value])))


def _shaped(given: object, found: object) -> object:
    """What unifies with the given term, and so binds its variables."""
    if isinstance(given, Mapping):
        values = found if isinstance(found, Mapping) else {}
        return {name: _shaped(inner, values.get(str(name))) for name, inner in given.items()}
    return found if given is None or isinstance(given, Compound) else None
