"""Tree walks without recursion, because parse trees are thousands of levels deep."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

Node = TypeVar("Node")
Result = TypeVar("Result")


def preorder(root: Node, children: Callable[[Node], Sequence[Node]]) -> Iterator[Node]:
    stack = [root]
    while stack:
        node = stack.pop()
        yield node
        stack.extend(reversed(children(node)))


def fold(
    root: Node,
    children: Callable[[Node], Sequence[Node]],
    combine: Callable[[Node, list[Result]], Result],
) -> Result:
    """Asks for each node's children on the way down and combines their results on the way up."""
    stack: list[tuple[Node, Sequence[Node], list[Result]]] = [(root, children(root), [])]
    while True:
        node, below, results = stack[-1]
        if len(results) < len(below):
            child = below[len(results)]
            stack.append((child, children(child), []))
            continue
        stack.pop()
        result = combine(node, results)
        if not stack:
            return result
        stack[-1][2].append(result)


def distinct(items: Iterable[Node], key: Callable[[Node], object] | None = None) -> Iterator[Node]:
    seen = set()
    for item in items:
        if (identity := key(item) if key else item) not in seen:
            seen.add(identity)
            yield item
