"""What a forest is asked about: the constituents and the arcs of its parses."""

from typing import Literal, NamedTuple, TypeAlias

from horngram.core.grammar.rcg import Range, coalesced
from horngram.core.tree import Tree, Word, as_node, children_of
from horngram.core.walk import fold

Kind: TypeAlias = Literal["constituents", "arcs"]


class Constituent(NamedTuple):
    """A node of a parse's tree that covers words. `ranges` has their positions, in maximal runs.

    `count` is how often it occurs in all the parses together, and `probability` how often it is
    expected in one; that is None if the parses' weights have no finite sum above 0.
    """

    label: str
    ranges: tuple[Range, ...]
    count: int | float  # type: ignore[assignment]
    probability: float | None


def spanned(tree: Tree) -> list[tuple[Tree, tuple[Range, ...]]]:
    """Each node with the runs of its words, the lowest first."""
    found = []

    def visit(node: Tree | Word, below: list[list[Range]]) -> list[Range]:
        if isinstance(node, Word):
            return [(node.position, node.position + 1)]
        ranges = coalesced(run for child in below for run in child)
        found.append((node, tuple(ranges)))
        return ranges

    fold(as_node(tree), children_of, visit)
    return found


class Arc(NamedTuple):
    """A dependency, numbered as in CoNLL-U, with a `count` and `probability` as a `Constituent`."""

    head: int
    dependent: int
    relation: str
    count: int | float  # type: ignore[assignment]
    probability: float | None
