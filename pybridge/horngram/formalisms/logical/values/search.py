"""Derives, from the words upward, every value that could be a part of a target."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from horngram.core.bounds import effort
from horngram.core.semantics.lambdas import Lambda
from horngram.core.semantics.normalization import EMPTY
from horngram.core.tables import Numbering
from horngram.formalisms.logical.lowering.clauses import START
from horngram.formalisms.logical.values.table import ANY_NODE, Row, Step, Terms
from horngram.formalisms.logical.values.targets import Target

_MOST_ITEMS = 300_000


class Derived(NamedTuple):
    rows: dict[int, list[tuple[int | None, tuple[int, ...]]]]
    """For each node, the numbers of its rules with the nodes of their calls."""
    root: int
    terms: list[Lambda]
    """Those of the whole structures that meet the target."""
    has_given_up: bool


def derived(steps: Sequence[Step], target: Target) -> Derived:
    values = Terms(target.reduced)
    users: dict[str, list[tuple[int, int]]] = defaultdict(list)
    items = Numbering[tuple[str, Row]]()
    agenda = items.agenda  # An item's node is its number plus 1.
    rows: dict[int, list[tuple[int | None, tuple[int, ...]]]] = defaultdict(list)
    done: dict[str, list[int]] = defaultdict(list)

    def apply(number: int, children: tuple[int, ...]) -> None:
        effort.spend(200)
        step = steps[number]
        row = values.applied(step, [agenda[child - 1][1] for child in children])
        if None not in row:
            calls = children[: len(children) - step.calls.count(ANY_NODE)]
            rows[items[step.head, row] + 1].append((number, calls))

    for number, step in enumerate(steps):
        if not step.calls:
            apply(number, ())
        for place, call in enumerate(step.calls):
            users[call].append((number, place))
    for newest, (name, row) in enumerate(agenda, 1):  # grows as it goes
        if newest > _MOST_ITEMS:
            break
        if ANY_NODE in users:
            items.add([(ANY_NODE, row)])
        earlier = done[name][:]
        done[name].append(newest)
        for number, place in users.get(name, ()):
            choices = [
                [newest] if n == place else earlier if n < place and call == name else done[call]
                for n, call in enumerate(steps[number].calls)
            ]
            for children in product(*choices):
                apply(number, children)
    wholes = {
        n: values.term(row[0]) if row else EMPTY
        for n, (name, row) in enumerate(agenda, 1)
        if name == START
    }
    met = {n: term for n, term in wholes.items() if target.is_met(term)}
    rows[root := len(agenda) + 1] = [(None, (n,)) for n in met]
    return Derived(
        dict(rows), root, list(met.values()), target.has_given_up or root > _MOST_ITEMS + 1
    )
