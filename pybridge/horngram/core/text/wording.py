"""Small helpers for messages."""

import difflib
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence

from horngram.core.bounds.huge_numbers import digits

_MOST_QUOTED_WORDS = 12


def counted_noun(number: int, noun: str) -> str:
    return f"{number} {noun}" if number == 1 else f"{digits(number)} {noun}s"


def parses_text(count: int | float) -> str:
    if count == math.inf:
        return "infinitely many parses"
    return counted_noun(int(count), "parse") if count else "no parse"


def quoted(text: str) -> str:
    """A character that does not show is given by its number."""
    return '"' + "".join(visible(c) or f"<U+{ord(c):04X}>" for c in text) + '"'


def visible(text: str) -> str:
    """Without soft hyphens, zero-width spaces, direction marks and their like."""
    return (
        text if text.isprintable() else "".join(c for c in text if unicodedata.category(c) != "Cf")
    )


def unquoted(text: str) -> str:
    """A name as it was written, in double quotes or without."""
    return re.sub(r"\\(.)", r"\1", text[1:-1]) if text.startswith('"') else text


def listed(names: Sequence[str], most: int = 8) -> str:
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"


def suggestion(name: str, known: Iterable[str]) -> str:
    """` (did you mean ...?)` with the known names that are spelled much alike, or nothing."""
    folded = visible(name).casefold()
    letters = set(folded)
    spellings: dict[str, list[str]] = {}
    for other in known:
        if abs(len(other) - len(name)) <= 2:
            key = visible(other).casefold().strip("“”„‘’")
            if len(letters.symmetric_difference(key)) <= 4:
                spellings.setdefault(key, []).append(other)
    close = difflib.get_close_matches(folded, spellings, n=3, cutoff=0.66)
    near = [quoted(other) for key in close for other in sorted(spellings[key])]
    return f" (did you mean {' or '.join(near[:3])}?)" if near else ""


def is_near(name: str, other: str) -> bool:
    """Whether `name` may be `other` in another case, mistyped once, or shortened or spelled out."""
    typed, meant = name.casefold(), other.casefold()
    if typed == meant:
        return name != other
    if re.sub(r"\d|'", "", typed) == re.sub(r"\d|'", "", meant) or len(typed) < 2:
        return False
    if len(typed) == len(meant):
        wrong = [pair for pair in zip(typed, meant, strict=True) if pair[0] != pair[1]]
        is_swap = len(wrong) == 2 and wrong[0] == wrong[1][::-1]
        return is_swap or (len(wrong) == 1 and len(typed) > 2)
    short, long = sorted((typed, meant), key=len)
    letters = iter(long)
    is_part = all(letter in letters for letter in short)
    if len(long) == len(short) + 1:
        return is_part and (len(short) > 2 or short[0] == long[0])
    return is_part and len(short) > 1 and short[0] == long[0]


def stretch(words: Sequence[str], ranges: Iterable[tuple[int, int]]) -> str:
    """In quotes, with dots for the gaps, and for the middle of a long one."""
    shown = " ... ".join(" ".join(words[start:end]) for start, end in ranges if start < end).split()
    if len(shown) > _MOST_QUOTED_WORDS:
        shown[_MOST_QUOTED_WORDS // 2 : -_MOST_QUOTED_WORDS // 2] = ["..."]
    return quoted(" ".join(shown))
