"""Elementary trees as trees to draw, with their marks and their features as written."""

from collections.abc import Iterator, Sequence
from itertools import count

from horngram.core.grammar.features import OneOf, Struct, Tagged, Value, Var
from horngram.core.grammar.plain import Plain
from horngram.core.tree import Tree, Word
from horngram.formalisms.tag.grammar import Kind, Node, TreeGrammar

_MARKS = {Kind.SUBSTITUTION: "↓", Kind.FOOT: "*", Kind.ANCHOR: "◇", Kind.COANCHOR: "◇"}


def elementary_trees(grammar: TreeGrammar, words: Sequence[str]) -> Iterator[tuple[str, Tree]]:
    families = {entry.family for entry in grammar.entries if entry.word in words}
    for group in grammar.tuples:
        if not families or group.family in (None, *families):
            for tree in group.trees:
                owner = "" if tree is group.head else f", an argument of {group.head.name}"
                drawn = _drawn(tree.root, count())
                assert isinstance(drawn, Tree)
                yield f"{tree.name} ({tree.place}){owner}", drawn


def _drawn(node: Node, positions: Iterator[int]) -> Tree | Word:
    if node.kind is Kind.WORD:
        return Word(node.label or "ε", next(positions))
    mark = _MARKS.get(node.kind, "")
    if node.obligatory or node.allowed:
        mark += "@OA" if node.obligatory else "@SA"
    elif node.kind is Kind.INNER and node.allowed is not None:
        mark = "@NA"
    top, bot = _plain(node.top), _plain(node.bot)
    sides = {name: side for name, side in (("top", top), ("bot", bot)) if side}
    features = top if top == bot and isinstance(top, dict) else sides
    return Tree(node.label + mark, [_drawn(child, positions) for child in node.children], features)


def _plain(value: Value) -> Plain:
    if isinstance(value, Struct):
        return {name: _plain(inner) for name, inner in value.features}
    if isinstance(value, Tagged):
        name, inner = _plain(value.var), _plain(value.value)
        return f"{name}:{inner}" if isinstance(inner, str) else inner or name
    if isinstance(value, Var):
        return f"?{value.name.lstrip('@')}"
    return list(value.atoms) if isinstance(value, OneOf) else value
