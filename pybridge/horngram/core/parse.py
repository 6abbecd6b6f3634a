"""One analysis of a sentence, in the terms of its own formalism."""

from dataclasses import dataclass
from typing import NamedTuple

from horngram.core.grammar.features import Plain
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
    heads: list[int] | None = None
    """As in CoNLL-U: words count from 1, and the root is under 0."""
    relations: list[str] | None = None
    categories: list[str] | None = None
    rules: list[str | None] | None = None
    """For each word, the rule that licenses the arc to it."""
    order: list[int] | None = None
    """For each word of a linearization, its ID in the tree that was given."""

    @property
    def sentence(self) -> str:
        return " ".join(sorted(self.tree.leaves(), key=lambda word: word.position))

    def _repr_svg_(self) -> str:
        """For Jupyter. Drawing is a layer above this one, so it is imported late."""
        from horngram.render.pictures import DOCUMENTS, parse_scene

        return DOCUMENTS["svg"]([parse_scene(self)])

    def __hash__(self) -> int:
        return hash((self.tree, self.derivation))
