"""One analysis of a sentence, in the terms of its own formalism."""

from dataclasses import dataclass
from typing import NamedTuple

from horngram.core.features import Plain
from horngram.core.tree import Tree


class TupleArgument(NamedTuple):
    """Which head an argument tree of a TT-MCTAG belongs to. Positions count words from 0."""

    tree: str
    positions: tuple[int, ...]
    head: str
    head_positions: tuple[int, ...]


class Block(NamedTuple):
    """A member of a free composition, and the words from `start` up to `end` that fill it."""

    term: str
    start: int
    end: int


@dataclass(frozen=True, kw_only=True)
class Parse:
    """What a formalism does not have is None."""

    tree: Tree
    derivation: str | None = None
    derivation_tree: Tree | None = None
    features: dict[str, Plain] | None = None
    """Those of the root; each node of `tree` has its own."""
    logprob: float | None = None
    """The natural logarithm of the product of the weights."""
    semantics: str | None = None
    arguments: list[TupleArgument] | None = None
    term: str | None = None
    trace: list[str] | None = None
    blocks: list[Block] | None = None

    def __hash__(self) -> int:
        return hash((self.tree, self.derivation))
