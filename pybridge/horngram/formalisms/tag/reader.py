"""Reads the .tag notation."""

from typing import NamedTuple

from lark import Token

from horngram.core.grammar.features import (
    NO_FEATURES,
    ClashError,
    Struct,
    Tagged,
    Value,
    Var,
    is_cyclic,
)
from horngram.core.text.source import Source
from horngram.core.text.wording import suggestion
from horngram.formalisms.base import Options
from horngram.formalisms.shared.notation import (
    EMPTY_WORDS,
    Children,
    NotationReader,
    offset,
    text_of,
)
from horngram.formalisms.tag.grammar import (
    DEEPEST_TREE,
    HELPER,
    TOO_DEEP,
    ElementaryTree,
    Kind,
    Literal,
    Node,
    TreeGrammar,
    TreeTuple,
)
from horngram.formalisms.tag.lowering.instances import TupleInstance
from horngram.formalisms.tag.model import TagModel

_KINDS = {"!": Kind.SUBSTITUTION, "↓": Kind.SUBSTITUTION, "*": Kind.FOOT, "∗": Kind.FOOT}


class _Constraint(NamedTuple):
    token: Token
    names: list[Token] | None


class _Leaf(NamedTuple):
    """A label with its features and marks, before it is known whether it has children."""

    label: Token
    features: Struct
    marks: list[Token]
    constraints: list[_Constraint]


class _Subtree(NamedTuple):
    node: Node
    depth: int
    feet: list[Token]


def read_tag(source: Source, options: Options) -> TagModel:
    reader = TagReader(source)
    reader.read("tag")
    grammar = reader.grammar()
    declared = reader.declared_start if options.start is None else None
    if declared is not None and declared not in grammar.initials:
        message = f"no initial tree has the root {declared}{suggestion(declared, grammar.initials)}"
        raise reader.error(declared, message)
    return TagModel(grammar, source.name, options.rank, declared and str(declared)).started(
        options.start
    )


