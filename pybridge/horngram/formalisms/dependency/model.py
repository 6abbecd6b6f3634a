"""A dependency grammar in both directions: from words to trees, and from a tree to its orders."""

from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from horngram.core.errors import UsageError
from horngram.core.findings import START_SYMBOL, Finding, Place
from horngram.core.grammar.features import ClashError, Struct, both
from horngram.core.grammar.rcg import Rcg
from horngram.core.lazy import cached_property
from horngram.core.marks import Kind
from horngram.core.parse import Parse
from horngram.core.prolog.compounds import Compound
from horngram.core.rules import PlacedRule
from horngram.core.treebank import Node
from horngram.deduction.base import Packed
from horngram.diagnosis import rejection
from horngram.diagnosis.near_misses import NearMisses
from horngram.diagnosis.outline import Statement
from horngram.diagnosis.reasons import (
    GAVE_UP,
    STEPS,
    Explainer,
    clash_finding,
    hint,
    sought,
)
from horngram.diagnosis.report import Examination
from horngram.engine.modules import Module, PrologText
from horngram.forest.derivation import Derivation, PackedForest
from horngram.forest.determinization import best_of_each
from horngram.forest.hypergraph import Hypergraph
from horngram.forest.places import Marks
from horngram.formalisms.base import Options
from horngram.formalisms.capabilities import (
    HasArcs,
    HasAutomaton,
    Learns,
    OrdersTrees,
    Parameter,
    TakesRootFeatures,
)
from horngram.formalisms.dependency import pushdown, tagging
from horngram.formalisms.dependency.diagnosis import Diagnosis
from horngram.formalisms.dependency.grammar import (
    SIDES,
    Category,
    DependencyGrammar,
    Entry,
    Root,
    Rule,
    Stop,
)
from horngram.formalisms.dependency.lowering import halves
from horngram.formalisms.dependency.lowering.clauses import Lowering
from horngram.formalisms.dependency.lowering.disambiguation import unambiguous
from horngram.formalisms.dependency.lowering.orders import Choice, OrderGrammar
from horngram.formalisms.dependency.lowering.phrases import (
    category_symbols,
    nltk_text,
    phrase_structure,
)
from horngram.formalisms.shared import writing
from horngram.formalisms.shared.core_model import CoreModel
from horngram.formalisms.shared.exports import exported, warn_of_repeats
from horngram.parsing.base import Analysis, Parser, Rejected
from horngram.parsing.core_parser import CoreParser, CoreProgram, forest_of_nothing
from horngram.parsing.derivations import Derivations
from horngram.parsing.lowered import Lowered, SameParse

_NO_TREE = "no projective tree has a rule for each of its arcs"


@dataclass(frozen=True)
class _SameTree(SameParse):
    lowering: Lowering
    cause = "several rules may license one arc"

    def merged(self, forest: PackedForest, tokens: Sequence[str] | None) -> PackedForest | None:
        if forest.steps.rcg.weighted and forest.graph.is_cyclic:
            return None
        return best_of_each(forest, self._keys)

    @cached_property
    def _keys(self) -> list[Hashable]:
        """What each clause says of the tree."""

        def key(origin: object) -> Hashable:
            if isinstance(origin, Rule):
                return origin.relation, origin.side
            return origin if isinstance(origin, Entry) else isinstance(origin, Root)

        return list(map(key, self.lowering.origins))


def _text(statement: Entry | Rule | Root | Stop, weight: float | None) -> str:
    text = str(statement)
    if isinstance(statement, Entry):
        text = f"words {statement.category}: {writing.string(statement.word)}"
    elif isinstance(statement, Root):
        text = f"root {statement.category}"
    return f"{text}{writing.weight(weight)}."


