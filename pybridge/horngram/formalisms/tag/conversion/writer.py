"""Writes elementary trees in the .tag notation."""

import re
from collections.abc import Sequence

from horngram.core.grammar.features import NO_FEATURES, Struct, Value, Var
from horngram.formalisms.shared import writing
from horngram.formalisms.tag.grammar import ElementaryTree, Kind, Literal, Node

_LABEL = re.compile(r'(?!,)[^\s()\[\]{}"%!*@↓∗]+')
_NAME = re.compile(r'[^\s()\[\]{}"%.,:=]+')
_TERM = re.compile(r'[^\s()\[\]{}"%?.,:]+')


def tag_text(trees: list[ElementaryTree], start: str) -> str:
    if not any(tree.root.label == start and not tree.is_auxiliary for tree in trees):
        # The language is empty, but a grammar needs a tree for its start symbol.
        trees = [ElementaryTree("nothing", Node(Kind.INNER, start, obligatory=True))]
    return "\n".join([f"start {writing.name(start)}.\n", *map(_tree, trees)]) + "\n"


def tuple_text(trees: Sequence[ElementaryTree]) -> str:
    head, *arguments = (_token(_NAME, tree.name) for tree in trees)
    return f"tuple {head}{': ' * bool(arguments)}{', '.join(arguments)}.\n"


def _token(pattern: re.Pattern[str], text: str) -> str:
    return text if pattern.fullmatch(text) and text not in ("ε", "eps") else writing.string(text)


def _tree(tree: ElementaryTree) -> str:
    root = _node(tree.root)
    root = root if root.startswith("(") else f"({root})"
    semantics = f" sem {' '.join(map(literal_text, tree.semantics))}" if tree.semantics else ""
    return f"tree {_token(_NAME, tree.name)} = {root}{semantics}{writing.weight(tree.weight)}."


def _node(node: Node) -> str:
    label = _token(_LABEL, node.label or "?")
    if node.kind is Kind.WORD:
        return label if node.label else "ε"
    sides = [(name, v) for name, v in (("top", node.top), ("bot", node.bot)) if not _is_open(v)]
    label += writing.features(Struct(tuple(sides)))
    if node.kind is not Kind.INNER:
        return label + ("*" if node.kind is Kind.FOOT else "!")
    return f"({label}{_constraint(node)} {' '.join(map(_node, node.children)) or 'ε'})"


def _is_open(value: Value) -> bool:
    return value == NO_FEATURES or (isinstance(value, Var) and value.name.startswith("_"))


def _constraint(node: Node) -> str:
    if node.allowed is None:
        return "@OA" if node.obligatory else ""
    if not node.allowed and not node.obligatory:
        return "@NA"
    names = ", ".join(_token(_NAME, name) for name in sorted(node.allowed))
    return f"@{'OA' if node.obligatory else 'SA'}{{{names}}}"


def literal_text(literal: Literal) -> str:
    label = "" if literal.label is None or _is_open(literal.label) else f"{_term(literal.label)}:"
    return f"{label}{_term(literal.predicate)}({', '.join(map(_term, literal.arguments))})"


def _term(value: Value) -> str:
    if isinstance(value, str):
        return _token(_TERM, value)
    if isinstance(value, Var):
        return f"?{value.name}"
    return f"{{{writing.value(value)}}}"
