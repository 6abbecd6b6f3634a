"""A flat semantics as the user gives it: literals over constants."""

import re
from typing import NamedTuple

from horngram.core.text.source import Source
from horngram.core.text.wording import unquoted

_TERM = r'"(?:[^"\\\n]|\\.)*"|[^\s(),:"\[\]]+'
_OPENING = re.compile(rf"(?:({_TERM})\s*:\s*)?({_TERM})\s*\(")
_ARGUMENT = re.compile(rf"[\s,]*(?:({_TERM})|\))")
_CLASSES = re.compile(r"\[([^\[\]:]*)\]")
INTERFACE = "*interface*"
"""The predicate of a feature and a value that exactly one tree must have in its interface."""
_BETWEEN = re.compile(r"[\s,&]*")


class Fact(NamedTuple):
    predicate: str
    arguments: tuple[str, ...]
    label: str | None = None
    classes: tuple[str, ...] = ()
    """Only a tree that was made from all of these may express it."""

    def __str__(self) -> str:
        if self.predicate == INTERFACE:
            return f"[{':'.join(self.arguments)}]"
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
        start = classes.end() if (classes := _CLASSES.match(text, start, end)) else start
        names = tuple(classes[1].split()) if classes else ()
        facts.append(Fact(unquoted(predicate), tuple(arguments), label and unquoted(label), names))
    return facts
