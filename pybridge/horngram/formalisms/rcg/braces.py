"""Finds the Prolog goals that clauses have in braces, which lark could not tell the end of."""

import re
from collections.abc import Iterator, Sequence

from horngram.core.grammar.rcg import Code, Goal, code_goal
from horngram.core.prolog.source import QUOTED

_OUTSIDE = re.compile(r'"(?:[^"\\\n]|\\.)*"|%.*|[()\[\]]|(?<![^\s),>→←-])\{')
_INSIDE = re.compile(rf"{QUOTED}|[{{}}]|\??\w+")
_ENDS_CLAUSE = re.compile(r"(?:\s|%.*)*(?:\[[^\]]*\](?:\s|%.*)*)?\.")
_FEATURE = "_F_"


def masked(text: str) -> str:
    """Each goal is the token CODE, of the same length. Other braces are parts of words or names."""
    pieces, done = list[str](), 0
    for start, end in _goals(text) if "{" in text else ():
        pieces += (text[done:start], "{" + "\1" * (end - start - 2) + "}")
        done = end
    return "".join([*pieces, text[done:]])


def _goals(text: str) -> Iterator[tuple[int, int]]:
    depth = position = 0
    while token := _OUTSIDE.search(text, position):
        position = token.end()
        depth = max(depth + (token[0] in ("(", "[")) - (token[0] in (")", "]")), 0)
        if token[0] == "{" and not depth and (end := _closing(text, token.start())):
            yield token.start(), end
            position = end


def goal_end(text: str, start: int) -> int | None:
    """For a brace outside all brackets: where its goal ends, if it begins one."""
    return _closing(text, start) if _OUTSIDE.match(text, start) else None


def _closing(text: str, start: int) -> int | None:
    depth = 0
    for token in _INSIDE.finditer(text, start):
        depth += (token[0] == "{") - (token[0] == "}")
        if not depth:
            return token.end() if _ENDS_CLAUSE.match(text, token.end()) else None
    return None


def goal_of(code: str, where: str, names: Sequence[str], calls: int) -> Goal:
    """`names` are those of the clause's range variables."""
    mentioned = dict.fromkeys(token[0] for token in _INSIDE.finditer(code))
    features = [name[1:] for name in mentioned if name[0] == "?"]
    prolog = _INSIDE.sub(lambda t: _FEATURE + t[0][1:] if t[0][0] == "?" else t[0], code)
    ranges = (number for number, name in enumerate(names) if name in mentioned)
    return code_goal(Code(where, prolog + "\n", code, calls, tuple(ranges)), features)