class DependencyModel(CoreModel, HasArcs, HasAutomaton, OrdersTrees, Learns, TakesRootFeatures):
    def __init__(
        self, grammar: DependencyGrammar, lines: dict[str, Place], places: dict[object, Place]
    ) -> None:
        self.grammar = grammar
        self.tagged = grammar.with_tags()
        self._lines = lines
        self.diagnosis = Diagnosis(grammar, places)

    def with_root(self, features: Struct) -> "DependencyModel":
        roots = []
        for root in self.grammar.roots:
            with suppress(ClashError):
                wanted = Category(root.category.name, both(root.category.features, features))
                roots.append(root._replace(category=wanted))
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

    @property
    def core(self) -> Rcg:
        return self.lowering.rcg

    def lowered(self) -> Lowered:
        return replace(
            super().lowered(),
            same_parse=_SameTree(self.lowering) if self.grammar.overlaps else None,
            encoding=halves.Doubling(),
            spelled_out=self._spelled_out,
        )

    @cached_property
    def _phrases(self) -> Lowering:
        return phrase_structure(self.grammar)

    def _spelled_out(self, phrases: Lowering | None = None) -> Lowered:
        phrases = phrases or self._phrases
        same_parse = _SameTree(phrases) if self.grammar.overlaps else None
        return replace(Lowered.of(phrases.rcg), same_parse=same_parse, category_of=self.category_of)

    def read_back(self, derivation: Derivation, words: Sequence[str]) -> Parse:
        return halves.reading(self.lowering, derivation).parse(self.grammar, words)

    def marked(self, forest: PackedForest, kind: Kind) -> tuple[Hypergraph, Marks]:
        return (halves.arcs if kind == "arcs" else halves.constituents)(self.lowering, forest)

    def pushdown(self) -> PrologText:
        return PrologText("pushdown", pushdown.facts(self.tagged))

    def category_of(self, predicate: str) -> str | None:
        return self._category_symbols.get(predicate)

    @cached_property
    def _category_symbols(self) -> dict[str, str]:
        return category_symbols(self.grammar)

    def converted(self, form: str, words: Sequence[str] | None = None) -> str:
        if form not in ("cfg", "rcg", "bracketed"):
            return super().converted(form, words)
        phrases = phrase_structure(self.grammar, bracketed=form == "bracketed")
        lowered = self._spelled_out(phrases)
        if lowered.same_parse and (rcg := unambiguous(phrases, self.is_weighted and form != "cfg")):
            lowered = Lowered.of(rcg)
        if form != "cfg":
            return exported(lowered, "rcg")
        warn_of_repeats(lowered.same_parse)
        return nltk_text(lowered.rcg)

    def unknown(self, tokens: Sequence[str]) -> list[str]:
        return rejection.unknown(tokens, self.tagged.lexicon)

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
    def _statements(self) -> dict[Entry | Rule | Root | Stop, int]:
        """With a stop for each side on which a category has dependents."""
        grammar = self.grammar
        stops = (Stop(rule.governor.name, rule.side) for rule in grammar.rules)
        statements: list[Entry | Rule | Root | Stop]
        statements = [*grammar.entries, *grammar.rules, *stops, *grammar.roots]
        return {statement: number for number, statement in enumerate(dict.fromkeys(statements))}

    def parameters(self) -> list[Parameter]:
        if self.grammar.overlaps:
            raise UsageError("rules of this grammar overlap, so its sentences cannot be summed")
        return list(map(self._parameter, self._statements))

    def _parameter(self, statement: Entry | Rule | Root | Stop) -> Parameter:
        if isinstance(statement, Stop):
            return Parameter(statement, self.grammar.stops.get(statement))
        if isinstance(statement, Rule):
            return Parameter(Stop(statement.governor.name, statement.side), statement.weight)
        group = statement.category.name if isinstance(statement, Entry) else None
        return Parameter(group, statement.weight)

    def parameters_of(self, rcg: Rcg, clause: int) -> Sequence[int]:
        origin, numbers = self.lowering.origins[clause], self._statements
        if not isinstance(origin, Entry):
            return [numbers[origin]] if isinstance(origin, Rule | Root) else []
        entry = origin._replace(word=self.forms([origin.word])[0])
        paid: list[Entry | Stop] = [entry, *(Stop(entry.category.name, side) for side in SIDES)]
        return [numbers[statement] for statement in paid if statement in numbers]

    def with_weights(self, weights: Sequence[float], total: float) -> tuple[str, str, Options]:
        def line(statement: Entry | Rule | Root | Stop, weight: float) -> str:
            return _text(statement, weight / total if isinstance(statement, Root) else weight)

        lines = map(line, self._statements, weights)
        return "".join(f"{text}\n" for text in lines), "dep", Options()

    @cached_property
    def _rule_numbers(self) -> dict[Entry | Rule | Root, int]:
        statements = (s for s in self._statements if not isinstance(s, Stop))
        written = (s for s in statements if self.diagnosis.place(s) != START_SYMBOL)
        return {statement: number for number, statement in enumerate(written)}

    def rules(self) -> Iterator[PlacedRule]:
        for rule in self._rule_numbers:
            yield PlacedRule(_text(rule, rule.weight), self.diagnosis.place(rule), rule.weight)

    def rule_of(self, rcg: Rcg, clause: int) -> int | None:
        origin = self.lowering.origins[clause]
        if isinstance(origin, Entry):
            origin = origin._replace(word=self.forms([origin.word])[0])
        return self._rule_numbers.get(origin) if isinstance(origin, Entry | Rule | Root) else None

    def orders(self, nodes: Sequence[Node]) -> Analysis:
        entries = [self.tagged.lexicon.get(self._token(node.word), []) for node in nodes]
        grammar = OrderGrammar(self.tagged, nodes, entries)
        if obstacle := grammar.obstacle():
            return Rejected(obstacle)
        rcg, origins = grammar.built()
        forest = forest_of_nothing(rcg)
        if not forest.graph:
            return Rejected("each arc has a rule, but their features clash")
        if self.grammar.overlaps or any(of_word[1:] for of_word in entries):
            forest = best_of_each(
                forest, [o[:3] if isinstance(o, Choice) else None for o in origins]
            )
        words = [str(node.word) for node in nodes]
        return Derivations(forest, None, partial(_ordered, self.grammar, grammar, words), None)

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

    def explainer(self, parser: Parser[Packed], program: CoreProgram) -> Explainer:
        assert isinstance(parser, CoreParser)
        near_misses = NearMisses(parser.lowered)

        def clashes(tokens: Sequence[str]) -> Iterator[Finding]:
            """The core keeps valencies in features too."""
            derivation = near_misses.nearest(tokens)
            reading = derivation and halves.reading(self.lowering, derivation)
            if reading and not reading.valency_faults(self.tagged):
                yield clash_finding(self.diagnosis.clash(reading, self.forms(tokens)))

        def reasons(tokens: Sequence[str]) -> Iterator[Finding]:
            if unknown := rejection.unknown_words(self.unknown(tokens), self.vocabulary):
                yield unknown
                return
            yield from (found := sought(lambda: clashes(tokens), 10 * STEPS))
            if found in ([], [GAVE_UP]):
                yield self._longest_phrase(parser.plain, tokens) or hint(_NO_TREE)
                yield from sought(lambda: self.diagnosis.misplaced(tokens, self.forms(tokens)))

        return reasons

    def _longest_phrase(self, phrases: CoreParser, words: Sequence[str]) -> Finding | None:
        """In the user's categories, and not in the symbols of the context-free grammar."""
        is_untagged = all(word in self.vocabulary for word in words)
        piece = phrases.deduction.longest_piece(words) if is_untagged else None
        if not piece or not (names := list(filter(None, map(self.category_of, piece.predicates)))):
            return None
        named = piece._replace(predicates=names)
        return rejection.longest_piece(words, named, phrases.lowered.rcg, " ".join)


def _ordered(
    grammar: DependencyGrammar,
    orders: OrderGrammar,
    words: Sequence[str],
    forest: PackedForest,
    *_: object,
) -> Iterator[Parse]:
    for order, reading in map(orders.read, forest.skeletons()):
        parse = reading.parse(grammar, [words[n] for n in order])
        yield replace(parse, order=[n + 1 for n in order])
