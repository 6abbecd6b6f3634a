"""The punctuation of a statement, as far as the notations agree on it."""

import re
from collections.abc import Iterator

from horngram.formalisms.rcg.braces import goal_end
from horngram.formats.expansion.signs import NOTATIONS

STRING = r'"(?:[^"\\\n]|\\.)*+"'
BLANKS = r"(?:\s++|%.*+)*+"

_BINDER = r"(?:[\\λ∄∀]|∃!?|(?<![\w'’-])(?:exists!?|forall)(?![\w'’-]))(?:[\w\s,'’•∅⊤⊥-]|%.*+)*+\."
_OPAQUE = {"lg": rf"{_BINDER}|\.[12](?!\w)|", "dep": r'-[^\s"%\[\]]+?(?:->|→)|'}
_MARKS = {
    name: re.compile(rf"{STRING}|{_OPAQUE.get(name, '')}(%.*|->|<-|[→←()\[\]{{}}|,.<])")
    for name in NOTATIONS
}
_FORMULA = re.compile(r"<(?:[-=]>|[^>\n])*>")
_FLAT = re.compile(
    rf'(?:[^."%()\[\]{{}}]++|{STRING}|\((?:[^()"%]++|{STRING})*+\)|\[[^\[\]"%<]*+\])*+\.'
)


def marks(text: str, notation: str, at: int = 0) -> Iterator[tuple[str, int, int]]:
    """Each with its start and end; none is in a string, a formula or a goal. Arrows are all "→"."""
    squares = rounds = 0
    while found := _MARKS[notation].search(text, at):
        start, at = found.span()
        if not (mark := found[1]):
            continue
        if mark[0] == "<" and squares:
            formula = _FORMULA.match(text, start)
            if formula and last_character(text, start) in "=:(,":
                at = formula.end()
        elif mark == "{":
            if notation == "rcg" and not squares and not rounds:
                at = goal_end(text, start) or at
        elif mark != "<":
            squares += (mark == "[") - (mark == "]")
            rounds += (mark == "(") - (mark == ")")
            yield "→" if mark in ("->", "<-", "←") else mark[0], start, at


def last_character(text: str, end: int) -> str:
    """The last before `end` that is no blank, or a blank if there is none."""
    while end and text[end - 1].isspace():
        end -= 1
    return text[end - 1] if end else " "


def statement_end(text: str, start: int, notation: str) -> int:
    """After its period; without one, the end of the text."""
    if notation not in ("lg", "dep") and (flat := _FLAT.match(text, start)):
        return flat.end()
    opening, closing = ("[", "]") if notation == "dep" else ("([", ")]")  # There, ( is a letter.
    depth = 0
    for mark, _, end in marks(text, notation, start):
        depth += (mark in opening) - (mark in closing)
        if mark == "." and depth <= 0:
            return end
    return len(text)


def uncommented(text: str, notation: str) -> str:
    pieces, done = list[str](), 0
    for mark, start, end in marks(text, notation) if "%" in text else ():
        if mark == "%":
            pieces.append(text[done:start])
            done = end
    return "".join([*pieces, text[done:]])


def items(text: str, notation: str, opening: int) -> tuple[list[tuple[int, int]], int | None]:
    """The spans between the commas of the bracket at `opening`, and where that bracket ends."""
    spans, begun, depth = list[tuple[int, int]](), opening + 1, 0
    for mark, start, end in marks(text, notation, opening):
        depth += (mark in "([") - (mark in ")]")
        if not depth or (depth == 1 and mark == ","):
            spans.append((begun, start))
            begun = end
        if not depth:
            return spans, end
    return spans, None
