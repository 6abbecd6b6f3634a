"""The numbers, strings and lists of a .pgf file. No length in it is trusted."""

import struct
from collections.abc import Callable
from typing import TypeVar

from horngram.core.errors import GrammarError

Item = TypeVar("Item")


class Cursor:
    def __init__(self, name: str, data: bytes, offset: int = 0) -> None:
        self.name, self.data, self.offset = name, data, offset

    def corrupt(self, fault: str) -> GrammarError:
        return GrammarError(f"is corrupt near byte {self.offset:,}: {fault}", self.name)

    def _cut_short(self) -> GrammarError:
        fault = f"what begins at byte {self.offset:,} does not end within its {len(self.data):,}"
        return GrammarError(f"is cut short or corrupt: {fault} bytes", self.name)

    def byte(self) -> int:
        try:
            value = self.data[self.offset]
        except IndexError:
            raise self._cut_short() from None
        self.offset += 1
        return value

    def take(self, size: int) -> bytes:
        if self.offset + size > len(self.data):
            raise self._cut_short()
        self.offset += size
        return self.data[self.offset - size : self.offset]

    def integer(self) -> int:
        """Seven bits a byte, the lowest first, in 32-bit two's complement."""
        if (value := self.byte()) < 0x80:
            return value
        value &= 0x7F
        for shift in (7, 14, 21, 28):
            byte = self.byte()
            value |= (byte & 0x7F) << shift
            if byte < 0x80:
                return (value + 2**31) % 2**32 - 2**31
        raise self.corrupt("a number has more than 32 bits")

    def length(self) -> int:
        """Of something whose parts take a byte or more each."""
        if not 0 <= (length := self.integer()) <= len(self.data) - self.offset:
            raise self._cut_short()
        return length

    def double(self) -> float:
        return float(struct.unpack(">d", self.take(8))[0])

    def identifier(self) -> str:
        """Old compilers wrote Latin-1."""
        data = self.take(self.length())
        try:
            return data.decode()
        except UnicodeDecodeError:
            return data.decode("latin-1")

    def string(self) -> str:
        """Its length counts characters, of at most four bytes each."""
        length = self.length()
        window = self.data[self.offset : self.offset + 4 * length]
        try:
            text = window.decode(errors="surrogateescape")[:length]
            self.offset += len(text.encode())
        except UnicodeEncodeError:
            raise self.corrupt("a string is not UTF-8") from None
        if len(text) < length:
            raise self._cut_short()
        return text

    def many(self, read: Callable[[], Item]) -> list[Item]:
        return [read() for _ in range(self.length())]

    def entry(self, table: list[Item], what: str) -> Item:
        """The one that the next number refers to."""
        if not 0 <= (number := self.integer()) < len(table):
            raise self.corrupt(f"there is no {what} {number}")
        return table[number]
