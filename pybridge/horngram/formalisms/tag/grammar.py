"""A tree-adjoining grammar as it is written: trees, tuples of trees, and a lexicon."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum
from math import prod
from typing import NamedTuple, TypeAlias

from horngram.core.findings import Finding, Place
from horngram.core.grammar.features import NO_FEATURES, Struct, Value
from horngram.core.lazy import cached_property
from horngram.core.shelf import shelved
from horngram.core.tables import grouped
from horngram.formalisms.tag.frames.hierarchy import Hierarchy

Address: TypeAlias = tuple[int, ...]
LEMANCHOR = "lemanchor"
"""With this feature, GenI's substitution node stands for a word."""
HELPER = "#"
"""So begins a variable that the reader adds, to give a node's top and bottom one value."""
DEEPEST_TREE = 200
TOO_DEEP = f"an elementary tree may be at most {DEEPEST_TREE} nodes deep"

_NOWHERE = Place(0)


class Kind(Enum):
    INNER = "inner"
    WORD = "word"
    SUBSTITUTION = "substitution"
    FOOT = "foot"
    ANCHOR = "anchor"
    COANCHOR = "coanchor"


class Node(NamedTuple):
    """The label of a word is the word, or "" for an empty leaf."""

    kind: Kind
    label: str
    children: tuple["Node", ...] = ()
    top: Value = NO_FEATURES
    bot: Value = NO_FEATURES
    allowed: frozenset[str] | None = frozenset()
    """The names of the trees that may adjoin here; None for all."""
    obligatory: bool = False
    name: str = ""

    def walk(self, address: Address = ()) -> Iterator[tuple[Address, "Node"]]:
        yield address, self
        for number, child in enumerate(self.children, 1):
            yield from child.walk((*address, number))


def with_word(node: Node, word: str) -> Node:
    words = tuple(Node(Kind.WORD, part) for part in word.split())
    return node._replace(kind=Kind.INNER, children=words)


class Literal(NamedTuple):
    predicate: Value
    arguments: tuple[Value, ...]
    label: Value | None = None


class ElementaryTree(NamedTuple):
    name: str
    root: Node
    semantics: tuple[Literal, ...] = ()
    weight: float | None = None
    place: Place = _NOWHERE

    def nodes(self, kind: Kind) -> list[tuple[Address, Node]]:
        return [(address, node) for address, node in self.root.walk() if node.kind is kind]

    def words(self) -> list[str]:
        return [node.label for _, node in self.nodes(Kind.WORD) if node.label]

    @property
    def is_auxiliary(self) -> bool:
        return any(node.kind is Kind.FOOT for _, node in self.root.walk())

    def foot_fault(self) -> str | None:
        feet = [node for _, node in self.nodes(Kind.FOOT)]
        if len(feet) > 1:
            return f"{self.name} has {len(feet)} feet, but a tree may have only one"
        if feet and feet[0].label != self.root.label:
            return f"the foot of {self.name} is {feet[0].label}, unlike its root {self.root.label}"
        return None


class Frame(NamedTuple):
    roots: tuple[Value, ...] = ()
    relations: tuple[tuple[str, tuple[Value, ...]], ...] = ()


class TreeTuple(NamedTuple):
    """A head and its arguments, with one scope for variables. A lone tree has no arguments."""

    trees: tuple[ElementaryTree, ...]
    family: str | None = None
    """Set where the head has an anchor, which a lexical entry of that family fills."""
    interface: Value = NO_FEATURES
    frame: Frame | None = None
    classes: frozenset[str] = frozenset()
    """The classes of the metagrammar that it was made from."""

    @property
    def head(self) -> ElementaryTree:
        return self.trees[0]


class Member(NamedTuple):
    """A tree of the grammar: its tuple's number, and its place there; the head's is 0."""

    group: int
    place: int


class Equation(NamedTuple):
    node: str
    side: str
    features: Value


class Entry(NamedTuple):
    """One way for a word to anchor the trees of a family."""

    word: str
    lemma: str
    category: str
    """That of the anchor; empty for any."""
    family: str
    features: Value = NO_FEATURES
    filter: Value = NO_FEATURES
    equations: tuple[Equation, ...] = ()
    coanchors: tuple[tuple[str, str], ...] = ()
    """Names of nodes, with their words."""
    semantic_arguments: tuple[Struct, ...] = ()
    semantics: tuple[Literal, ...] | None = None
    """What a semantic macro says that the entry means, in place of the tree's own literals."""
    frame: Frame | None = None
    semantic_class: str = ""
    """The family of its frames."""


@dataclass
class TreeGrammar:
    tuples: list[TreeTuple]
    entries: Sequence[Entry] = ()
    findings: list[Finding] = field(default_factory=list)
    """What the reader noticed, for `check`."""
    notices: tuple[str, ...] = ()
    lacks_lexicon: bool = False
    hierarchy: Hierarchy | None = None
    """Set if, and only if, there are frames."""
    lost_words: dict[str, str] = field(default_factory=dict)
    """Words of the lexicon that anchor nothing, each with the reason."""
    doubts_bare_leaves: bool = False
    """Whether nobody has said what an inner node without children is."""
    stops: dict[str, float] = field(default_factory=dict)
    """By label, the weight of a node at which some tree could adjoin, and none does."""

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"entries": shelved(self.entries)}

    def tree(self, member: Member) -> ElementaryTree:
        return self.tuples[member.group].trees[member.place]

    def members(self) -> Iterator[Member]:
        for number, group in enumerate(self.tuples):
            yield from (Member(number, place) for place in range(len(group.trees)))

    @cached_property
    def has_arguments(self) -> bool:
        return any(len(group.trees) > 1 for group in self.tuples)

    @cached_property
    def has_features(self) -> bool:
        nodes = (node for m in self.members() for _, node in self.tree(m).root.walk())
        return bool(self.entries) or any({n.top, n.bot} != {NO_FEATURES} for n in nodes)

    @cached_property
    def weighted(self) -> bool:
        return bool(self.stops) or any(self.tree(m).weight is not None for m in self.members())

    def stop_at(self, node: Node) -> float | None:
        is_paid = node.label in self.stops and not node.obligatory and self.adjoinable(node)
        return self.stops[node.label] if is_paid else None

    @cached_property
    def entries_by_family(self) -> dict[str, list[int]]:
        return dict(grouped((entry.family, n) for n, entry in enumerate(self.entries)))

    @cached_property
    def auxiliaries(self) -> dict[str, list[Member]]:
        return self._by_root(auxiliary=True)

    @cached_property
    def initials(self) -> dict[str, list[Member]]:
        return self._by_root(auxiliary=False)

    def adjoinable(self, node: Node) -> list[Member]:
        fitting = self.auxiliaries.get(node.label, [])
        if node.allowed is None:
            return fitting
        return [m for m in fitting if self.tree(m).name in node.allowed] if node.allowed else []

    def attachable(self, node: Node) -> list[Member]:
        is_open = node.kind is Kind.SUBSTITUTION
        return self.initials.get(node.label, []) if is_open else self.adjoinable(node)

    def _by_root(self, auxiliary: bool) -> dict[str, list[Member]]:
        members = (m for m in self.members() if self.tree(m).is_auxiliary == auxiliary)
        return dict(grouped((self.tree(member).root.label, member) for member in members))


def product(*weights: float | None) -> float | None:
    given = [weight for weight in weights if weight is not None]
    return prod(given) if given else None


def gorn(address: Address) -> str:
    return ".".join(map(str, address)) or "0"
