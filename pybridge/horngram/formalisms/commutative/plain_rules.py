"""Finds the rules that are one plain line, such as `S(a & b & X) -> S(X).`, without lark.

Lexicons and reductions are thousands of these, and lark took most of a command's time over them.
Whatever is not plainly right is left to lark, and so gets the same errors as ever.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from lark import Token

from horngram.core.grammar.features import Struct, Var

_PAIR = r"\w+=(?:\w[\w+-]*|\?\w+|[+-])"
_CATEGORY = rf"(\w+)(?:\[({_PAIR}(?:, ?{_PAIR})*)\])?"
_SYMBOL = r"(?!λ)\w+"
# Four equal words in a row are one token for lark.
_TERM = rf"{_SYMBOL}(?:(?: & {_SYMBOL})+|(?: {_SYMBOL}){{0,2}})"
_RULE = re.compile(rf"{_CATEGORY}\(({_TERM})\)(?: -> (?:ε|{_CATEGORY}\(({_SYMBOL})\)))?\.\s*")


class PlainCall(NamedTuple):
    name: Token
    features: Struct
    symbols: list[Token]


class PlainRule(NamedTuple):
    start: int
    end: int
    head: PlainCall
    is_bag: bool
    body: list[PlainCall]


def plain_rules(text: str) -> Iterator[PlainRule]:
    """The first of a run could be the end of another rule, so it is left out."""
    start, is_in_run = 0, False
    for number, line in enumerate(text.split("\n"), 1):
        end = start + len(line)
        found = _RULE.fullmatch(text, start, end)
        if found and is_in_run:
            calls = [_call(found, group, number) for group in (1, 4) if found[group]]
            if all(calls):
                head, *body = filter(None, calls)
                yield PlainRule(start, end, head, "&" in found[3], body)
        start, is_in_run = end + 1, bool(found) or (is_in_run and not line)


def _call(found: re.Match[str], group: int, line: int) -> PlainCall | None:
    if (features := _features(found[group + 1] or "")) is None:
        return None
    at = found.start(group + 2)
    symbols = re.finditer(r"\w+", found[group + 2])
    tokens = [Token("SYMBOL", s[0], at + s.start(), line) for s in symbols]
    return PlainCall(Token("NAME", found[group], found.start(group), line), features, tokens)


@lru_cache(1024)
def _features(text: str) -> Struct | None:
    pairs = re.findall(r"(\w+)=([^,]+)", text)
    values = {name: Var(value[1:]) if value[0] == "?" else value for name, value in pairs}
    return Struct(tuple(values.items())) if len(values) == len(pairs) else None
