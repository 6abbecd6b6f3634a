"""Boullier's decoration strings: what a tree adds to the sentence, and through which nodes."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from horngram.core.grammar.features import Cell, ClashError, is_cyclic, unify
from horngram.core.grammar.rcg import Argument, Symbol
from horngram.formalisms.tag.grammar import Kind, Member, TreeGrammar, gorn
from horngram.formalisms.tag.lowering.clauses import OpenCall, record
from horngram.formalisms.tag.lowering.instances import Site, TupleInstance, shared_cells
from horngram.formalisms.tag.lowering.lexical import LexicalCalls, Lexicon


class Opening(NamedTuple):
    """A node where a tree is substituted, with one variable, or adjoined, with two."""

    site: Site
    arguments: tuple[Argument, ...]
    features: Cell

    @property
    def is_adjunction(self) -> bool:
        return len(self.arguments) == 2


class Extent(NamedTuple):
    """A node of the derived tree: from and to a place between the symbols of an argument."""

    label: str
    start: tuple[int, int]
    end: tuple[int, int]


class Decorated(NamedTuple):
    member: Member
    arguments: tuple[Argument, ...]
    features: Cell
    """The root's top and, for an auxiliary tree, the foot's bottom."""
    openings: list[Opening]
    lexical: list[OpenCall]
    """The anchor, or else the owner, comes first."""
    names: tuple[str, ...]
    shared: Cell
    """What the trees of the tuple have in common."""
    owner: Cell | None
    extents: tuple[Extent, ...]


def decorated_trees(
    grammar: TreeGrammar, lexicon: Lexicon, relaxed: bool = False, keep_sites: bool = False
) -> Iterator[Decorated]:
    """Leaves out tuples whose own features clash. With `relaxed`, nodes have no features.

    With `keep_sites`, a node whose top and bottom differ is an opening even if no tree fits it.
    """

    def is_closed(site: Site) -> bool:
        """Whether nothing can come between the node's top and its bottom."""
        node = site.node
        kept = keep_sites and node.allowed is None and node.top != node.bot
        return node.kind is not Kind.SUBSTITUTION and not (
            node.obligatory or kept or grammar.adjoinable(node)
        )

    families = {None, *grammar.entries_by_family}
    for number, group in enumerate(grammar.tuples):
        if group.family not in families and not grammar.lacks_lexicon:
            continue
        try:
            instance = TupleInstance(group)
            for site in (site for sites in instance.sites for site in sites):
                if relaxed:
                    site.top, site.bot = Cell(), Cell()
                elif is_closed(site):
                    unify(site.top, site.bot)
        except ClashError:
            continue
        calls = lexicon.calls(instance)
        walks = [
            _Walk(is_closed, calls, sites, place) for place, sites in enumerate(instance.sites)
        ]
        if any(is_cyclic(cell) for walk in walks for cell in walk.cells()):
            continue
        shared = shared_cells([walk.cells() for walk in walks])
        for place, walk in enumerate(walks):
            arguments = tuple(map(tuple, walk.components))
            owner = calls.owner and calls.owner.features
            yield Decorated(
                Member(number, place),
                arguments,
                walk.features,
                walk.openings,
                walk.lexical,
                tuple(walk.names),
                shared,
                owner,
                tuple(walk.extents),
            )


class _Walk:
    def __init__(
        self, is_closed: Callable[[Site], bool], calls: LexicalCalls, sites: list[Site], place: int
    ) -> None:
        self._is_closed = is_closed
        self._calls = calls
        self.components: list[list[Symbol]] = [[]]
        self.names: list[str] = []
        self.openings: list[Opening] = []
        self.extents: list[Extent] = []
        self.lexical = [calls.owner] if place and calls.owner else []
        foot = next((site for site in sites if site.node.kind is Kind.FOOT), None)
        top = sites[0].top
        self.features = record(top=top, bot=foot.bot) if foot else record(top=top)
        self._visit(sites[0])
        self.openings.sort(key=lambda opening: opening.site.address)

    def cells(self) -> list[Cell]:
        parts: list[Opening | OpenCall] = [*self.openings, *self.lexical]
        records = [self.features, *(part.features for part in parts)]
        return [cell for one in records for cell in (one.features or {}).values()]

    def _visit(self, site: Site) -> None:
        kind = site.node.kind
        left = None
        if kind is not Kind.SUBSTITUTION and not self._is_closed(site):
            left = self._variable("L", site)
        start = self._here()
        if kind is Kind.FOOT:
            self.components.append([])
        elif kind is Kind.SUBSTITUTION:
            self.openings.append(Opening(site, (self._variable("X", site),), record(top=site.top)))
        elif site in self._calls.at:
            call = self._calls.at[site]._replace(arguments=(self._variable("W", site),))
            self.lexical.insert(0 if kind is Kind.ANCHOR else len(self.lexical), call)
        elif kind is Kind.WORD:
            self.components[-1] += filter(None, [site.node.label])
        elif site.word:
            self.components[-1] += site.word.split()
        for child in site.children:
            self._visit(child)
        # What is substituted has its own root, and a foot gives way to the node adjoined at.
        if kind not in (Kind.WORD, Kind.SUBSTITUTION, Kind.FOOT):
            self.extents.append(Extent(site.node.label or "?", start, self._here()))
        if left is not None:
            arguments = (left, self._variable("R", site))
            self.openings.append(Opening(site, arguments, record(top=site.top, bot=site.bot)))

    def _here(self) -> tuple[int, int]:
        return len(self.components) - 1, len(self.components[-1])

    def _variable(self, letter: str, site: Site) -> Argument:
        self.components[-1].append(len(self.names))
        self.names.append(letter + gorn(site.address).replace(".", "_"))
        return (len(self.names) - 1,)
