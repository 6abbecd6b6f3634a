"""The goals of prolog/goals/goals.pl, one method each.

A method gets the goal's inputs and yields *answers*: lists with a value for each output. A sentence
is both. It comes in as a `Pattern`, and if that has holes, an answer begins with the sentence that
fills them; else it begins with None, which Prolog reads as a variable. For example:

    ?- count([she, Verb], N).     calls  count(Pattern(["she", ONE_WORD]))
    Verb = arrives, N = 1         from the answer  [["she", "arrives"], 1]
"""

import math
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import repeat
from typing import Any, NamedTuple, TypeAlias

from horngram.api.forest import Forest
from horngram.api.goals import categories, nonterminals, reports
from horngram.api.goals.trees import Subtree, TreeParser, sentence_of
from horngram.api.goals.values import Pattern, prolog_sentence, prolog_tree, prolog_values
from horngram.api.results import realization, translation
from horngram.api.wholes import whole_if_small
from horngram.core.errors import UsageError
from horngram.core.parse import Parse, aside
from horngram.core.prolog.compounds import Compound, written
from horngram.engine.query import answers
from horngram.formalisms import capabilities as can
from horngram.parsing.base import Parser, Rejected
from horngram.render.results import parse_record
from horngram.runtime import holes
from horngram.runtime.loaded import LoadedGrammar
from horngram.runtime.outcomes import parsed
from horngram.runtime.questions import Questions

Answer: TypeAlias = list[object]
_LARGEST_LOG = math.log(sys.float_info.max)
_MOST_TREES_TRIED = 100
_SEARCHES = ("translate", "realize", "transitions", "order")


class _Sentence(NamedTuple):
    filled: object
    """For the answer."""
    words: Sequence[str]