class TagReader(NotationReader):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._trees: dict[str, tuple[ElementaryTree, Token]] = {}
        self._tuples: list[list[Token]] = []
        self._mentioned: list[Token] = []
        self._helpers = 0
        self._stops: dict[Token, float] = {}

    def grammar(self) -> TreeGrammar:
        for name in (name for names in self._tuples for name in names):
            self._tree(name)
        for name in (*self._mentioned, *(name for names in self._tuples for name in names[1:])):
            if not self._tree(name).is_auxiliary:
                is_swapped = any(
                    name in names and self._tree(names[0]).is_auxiliary for names in self._tuples
                )
                hint = "; the head of a tuple comes before the colon" * is_swapped
                raise self.error(name, f"{name} has no foot, but must be an auxiliary tree{hint}")
        for head, *_ in self._tuples:
            if not self._tree(head).words():
                raise self.error(head, f"{head} is the head of a tuple, so it must have a word")
        in_tuples = {name for names in self._tuples for name in names}
        groups = [[token] for name, (_, token) in self._trees.items() if name not in in_tuples]
        groups += self._tuples
        groups.sort(key=lambda names: offset(self._trees[names[0]][1]))
        grammar = TreeGrammar([self._tuple(names) for names in groups])
        if not grammar.initials:
            raise self.source.error(0, "the grammar has no initial tree")
        for label, weight in self._stops.items():
            if label not in grammar.auxiliaries:
                hint = suggestion(label, grammar.auxiliaries)
                raise self.error(label, f"no auxiliary tree has the root {label}{hint}")
            grammar.stops[str(label)] = weight
        return grammar

    def _tree(self, name: Token) -> ElementaryTree:
        if name not in self._trees:
            raise self.error(name, f"there is no tree {name}{suggestion(name, self._trees)}")
        return self._trees[name][0]

    def _tuple(self, names: list[Token]) -> TreeTuple:
        group = TreeTuple(tuple(map(self._tree, names)))
        try:
            sites = [site for sites in TupleInstance(group).sites for site in sites]
        except ClashError as clash:
            raise self.error(names[0], f"{names[0]} contradicts itself: {clash}") from None
        if any(is_cyclic(site.top) or is_cyclic(site.bot) for site in sites):
            raise self.error(names[0], "a feature structure may not contain itself")
        return group

    tree_name = NotationReader.name

    def tree_tuple(self, children: list[Token]) -> None:
        self._tuples.append(children)

    def stop(self, children: Children) -> None:
        label, weight = children
        if label in self._stops:
            raise self.error(label, f"{label} already has a weight for stopping")
        self._stops[label] = weight

    def tree(self, children: Children) -> None:
        name, (root, _, feet), *rest = children
        weight = rest.pop() if rest and isinstance(rest[-1], float) else None
        tree = ElementaryTree(str(name), root, rest[0] if rest else (), weight, self.place(name))
        if name in self._trees:
            raise self.error(name, f"{name} is already defined at {self._trees[name][0].place}")
        if fault := tree.foot_fault():
            raise self.error(feet[-1], fault)
        self._trees[str(name)] = (tree, name)

    def constraint(self, children: list[Token]) -> _Constraint:
        token, *rest = children
        if (token, bool(rest)) not in (
            ("@NA", False),
            ("@OA", False),
            ("@OA", True),
            ("@SA", True),
        ):
            raise self.error(token, "a constraint is @NA, @OA, @SA{trees} or @OA{trees}")
        self._mentioned += rest[:-1]
        return _Constraint(token, rest[:-1] if rest else None)

    def leaf(self, children: Children) -> _Leaf:
        label, *rest = children
        features = rest.pop(0) if rest and isinstance(rest[0], Struct) else NO_FEATURES
        marks = [item for item in rest if isinstance(item, Token)]
        constraints = [item for item in rest if isinstance(item, _Constraint)]
        for extra in (*marks[1:], *(constraint.token for constraint in constraints[1:])):
            raise self.error(extra, f"{label} has one mark too many")
        return _Leaf(label, features, marks, constraints)

    def inner(self, children: Children) -> _Subtree:
        top, *below = children
        if top.marks and below:
            raise self.error(top.marks[0], f"{top.label} has children, so it cannot be marked")
        if top.marks:
            return self._marked(top)
        parts = [
            part
            if isinstance(part, _Subtree)
            else self._marked(part)
            if part.marks
            else self._word(part)
            for part in below
        ]
        depth = 1 + max((part.depth for part in parts), default=0)
        if depth > DEEPEST_TREE:
            raise self.error(top.label, TOO_DEEP)
        nodes = tuple(part.node for part in parts)
        node = self._node(Kind.INNER, top)._replace(children=nodes, allowed=None)
        for token, names in top.constraints:
            unlimited = names is None and token == "@OA"
            allowed = None if unlimited else frozenset(map(str, names or ()))
            node = node._replace(allowed=allowed, obligatory=token == "@OA")
        return _Subtree(node, depth, [foot for part in parts for foot in part.feet])

    def _marked(self, leaf: _Leaf) -> _Subtree:
        for token, _ in leaf.constraints:
            if token != "@NA":
                raise self.error(token, "nothing adjoins at a leaf")
        kind = _KINDS[leaf.marks[0]]
        return _Subtree(self._node(kind, leaf), 1, [leaf.label] if kind is Kind.FOOT else [])

    def _word(self, leaf: _Leaf) -> _Subtree:
        if leaf.features.features or leaf.constraints:
            message = f"{leaf.label} is a word here; mark it with ! or *, or put it in brackets"
            raise self.error(leaf.label, message)
        word = "" if leaf.label in EMPTY_WORDS else text_of(leaf.label)
        return _Subtree(Node(Kind.WORD, word), 1, [])

    def _node(self, kind: Kind, leaf: _Leaf) -> Node:
        """What is outside top and bot belongs to both; a disjunction there stays one value."""
        common = dict(leaf.features.features)
        sides = [common.pop(side, NO_FEATURES) for side in ("top", "bot")]
        for side in sides:
            if not isinstance(side.value if isinstance(side, Tagged) else side, Struct | Var):
                raise self.error(leaf.label, "top and bot must be feature structures")
        if common:
            both = Struct(tuple((name, self._one_value(value)) for name, value in common.items()))
            sides = [both if side == NO_FEATURES else Tagged(side, both) for side in sides]
        return Node(kind, text_of(leaf.label), (), sides[0], sides[1])

    def _one_value(self, value: Value) -> Value:
        return value if isinstance(value, str | Var | Tagged) else Tagged(self._helper(), value)

    def _helper(self) -> Var:
        self._helpers += 1
        return Var(f"{HELPER}{self._helpers}")

    def term(self, children: list[Token | Value]) -> Value:
        item = children[0]
        if not isinstance(item, Token):
            return item
        return self.variable([item]) if item.type == "VARIABLE" else text_of(item)

    def literal(self, children: Children) -> Literal:
        (label, predicate), *arguments = children
        return Literal(predicate, tuple(arguments), label)

    def functor(self, children: list[Value]) -> list[Value | None]:
        return [None, *children][-2:]

    def semantics(self, children: list[Literal]) -> tuple[Literal, ...]:
        return tuple(children)
