"""Writes one term from the texts of its arguments, as writeq/1 does with the usual operators."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from horngram.core.prolog.text import atom

_TABLE = {
    (1200, "xfx"): ":- --> =>",
    (1100, "xfy"): "; |",
    (1050, "xfy"): "-> *->",
    (1000, "xfy"): ",",
    (700, "xfx"): r"< = =.. =@= \=@= =:= =< == =\= > >= @< @=< @> @>= \= \== as is",
    (500, "yfx"): r"+ - /\ \/ xor",
    (400, "yfx"): "* / // mod rdiv << >> rem div",
    (200, "xfx"): "**",
    (200, "xfy"): "^ :",
}
_INFIX = {name: kind for kind, names in _TABLE.items() for name in names.split()}
_PREFIX = {"\\+": 900, "-": 200, "+": 200, "\\": 200}
_SYMBOLS = re.compile(r"[-+*/\\^<>=~:.?@#&$]+")
_ARGUMENT = 999


class Written(NamedTuple):
    text: str
    priority: int = 0

    def within(self, priority: int = _ARGUMENT) -> str:
        return self.text if self.priority <= priority else f"({self.text})"


def name_text(name: str) -> str:
    is_bare = _SYMBOLS.fullmatch(name) and name != "." and not name.startswith("/*")
    return name if is_bare or name in ("!", ";", "{}") else atom(name)


def written_compound(name: str, arguments: Sequence[Written]) -> Written:
    if name == "{}" and len(arguments) == 1:
        return Written(f"{{{arguments[0].text}}}")
    if name in _INFIX and len(arguments) == 2:
        priority, kind = _INFIX[name]
        left, right = (
            _operand(a, priority - (s == "x")) for a, s in zip(arguments, kind[::2], strict=True)
        )
        sign = f" {name} " if name.isalpha() else name
        return Written(_joined(_joined(left, sign), right), priority)
    if name in _PREFIX and len(arguments) == 1:
        operand = _operand(arguments[0], _PREFIX[name])
        if operand[0] not in "(0123456789":
            return Written(_joined(name, operand), _PREFIX[name])
    return Written(f"{name_text(name)}({','.join([part.within() for part in arguments])})")


def _operand(operand: Written, priority: int) -> str:
    is_operator = operand.text in _INFIX or operand.text in _PREFIX
    return f"({operand.text})" if is_operator else operand.within(priority)


def _joined(left: str, right: str) -> str:
    """Two signs side by side would be read as one."""
    return f"{left} {right}" if _SYMBOLS.fullmatch(left[-1] + right[0]) else left + right
