"""A TAG or TT-MCTAG, whether it came in the .tag notation or from XMG."""

import copy
import logging
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Self

from horngram.core.automaton import Automaton
from horngram.core.errors import GrammarError, UsageError
from horngram.core.findings import Finding
from horngram.core.grammar.features import NO_FEATURES, ClashError, Struct
from horngram.core.grammar.rcg import Rcg
from horngram.core.lazy import cached_property
from horngram.core.marks import Kind
from horngram.core.parse import Parse
from horngram.core.rules import PlacedRule
from horngram.core.semantics.facts import Fact
from horngram.core.text.wording import suggestion
from horngram.core.tree import Tree
from horngram.diagnosis.outline import Statement
from horngram.diagnosis.reasons import (
    hint,
)
from horngram.diagnosis.report import Examination
from horngram.diagnosis.usefulness import usefulness
from horngram.forest.derivation import Derivation, PackedForest
from horngram.forest.determinization import determinized
from horngram.forest.hypergraph import Hypergraph
from horngram.forest.places import Instance, Marking, Marks, Places
from horngram.formalisms.base import Options
from horngram.formalisms.capabilities import (
    DerivesFromTerms,
    HasElementaryTrees,
    Learns,
    Parameter,
    Realized,
    Realizes,
    Restarts,
    TakesRootFeatures,
)
from horngram.formalisms.rtg.grammar import term_symbols, term_tree, tree_text
from horngram.formalisms.shared import writing
from horngram.formalisms.shared.core_model import CoreModel
from horngram.formalisms.shared.exports import FORMS, exported
from horngram.formalisms.shared.rcg_text import rcg_text
from horngram.formalisms.tag.conversion.derivation_terms import DerivationTerms
from horngram.formalisms.tag.conversion.explicit import START, explicit_rcg
from horngram.formalisms.tag.conversion.tree_grammars import TreeGrammars
from horngram.formalisms.tag.conversion.unfolding import equivalent_tag
from horngram.formalisms.tag.conversion.writer import tag_text, tree_statement
from horngram.formalisms.tag.drawing import elementary_trees
from horngram.formalisms.tag.frames.composition import FrameSieve, clash_text, with_frame
from horngram.formalisms.tag.grammar import ElementaryTree, Node, TreeGrammar, TreeTuple
from horngram.formalisms.tag.grammar import Kind as NodeKind
from horngram.formalisms.tag.lowering.trees import (
    Lowering,
    StopClause,
    TreeClause,
    lower,
    root_predicate,
    substitution_predicate,
)
from horngram.formalisms.tag.read_back.addressed import addressed_derivation, is_addressed
from horngram.formalisms.tag.read_back.derivations import Unification, derivation_tree, unified
from horngram.formalisms.tag.read_back.parses import read_back
from horngram.formalisms.tag.realization.realizer import Realizer
from horngram.formalisms.tag.realization.selection import Selection
from horngram.formalisms.tag.rejection import lexical_notes, nearest_clash
from horngram.formalisms.tag.report import tag_outline, tag_report
from horngram.parsing.core_parser import compile_core
from horngram.parsing.lowered import Lowered, SameParse

_CUSTOMARY_STARTS = ("S", "s", "v")
_DERIVATIONS_EXAMINED = 25


class _SameDivision(SameParse):
    cause = "two uses of one head may divide their arguments in two ways that both unify"

    def merged(self, forest: PackedForest, tokens: Sequence[str] | None) -> PackedForest:
        if tokens is not None and len(set(tokens)) == len(tokens):
            return forest
        return PackedForest(determinized(forest.graph), forest.steps)


