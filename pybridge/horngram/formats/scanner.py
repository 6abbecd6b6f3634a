"""A cursor for the readers of line-based formats, which are too large to give to lark."""

import math
import re

from horngram.core.errors import GrammarError
from horngram.core.text.source import Source

_BLANKS = re.compile(r"\s*")


class Scanner:
    """Reads `source` between two offsets, passing over white space after each token."""

    def __init__(self, source: Source, start: int, end: int) -> None:
        self.source = source
        self.end = end
        self.at = self._skip(start)

    def done(self) -> bool:
        return self.at >= self.end

    def peek(self, text: str) -> bool:
        return self.source.text.startswith(text, self.at, self.end)

    def accept(self, text: str) -> bool:
        if not self.source.text.startswith(text, self.at, self.end):
            return False
        self.at = self._skip(self.at + len(text))
        return True

    def require(self, text: str) -> None:
        if not self.accept(text):
            raise self.expected(f'"{text}"')

    def match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        found = pattern.match(self.source.text, self.at, self.end)
        if found:
            self.at = self._skip(found.end())
        return found

    def expect(self, pattern: re.Pattern[str], what: str) -> re.Match[str]:
        found = self.match(pattern)
        if not found:
            raise self.expected(what)
        return found

    def finish(self) -> None:
        if not self.done():
            raise self.expected("the end of the line")

    def expected(self, what: str) -> GrammarError:
        rest = self.source.text[self.at : self.end].split()
        found = f'"{rest[0][:30]}"' if rest else "the end of the line"
        return self.source.error(self.at, f"expected {what}, but found {found}")

    def _skip(self, offset: int) -> int:
        if offset >= self.end:
            return offset
        blanks = _BLANKS.match(self.source.text, offset, self.end)
        return blanks.end() if blanks else offset


def read_weight(text: str, source: Source, offset: int) -> float:
    """A decimal or hexadecimal number or a fraction, finite and not negative."""
    numerator, slash, denominator = text.partition("/")
    try:
        weight = float.fromhex(text) if "x" in text.lower() else float(numerator)
        weight /= float(denominator) if slash else 1
    except (ValueError, ZeroDivisionError, OverflowError):
        weight = math.nan
    if not 0 <= weight < math.inf:
        raise source.error(offset, f'expected a weight, but found "{text[:30]}"')
    return weight
