"""A dependency grammar in both directions: from words to trees, and from a tree to its orders."""

import logging
import math
from abc import abstractmethod
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any

from horngram.core.automaton import Automaton
from horngram.core.errors import UsageError
from horngram.core.grammar.features import ClashError, Struct, both
from horngram.core.grammar.rcg import Rcg
from horngram.core.lazy import cached_property
from horngram.core.marks import Kind
from horngram.core.parse import Parse
from horngram.core.treebank import Node
from horngram.deduction.base import Deduction, Packed
from horngram.diagnosis.clashes import CAUSE, NearMisses
from horngram.diagnosis.outline import Statement
from horngram.diagnosis.report import Examination
from horngram.engine.modules import Module, PrologText
from horngram.engine.query import Compound
from horngram.forest.derivation import PackedForest
from horngram.forest.determinization import count_distinct
from horngram.formalisms.base import Analysis, Model, Options, Packing, Parser, Rejected
from horngram.formalisms.capabilities import (
    Callee,
    Converts,
    DecidesEmptiness,
    HasArcs,
    HasAutomaton,
    HasCategories,
    Learns,
    OrdersTrees,
    TakesRootFeatures,
)
from horngram.formalisms.dependency import pushdown, tagging
from horngram.formalisms.dependency.diagnosis import Diagnosis
from horngram.formalisms.dependency.grammar import Category, DependencyGrammar, Entry, Root, Rule
from horngram.formalisms.dependency.lowering import halves
from horngram.formalisms.dependency.lowering.clauses import Lowering
from horngram.formalisms.dependency.lowering.disambiguation import unambiguous
from horngram.formalisms.dependency.lowering.orders import Choice, OrderGrammar
from horngram.formalisms.dependency.lowering.phrases import (
    category_symbols,
    nltk_text,
    phrase_structure,
)
from horngram.diagnosis import rejection
from horngram.formalisms.shared import writing
from horngram.formalisms.shared.completions import Completions
from horngram.formalisms.shared.core_model import BareModel, CorePrograms, forest_of_nothing
from horngram.formalisms.shared.core_parser import CoreParser

_NO_TREE = "no projective tree has a rule for each of its arcs"


