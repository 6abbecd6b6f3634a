"""One analysis of a sentence, in the terms of its own formalism."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypedDict

from horngram.core.display import Displayed
from horngram.core.grammar.plain import Plain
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


class FrameNode(TypedDict, total=False):
    """A node that is met again has an `id`, and is from then on only a `ref` to that."""

    id: int
    ref: int
    types: list[str]
    attributes: "dict[str, FrameNode | str]"


class FrameRelation(TypedDict):
    name: str
    arguments: list[FrameNode | str]


class FrameData(TypedDict):
    roots: list[FrameNode | str]
    relations: list[FrameRelation]


class Aside(NamedTuple):
    """What Horngram itself needs to know of a parse."""

    words: Sequence[str] | None = None
    """Of the sentence, which need not be the leaves of the tree."""
    is_abstract: bool = False
    """Whether the leaves of the tree have nothing to do with positions in the sentence."""
    doubts: tuple[str, ...] = ()
    """Warnings about the rules that it uses."""
    substituted: tuple[bool, ...] = ()
    """For each node of `derivation_tree`, parents first."""
    worded_derivation: Tree | None = None
    """A TAG's derivation tree with each tree's words as leaves, which Prolog's parse/2 gives."""
    phrase_tree: Tree | None = None
    """Where that is not `tree`."""


@dataclass(frozen=True, kw_only=True)
class Parse(Displayed):
    """One analysis of a sentence, with the `tree` that it gives. What its grammar lacks is None.

    - `derivation`: how the grammar derives it, as text; for a TAG also as a `derivation_tree`.
    - `features`: those of the root. `logprob`: the natural logarithm of its weights' product.
    - `semantics`: its meaning. `arguments`: which head each argument of a TT-MCTAG belongs to.
    - `pending`: its derivation with the arguments that wait at each tree; `rank`: the most that do.
    - `frame`: the frame that its words and trees describe together, as text and as `frame_data`.
    - `term`: an abstract structure or a commutative term, whose `blocks` say where its parts lie.
    - `trace`: the derivation step by step.
    - `heads`, `relations`, `categories`, `rules` and `order`: a dependency tree, word by word.

    >>> print(horngram.load("english").best("she sleeps")[0].tree)
    (S (NP she) (VP (V sleeps)))
    """

    tree: Tree
    derivation: str | None = None
    derivation_tree: Tree | None = None
    features: dict[str, Plain] | None = None
    logprob: float | None = None
    semantics: str | None = None
    arguments: list[TupleArgument] | None = None
    pending: str | None = None
    rank: int | None = None
    frame: str | None = None
    frame_data: FrameData | None = None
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
    _aside: Aside = field(default=Aside(), repr=False, compare=False)

    @property
    def sentence(self) -> str:
        """Its words in their order.

        >>> horngram.load("english").best("she sleeps")[0].sentence
        'she sleeps'
        """
        if self._aside.words is not None:
            return " ".join(self._aside.words)
        return " ".join(sorted(self.tree.leaves(), key=lambda word: word.position))

    @property
    def phrase_tree(self) -> Tree:
        """The tree of categories over the words. It is `tree`, unless that shows a `.cg`'s term.

        >>> print(horngram.load("latin").best("puella rosam amat")[0].phrase_tree.label)
        S
        """
        return self._aside.phrase_tree or self.tree

    def to_nltk(self, features: bool = False) -> Any:
        """As `Tree.to_nltk`; with weights, an `nltk.ProbabilisticTree`.

        >>> horngram.load("english").best("she sleeps")[0].to_nltk().leaves()
        ['she', 'sleeps']
        """
        tree = self.tree.to_nltk(features)
        if self.logprob is None:
            return tree
        import nltk

        return nltk.ProbabilisticTree(tree.label(), list(tree), logprob=self.logprob / math.log(2))

    def __hash__(self) -> int:
        return hash((self.tree, self.derivation))


def aside(parse: Parse) -> Aside:
    return parse._aside  # noqa: SLF001


def with_words(parse: Parse, words: Sequence[str]) -> Parse:
    return replace(parse, _aside=Aside(words, *aside(parse)[1:]))
