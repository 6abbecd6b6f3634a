"""What an engine can be asked about a core grammar."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from horngram.forest.derivation import PackedForest

Words = Sequence[str]
Packed: TypeAlias = list[list[Any]]
"""A forest as plain lists, in the shape that its engine gives."""


class Piece(NamedTuple):
    start: int
    end: int
    predicates: list[str]


class Deduction(ABC):
    @abstractmethod
    def recognize(self, words: Words) -> bool: ...

    @abstractmethod
    def packed(self, words: Words) -> Packed:
        """It can travel between processes, and is empty for a rejection."""

    @abstractmethod
    def forest(self, packed: Packed) -> PackedForest: ...

    @abstractmethod
    def longest_piece(self, words: Words) -> Piece | None: ...

    @abstractmethod
    def sentences(self, longest: int) -> Iterator[list[str]]:
        """Shortest first, and then in alphabetical order."""
