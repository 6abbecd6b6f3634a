"""Derivation trees, and the unification that one of them performs."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from horngram.core.grammar.features import Cell, ClashError, is_cyclic, unify
from horngram.core.walk import preorder
from horngram.diagnosis.clashes import CYCLIC
from horngram.forest.derivation import Derivation
from horngram.formalisms.tag.grammar import Address, Kind, Member, TreeGrammar, gorn
from horngram.formalisms.tag.lowering.instances import Site, TupleInstance, site_cells
from horngram.formalisms.tag.lowering.trees import Lowering, TreeClause


@dataclass(eq=False)
class Use:
    """A node of a derivation tree. `entry` anchors the tree or, for an argument, its head."""

    member: Member
    entry: int | None = None
    children: dict[Address, "Use"] = field(default_factory=dict)

    def uses(self) -> Iterator["Use"]:
        return preorder(self, lambda use: list(use.children.values()))


def derivation_tree(lowering: Lowering, derivation: Derivation) -> Use:
    found: dict[Derivation, Use | int | None] = {}
    for node in reversed(list(derivation.nodes())):
        origin, below = lowering.origins[node.clause], [found.pop(c) for c in node.children]
        if isinstance(origin, TreeClause):
            pairs = zip(origin.addresses, below, strict=False)
            children = {address: use for address, use in pairs if isinstance(use, Use)}
            entry = next((number for number in below if isinstance(number, int)), None)
            found[node] = Use(origin.member, entry, children)
        else:
            found[node] = below[0] if below else origin if isinstance(origin, int) else None
    root = found[derivation]
    assert isinstance(root, Use)
    return root


class Clash(NamedTuple):
    site: Site
    error: ClashError
    occasion: str
    uses: tuple[Use, ...]

    def __str__(self) -> str:
        where = f"node {gorn(self.site.address)} ({self.site.node.label}) of {self.site.tree.name}"
        return f"{self.occasion} {where}, {self.error}"


class Unification:
    """The cells of a derivation tree after all its unifications, passing over those that fail."""

    def __init__(self, grammar: TreeGrammar, root: Use, heads: dict[Use, Use]) -> None:
        """An argument that is not in `heads` shares its variables with no head."""
        self.heads = heads
        self.clashes: list[Clash] = []
        self.instances: dict[Use, TupleInstance] = {}
        uses = list(root.uses())
        for use in uses:
            if use not in heads:
                self.instances[use] = self._instance(grammar, use)
        self.instances |= {argument: self.instances[head] for argument, head in heads.items()}
        for use in reversed(uses):
            for site in reversed(self.sites(use)):
                if site.address not in use.children:
                    self._unify(site, site.top, site.bot, "between top and bottom at", use)
        for use in reversed(uses):
            for site in self.sites(use):
                if child := use.children.get(site.address):
                    self._attach(site, use, child)

    def sites(self, use: Use) -> list[Site]:
        return self.instances[use].sites[use.member.place]

    def fault(self) -> str | None:
        cells = site_cells(site for use in self.instances for site in self.sites(use))
        clash = self.clashes[0] if self.clashes else CYCLIC * any(map(is_cyclic, cells))
        return f"the features of this derivation clash: {clash}" if clash else None

    def _instance(self, grammar: TreeGrammar, use: Use) -> TupleInstance:
        instance = TupleInstance(grammar.tuples[use.member.group])
        if use.entry is not None:
            entry = grammar.entries[use.entry]
            occasion = f'where "{entry.word}" anchors'
            instance.fill(
                entry, lambda site, error: self.clashes.append(Clash(site, error, occasion, (use,)))
            )
        return instance

    def _attach(self, site: Site, use: Use, child: Use) -> None:
        sites, uses = self.sites(child), [use, child]
        while outer := uses[-1].children.get(()):  # These share the top of its root.
            uses.append(outer)
        operation = "is substituted" if site.node.kind is Kind.SUBSTITUTION else "adjoins"
        occasion = f"where {sites[0].tree.name} {operation} at"
        self._unify(site, site.top, sites[0].top, occasion, *uses)
        for foot in sites:
            if foot.node.kind is Kind.FOOT:
                self._unify(site, site.bot, foot.bot, occasion, use, child)

    def _unify(self, site: Site, left: Cell, right: Cell, occasion: str, *uses: Use) -> None:
        try:
            unify(left, right)
        except ClashError as error:
            self.clashes.append(Clash(site, error, occasion, uses))


def unified(grammar: TreeGrammar, root: Use, search: bool) -> Unification:
    """Gives each argument its head, the nearest first.

    With `search`, other heads are tried until nothing clashes, if that can be had.
    """
    first = None
    stack: list[dict[Use, Use]] = [{}]
    while stack:
        heads = stack.pop()
        choices = _next_choices(grammar, root, heads)
        if choices is None or (first is not None and heads):
            result = Unification(grammar, root, heads)
            if choices is None and not (search and (result.clashes or result.fault())):
                return result
            first = first or result
            if result.clashes or choices is None:
                continue
        stack += reversed(choices or [])
    assert first is not None
    return first


def _next_choices(
    grammar: TreeGrammar, root: Use, given: dict[Use, Use]
) -> list[dict[Use, Use]] | None:
    """The ways to extend `given` up to its next real choice; None if it is complete."""
    heads = dict(given)
    pending: dict[Use, list[Use]] = {}
    for use in reversed(list(root.uses())):
        inner = [a for at, child in use.children.items() if at for a in pending[child]]
        through_root = pending[use.children[()]] if () in use.children else []
        below = inner + through_root
        size = 1 if use.member.place else len(grammar.tuples[use.member.group].trees)
        for place in range(1, size):
            wanted = (Member(use.member.group, place), use.entry)
            if not any(heads.get(a) is use and a.member.place == place for a in below):
                forced = [a for a in inner if (a.member, a.entry) == wanted]
                fitting = forced or [a for a in through_root if (a.member, a.entry) == wanted]
                if len(fitting) > 1:
                    return [heads | {argument: use} for argument in fitting]
                heads[fitting[0]] = use
        itself = [use] if use.member.place else []
        pending[use] = itself + [a for a in through_root if heads.get(a) is not use]
    return None if heads == given else [heads]
