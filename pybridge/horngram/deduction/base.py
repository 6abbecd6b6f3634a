"""What an engine can be asked about a core grammar."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from horngram.core.automaton import Automaton
from horngram.forest.derivation import PackedForest, Step, Steps
from horngram.forest.hypergraph import Hypergraph
from horngram.forest.open import OpenForest

Words = Sequence[str]


class Packed(NamedTuple):
    """A forest without its grammar, so that it can travel between processes."""

    rows: Sequence[Sequence[int]]
    """As a `Hypergraph` takes them; none for a rejection."""
    steps: Sequence[Step] = ()
    """For the labels beyond those that all of the grammar's forests share."""


class Piece(NamedTuple):
    start: int
    end: int
    predicates: list[str]


class Deduction(ABC):
    shared_steps: Steps

    @abstractmethod
    def recognize(self, words: Words) -> bool: ...

    @abstractmethod
    def packed(self, words: Words) -> Packed: ...

    def best(self, words: Words, k: int) -> PackedForest:
        """A forest whose `k` best derivations are the sentence's; it may lack any others."""
        return self.forest(self.packed(words))

    def open_forest(self, automaton: Automaton, repeats: int) -> OpenForest | None:
        """None unless a chart parses the grammar. Goals see each transition `repeats` times."""
        return None

    def forest(self, packed: Packed) -> PackedForest:
        return PackedForest(Hypergraph(packed.rows), self.shared_steps.extended(packed.steps))

    @abstractmethod
    def longest_piece(self, words: Words) -> Piece | None: ...

    @abstractmethod
    def sentences(self, longest: int) -> Iterator[list[str]]:
        """Shortest first, and then in alphabetical order."""
