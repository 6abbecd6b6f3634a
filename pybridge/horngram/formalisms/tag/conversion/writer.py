"""Writes elementary trees in the .tag notation."""

import re
from collections import Counter
from collections.abc import Callable, Iterator

from horngram.core.grammar.features import NO_FEATURES, Struct, Tagged, Value, Var
from horngram.formalisms.shared import writing
from horngram.formalisms.tag.grammar import HELPER, ElementaryTree, Kind, Literal, Node, TreeGrammar

_LABEL = re.compile(r'(?!,)[^\s()\[\]{}"%!*@↓∗]+')
_NAME = re.compile(r'[^\s()\[\]{}"%.,:=]+')
_TERM = re.compile(r'[^\s()\[\]{}"%?.,:]+')


def _is_open(value: Value) -> bool:
    return value == NO_FEATURES or (isinstance(value, Var) and value.name.startswith("_"))


def tag_text(grammar: TreeGrammar, start: str, as_read: bool = False) -> str:
    """If the trees are `as_read`, even a variable that begins with _ is the author's."""
    trees = {tree.name: tree for group in grammar.tuples for tree in group.trees}
    is_open = (lambda value: value == NO_FEATURES) if as_read else _is_open
    if start in grammar.initials:
        lines = [_tree(tree, is_open) for tree in trees.values()]
        lines += (f"stop {writing.name(n)}{writing.weight(w)}." for n, w in grammar.stops.items())
        lines += _tuples(grammar)
    else:
        # The language is empty, but a grammar needs a tree for its start symbol.
        nothing = ElementaryTree("nothing", Node(Kind.INNER, start, obligatory=True))
        lines = [_tree(nothing, is_open)]
    return "\n".join([f"start {writing.name(start)}.\n", *lines]) + "\n"


def _tuples(grammar: TreeGrammar) -> Iterator[str]:
    """A tree that is in no tuple stands alone without a statement."""
    uses = Counter(tree.name for group in grammar.tuples for tree in group.trees)
    for group in grammar.tuples:
        head, *arguments = (_token(_NAME, tree.name) for tree in group.trees)
        if arguments or uses[group.head.name] > 1:
            yield f"tuple {head}{': ' * bool(arguments)}{', '.join(arguments)}."


def _token(pattern: re.Pattern[str], text: str) -> str:
    return text if pattern.fullmatch(text) and text not in ("ε", "eps") else writing.string(text)


def tree_statement(tree: ElementaryTree) -> str:
    return _tree(tree, _is_open)


def _tree(tree: ElementaryTree, is_open: Callable[[Value], bool]) -> str:
    root = _node(tree.root, is_open)
    root = root if root.startswith("(") else f"({root})"
    literals = (literal_text(literal, is_open) for literal in tree.semantics)
    semantics = f" sem {' '.join(literals)}" if tree.semantics else ""
    return f"tree {_token(_NAME, tree.name)} = {root}{semantics}{writing.weight(tree.weight)}."


def _node(node: Node, is_open: Callable[[Value], bool]) -> str:
    label = _token(_LABEL, node.label or "?")
    if node.kind is Kind.WORD:
        return label if node.label else "ε"
    label += writing.features(_features(node, is_open))
    if node.kind is not Kind.INNER:
        return label + ("*" if node.kind is Kind.FOOT else "!")
    children = " ".join(_node(child, is_open) for child in node.children)
    return f"({label}{_constraint(node)} {children or 'ε'})"


def _features(node: Node, is_open: Callable[[Value], bool]) -> Struct:
    """What the reader has joined to both sides goes outside them again."""
    sides, common = {"top": node.top, "bot": node.bot}, NO_FEATURES
    if joined := next(filter(None, map(_joined, sides.values())), None):
        common = Struct(tuple((key, _without_helper(value)) for key, value in joined.features))
        sides = {name: side.var for name, side in sides.items() if isinstance(side, Tagged)}
    return Struct((*common.features, *((n, v) for n, v in sides.items() if not is_open(v))))


def _joined(side: Value) -> Struct | None:
    """The features of both sides, if they cannot be written inside each."""
    both = side.value if isinstance(side, Tagged) else side
    if not isinstance(both, Struct):
        return None
    has_helper = any(_without_helper(value) is not value for _, value in both.features)
    return (
        both if has_helper or (isinstance(side, Tagged) and not isinstance(side.var, Var)) else None
    )


def _without_helper(value: Value) -> Value:
    if isinstance(value, Tagged) and isinstance(value.var, Var) and value.var.name[0] == HELPER:
        return value.value
    return value


def _constraint(node: Node) -> str:
    if node.allowed is None:
        return "@OA" if node.obligatory else ""
    if not node.allowed and not node.obligatory:
        return "@NA"
    names = ", ".join(_token(_NAME, name) for name in sorted(node.allowed))
    return f"@{'OA' if node.obligatory else 'SA'}{{{names}}}"


def literal_text(literal: Literal, is_open: Callable[[Value], bool] = _is_open) -> str:
    label = "" if literal.label is None or is_open(literal.label) else f"{_term(literal.label)}:"
    return f"{label}{_term(literal.predicate)}({', '.join(map(_term, literal.arguments))})"


def _term(value: Value) -> str:
    if isinstance(value, str):
        return _token(_TERM, value)
    if isinstance(value, Var):
        return f"?{value.name}"
    return f"{{{writing.value(value)}}}"
