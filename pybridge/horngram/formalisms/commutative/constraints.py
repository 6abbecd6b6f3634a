"""A user's own rules and options for clingo, and how closely those rules look at a derivation."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from horngram.core.text.source import Source
from horngram.engine import asp_additions

_GIVEN = (("use", 2), ("rule", 3))
_USE = re.compile(r"(?<![\w'])use\(")
_ANY_USE = re.compile(r"(?<![\w'])use\(\w+,_\)")


class Constraints(NamedTuple):
    program: str = ""
    options: tuple[str, ...] = ()
    counts: bool = False
    """Whether the program could tell one use of a rule from several."""
    tests_counts: bool = False
    """Whether more than its objective could."""


def read_constraints(source: Source | None, options: Sequence[str]) -> Constraints:
    asp_additions.check_options(options)
    statements = asp_additions.statements(source, _GIVEN) if source else []
    counting = [statement for statement in statements if _could_count(statement.text)]
    return Constraints(
        "".join(f"{statement.text}\n" for statement in statements),
        tuple(options),
        bool(counting),
        not all(statement.is_objective for statement in counting),
    )


def _could_count(statement: str) -> bool:
    uses = len(_USE.findall(statement))
    return uses > len(_ANY_USE.findall(statement)) or (uses > 0 and "{" in statement)
