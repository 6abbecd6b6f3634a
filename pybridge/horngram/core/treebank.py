"""Words with tags, and dependency trees as lists of nodes."""

from collections.abc import Sequence
from typing import NamedTuple, Self


class TaggedWord(str):
    """A grammar that knows one of the `tags` takes the first such; any other sees the bare word."""

    tags: tuple[str, ...]

    def __new__(cls, form: str, tags: Sequence[str] = ()) -> Self:
        word = super().__new__(cls, form)
        word.tags = tuple(tags)
        return word


class Node(NamedTuple):
    word: TaggedWord
    head: int
    """Counted from 1; 0 for the root."""
    relation: str