class DependencyModel(
    Model[CorePrograms, Packed],
    Converts,
    DecidesEmptiness,
    HasArcs,
    HasAutomaton,
    HasCategories,
    OrdersTrees,
    Learns,
    TakesRootFeatures,
):
    def __init__(
        self, grammar: DependencyGrammar, lines: dict[str, int], places: dict[object, int]
    ) -> None:
        self.grammar = grammar
        self.tagged = grammar.with_tags()
        self._lines = lines
        self.diagnosis = Diagnosis(grammar, places)

    def with_root(self, features: Struct) -> "DependencyModel":
        roots = []
        for root in self.grammar.roots:
            with suppress(ClashError):
                own = Category(root.category.name, both(root.category.features, features))
                roots.append(root._replace(category=own))
        if not roots:
            raise UsageError("no root of the grammar can have these features")
        return DependencyModel(
            replace(self.grammar, roots=roots), self._lines, self.diagnosis.places
        )

    @property
    def vocabulary(self) -> Collection[str]:
        return self.grammar.lexicon

    @property
    def is_weighted(self) -> bool:
        return self.grammar.weighted

    @cached_property
    def lowering(self) -> Lowering:
        return halves.lower(self.tagged)

    @cached_property
    def phrases(self) -> BareModel:
        """For generation, conversions and categories, where words should be as written."""
        return BareModel(phrase_structure(self.grammar).rcg, category_symbols(self.grammar))

    def compile(self, engine: str) -> CorePrograms:
        return BareModel(self.lowering.rcg).compile(engine)

    def parser(self, program: CorePrograms) -> Parser[Packed]:
        return _Parser(self, BareModel(self.lowering.rcg).deduction(program))

    def pushdown(self) -> PrologText:
        return PrologText("pushdown", pushdown.facts(self.tagged))

    def category_of(self, predicate: str) -> str | None:
        return self.phrases.category_of(predicate)

    def categories(self) -> Sequence[tuple[str, int]]:
        return self.phrases.categories()

    def callee(self, name: str, arity: int) -> Callee:
        return self.phrases.callee(name, arity)

    def is_empty(self) -> bool:
        return self.phrases.is_empty()

    def converted(self, form: str, words: Sequence[str] | None = None) -> str:
        if form not in ("cfg", "rcg", "bracketed"):
            return self.phrases.converted(form, words)
        lowering = phrase_structure(self.grammar, bracketed=form == "bracketed")
        rcg = lowering.rcg
        if self.grammar.overlaps:
            rcg = unambiguous(lowering, self.is_weighted and form != "cfg") or rcg
            if rcg is lowering.rcg and not self.is_empty():
                message = "rules overlap in too many ways, so a tree may have several derivations"
                logging.getLogger("horngram").warning(message)
        if form == "cfg":
            return nltk_text(rcg)
        return BareModel(rcg).converted("rcg" if form == "bracketed" else form, words)

    def tokens(self, words: Sequence[str]) -> list[str]:
        return [self._token(word) for word in words]

    def forms(self, words: Sequence[str]) -> list[str]:
        return [
            w if w in self.vocabulary else tagging.form_of(w, self.tagged.lexicon) for w in words
        ]

    def _token(self, word: str) -> str:
        if type(word) is str and word in self.vocabulary:
            return word
        form, tag = tagging.split(word, self.tagged.lexicon)
        form = tagging.known(form, self.vocabulary)
        if tag is None:
            return form
        entries = self.grammar.lexicon.get(form, [])
        if all(entry.category.name != tag for entry in entries):
            return tagging.token("", tag)
        return tagging.token(form, tag) if entries[1:] else form

    @cached_property
    def _statements(self) -> dict[Entry | Rule | Root, int]:
        grammar = self.grammar
        statements: list[Entry | Rule | Root] = [*grammar.entries, *grammar.rules, *grammar.roots]
        return {statement: number for number, statement in enumerate(dict.fromkeys(statements))}

    def parameters(self) -> list[tuple[Hashable, float | None]]:
        if self.grammar.overlaps:
            raise UsageError("rules of this grammar overlap, so its sentences cannot be summed")
        return [
            ((type(own), None if isinstance(own, Root) else _chooser(own).name), own.weight)
            for own in self._statements
        ]

    def parameter_of(self, rcg: Rcg, clause: int) -> int | None:
        origin = self.lowering.origins[clause]
        if isinstance(origin, Entry):
            origin = origin._replace(word=self.forms([origin.word])[0])
        return self._statements.get(origin) if isinstance(origin, Entry | Rule | Root) else None

    def with_weights(self, weights: Sequence[float]) -> tuple[str, str, Options]:
        def text(own: Entry | Rule | Root) -> str:
            if isinstance(own, Entry):
                return f"words {own.category}: {writing.string(own.word)}"
            return f"root {own.category}" if isinstance(own, Root) else str(own)

        pairs = zip(self._statements, weights, strict=True)
        return "".join(f"{text(own)}{writing.weight(w)}.\n" for own, w in pairs), "dep", Options()

    def orders(self, nodes: Sequence[Node]) -> Analysis:
        entries = [self.tagged.lexicon.get(self._token(node.word), []) for node in nodes]
        grammar = OrderGrammar(self.tagged, nodes, entries)
        if obstacle := grammar.obstacle():
            return Rejected(obstacle)
        rcg, origins = grammar.built()
        forest = forest_of_nothing(rcg)
        if not forest.graph:
            return Rejected("each arc has a rule, but their features clash")
        keys: list[Hashable] = [o[:3] if isinstance(o, Choice) else None for o in origins]
        repeats = self.grammar.overlaps or any(own[1:] for own in entries)
        words = [str(node.word) for node in nodes]
        return _Orders(self, forest, keys if repeats else None, words, grammar)

    def allows(self, run: Sequence[Compound]) -> bool:
        return pushdown.keeps_valencies(self.tagged, run)

    def runs(
        self, module: Module, words: Sequence[str], arcs: Sequence[tuple[int, str]] | None
    ) -> Iterator[Parse]:
        return pushdown.parses(self.tagged, module, self.tokens(words), self.forms(words), arcs)

    def outline(self) -> Iterable[Statement]:
        return self.diagnosis.outline()

    def examined(self) -> Examination:
        return self.diagnosis.examined(self._lines)


def _chooser(statement: Entry | Rule) -> Category:
    return statement.category if isinstance(statement, Entry) else statement.governor


