"""Which of a grammar's rules the parses of a suite use."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from horngram.core.rules import Rule


class Coverage(NamedTuple):
    """`lines` has each rule of the grammar, with the lines of the suite whose parses use it."""

    lines: dict[Rule, list[int]]

    @property
    def unused(self) -> list[Rule]:
        return [rule for rule, lines in self.lines.items() if not lines]

    def __str__(self) -> str:
        return f"{len(self.lines) - len(self.unused)} of {len(self.lines)} rules used"


def coverage(rules: Iterable[Rule], uses: Mapping[int, Iterable[Rule]]) -> Coverage:
    """`uses` has the rules in the parses of each line."""
    lines: dict[Rule, list[int]] = {rule: [] for rule in rules}
    for line, used in uses.items():
        for rule in dict.fromkeys(used):
            lines[rule].append(line)
    return Coverage(lines)