class Relations:
    def __init__(self, grammar: LoadedGrammar) -> None:
        self._grammar = grammar

    def answers(self, goal: str, inputs: list[Any]) -> tuple[Iterator[Answer], bool]:
        """Also whether each of them, and their end, is sure to come soon."""
        has_holes = False
        if inputs and isinstance(inputs[0], Compound):  # Only a sentence is sent as a term.
            inputs = [Pattern.of(inputs[0], self._grammar.model), *inputs[1:]]
            has_holes = inputs[0].has_holes and goal != "sample"
        found: Iterator[Answer] = getattr(self, goal)(*inputs)
        if goal == "derives":
            return found, categories.is_ground(*inputs)
        return found, not has_holes and goal not in _SEARCHES

    def recognize(self, pattern: Pattern) -> Iterator[Answer]:
        for filled, words in _sentences(self._grammar, pattern):
            if pattern.has_holes or self._grammar.recognize(words):
                yield [filled]

    def count(self, pattern: Pattern) -> Iterator[Answer]:
        for filled, words in _sentences(self._grammar, pattern):
            if (count := self._forest(words).whole().count) is None:
                raise UsageError("these parses are too many to check, so they are not counted")
            yield [filled, "inf" if count == math.inf else count]

    def parse(self, pattern: Pattern, wanted: Subtree) -> Iterator[Answer]:
        def tree(parse: Parse) -> Answer:
            return [prolog_tree(aside(parse).worded_derivation or parse.tree, wordless_last=True)]

        return self._parses(pattern, wanted, tree)

    def described(self, pattern: Pattern, wanted: Subtree) -> Iterator[Answer]:
        """parse/3."""

        def tree_and_record(parse: Parse) -> Answer:
            record = parse_record(parse, str(parse.tree))
            if parse.logprob is not None:
                record["logprob"] = parse.logprob
            if parse.features:
                record["features"] = prolog_values(parse.features, self._grammar.model)
            return [prolog_tree(parse.tree), record]

        return self._parses(pattern, wanted, tree_and_record)

    def constituent(self, pattern: Pattern) -> Iterator[Answer]:
        for filled, words in _sentences(self._grammar, pattern):
            for label, ranges, *_ in self._forest(words).whole().constituents():
                yield [filled, label, [Compound("-", pair) for pair in ranges]]

    def order(self, bag: Pattern) -> Iterator[Answer]:
        from horngram.runtime.orders import orders

        return ([list(words)] for words in orders(self._grammar, bag.words))

    def next_word(self, prefix: Pattern) -> Iterator[Answer]:
        from horngram.runtime.prefixes import read

        yield from map(list, read(self._grammar, prefix.words).next_words().items())

    def probability(self, pattern: Pattern) -> Iterator[Answer]:
        if not self._grammar.model.is_weighted:
            raise UsageError("a probability needs a grammar with weights")
        if (logprob := self._forest(pattern.words).whole().logprob) is None:
            raise UsageError("the parses of this grammar have no weights to sum")
        yield [math.inf if logprob > _LARGEST_LOG else math.exp(logprob)]

    def sample(self, pattern: Pattern, seed: int) -> Iterator[Answer]:
        grammar = self._grammar
        if not pattern.has_holes:
            yield from self.recognize(pattern)
            return

        def questions(*words: str) -> Questions | None:
            analysis = holes.completions(grammar, words)
            return None if isinstance(analysis, Rejected) else Questions(analysis)

        latest = grammar.kept(Relations.sample, lambda: lru_cache(1, typed=True)(questions))
        if fitting := latest(*pattern.words):
            [parse] = fitting.sample(1, seed)
            leaves = sorted(parse.tree.leaves(), key=lambda word: word.position)
            yield [list(leaves if (words := aside(parse).words) is None else words)]

    def derives(self, *inputs: Any) -> Iterator[Answer]:
        return categories.derived(self._grammar, *inputs)

    def nonterminals(self) -> Iterator[Answer]:
        return nonterminals.described(self._grammar)

    def dcg_rules(self) -> Iterator[Answer]:
        return nonterminals.rules(self._grammar)

    def dcg_code(self, module: str) -> Iterator[Answer]:
        return nonterminals.code(self._grammar, module)

    def item(self) -> Iterator[Answer]:
        if (words := self._grammar.last_words) is not None:
            for predicate, *ranges in self._grammar.items(words):
                yield [predicate, [Compound("-", tuple(pair)) for pair in ranges]]

    def translate(self, pattern: Pattern, source: str, target: str) -> Iterator[Answer]:
        grammar = self._grammar.viewed(source)
        gives_terms = self._grammar.viewed(target).model.lacks_sentences
        for filled, words in _sentences(grammar, pattern):
            for text in translation(grammar, words, target):
                yield [filled, text if gives_terms else text.split()]

    def realize(self, semantics: str | list[object]) -> Iterator[Answer]:
        if not isinstance(semantics, str):
            semantics = " ".join(map(_literal_text, semantics))
        return ([sentence.split()] for sentence in realization(self._grammar, semantics))

    def transitions(self, words: object, arcs: object) -> Iterator[Answer]:
        model = can.offered(self._grammar.model, can.HasAutomaton)
        module = self._grammar.pushdown.name
        goal = f"Given = [W, A], horngram_pushdown:transitions({module}, W, A, Run)"
        runs = answers(module, goal, {"Given": [words, arcs]})
        return ([run["W"], run["A"], run["Run"]] for run in runs if model.allows(run["Run"]))

    # These give lines for Prolog to print.

    def rules(self, category: str | None) -> Iterator[Answer]:
        return ([text] for text in reports.rules(self._grammar, category))

    def why(self, pattern: Pattern) -> Iterator[Answer]:
        yield [reports.verdict(self._forest(pattern.words))]

    def trace(self, pattern: Pattern) -> Iterator[Answer]:
        return ([line] for line in reports.trace(self._grammar, self._forest(pattern.words)))

    def _forest(self, words: Sequence[str]) -> Forest:
        return Forest(self._grammar, parsed(self._grammar, words))

    def _parses(
        self, pattern: Pattern, wanted: Subtree, shown: Callable[[Parse], Answer]
    ) -> Iterator[Answer]:
        """A sentence with endless parses would starve those after it, so such ones take turns."""
        endless: list[Iterator[Answer]] = []
        for filled, parses, is_endless in self._fitting(pattern, wanted):
            found = ([start, *shown(parse)] for start, parse in zip(repeat(filled), parses))
            if is_endless:
                endless.append(found)
            else:
                yield from found
            yield from map(next, endless)
        while endless:
            yield from map(next, endless)

    def _fitting(
        self, given: Pattern, wanted: Subtree
    ) -> Iterator[tuple[object, Iterable[Parse], bool]]:
        """Each sentence with its parses that may be `wanted`, and whether they must take turns."""
        grammar, pattern = self._grammar, sentence_of(self._grammar, wanted, given)
        narrowed = cache(lambda: TreeParser.of(grammar, wanted))
        parser = None
        if pattern.has_holes and (by_tree := narrowed()) and not (parser := by_tree.parser):
            return
        for filled, words in _sentences(grammar, pattern, parser):
            if given.has_holes and not pattern.has_holes:
                symbols = grammar.tokens(words) if grammar.model.takes_terms else words
                filled = prolog_sentence(symbols, grammar.model)
            forest, _ = whole_if_small(self._forest(words))
            is_large = wanted is not None and (forest.count or 0) > _MOST_TREES_TRIED
            is_tagged = grammar.for_tokens(grammar.tokens(words)) is not grammar
            if is_large and not is_tagged and (by_tree := narrowed()):
                parses, most = by_tree.parses(words)
                yield filled, parses, pattern.has_holes and most == math.inf
            else:
                yield filled, forest, pattern.has_holes and forest.count == math.inf


def _sentences(
    grammar: LoadedGrammar, pattern: Pattern, parser: Parser[Any] | None = None
) -> Iterator[_Sentence]:
    """Those that fill the holes. A pattern without any is given back unchecked."""
    if not pattern.has_holes:
        yield _Sentence(None, pattern.words)
        return
    model, automaton = grammar.complete_model, pattern.automaton(grammar)
    for words in holes.fillings(parser or holes.parser_of(grammar, automaton), automaton):
        given = [model.sentence(words)] if model.lacks_sentences else words
        yield _Sentence(prolog_sentence(words, model), given)


def _literal_text(literal: object) -> str:
    if isinstance(literal, Compound) and literal.name == ":" and len(literal.args) == 2:
        return ":".join(map(_literal_text, literal.args))
    if isinstance(literal, Compound):
        return f"{literal.name}({', '.join(map(_literal_text, literal.args))})"
    if not isinstance(literal, str | int):
        raise UsageError(f"a literal is a term such as sleep(e, x), not {written(literal)}")
    return str(literal)