class _Parser(Parser[Packed]):
    def __init__(self, model: DependencyModel, deduction: Deduction) -> None:
        self._model = model
        self.deduction = deduction

    def recognize(self, tokens: Sequence[str]) -> bool:
        return self.deduction.recognize(halves.doubled(tokens))

    def search(self, tokens: Sequence[str]) -> Packed:
        return self.deduction.packed(halves.doubled(tokens))

    def analysis(self, tokens: Sequence[str], words: Sequence[str], found: Packed) -> Analysis:
        model, forest = self._model, self.deduction.forest(found)
        return _Trees(model, forest, self._keys, model.forms(words)) if forest.graph else Rejected()

    def best(self, tokens: Sequence[str], words: Sequence[str], k: int) -> list[Parse]:
        """Several derivations may be one parse, so more of them may be needed than `k`."""
        model, wanted = self._model, k
        while True:
            forest = self.deduction.best(halves.doubled(tokens), wanted)
            is_whole = forest.kth_cost(wanted) == math.inf
            trees = _Trees(model, forest, self._keys, model.forms(words))
            parses = list(islice(trees.among_the_first(wanted), k))
            if len(parses) == k or is_whole:
                return parses
            wanted *= 4

    def completions(self, automaton: Automaton) -> Completions | None:
        forest = self.deduction.open_forest(halves.doubled_automaton(automaton), 0)
        identity = None if self._keys is None else partial(_identity, self._model)
        return Completions(forest, partial(_trees, self._model), identity) if forest else None

    def unknown(self, tokens: Sequence[str]) -> list[str]:
        return rejection.unknown(tokens, self._model.tagged.lexicon)

    def reasons(self, tokens: Sequence[str]) -> Iterator[str]:
        vocabulary = self._model.vocabulary
        if unknown := rejection.unknown_words(self.unknown(tokens), vocabulary):
            yield unknown
        elif clash := self._clash(tokens):
            yield f"{CAUSE}: {clash}"
        else:
            is_untagged = all(token in vocabulary for token in tokens)
            yield (is_untagged and self._longest_phrase(tokens)) or _NO_TREE
            yield from self._model.diagnosis.misplaced(tokens, self._model.forms(tokens))

    def _clash(self, tokens: Sequence[str]) -> str | None:
        """The core keeps valencies in features too."""
        model, derivation = self._model, self._near_misses.nearest(halves.doubled(tokens))
        reading = derivation and halves.reading(model.lowering, derivation)
        if not reading or reading.valency_faults(model.tagged):
            return None
        return model.diagnosis.clash(reading, model.forms(tokens))

    def _longest_phrase(self, words: Sequence[str]) -> str | None:
        """In the user's categories, and not in the symbols of the context-free grammar."""
        piece = self._phrases.deduction.longest_piece(words)
        symbols = category_symbols(self._model.grammar)
        names = [symbols[p] for p in piece.predicates if p in symbols] if piece else []
        if piece is None or not names:
            return None
        core = self._model.phrases.core
        return rejection.longest_piece(words, piece._replace(predicates=names), core, " ".join)

    def sentences(self, longest: int) -> Iterator[list[str]]:
        return self._phrases.sentences(longest)

    def items(self, tokens: Sequence[str]) -> list[list[Any]]:
        return self._phrases.items(tokens)

    @cached_property
    def _near_misses(self) -> NearMisses:
        core = self._model.lowering.rcg
        return NearMisses(core, core.entries[0])

    @cached_property
    def _phrases(self) -> CoreParser:
        return CoreParser(self._model.phrases, self._model.phrases.compile("auto"))

    @cached_property
    def _keys(self) -> list[Hashable] | None:
        """What each clause says of the tree, where several may say the same."""

        def key(origin: object) -> Hashable:
            if isinstance(origin, Rule):
                return origin.relation, origin.side
            return origin if isinstance(origin, Entry) else isinstance(origin, Root)

        model = self._model
        return (
            [key(origin) for origin in model.lowering.origins] if model.grammar.overlaps else None
        )


@dataclass(frozen=True)
class _Distinct(Analysis):
    """With `keys`, derivations whose clauses have the same keys are one parse: the best of them."""

    model: DependencyModel
    forest: PackedForest
    keys: Sequence[Hashable] | None
    words: Sequence[str]

    def count(self) -> int | float:
        return (
            self.forest.graph.count if self.keys is None else count_distinct(self.forest, self.keys)
        )

    def parses(self) -> Iterator[Parse]:
        return self.among_the_first(None)

    def among_the_first(self, derivations: int | None) -> Iterator[Parse]:
        seen = set()
        for identity, parse in islice(self._identified(), derivations):
            if identity not in seen:
                yield parse
            if self.keys is not None:
                seen.add(identity)

    @abstractmethod
    def _identified(self) -> Iterator[tuple[Hashable, Parse]]: ...


class _Trees(_Distinct):
    def packing(self, kind: Kind | None) -> Packing | None:
        if self.keys is not None and self.count() != self.forest.graph.count:
            return None
        mark, steps = halves.arcs if kind == "arcs" else halves.constituents, self.forest.steps
        graph, marks = mark(self.model.lowering, self.forest) if kind else (self.forest.graph, {})
        return Packing(
            graph,
            steps.costs if steps.rcg.weighted else None,
            lambda graph: replace(self, forest=PackedForest(graph, steps), keys=None),
            marks,
        )

    def _identified(self) -> Iterator[tuple[Hashable, Parse]]:
        for derivation in self.forest:
            reading = halves.reading(self.model.lowering, derivation)
            yield reading.identity(), reading.parse(self.model.grammar, self.words)


def _identity(model: DependencyModel, single: PackedForest) -> Hashable:
    return halves.reading(model.lowering, next(iter(single))).identity()


def _trees(model: DependencyModel, forest: PackedForest, words: Sequence[str]) -> Analysis:
    return _Trees(model, forest, None, model.forms(words))


@dataclass(frozen=True)
class _Orders(_Distinct):
    grammar: OrderGrammar

    def _identified(self) -> Iterator[tuple[Hashable, Parse]]:
        for order, reading in map(self.grammar.read, self.forest.skeletons()):
            parse = reading.parse(self.model.grammar, [self.words[n] for n in order])
            yield tuple(order), replace(parse, order=[n + 1 for n in order])
