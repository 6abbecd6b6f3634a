"""One method for each goal. An answer has a value for each of the goal's other arguments."""

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from horngram.api import holes
from horngram.api.goals import categories, reports
from horngram.api.goals.values import Pattern, prolog_sentence, prolog_tree, prolog_values
from horngram.core.errors import UsageError
from horngram.core.parse import Parse
from horngram.engine.query import Compound, answers, written
from horngram.formalisms import capabilities as can
from horngram.formalisms.base import Compiled
from horngram.render.results import parse_record

if TYPE_CHECKING:
    from horngram.api.grammar import Grammar

Answer: TypeAlias = list[object]


class Relations:
    def __init__(self, grammar: "Grammar") -> None:
        self._grammar = grammar

    def answers(self, goal: str, arguments: Sequence[Any]) -> tuple[Iterator[Answer], bool]:
        """Also whether each of them, and their end, is sure to come soon."""
        first = arguments[0] if arguments else None
        if isinstance(first, Compound):
            first = Pattern.of(first, self._grammar._model)
        found: Iterator[Answer] = getattr(self, goal)(*[first][: len(arguments)], *arguments[1:])
        if goal == "derives":
            return found, categories.is_ground(*arguments)
        is_searched = goal in ("translate", "realize", "transitions")
        return found, not (is_searched or (isinstance(first, Pattern) and first.has_holes))

    def recognize(self, pattern: Pattern) -> Iterator[Answer]:
        for found, words in self._sentences(pattern):
            if pattern.has_holes or self._grammar.recognize(words):
                yield [found]

    def count(self, pattern: Pattern) -> Iterator[Answer]:
        for found, words in self._sentences(pattern):
            forest = self._grammar.parse(words)
            count = forest.count
            if count is None:
                raise UsageError("a commutative grammar has witnesses, which are not counted")
            yield [found, "inf" if count == math.inf else count]

    def parse(self, pattern: Pattern) -> Iterator[Answer]:
        def tree(parse: Parse) -> Answer:
            return [prolog_tree(parse._worded_derivation or parse.tree, wordless_last=True)]

        return self._parses(pattern, tree)

    def described(self, pattern: Pattern) -> Iterator[Answer]:
        def described(parse: Parse) -> Answer:
            record = parse_record(parse, str(parse.tree))
            if parse.logprob is not None:
                record["logprob"] = parse.logprob
            if parse.features:
                record["features"] = prolog_values(parse.features, self._grammar._model)
            return [prolog_tree(parse.tree), record]

        return self._parses(pattern, described)

    def constituent(self, pattern: Pattern) -> Iterator[Answer]:
        for found, words in self._sentences(pattern):
            for label, ranges, *_ in self._grammar.parse(words).constituents():
                yield [found, label, [Compound("-", pair) for pair in ranges]]

    def derives(self, *arguments: Any) -> Iterator[Answer]:
        return categories.derived(self._grammar, *arguments)

    def item(self) -> Iterator[Answer]:
        grammar = self._grammar
        if grammar._last_words is not None:
            for predicate, *ranges in grammar._parser.items(grammar._tokens(grammar._last_words)):
                yield [predicate, [Compound("-", tuple(pair)) for pair in ranges]]

    def translate(self, pattern: Pattern, source: str, target: str) -> Iterator[Answer]:
        grammar, model = self._viewed(source), self._viewed(target)._model
        for found, words in Relations(grammar)._sentences(pattern):
            for text in grammar.translate(words, target):
                yield [found, text if model.lacks_sentences else text.split()]

    def realize(self, semantics: str | list[object]) -> Iterator[Answer]:
        if not isinstance(semantics, str):
            semantics = " ".join(map(_literal_text, semantics))
        return ([sentence.split()] for sentence in self._grammar.realize(semantics))

    def transitions(self, words: object, arcs: object) -> Iterator[Answer]:
        model = can.offered(self._grammar._model, can.HasAutomaton)
        module = self._grammar._pushdown.name
        goal = f"Given = [W, A], horngram_pushdown:transitions({module}, W, A, Run)"
        found = answers(module, goal, {"Given": [words, arcs]})
        return (list(own.values()) for own in found if model.allows(own["Run"]))

    def rules(self, category: str | None) -> Iterator[Answer]:
        return ([text] for text in reports.rules(self._grammar, category))

    def why(self, pattern: Pattern) -> Iterator[Answer]:
        yield [reports.verdict(self._grammar.parse(pattern.words))]

    def trace(self, pattern: Pattern) -> Iterator[Answer]:
        return ([line] for line in reports.trace(self._grammar, pattern.words))

    def _viewed(self, name: str) -> "Grammar":
        grammar = self._grammar
        if ("view", name) not in grammar._derived:
            model: Any = can.offered(grammar._model, can.Linearizes)
            program = grammar._compiled.program
            grammar._derived["view", name] = type(grammar)(Compiled(model.viewed(name), program))
        return grammar._derived["view", name]

    def _sentences(self, pattern: Pattern) -> Iterator[tuple[object, Sequence[str]]]:
        """Each as Prolog gets it and as the API takes it. One without holes is not checked."""
        grammar = self._grammar
        if not pattern.has_holes:
            yield None, pattern.words
            return
        model = grammar._complete_model
        for words in holes.fillings(grammar._parser, pattern.automaton(grammar)):
            is_term = model.lacks_sentences
            yield prolog_sentence(words, model), [model.sentence(words)] if is_term else words

    def _parses(self, pattern: Pattern, shown: Callable[[Parse], Answer]) -> Iterator[Answer]:
        """Sentences with endless parses take turns, with each other and with those to come."""
        endless: deque[tuple[object, Iterator[Parse]]] = deque()

        def one_round() -> Iterator[Answer]:
            for found, parses in list(endless):
                if (parse := next(parses, None)) is None:
                    endless.remove((found, parses))
                else:
                    yield [found, *shown(parse)]

        for found, words in self._sentences(pattern):
            forest = self._grammar.parse(words)
            if pattern.has_holes and forest.count == math.inf:
                endless.append((found, iter(forest)))
            else:
                yield from ([found, *shown(parse)] for parse in forest)
            yield from one_round()
        while endless:
            yield from one_round()


def _literal_text(literal: object) -> str:
    if isinstance(literal, Compound) and literal.name == ":" and len(literal.args) == 2:
        return ":".join(map(_literal_text, literal.args))
    if isinstance(literal, Compound):
        return f"{literal.name}({', '.join(map(_literal_text, literal.args))})"
    if not isinstance(literal, str | int):
        raise UsageError(f"a literal is a term such as sleep(e, x), not {written(literal)}")
    return str(literal)
