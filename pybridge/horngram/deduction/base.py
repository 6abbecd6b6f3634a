"""What an engine can be asked about a core grammar."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from horngram.forest.derivation import PackedForest

Words = Sequence[str]


class Piece(NamedTuple):
    start: int
    end: int
    predicates: list[str]


class Deduction(ABC):
    @abstractmethod
    def recognize(self, words: Words) -> bool: ...

    @abstractmethod
    def packed(self, words: Words) -> Any:
        """The forest as plain lists, which can travel between processes."""

    @abstractmethod
    def forest(self, packed: Any) -> PackedForest: ...

    @abstractmethod
    def longest_piece(self, words: Words) -> Piece | None: ...

    @abstractmethod
    def sentences(self, longest: int) -> Iterator[list[str]]:
        """Shortest first, and then in alphabetical order."""
