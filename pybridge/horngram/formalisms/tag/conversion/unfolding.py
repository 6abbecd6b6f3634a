"""The TAG that is equivalent to a TT-MCTAG of a given rank (the paper's §6).

Each tree is copied for each list of pending arguments that it can inherit and each way to pass
the arguments on. Only the adjunction constraints of the copies differ. Variables that a tuple
shares travel in the feature `pending`, from a node's bottom to the foot that adjoins there.
"""

from collections.abc import Iterator
from typing import NamedTuple

from horngram.core.grammar.analysis import closure, derivable
from horngram.core.grammar.features import Cell, repeated_cells
from horngram.core.tables import Numbering, fresh_name, grouped
from horngram.formalisms.tag.conversion import pending_lists
from horngram.formalisms.tag.conversion.pending_lists import Pending, State
from horngram.formalisms.tag.grammar import (
    Address,
    ElementaryTree,
    Kind,
    Node,
    TreeGrammar,
    TreeTuple,
    product,
)
from horngram.formalisms.tag.lowering.anchoring import anchored, without_lexicon, written_trees
from horngram.formalisms.tag.lowering.clauses import record
from horngram.formalisms.tag.lowering.instances import (
    Site,
    TupleInstance,
    literal_cells,
    shared_cells,
    site_cells,
)


class _Copy(NamedTuple):
    state: State
    lists: dict[Address, Pending]
    choice: int
    """Which of the equal entries on the list an argument takes."""


def equivalent_tag(grammar: TreeGrammar, rank: int) -> TreeGrammar:
    trees = _Unfolding(without_lexicon(grammar, pending_lists.check_size), rank).trees()
    labels = {tree.root.label for tree in trees if tree.is_auxiliary}
    stops = {label: weight for label, weight in grammar.stops.items() if label in labels}
    return TreeGrammar([TreeTuple((tree,)) for tree in trees], stops=stops)


