"""One use of a tuple: its trees with fresh cells for their features, and their anchoring."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from operator import is_
from typing import NamedTuple

from horngram.core.grammar.features import Bindings, Cell, ClashError, Value, instantiate, unify
from horngram.formalisms.tag.grammar import (
    Address,
    ElementaryTree,
    Entry,
    Kind,
    Literal,
    Node,
    TreeTuple,
)

NAMES_OF_THE_ANCHOR = ("anc", "anchor")


@dataclass(eq=False, slots=True)
class Site:
    """A node of a tree instance."""

    tree: ElementaryTree
    node: Node
    address: Address
    top: Cell
    bot: Cell
    children: list["Site"] = field(default_factory=list)
    word: str | None = None
    """What anchoring has put under an anchor or coanchor."""

    def side(self, name: str) -> Cell:
        return self.top if name == "top" else self.bot


class LiteralCells(NamedTuple):
    predicate: Cell
    arguments: tuple[Cell, ...]
    label: Cell | None


def site_cells(sites: Iterable[Site]) -> list[Cell]:
    return [cell for site in sites for cell in (site.top, site.bot)]


def literal_cells(literals: Iterable[LiteralCells]) -> list[Cell]:
    return [cell for lit in literals for cell in (lit.predicate, *lit.arguments, lit.label) if cell]


class TupleInstance:
    """Raises ClashError if the tuple contradicts itself."""

    def __init__(self, group: TreeTuple) -> None:
        self.group = group
        self.bindings: Bindings = {}
        self.sites: list[list[Site]] = [[] for _ in group.trees]
        """For each tree, its nodes in the order of their Gorn addresses."""
        for tree, sites in zip(group.trees, self.sites, strict=True):
            self._add(tree, tree.root, (), sites)
        self._frames = [(group.frame, self.bindings)]
        self.interface = instantiate(group.interface, self.bindings)
        self.semantics = [_literals(tree.semantics, self.bindings) for tree in group.trees]

    def _add(self, tree: ElementaryTree, node: Node, address: Address, sites: list[Site]) -> Site:
        top, bot = instantiate(node.top, self.bindings), instantiate(node.bot, self.bindings)
        site = Site(tree, node, address, top, bot)
        sites.append(site)
        for number, child in enumerate(node.children, 1):
            site.children.append(self._add(tree, child, (*address, number), sites))
        return site

    def frame(self) -> tuple[list[Cell], list[tuple[str, list[Cell]]]]:
        """Joins the frames to the variables of the trees, and gives their roots and relations."""
        frames = [(frame, bindings) for frame, bindings in self._frames if frame]
        roots = [instantiate(root, bindings) for frame, bindings in frames for root in frame.roots]
        return roots, [
            (name, [instantiate(value, bindings) for value in values])
            for frame, bindings in frames
            for name, values in frame.relations
        ]

    def of_kind(self, kind: Kind) -> Iterator[Site]:
        return (site for sites in self.sites for site in sites if site.node.kind is kind)

    @property
    def anchor(self) -> Site:
        return next(self.of_kind(Kind.ANCHOR))

    def named(self, name: str) -> list[Site]:
        found = [site for sites in self.sites for site in sites if site.node.name == name]
        return found or ([self.anchor] if name in NAMES_OF_THE_ANCHOR else [])

    def coanchors(self, name: str) -> list[Site]:
        return [site for site in self.of_kind(Kind.COANCHOR) if site.node.name == name]

    def fill(
        self, entry: Entry, on_clash: Callable[[Site, ClashError], None] | None = None
    ) -> bool:
        """Anchors the tuple, unless the entry does not fit it.

        With `on_clash`, a clash between the entry and a node is reported there and passed over.
        """
        if (
            entry.category not in ("", self.anchor.node.label)
            or not all(self.named(equation.node) for equation in entry.equations)
            or not all(self.coanchors(name) for name, _ in entry.coanchors)
        ):
            return False
        bindings: Bindings = {}
        demands: list[tuple[Site, Cell, Value]] = [(self.anchor, self.anchor.bot, entry.features)]
        for name, side, features in entry.equations:
            demands += [(site, site.side(side), features) for site in self.named(name)]
        try:
            for features in (entry.filter, *entry.semantic_arguments):
                unify(self.interface, instantiate(features, bindings))
        except ClashError:
            return False
        for site, cell, features in demands:
            try:
                unify(cell, instantiate(features, bindings))
            except ClashError as clash:
                if on_clash is None:
                    return False
                on_clash(site, clash)
        if entry.semantics is not None:
            of_lemma = _literals(entry.semantics, bindings)
            self.semantics[0] = of_lemma + _beyond(self.semantics[0], of_lemma)
        self._frames.append((entry.frame, bindings))
        self.anchor.word = entry.word
        words = dict(entry.coanchors)
        for site in self.of_kind(Kind.COANCHOR):
            site.word = words.get(site.node.name, site.node.label)
        return True


def _literals(literals: tuple[Literal, ...], bindings: Bindings) -> list[LiteralCells]:
    return [
        LiteralCells(
            instantiate(literal.predicate, bindings),
            tuple(instantiate(argument, bindings) for argument in literal.arguments),
            None if literal.label is None else instantiate(literal.label, bindings),
        )
        for literal in literals
    ]


def _beyond(of_tree: list[LiteralCells], of_lemma: list[LiteralCells]) -> list[LiteralCells]:
    """The literals that a tree has in addition to those which its lemma fills in."""
    left = list(of_tree)
    for literal in of_lemma:
        cells = [cell.find() for cell in (literal.predicate, *literal.arguments)]

        def likeness(other: LiteralCells, cells: list[Cell] = cells) -> tuple[bool, int]:
            others = [cell.find() for cell in (other.predicate, *other.arguments)]
            return len(others) == len(cells), sum(map(is_, cells, others))

        if alike := [lit for lit in left if lit.predicate.find().atoms in (None, cells[0].atoms)]:
            left.remove(max(alike, key=likeness))
    return left


def shared_cells(per_tree: list[list[Cell]]) -> Cell:
    """A record of the cells that more than one tree of a tuple reaches, constants apart."""
    trees_with: Counter[Cell] = Counter()
    for roots in per_tree if len(per_tree) > 1 else ():
        agenda, reached = list(roots), {}
        while agenda:
            cell = agenda.pop().find()
            if cell not in reached and (cell.atoms is None or len(cell.atoms) > 1):
                reached[cell] = 1
                agenda += (cell.features or {}).values()
        trees_with.update(reached)
    cells = (cell for cell, trees in trees_with.items() if trees > 1)
    return Cell(None, {f"v{n}": cell for n, cell in enumerate(cells)})