class TagModel(
    CoreModel, Realizes, DerivesFromTerms, Restarts, Learns, TakesRootFeatures, HasElementaryTrees
):
    def __init__(
        self, grammar: TreeGrammar, file: str, rank: int | None, start: str | None = None
    ) -> None:
        self.grammar = grammar
        self._file = file
        self._rank = rank
        self._root = NO_FEATURES
        labels = (start, *_CUSTOMARY_STARTS, *grammar.initials)
        self._default_label = self.label = next(n for n in labels if n and n in grammar.initials)

    def started(self, start: str | None) -> Self:
        if start is not None and start not in self.grammar.initials:
            hint = suggestion(start, self.grammar.initials)
            raise GrammarError(f"no initial tree has the root {start}{hint}", self._file)
        model = copy.copy(self)
        model.label = start or self._default_label
        return model

    @property
    def start(self) -> str:
        predicate = substitution_predicate(self.label)
        return root_predicate(predicate) if self._root.features else predicate

    def with_root(self, features: Struct) -> "TagModel":
        model = TagModel(self.grammar, self._file, self._rank, self.label)
        model._root = features
        return model

    def lowered(self) -> Lowered:
        hierarchy, lowering = self.grammar.hierarchy, self._lowering
        return replace(
            super().lowered(),
            sieve=FrameSieve(self.grammar, lowering.origins, hierarchy) if hierarchy else None,
            same_parse=_SameDivision() if lowering.shares_features else None,
            uses_of_a_word=self._uses_of_a_word,
            features_path=("top",),
        )

    @property
    def notices(self) -> tuple[str, ...]:
        return self.grammar.notices

    @cached_property
    def _lowering(self) -> Lowering:
        return lower(self.grammar, self._rank, root=self._root)

    @cached_property
    def _relaxed_lowering(self) -> Lowering:
        return lower(self.grammar, self._rank, relaxed=True, root=self._root)

    @property
    def core(self) -> Rcg:
        return self._lowering.rcg

    @property
    def relaxed_core(self) -> Rcg | None:
        return self._relaxed_lowering.rcg if self.grammar.has_features else None

    @cached_property
    def vocabulary(self) -> Collection[str]:
        """Also the words of trees that their own features rule out."""
        return self.core.vocabulary | (self.relaxed_core or self.core).vocabulary

    def require_complete(self) -> None:
        if self.grammar.lacks_lexicon:
            message = "its trees have anchors, so it needs a lexicon: give --lemmas and --morph"
            raise GrammarError(message, self._file)

    def _uses_of_a_word(self, automaton: Automaton) -> int:
        """Pending arguments are bounded by the heads in the input, or else by the rank."""
        if not (self.grammar.has_arguments and automaton.is_cyclic):
            return int(self.grammar.has_arguments)
        if self._rank is None:
            raise UsageError("with an open end, pending arguments have no bound: give --rank")
        return self._rank

    def read_back(self, derivation: Derivation, words: Sequence[str]) -> Parse:
        root = derivation_tree(self._lowering, derivation)
        result = unified(self.grammar, root, search=self._lowering.shares_features)
        return self._with_frame(read_back(self.grammar, root, result, words), result)

    def _with_frame(self, parse: Parse, result: Unification) -> Parse:
        hierarchy = self.grammar.hierarchy
        try:
            return with_frame(parse, result, hierarchy) if hierarchy else parse
        except ClashError as clash:
            raise UsageError(clash_text(clash, "in this derivation")) from None

    def marked(self, forest: PackedForest, kind: Kind) -> tuple[Hypergraph, Marks]:
        def constituents(instance: Instance) -> Iterator[Marking]:
            origin, bounds = self._lowering.origins[instance.clause], instance.bounds
            extents = origin.extents if isinstance(origin, TreeClause) else ()
            spans = ((label, bounds[a][i], bounds[b][j]) for label, (a, i), (b, j) in extents)
            yield [(label, ((start, end),)) for label, start, end in spans if start < end], None

        return Places(forest).marked(constituents)

    def clash(self, derivations: Iterable[Derivation], tokens: Sequence[str]) -> str | None:
        roots = [
            derivation_tree(self._relaxed_lowering, derivation)
            for derivation in islice(derivations, _DERIVATIONS_EXAMINED)
        ]
        return nearest_clash(self.grammar, roots, self._root)

    def elementary_trees(self, words: Sequence[str]) -> Iterator[tuple[str, Tree]]:
        return elementary_trees(self.grammar, words)

    def rules(self) -> Iterator[PlacedRule]:
        for tree in self._trees:
            yield PlacedRule(tree_statement(tree), tree.place, tree.weight)

    def rule_of(self, rcg: Rcg, clause: int) -> int | None:
        is_tree = isinstance(self._lowering.origins[clause], TreeClause)
        return self.parameters_of(rcg, clause)[0] if is_tree else None

    def outline(self) -> Iterable[Statement]:
        return tag_outline(self.grammar, self.label)

    def hinter(self) -> Callable[[Sequence[str]], Iterable[Finding]]:
        return lambda tokens: map(hint, self._hints(tokens))

    def _hints(self, tokens: Sequence[str]) -> Iterator[str]:
        if self.grammar.has_arguments and self._rank is not None:
            yield f"at most {self._rank} arguments may be pending (--rank)"
        yield from lexical_notes(self.grammar, tokens, self._accepts)
        if unusable := sum(finding.kind == "unusable" for finding in self.grammar.findings):
            yield f"`horngram check` lists what was left out as unusable ({unusable})"

    def _accepts(self, grammar: TreeGrammar, tokens: Sequence[str]) -> bool:
        if self.label not in grammar.initials:
            return False
        model = TagModel(grammar, self._file, self._rank, self.label).with_root(self._root)
        return model.parser(compile_core(model.core)).recognize(tokens)

    def examined(self) -> Examination:
        found = usefulness(self.core, self.start)
        origins = (self._lowering.origins[number] for number in found.clauses or ())
        usable = {origin.member for origin in origins if isinstance(origin, TreeClause)}
        known = None if found.clauses is None else usable
        return tag_report(self.grammar, self.label, self._rank, known, found)

    def converted(self, form: str, words: Sequence[str] | None = None) -> str:
        if self.grammar.hierarchy:
            logging.getLogger("horngram").warning(
                "a conversion leaves out the frames, and so accepts what only they rule out"
            )
        if self._root.features and form not in ("prolog", "dcg", "asp"):
            raise UsageError(f"to convert to {form}, give a start symbol without features")
        if form in ("rtg", "rtg-lc"):
            return str(self._tree_grammars(form).language(left_corner=form == "rtg-lc")[0])
        if form not in (*FORMS, "tag"):
            raise self.unknown_form(form)
        self.require_complete()
        frameless = replace(self.lowered(), sieve=None)
        if form in ("prolog", "dcg", "asp"):
            return exported(frameless, form, self.tokens(words or ()))
        rank = self._bounded_rank(form)
        if form == "tag":
            return tag_text(equivalent_tag(self.grammar, rank), self.label)
        if self.grammar.entries and not self.grammar.has_arguments:
            # With a clause for each node and tree that fit, a real grammar would have millions.
            return exported(frameless, form)
        return rcg_text(explicit_rcg(self.grammar, self.label, rank), START)

    @cached_property
    def _trees(self) -> list[ElementaryTree]:
        """A tree that is in several tuples is here once."""
        trees = map(self.grammar.tree, self.grammar.members())
        return list({tree.name: tree for tree in trees}.values())

    @cached_property
    def _tree_numbers(self) -> dict[str, int]:
        return {tree.name: number for number, tree in enumerate(self._trees)}

    @cached_property
    def _stop_numbers(self) -> dict[str, int]:
        return {label: n for n, label in enumerate(self.grammar.auxiliaries, len(self._trees))}

    def parameters(self) -> list[Parameter]:
        grammar = self.grammar
        if any(
            g.family is not None or g.interface != NO_FEATURES or g.frame for g in grammar.tuples
        ):
            raise UsageError("XMG's files have no place for weights; train `convert --to tag`")
        copies = Counter(grammar.tree(member).name for member in grammar.members())
        return [
            *(
                Parameter((t.is_auxiliary, t.root.label), t.weight, copies[t.name])
                for t in self._trees
            ),
            *(Parameter((True, label), grammar.stops.get(label)) for label in self._stop_numbers),
        ]

    def parameters_of(self, rcg: Rcg, clause: int) -> Sequence[int]:
        origin = self._lowering.origins[clause]
        if isinstance(origin, TreeClause):
            return (self._tree_numbers[self.grammar.tree(origin.member).name],)
        return (self._stop_numbers[origin.label],) if isinstance(origin, StopClause) else ()

    def with_weights(self, weights: Sequence[float], total: float) -> tuple[str, str, Options]:
        def weighted(tree: ElementaryTree) -> ElementaryTree:
            """A derivation has one more initial tree of the start symbol than nodes for them."""
            sites = sum(node.label == self.label for _, node in tree.nodes(NodeKind.SUBSTITUTION))
            power = sites - (tree.root.label == self.label and not tree.is_auxiliary)
            return tree._replace(weight=weights[self._tree_numbers[tree.name]] * total**power)

        grammar = TreeGrammar(
            [TreeTuple(tuple(map(weighted, group.trees))) for group in self.grammar.tuples],
            stops={label: weights[number] for label, number in self._stop_numbers.items()},
        )
        start = self.label + writing.features(self._root) if self._root.features else None
        text = tag_text(grammar, self.label, as_read=True)
        return text, "tag", Options(start=start, rank=self._rank)

    def derived(self, term: str, left_corner: bool) -> Parse:
        self.require_complete()
        if is_addressed(term) and not (left_corner and "(" not in term):
            root, result = addressed_derivation(self.grammar, term, self.label)
            parse = self._with_frame(read_back(self.grammar, root, result, None), result)
            if self.grammar.has_arguments or self.grammar.entries:
                return parse
            return replace(
                parse, term=tree_text(DerivationTerms(self._tree_grammars("rtg")).term(root))
            )
        grammars = self._tree_grammars("rtg")
        terms, tree = DerivationTerms(grammars), term_tree(term_symbols(term))
        tree = terms.plain(tree) if left_corner else tree
        root = terms.use(tree, self.label)
        result = unified(grammars.grammar, root, search=False)
        if fault := result.fault():
            raise UsageError(fault)
        return replace(read_back(grammars.grammar, root, result, None), term=tree_text(tree))

    @cached_property
    def has_semantics(self) -> bool:
        grammar = self.grammar
        in_trees = any(grammar.tree(member).semantics for member in grammar.members())
        return in_trees or any(entry.semantics for entry in grammar.entries)

    def prepare_realization(self) -> None:
        self.require_complete()
        if not self.has_semantics:
            raise UsageError("no tree of this grammar has flat semantics, so it cannot realize")
        _ = self._selection

    def realizer(self, facts: Sequence[Fact], left_corner: bool = True) -> Realizer:
        selected, start = self._selection.trees(facts), self.label
        if self._root.features:
            site = Node(NodeKind.SUBSTITUTION, self.label, top=self._root)
            top = ElementaryTree(
                start := f"{self.label} root", Node(NodeKind.INNER, start, (site,))
            )
            selected = TreeGrammar([*selected.tuples, TreeTuple((top,))])
        return Realizer(selected, start, facts, self._rank, left_corner)

    def realized(self, facts: Sequence[Fact]) -> Realized:
        realizer = self.realizer(facts)
        found = realizer.found
        uncovered = [] if found else list(map(str, realizer.uncovered()))
        return Realized(found, realizer.sentences(), uncovered, realizer.is_expressible)

    @cached_property
    def _selection(self) -> Selection:
        return Selection(self.grammar)

    def _tree_grammars(self, form: str) -> TreeGrammars:
        grammar = self.grammar
        if grammar.has_arguments:
            self.require_complete()
            grammar = equivalent_tag(grammar, self._bounded_rank(form))
        return TreeGrammars(grammar, self.label)

    def _bounded_rank(self, form: str) -> int:
        if self.grammar.has_arguments and self._rank is None:
            raise UsageError(f"to convert a TT-MCTAG to {form}, bound its rank with --rank K")
        return self._rank or 0
