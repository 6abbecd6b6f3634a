"""A TAG or TT-MCTAG as a simple RCG of fan-out 2, with a clause for each elementary tree.

Unlike the paper's (see explicit.py), the branching predicates depend only on what a node admits,
so all such nodes share their items. Pending arguments are a feature of the items, so only the
lists that occur are built; prolog/formalisms/pending.pl keeps them.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from horngram.core.grammar.features import NO_FEATURES, Cell, Struct, atom_cell
from horngram.core.grammar.rcg import Call, Clause, Rcg
from horngram.formalisms.tag.grammar import Address, Member, Node, TreeGrammar
from horngram.formalisms.tag.lowering.clauses import Draft, OpenCall, OpenGoal, record
from horngram.formalisms.tag.lowering.decoration import Decorated, Extent, Opening, decorated_trees
from horngram.formalisms.tag.lowering.lexical import Lexicon

_LIST = "pending"
_NO_ONE = "none"
_LEFT_RIGHT = ((0,), (1,))


class TreeClause(NamedTuple):
    """The clause of a tree: a call for each address, then its lexical calls."""

    member: Member
    addresses: tuple[Address, ...]
    extents: tuple[Extent, ...]


class StopClause(NamedTuple):
    """The clause by which nothing adjoins at a node."""

    label: str


Origin: TypeAlias = TreeClause | StopClause | int | None
"""A number is that of a lexical entry."""


class Lowering(NamedTuple):
    rcg: Rcg
    origins: list[Origin]
    """For each clause."""
    shares_features: bool
    """Whether it can matter which head an argument goes to."""


def substitution_predicate(label: str) -> str:
    return f"sub:{label}"


def root_predicate(predicate: str) -> str:
    return f"root:{predicate}"


def lower(
    grammar: TreeGrammar, rank: int | None, relaxed: bool = False, root: Struct = NO_FEATURES
) -> Lowering:
    """With `relaxed`, the features of nodes are left out, to find what they alone forbid."""
    lexicon = Lexicon(grammar, relaxed)
    trees = list(decorated_trees(grammar, lexicon, relaxed))
    builder = _Builder(grammar, trees, rank)
    clauses: list[Clause] = []
    origins: list[Origin] = []
    for tree in trees:
        clauses.append(builder.tree_clause(tree))
        addresses = tuple(opening.site.address for opening in tree.openings)
        origins.append(TreeClause(tree.member, addresses, tree.extents))
    for clause, stop in builder.stops():
        clauses.append(clause)
        origins.append(stop)
    links = [(link.clause(), None) for link in builder.links()]
    for clause, entry in (*links, *lexicon.clauses(clauses)):
        clauses.append(clause)
        origins.append(entry)
    starts = {substitution_predicate(label): label for label in grammar.initials}
    if root.features:
        wanted = Struct(() if relaxed else (("top", root),))
        for predicate in starts:
            clauses.append(
                Clause(
                    Call(root_predicate(predicate), ((0,),)), (Call(predicate, ((0,),), wanted),)
                )
            )
            origins.append(None)
    entries = (*starts, *(map(root_predicate, starts) if root.features else ()))
    labels = dict.fromkeys((clause.head.predicate for clause in clauses), None) | starts
    shares = any(len(t.shared.features or ()) > (2 if t.owner else 0) for t in trees)
    return Lowering(Rcg(tuple(clauses), entries, labels), origins, shares)


class _Builder:
    def __init__(self, grammar: TreeGrammar, trees: list[Decorated], rank: int | None) -> None:
        self._grammar = grammar
        self._rank = "any" if rank is None else rank
        self._kinds: dict[tuple[str, frozenset[str] | None, bool], tuple[str, Node]] = {}
        self._admitted_at: dict[Member, list[str]] = defaultdict(list)
        for opening in (o for tree in trees for o in tree.openings if o.is_adjunction):
            node = opening.site.node
            key = (node.label, node.allowed, node.obligatory)
            if key not in self._kinds:
                name = f"{'must-adj' if node.obligatory else 'adj'}:{node.label}"
                name += "" if node.allowed is None else f":{len(self._kinds)}"
                self._kinds[key] = (name, node)
                for member in grammar.adjoinable(node):
                    self._admitted_at[member].append(name)

    def tree_clause(self, tree: Decorated) -> Clause:
        written = self._grammar.tree(tree.member)
        lists = {opening: Cell() for opening in tree.openings if opening.is_adjunction}
        goals, passed_up = self._pending(tree, lists) if self._grammar.has_arguments else ([], None)
        body = [
            OpenCall(self._predicate(o), o.arguments, self._with_list(o.features, lists.get(o)))
            for o in tree.openings
        ]
        head = OpenCall(self._head(tree), tree.arguments, self._with_list(tree.features, passed_up))
        clause = Draft(head, (*body, *tree.lexical), tuple(goals)).clause()
        lead = len(body) if tree.lexical and tree.member.place == 0 else None
        return clause._replace(
            weight=written.weight, lead=lead, names=tree.names, label=written.name
        )

    def stops(self) -> Iterator[tuple[Clause, StopClause]]:
        for name, node in self._kinds.values():
            if not node.obligatory:
                both = Cell()
                features = self._with_list(record(top=both, bot=both), atom_cell(_NO_ONE))
                clause = Draft(OpenCall(name, ((), ()), features)).clause()
                yield clause._replace(weight=self._grammar.stop_at(node)), StopClause(node.label)

    def links(self) -> Iterator[Draft]:
        """For the trees that nodes of several kinds admit."""
        for member, names in self._admitted_at.items():
            for name in names if len(names) > 1 else ():
                features = self._with_list(record(top=Cell(), bot=Cell()), Cell())
                call = OpenCall(self._own_predicate(member), _LEFT_RIGHT, features)
                yield Draft(call._replace(predicate=name), (call,))

    def _predicate(self, opening: Opening) -> str:
        node = opening.site.node
        if opening.is_adjunction:
            return self._kinds[node.label, node.allowed, node.obligatory][0]
        return substitution_predicate(node.label)

    def _head(self, tree: Decorated) -> str:
        if len(tree.arguments) == 1:
            return substitution_predicate(self._grammar.tree(tree.member).root.label)
        names = self._admitted_at[tree.member]
        return names[0] if len(names) == 1 else self._own_predicate(tree.member)

    def _own_predicate(self, member: Member) -> str:
        return f"tree:{self._grammar.tree(member).name}:{member.group}-{member.place}"

    def _with_list(self, features: Cell, pending: Cell | None) -> Cell:
        if pending is None or not self._grammar.has_arguments:
            return features
        return record(**(features.features or {}), pending=pending)

    def _pending(
        self, tree: Decorated, lists: dict[Opening, Cell]
    ) -> tuple[list[OpenGoal], Cell | None]:
        """Fixes the lists that must be empty, and gives the goals and the list that goes up.

        Arguments of higher heads pass only through the root of an auxiliary tree.
        """
        group, place = tree.member
        trees = self._grammar.tuples[group].trees
        auxiliary = len(tree.arguments) == 2
        root = next((o for o in lists if auxiliary and not o.site.address), None)
        through_root = lists[root] if root else atom_cell(_NO_ONE)
        inner = [opening for opening in lists if opening is not root]
        # An empty record compiles to a variable, and would make equal arguments look different.
        common = tree.shared if tree.shared.features else atom_cell(_NO_ONE)
        shared = (f"shared by tuple {group}", common)
        goals = []

        def step(name: str, constants: tuple[int | str, ...], *values: tuple[str, Cell]) -> Cell:
            result = Cell()
            goals.append(OpenGoal(name, constants, (*values, (_LIST, result))))
            return result

        if place == 0 and len(trees) > 1:
            wanted = atom_cell(_NO_ONE)
            for argument in range(1, len(trees)):
                wanted = step("want", (f"{group}-{argument}",), shared, (_LIST, wanted))
            for opening in inner:
                wanted = step("claim_all", (), (_LIST, lists[opening]), (_LIST, wanted))
            through_root = step("claim_wanted", (), (_LIST, wanted), (_LIST, through_root))
        else:
            lists.update((opening, atom_cell(_NO_ONE)) for opening in inner)
        if place:
            if tree.owner:
                word = (tree.owner.features or {})["word"]
            else:
                word = atom_cell(trees[0].words()[0])
            values = (shared, ("word", word), (_LIST, through_root))
            through_root = step("add_pending", (self._rank, f"{group}-{place}"), *values)
        return goals, through_root if auxiliary else None
