"""Suites: sentences with what a grammar should say of them."""

import math
import re
from typing import NamedTuple

from horngram.core.errors import GrammarError
from horngram.core.text.source import Source

_COUNTED = re.compile(r"(=\s*)?(\d{1,4000}|inf)\s*:(?:\s+|$|(?=\D))")


class Case(NamedTuple):
    line: int
    words: list[str]
    expected: int | float | None
    """The number of parses, or None for at least one."""
    is_exact: bool = False
    """Whether even a commutative grammar's parses are counted."""


def read_suite(source: Source) -> list[Case]:
    cases = []
    for number, line in enumerate(source.text.split("\n"), 1):
        text = line.strip()
        if not text or text.startswith("#"):
            continue
        expected: int | float | None = None
        is_exact = False
        if text.startswith("*"):
            expected, text = 0, text[1:]
        elif counted := _COUNTED.match(text):
            expected = math.inf if counted[2] == "inf" else int(counted[2])
            is_exact, text = bool(counted[1]), text[counted.end() :]
        words = text.split()
        cases.append(Case(number, [] if words in (["ε"], ['""']) else words, expected, is_exact))
    if not cases:
        raise GrammarError("the suite has no sentences", source.name)
    return cases
