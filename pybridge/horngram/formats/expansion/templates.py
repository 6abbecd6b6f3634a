"""Puts arguments into the statements of a template."""

import re
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from horngram.formats.expansion.marks import STRING, last_character, marks

LONGEST_ARGUMENT = 10_000
_PIECE = rf"{STRING}|\w++"
_CHAIN = re.compile(rf"[?@]\w+|(?:{_PIECE})(?:\+(?:{_PIECE}))*")
_WORD = re.compile(rf'{STRING}|[^\s()\[\],"|]+')
_VALUES = re.compile(r"(?:\w[\w+-]*|[+-])(?:\s*\|\s*(?:\w[\w+-]*|[+-]))*")
_NUMBER = re.compile(r"\d[\d.,/eE+-]*|\.\d+")
_INTEGER = re.compile(r"-?[0-9]+")
_IDENTIFIER = re.compile(r"(?!λ|(?:or|and|not|exists|forall)$)\w+")


class Text(str):
    """A table's cell, or a joined word, with a string's escapes. It is never read as notation."""

    __slots__ = ()


class UnfitError(Exception):
    """An argument does not fit where the template puts it."""


class _Role(Enum):
    WORD = auto()
    VALUE = auto()
    WEIGHT = auto()
    ARGUMENT = auto()


class _Slot(NamedTuple):
    pieces: tuple[int | str, ...]
    """Parameters by their numbers, and what is joined to them."""
    role: _Role


class Form(NamedTuple):
    """A text for `str.format`, with the numbers of the slots that it has."""

    text: str
    slots: tuple[int, ...]
    weights: tuple[int, ...]

    def filled(self, values: Sequence[str], has_gaps: bool) -> str:
        """Nothing, if it needs an argument that is missing."""
        if has_gaps and not all(values[slot] for slot in self.slots):
            if all(values[slot] or slot in self.weights for slot in self.slots):
                raise UnfitError("a weight is missing")
            return ""
        if self.slots and len(self.text) < 6 and self.text == f"{{{self.slots[0]}}}":
            return values[self.slots[0]]
        return self.text.format(*values)


class Slots:
    """The places of one template's parameters. Like ones share a slot, which a use fills once."""

    def __init__(self, parameters: Sequence[str], notation: str) -> None:
        self._numbers = {name: number for number, name in enumerate(parameters)}
        self._notation = notation
        self._slots: dict[_Slot, int] = {}

    def form(self, text: str, is_argument: bool = False) -> Form:
        squares = [(at, mark) for mark, at, _ in marks(text, self._notation) if mark in "[]"][::-1]
        parts, slots, done, depth = list[str](), list[int](), 0, 0
        for chain in _CHAIN.finditer(text):
            start, end = chain.span()
            while squares and squares[-1][0] < start:
                depth += 1 if squares.pop()[1] == "[" else -1
            pieces = tuple(self._numbers.get(p, p) for p in re.findall(_PIECE, chain[0]))
            is_joined = len(pieces) > 1 and '"' in chain[0]
            if chain[0][0] in "?@" or not (is_joined or int in map(type, pieces)):
                continue
            role = _Role.VALUE if depth else _Role.WORD
            if is_argument and chain[0] == text:
                role = _Role.ARGUMENT
            elif last_character(text, start) == "[" and text[end:].lstrip().startswith("]"):
                role = _Role.WEIGHT
            slots.append(self._slots.setdefault(_Slot(pieces, role), len(self._slots)))
            parts += _literal(text[done:start]), f"{{{slots[-1]}}}"
            done = end
        weights = tuple(n for slot, n in self._slots.items() if slot.role is _Role.WEIGHT)
        return Form("".join([*parts, _literal(text[done:])]), tuple(slots), weights)

    def values(self, arguments: Sequence[str]) -> list[str]:
        values = []
        for pieces, role in self._slots:
            if len(pieces) == 1:
                value = arguments[int(pieces[0])]
            else:
                value = _joined([p if isinstance(p, str) else arguments[p] for p in pieces])
            values.append(self._written(value, role) if value and type(value) is Text else value)
        return values

    def _written(self, text: str, role: _Role) -> str:
        if role is _Role.ARGUMENT:
            return text
        if role is _Role.WEIGHT:
            if not _NUMBER.fullmatch(text):
                raise UnfitError(f'"{text}" is no weight')
            return text.replace(",", ".")
        if role is _Role.VALUE:
            return text if _VALUES.fullmatch(text) else f'"{text}"'
        if _INTEGER.fullmatch(text) or (self._notation == "lg" and _IDENTIFIER.fullmatch(text)):
            return text
        if " " in text and self._notation in ("rcg", "cg", "tag"):
            return " ".join(f'"{word}"' for word in text.split())
        return f'"{text}"'


def _literal(text: str) -> str:
    return text.replace("{", "{{").replace("}", "}}")


def _joined(pieces: Sequence[str]) -> str:
    word, is_quoted = "", False
    for piece in pieces:
        if not piece:
            return ""
        if type(piece) is Text:
            word += piece
        elif not _WORD.fullmatch(piece):
            raise UnfitError(f"+ joins pieces of one word, and {piece} is none")
        elif piece[0] == '"':
            word, is_quoted = word + piece[1:-1], True
        elif piece not in ("ε", "eps"):
            word += piece.replace("\\", "\\\\")
    return "ε" if not word else f'"{word}"' if is_quoted else Text(word)
