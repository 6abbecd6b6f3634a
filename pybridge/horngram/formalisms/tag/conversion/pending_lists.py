"""The lists of pending arguments that a TT-MCTAG of a given rank can reach (the paper's §5.2)."""

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import NamedTuple, TypeAlias

from horngram.core.errors import LimitError
from horngram.core.grammar.features import Cell
from horngram.core.tables import fresh_name
from horngram.formalisms.tag.grammar import Address, Member, TreeGrammar
from horngram.formalisms.tag.lowering.clauses import record

Pending: TypeAlias = tuple[Member, ...]
"""A multiset of argument trees, sorted."""
MOST_CLAUSES = 500_000


class State(NamedTuple):
    """A tree, with the arguments of higher heads that have to adjoin at or above its root."""

    member: Member
    pending: Pending


def distributions(
    grammar: TreeGrammar, state: State, sites: Sequence[Address], rank: int
) -> Iterator[dict[Address, Pending]]:
    """Each way to give the tree's own arguments to its adjunction sites; the root also inherits."""
    group, place = state.member
    arguments = [] if place else range(1, len(grammar.tuples[group].trees))
    if state.pending and () not in sites:
        return
    for choice in product(sites, repeat=len(arguments)):
        lists = {site: list(state.pending if site == () else ()) for site in sites}
        for argument, site in zip(arguments, choice, strict=True):
            lists[site].append(Member(group, argument))
        if all(len(pending) <= rank for pending in lists.values()):
            yield {site: tuple(sorted(pending)) for site, pending in lists.items()}


def adjunctions(candidates: Sequence[Member], pending: Pending) -> Iterator[State]:
    """A head inherits the whole list, and an argument must be on it."""
    for member in candidates:
        if member.place == 0:
            yield State(member, pending)
        elif member in pending:
            at = pending.index(member)
            yield State(member, pending[:at] + pending[at + 1 :])


def carried(inherited: Sequence[tuple[Member, Cell]], pending: Pending, shared: Cell) -> Cell:
    """The variables that the trees on a list share with their heads, as one record.

    What was not inherited is the tree's own argument, and goes after any inherited equal.
    """
    remaining = list(inherited)
    cells = [
        remaining.pop(0)[1] if remaining and remaining[0][0] == member else shared
        for member in pending
    ]
    return numbered(cells)


def numbered(cells: Sequence[Cell]) -> Cell:
    return record(**{f"p{n}": cell for n, cell in enumerate(cells)})


def insertions(
    state: State, inherited: Sequence[Cell], shared: Cell, matters: bool
) -> Iterator[list[Cell]]:
    """The list as it was before this tree took itself off: any of the equal entries was its own."""
    member, pending = state
    if member.place == 0:
        yield list(inherited)
        return
    first = sum(other < member for other in pending)
    for at in range(first, first + 1 + (pending.count(member) if matters else 0)):
        yield [*inherited[:at], shared, *inherited[at:]]


def unique_names(grammar: TreeGrammar) -> Callable[[Member], str]:
    """A tree that several tuples use is several trees."""
    taken: set[str] = set()
    names = {m: fresh_name(grammar.tree(m).name, taken, "~{}".format) for m in grammar.members()}
    return names.__getitem__


def check_size(size: int) -> None:
    if size > MOST_CLAUSES:
        raise LimitError(f"gave up: the converted grammar has more than {MOST_CLAUSES:,} parts")
