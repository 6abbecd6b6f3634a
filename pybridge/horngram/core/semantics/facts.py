"""A flat semantics as the user gives it: literals over constants."""

import re
from typing import NamedTuple

from horngram.core.text.source import Source
from horngram.core.text.wording import unquoted

_TERM = r'"(?:[^"\\\n]|\\.)*"|[^\s(),:"\[\]]+'
_OPENING = re.compile(rf"(?:({_TERM})\s*:\s*)?({_TERM})\s*\(")
_ARGUMENT = re.compile(rf"[\s,]*(?:({_TERM})|\))")
_BETWEEN = re.compile(r"[\s,&]*")


class Fact(NamedTuple):
    predicate: str
    arguments: tuple[str, ...]
    label: str | None = None

    def __str__(self) -> str:
        label = "" if self.label is None else f"{self.label}:"
        return f"{label}{self.predicate}({', '.join(self.arguments)})"


def read_facts(source: Source, start: int, end: int) -> list[Fact]:
    """Commas are optional, between arguments and between literals."""
    text, facts = source.text, []
    while (between := _BETWEEN.match(text, start, end)) and between.end() < end:
        found = _OPENING.match(text, between.end(), end)
        if not found:
            raise source.error(between.end(), "expected a literal such as chase(e, x, y)")
        label, predicate = found.groups()
        arguments, start = [], found.end()
        while (found := _ARGUMENT.match(text, start, end)) and found[1]:
            arguments.append(unquoted(found[1]))
            start = found.end()
        if not found:
            raise source.error(start, 'expected a constant or ")"')
        start = found.end()
        facts.append(Fact(unquoted(predicate), tuple(arguments), label and unquoted(label)))
    return facts
