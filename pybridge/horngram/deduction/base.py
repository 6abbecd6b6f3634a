"""What an engine can be asked about a core grammar."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from horngram.core.automaton import Automaton
from horngram.forest.derivation import PackedForest, Step, Steps
from horngram.forest.hypergraph import Hypergraph
from horngram.forest.open import OpenForest

if TYPE_CHECKING:
    from horngram.deduction.sums.sentence import DenseSentence
    from horngram.forest.span_scores import SpanScores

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


class Rescoring(NamedTuple):
    scores: "SpanScores"
    kth_cost: Callable[[PackedForest, int], float]
    """Under these scores."""


class Deduction(ABC):
    shared_steps: Steps

    @abstractmethod
    def recognize(self, words: Words) -> bool: ...

    @abstractmethod
    def packed(self, words: Words) -> Packed: ...

    def best(self, words: Words, k: int, rescoring: Rescoring | None = None) -> PackedForest:
        """A forest whose `k` best derivations are the sentence's; it may lack any others."""
        return self.forest(self.packed(words))

    def dense(self, words: Words) -> "DenseSentence | Packed | None":
        """Where sums over arrays are exact: those, or the forest if that is quicker to get."""
        return None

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
