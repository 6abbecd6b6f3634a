"""Parts a text into words."""

import re
from collections.abc import Callable
from typing import TypeAlias

IsWord: TypeAlias = Callable[[str], bool]
BLANKS = r"\t-\r\x1c- \x85\u1680\u2000-\u2006\u2008-\u200a\u2028\u2029\u205f\u3000"
"""For a character class: all white space but the no-break spaces."""
_UNBROKEN = re.compile(f"[^{BLANKS}]+")


def split_words(text: str, is_word: IsWord = bool) -> list[str]:
    """A no-break space stays inside what `is_word` with it, such as a number with thousands."""
    if text.isascii():
        return text.split()
    words: list[str] = []
    for run in _UNBROKEN.findall(text):
        parts = run.split()
        words += [run] if parts[1:] and is_word(run) else parts
    return words
