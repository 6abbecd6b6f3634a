"""Unifies the frames of a derivation: a tree at a time for a forest, or at once for a parse."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from horngram.core.grammar.features import Cell, ClashError, Value, frozen, instantiate, unify
from horngram.core.parse import Parse
from horngram.core.text.wording import quoted
from horngram.forest.sieve import RefusedError, Sieve
from horngram.formalisms.tag.frames.hierarchy import TYPES, Hierarchy, nodes
from horngram.formalisms.tag.frames.text import frame_data, frame_text
from horngram.formalisms.tag.grammar import Address, Kind, Member, TreeGrammar
from horngram.formalisms.tag.lowering.instances import TupleInstance
from horngram.formalisms.tag.lowering.trees import Origin, TreeClause
from horngram.formalisms.tag.read_back.derivations import Unification, Use, unified


def with_frame(parse: Parse, result: Unification, hierarchy: Hierarchy) -> Parse:
    """Raises ClashError. This changes the cells, so the parse has to be read first."""
    frames = [instance.frame() for instance in dict.fromkeys(result.instances.values())]
    roots = [root for tops, _ in frames for root in tops]
    relations = [relation for _, of_tree in frames for relation in of_tree]
    hierarchy.settle([*roots, *(cell for _, cells in relations for cell in cells)])
    data = frame_data(roots, relations)
    return replace(parse, frame=frame_text(data), frame_data=data)


def clash_text(clash: ClashError, place: str) -> str:
    way = ".".join(name for name in clash.path if name != TYPES)
    return f"frames clash {place}: {way or 'a node'} would be both {clash.left} and {clash.right}"


class _Visible(NamedTuple):
    """All that the rest of a derivation can touch: a tree's top, its foot's bottom, and watchers.

    Relations and other roots are left out, so modifiers that use those keep the forest packed.
    """

    values: tuple[Value, ...]


class _Whole(NamedTuple):
    """A derivation with arguments, which share variables with heads further up."""

    member: Member
    entry: int | None
    children: tuple[tuple[Address, "_Whole"], ...]

    def use(self) -> Use:
        return Use(self.member, self.entry, {at: child.use() for at, child in self.children})


class FrameSieve(Sieve):
    """A state is one of the two above, the number of an entry, or None for no adjunction."""

    cause = "its frames are unified after the parse"

    def __init__(
        self, grammar: TreeGrammar, origins: Sequence[Origin], hierarchy: Hierarchy
    ) -> None:
        self._grammar, self._origins, self._hierarchy = grammar, origins, hierarchy
        self._visible = lru_cache(20_000)(self._visible_part)

    def __reduce__(self) -> tuple[object, ...]:
        return FrameSieve, (self._grammar, self._origins, self._hierarchy)

    def state(self, clause: int, children: Sequence[Hashable]) -> Hashable:
        origin = self._origins[clause]
        if not isinstance(origin, TreeClause):
            return children[0] if children else origin if isinstance(origin, int) else None
        entry = next((child for child in children if isinstance(child, int)), None)
        pairs = zip(origin.addresses, children, strict=False)
        below = tuple((address, child) for address, child in pairs if isinstance(child, tuple))
        if self._grammar.has_arguments:
            return _Whole(origin.member, entry, below)  # type: ignore[arg-type]
        if isinstance(found := self._visible(origin.member, entry, below), str):
            raise RefusedError(found)
        return found

    def check_whole(self, state: Hashable) -> None:
        if isinstance(state, _Whole):
            result = unified(self._grammar, state.use(), search=True)
            try:
                frames = [one.frame() for one in dict.fromkeys(result.instances.values())]
                self._hierarchy.settle([root for roots, _ in frames for root in roots])
            except ClashError as clash:
                raise RefusedError(clash_text(clash, "in the whole sentence")) from None

    def _visible_part(
        self, member: Member, entry: int | None, below: tuple[tuple[Address, _Visible], ...]
    ) -> _Visible | str:
        grammar, children = self._grammar, dict(below)
        instance = TupleInstance(grammar.tuples[member.group])
        if entry is not None:
            instance.fill(grammar.entries[entry])
        [sites] = instance.sites
        try:
            roots, _ = instance.frame()
            for site in sites:
                if child := children.get(site.address):
                    bindings: dict[str, Cell] = {}
                    top, bottom, *others = (instantiate(value, bindings) for value in child.values)
                    unify(site.top, top)
                    unify(site.bot, bottom)
                    roots += others
                else:
                    unify(site.top, site.bot)
            feet = (site.bot for site in sites if site.node.kind is Kind.FOOT)
            sides = [cell for site in sites for cell in (site.top, site.bot)]
            framed = [*roots, *(n for n, _ in nodes(sides) if TYPES in (n.features or ()))]
            self._hierarchy.settle(framed)
        except ClashError as clash:
            word = "" if entry is None else f" for {quoted(grammar.entries[entry].word)}"
            return clash_text(clash, f"in {grammar.tree(member).name}{word}")
        watchers = [node for node, _ in nodes(framed) if self._hierarchy.is_watching(node)]
        return _Visible(tuple(frozen([sites[0].top, next(feet, Cell()), *watchers])))
