"""Alternatives in round brackets, `(a | b)`, and optional parts, `(a)?`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise, product
from math import prod

from horngram.formats.expansion.marks import STRING, last_character, marks

DEEPEST = 50
_GAP = "\0"
"""Stands where a part was left out, until a comma beside it has gone too."""
_GAP_AND_COMMA = re.compile(r"\0\s*,|,\s*\0|\0")
_SYMBOL = re.compile(rf'{STRING}|[^\s()\[\],"&⊗⊙.]+')


@dataclass
class _Bracket:
    start: int
    within: str
    """What its contents are part of: "rule", "arguments" or "features"."""
    may_choose: bool = False
    end: int = 0
    is_optional: bool = False
    has_comma: bool = False
    bars: list[int] = field(default_factory=list)
    choices: list["_Bracket"] = field(default_factory=list)


class Alternatives:
    """The statements that one stands for. Its text has no comments."""

    def __init__(self, text: str, notation: str, is_use: bool) -> None:
        self._text, self._notation, self._is_use = text, notation, is_use
        self._choices = self._found()

    def __bool__(self) -> bool:
        return bool(self._choices)

    def count(self) -> int:
        return self._count(self._choices)

    def texts(self) -> list[str]:
        spelt = self._spelt(0, len(self._text), self._choices)
        texts = [_GAP_AND_COMMA.sub("", text) for text in spelt]
        if self._notation in ("rcg", "cg") and any(c.within == "rule" for c in self._choices):
            return self._without_lost_variables(texts)
        return texts

    def _found(self) -> list[_Bracket]:
        text, stack, after_mark = self._text, [_Bracket(0, "rule")], 0
        for mark, start, end in marks(text, self._notation):
            inner = stack[-1]
            if mark == "[":
                is_applied = self._notation == "cg" and inner.within == "arguments"
                stack.append(_Bracket(start, "arguments" if is_applied else "features"))
            elif mark == "(":
                is_first = after_mark >= 0 and not text[after_mark:start].strip()
                stack.append(self._opened(start, inner, is_first))
            elif mark in ")]" and stack[1:]:
                self._close(stack.pop(), end, stack[-1])
                end = inner.end
            elif mark == "|":
                inner.bars.append(start)
            inner.has_comma |= mark == ","
            is_in_name = mark == "]" or (mark == "|" and not inner.may_choose)
            after_mark = -1 if is_in_name else end
            if len(stack) > DEEPEST:
                return []
        return stack[0].choices

    def _opened(self, start: int, outer: _Bracket, is_first: bool) -> _Bracket:
        """A bracket that `is_first` follows no name, so it holds no arguments."""
        notation = self._notation
        if outer.within == "features":
            return _Bracket(start, "features", is_first or last_character(self._text, start) == "=")
        if outer.within == "arguments":
            is_free = notation == "rcg" and not self._is_use
            return _Bracket(
                start, "arguments", is_free or (is_first and (self._is_use or notation == "rtg"))
            )
        if notation == "dep" and not self._is_use:
            return _Bracket(start, "rule", not start or self._text[start - 1].isspace())
        if is_first and notation in ("rcg", "cg", "rtg"):
            return _Bracket(start, "rule", True)
        return _Bracket(start, "arguments")

    def _close(self, bracket: _Bracket, end: int, outer: _Bracket) -> None:
        text, bracket.end = self._text, end
        spaced = [at for at in bracket.bars if text[at - 1].isspace() and text[at + 1].isspace()]
        # In .dep, brackets and bars are letters, so only blanks can tell a choice from a word.
        are_letters = self._notation == "dep" and bracket.within == "rule"
        if spaced or are_letters or bracket.within == "features":
            bracket.bars = spaced
        is_optional = text.startswith("?", end) and not are_letters
        is_list = are_letters and bracket.has_comma
        if bracket.may_choose and (bracket.bars or is_optional) and not is_list:
            bracket.is_optional = is_optional
            bracket.end += is_optional
            outer.choices.append(bracket)
        else:
            outer.choices += bracket.choices

    def _branches(self, choice: _Bracket) -> Iterator[tuple[int, int, list[_Bracket]]]:
        inner = choice.choices[::-1]
        for start, end in pairwise(
            [choice.start, *choice.bars, choice.end - 1 - choice.is_optional]
        ):
            inside = []
            while inner and inner[-1].start < end:
                inside.append(inner.pop())
            yield start + 1, end, inside

    def _count(self, choices: list[_Bracket]) -> int:
        return prod(
            choice.is_optional + sum(self._count(inner) for _, _, inner in self._branches(choice))
            for choice in choices
        )

    def _spelt(self, start: int, end: int, choices: list[_Bracket]) -> list[str]:
        parts: list[list[str]] = []
        for choice in choices:
            is_word = choice.within == "arguments" and self._notation != "rtg"
            nothing = "ε" if is_word else _GAP
            texts = [t.strip() for branch in self._branches(choice) for t in self._spelt(*branch)]
            texts = [text or nothing for text in texts] + [nothing] * choice.is_optional
            before, after = (
                self._text[start : choice.start],
                self._text[choice.end : choice.end + 1],
            )
            # Brackets part words, so blanks take their place.
            left = " " * (before[-1:] not in "([ +")
            right = " " * (after not in ")], .+")
            parts += [before], [left + text + right for text in texts]
            start = choice.end
        return list(map("".join, product(*parts, [self._text[start:end]])))

    def _without_lost_variables(self, texts: list[str]) -> list[str]:
        """The variables of a call that is left out are empty in the head."""
        sides = [self._symbols(text) for text in texts]
        called = [{found[0] for found in body} for _, body in sides]
        variables = {
            name
            for name in set[str]().union(*called)
            if name[0].isupper() or (self._notation == "cg" and name[0] != '"')
        }
        mended = []
        for text, (head, _), kept in zip(texts, sides, called, strict=True):
            lost = [found for found in head if found[0] in variables and found[0] not in kept]
            letters = list(text)
            for found in reversed(lost):
                letters[found.start() : found.end()] = "ε"
            mended.append("".join(letters))
        return mended

    def _symbols(self, text: str) -> tuple[list[re.Match[str]], list[re.Match[str]]]:
        """Those in the arguments of a rule's head, and those in the arguments of its calls."""
        sides: tuple[list[re.Match[str]], list[re.Match[str]]] = [], []
        depth = side = opening = 0
        for mark, start, end in marks(text, self._notation):
            if mark in "([" and not depth:
                opening = end
            depth += (mark in "([") - (mark in ")]")
            if mark == ")" and not depth:
                sides[side].extend(_SYMBOL.finditer(text, opening, start))
            elif mark == "→" and not depth:
                side = 1
        return sides
