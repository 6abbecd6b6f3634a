"""Left-corner prediction: which forms can begin each form that an item may wait for.

With `Block -> { List }` and `List -> List Item`, a List is wanted after `{` alone. A parser that
knows this does not start one at every Item, which would take quadratic time. A form has one bit.
Forms that share one are only predicted more often, so sharing is always safe.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from horngram.compile.normal_form.binarization import Category
from horngram.compile.normal_form.boundaries import meeting
from horngram.compile.normal_form.ordering import OrderedGrammar
from horngram.core.grammar.analysis import closure, strong_components

_MOST_BITS = 1024


class Corners(NamedTuple):
    bit: dict[int, int]
    """For the forms that are only built where they are predicted."""
    below: dict[int, int]
    """For each form, the bits of those that can begin it, its own included."""


def corners(grammar: OrderedGrammar, categories: Sequence[Category]) -> Corners:
    first_parts: dict[int, set[int]] = defaultdict(set)
    begun: dict[int, set[int]] = defaultdict(set)
    unannounced, awaited = [], set()
    for rule in (rule for rule in grammar.rules if rule.shape):
        side = rule.shape[0][0]
        first_parts[rule.head].add(rule.parts[side])
        begun[rule.parts[side]].add(rule.head)
        if rule.parts[1:] and grammar.forms[rule.parts[1 - side]].components:
            where = meeting(rule.shape)
            # In a discontinuous rule, a part may have to be built before anything waits for it.
            if not (where.trigger_side != side and where.touching and where.component == 0):
                unannounced.append(rule.parts[1 - side])
            awaited.add(rule.parts[1 - side])
    anywhere = closure(unannounced, first_parts)
    bit: dict[int, int] = {}
    below: dict[int, int] = defaultdict(int)
    cycles = list(strong_components(list(first_parts), first_parts))
    bits = 0
    for cycle in cycles:
        merged = 0
        if cycle[0] not in anywhere and any(categories[f].predicate is not None for f in cycle):
            bit.update(dict.fromkeys(cycle, bits % _MOST_BITS))
            merged, bits = 1 << bits % _MOST_BITS, bits + 1
        for form in cycle:
            for part in first_parts.get(form, ()):
                merged |= below[part]
        below.update(dict.fromkeys(cycle, merged))
    for form, *_ in reversed(cycles):
        # A piece of a clause that only ever begins one head is wanted where that is.
        heads = {bit.get(head) for head in begun[form]}
        is_piece = categories[form] == Category() and form not in anywhere and form not in bit
        if (
            is_piece
            and form not in awaited
            and len(heads) == 1
            and (head_bit := heads.pop()) is not None
        ):
            bit[form] = head_bit
    return Corners(bit, below)