class _Unfolding:
    def __init__(self, grammar: TreeGrammar, rank: int) -> None:
        self._grammar = grammar
        self._rank = rank
        self._name = pending_lists.unique_names(grammar)
        instances = [anchored(grammar, number, None) for number in range(len(grammar.tuples))]
        self._shares = {n: bool(_shared(i).features) for n, i in enumerate(instances) if i}
        cells = [c for i in instances if i for sites in i.sites for c in site_cells(sites)]
        self._feature_names = sorted(_feature_names(cells))
        self._carrier = fresh_name("pending", set(self._feature_names), lambda n: "_" * (n - 1))
        self._copies: dict[State, list[_Copy]] = {}

    def trees(self) -> list[ElementaryTree]:
        initial = [State(m, ()) for members in self._grammar.initials.values() for m in members]
        states, size = Numbering(initial), 0
        for state in states.agenda:
            self._copies[state] = list(self._copies_of(state))
            for copy in self._copies[state]:
                states.add(following := [s for _, fitting in self._sites(copy) for s in fitting])
                size += 1 + len(following)
            pending_lists.check_size(size)
        self._drop_useless_copies(initial)
        return [self._tree(copy) for copies in self._copies.values() for copy in copies]

    def _copies_of(self, state: State) -> Iterator[_Copy]:
        member = state.member
        if member.group in self._shares:
            nodes = self._grammar.tree(member).root.walk()
            sites = [address for address, node in nodes if self._grammar.adjoinable(node)]
            choices = 1 + (state.pending.count(member) if self._shares[member.group] else 0)
            for lists in pending_lists.distributions(self._grammar, state, sites, self._rank):
                yield from (_Copy(state, lists, choice) for choice in range(choices))

    def _sites(self, copy: _Copy) -> Iterator[tuple[Address, list[State]]]:
        nodes = dict(self._grammar.tree(copy.state.member).root.walk())
        for address, pending in copy.lists.items():
            candidates = self._grammar.adjoinable(nodes[address])
            yield address, list(pending_lists.adjunctions(candidates, pending))

    def _drop_useless_copies(self, initial: list[State]) -> None:
        """Those that can never be rid of their arguments, and what only they would adjoin."""
        copies = [copy for copies in self._copies.values() for copy in copies]
        rules: list[tuple[object, list[object]]] = []
        for number, copy in enumerate(copies):
            sites = [(a, states) for a, states in self._sites(copy) if copy.lists[a]]
            rules += [(copy.state, [number]), (number, [(number, a) for a, _ in sites])]
            rules += [((number, a), [state]) for a, states in sites for state in states]
        alive = derivable(rules)
        kept = [copy for number, copy in enumerate(copies) if number in alive]
        following = grouped((c.state, s) for c in kept for _, at in self._sites(c) for s in at)
        reached = closure(initial, following)
        self._copies = grouped((copy.state, copy) for copy in kept if copy.state in reached)

    def _names(self, state: State) -> list[str]:
        name = self._name(state.member)
        name += f"⟨{'+'.join(map(self._name, state.pending))}⟩" if state.pending else ""
        copies = len(self._copies.get(state, ()))
        return [name] if copies == 1 else [f"{name}#{n + 1}" for n in range(copies)]

    def _tree(self, copy: _Copy) -> ElementaryTree:
        member = copy.state.member
        instance = TupleInstance(self._grammar.tuples[member.group])
        if any(self._shares.values()):
            self._thread(instance, copy)
        allowed = {
            a: frozenset(n for s in states for n in self._names(s))
            for a, states in self._sites(copy)
        }

        stops: list[float | None] = []

        def constrained(site: Site, node: Node) -> Node:
            if not self._grammar.has_arguments and node.allowed is None:
                return node
            obligatory = node.obligatory or bool(copy.lists.get(site.address))
            if not (obligatory or allowed.get(site.address)):
                stops.append(self._grammar.stop_at(node))  # The copy has no choice left here.
            return node._replace(
                allowed=allowed.get(site.address, frozenset()), obligatory=obligatory
            )

        [tree] = written_trees(instance, [member.place], constrained)
        name = self._names(copy.state)[self._copies[copy.state].index(copy)]
        return tree._replace(name=name, weight=product(tree.weight, *stops))

    def _thread(self, instance: TupleInstance, copy: _Copy) -> None:
        shared = _shared(instance)
        sites = instance.sites[copy.state.member.place]
        # A structure that two nodes share whole would carry the list where it does not belong.
        repeated = repeated_cells([shared, *site_cells(sites)])
        for site in sites:
            site.top, site.bot = (
                self._own(c.find(), c.find() in repeated) for c in (site.top, site.bot)
            )
        inherited = [(member, Cell()) for member in copy.state.pending]
        before = list(pending_lists.insertions(copy.state, [c for _, c in inherited], shared, True))
        for site in sites:
            assert site.bot.features is not None
            if site.node.kind is Kind.FOOT and before[copy.choice]:
                site.bot.features[self._carrier] = pending_lists.numbered(before[copy.choice])
            elif pending := copy.lists.get(site.address):
                from_above = [] if site.address else inherited
                site.bot.features[self._carrier] = pending_lists.carried(
                    from_above, pending, shared
                )

    def _own(self, cell: Cell, is_shared: bool) -> Cell:
        if cell.features is None:
            cell.features = {}
        for name in self._feature_names if is_shared else ():
            cell.features.setdefault(name, Cell())
        return record(**cell.features)


def _shared(instance: TupleInstance) -> Cell:
    trees = zip(instance.sites, instance.semantics, strict=True)
    return shared_cells([site_cells(sites) + literal_cells(literals) for sites, literals in trees])


def _feature_names(cells: list[Cell]) -> set[str]:
    names: set[str] = set()
    while cells:
        features = cells.pop().find().features or {}
        names.update(features)
        cells += features.values()
    return names
