"""Turns what an engine found into a witness, and checks it against the grammar as written."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from horngram.core.errors import EngineError
from horngram.core.parse import Block, Parse
from horngram.core.tree import Tree, Word
from horngram.core.walk import fold, preorder
from horngram.formalisms.commutative import algebra
from horngram.formalisms.commutative.algebra import Kind, Term
from horngram.formalisms.commutative.grammar import HEAD, CommutativeGrammar, Value, rule_value
from horngram.formalisms.commutative.lowering.semantic_types import (
    Expression,
    Hole,
    Join,
    Seal,
    TypedGrammar,
    Words,
    operands,
)
from horngram.formalisms.commutative.lowering.specialization import Derived

Tiling: TypeAlias = list[tuple[str, ...]]
FlatUse: TypeAlias = list[tuple[int, int, list[Tiling]]]
_LARGEST_SHARED_SHOWN = 30


@dataclass(eq=False)
class Use:
    """A typed rule, a use for each child that is not empty, and a tiling for each seal."""

    rule: int
    children: list["Use"]
    tilings: list[Tiling]

    def flat(self) -> FlatUse:
        """Without nesting, which pickle would recurse on."""
        return [(u.rule, len(u.children), u.tilings) for u in preorder(self, lambda u: u.children)]

    @staticmethod
    def from_flat(rows: FlatUse) -> "Use":
        stack: list[Use] = []
        for rule, children, tilings in reversed(rows):
            stack.append(Use(rule, [stack.pop() for _ in range(children)], tilings))
        return stack[0]


class Arranged(NamedTuple):
    """A term with the members of its bags in the order of the sentence."""

    term: Term
    parts: tuple["Arranged", ...]
    words: tuple[str, ...]


class Witness(NamedTuple):
    derivation: Derived
    arranged: Arranged


def checked_witness(
    grammar: CommutativeGrammar, typed: TypedGrammar, root: Use, words: Sequence[str]
) -> Witness:
    """The term is computed twice: from the written rules, and from the order of the words."""
    derivation = _Derivations(typed).of(root)
    arranged = _arranged(typed, root) if words else Arranged(algebra.EMPTY, (), ())
    term = _value(grammar, derivation, len(words))
    sealed = (algebra.compose(Kind.SEQUENCE, [t]) for t in (term, arranged.term))
    is_start = grammar.rules[derivation.rule].rule.head == grammar.start
    if not is_start or len(set(sealed)) > 1 or arranged.words != tuple(words):
        raise EngineError("a witness failed its check, which is a fault in Horngram")
    return Witness(derivation, arranged)


def empty_use(typed: TypedGrammar) -> Use | None:
    return None if typed.empty_goal is None else Use(typed.first_rules[typed.empty_goal], [], [])


class _Derivations:
    """From typed rules back to written ones. A piece of a rule gives its children by place."""

    def __init__(self, typed: TypedGrammar) -> None:
        self._typed = typed
        self._empty: dict[int, Derived | dict[int, Derived]] = {}
        for nonterminal, rule in typed.first_rules.items():
            if typed.nonterminals[nonterminal].is_empty:
                self._empty[nonterminal] = self._combine(Use(rule, [], []), [])

    def of(self, root: Use) -> Derived:
        top = fold(root, lambda use: use.children, self._combine)
        assert isinstance(top, dict)
        derivation: Derived = top[0]
        return derivation

    def _combine(
        self, use: Use, below: list[Derived | dict[int, Derived]]
    ) -> Derived | dict[int, Derived]:
        rule = self._typed.rules[use.rule]
        written, erased = rule.source
        found, parts = dict(erased), iter(below)
        for child, place in zip(rule.children, written.places, strict=True):
            part = self._empty[child] if child in self._empty else next(parts)
            found |= part if isinstance(part, dict) else {place or 0: part}
        if written.origin is None:
            return found
        return Derived(written.origin, tuple(found[place] for place in range(len(found))))


def _value(grammar: CommutativeGrammar, root: Derived, most_words: int) -> Term:
    known: dict[int, Value] = {}

    def combine(node: Derived, below: list[Value]) -> Value:
        if id(node) not in known:
            rule = grammar.rules[node.rule].rule
            if rule.children != tuple(grammar.rules[c.rule].rule.head for c in node.children):
                raise EngineError("a witness is no derivation, which is a fault in Horngram")
            known[id(node)] = rule_value(rule, below, most_words)
        return known[id(node)]

    return dict(fold(root, lambda node: () if id(node) in known else node.children, combine))[0]


def _arranged(typed: TypedGrammar, root: Use) -> Arranged:
    owners: dict[Use, dict[int, Use]] = {}
    parents: dict[Use, tuple[Use, int]] = {}
    for use in preorder(root, lambda use: use.children):
        rule = typed.rules[use.rule]
        live = (
            n for n, child in enumerate(rule.children) if not typed.nonterminals[child].is_empty
        )
        owners[use] = dict(zip(live, use.children, strict=True))
        parents |= {child: (use, place) for place, child in owners[use].items()}

    def below(node: tuple[Expression, Use]) -> list[tuple[Expression, Use]]:
        expression, use = node
        if not isinstance(expression, Hole):
            return [(operand, use) for operand in operands(expression)]
        owner, number = expression.port
        other, place = parents[use] if owner == HEAD else (owners[use][owner], HEAD)
        return [(typed.rules[other.rule].wires[place, number], other)]

    def combine(node: tuple[Expression, Use], results: list[list[Arranged]]) -> list[Arranged]:
        expression, use = node
        parts = results[0] if len(results) == 1 else [part for result in results for part in result]
        if isinstance(expression, Words):
            parts = [Arranged(algebra.word(word), (), (word,)) for word in expression.words]
        if isinstance(expression, Seal):
            return [
                _node(
                    Kind.SEQUENCE, [_node(Kind.BAG, _tiled(parts, use.tilings[expression.number]))]
                )
            ]
        return [_node(Kind.SEQUENCE, parts)] if isinstance(expression, Words | Join) else parts

    [whole] = fold((typed.rules[root.rule].wires[HEAD, 0], root), below, combine)
    return whole


def _tiled(members: list[Arranged], tiling: Tiling) -> list[Arranged]:
    places = defaultdict(list)
    for place, words in reversed(list(enumerate(tiling))):
        places[words].append(place)
    return sorted(members, key=lambda member: (places[member.words] or [0]).pop())


def _node(kind: Kind, parts: list[Arranged]) -> Arranged:
    term = algebra.compose(kind, [part.term for part in parts])
    if term.kind is Kind.WORD:
        return parts[0]
    flat = tuple(
        inner for part in parts for inner in (part.parts if part.term.kind is kind else (part,))
    )
    return Arranged(term, flat, tuple(word for part in parts for word in part.words))


def as_parse(grammar: CommutativeGrammar, witness: Witness, words: Sequence[str]) -> Parse:
    whole = witness.arranged
    whole = whole.parts[0] if len(whole.parts) == 1 else whole
    position = 0
    blocks: list[Block] = []

    def combine(node: Arranged, children: list[Tree | Word]) -> Tree | Word:
        nonlocal position
        if node.term.kind is Kind.WORD:
            position += 1
            return Word(words[position - 1], position - 1)
        start = position - len(node.words)
        for part in node.parts if node.term.kind is Kind.BAG else ():
            blocks.append(Block(str(part.term), start, start + len(part.words)))
            start += len(part.words)
        return Tree(node.term.kind.value, children)

    tree = fold(whole, lambda node: node.parts, combine)
    text, derivation_tree = _derivation(grammar, witness.derivation)
    return Parse(
        tree=tree if isinstance(tree, Tree) else Tree(Kind.SEQUENCE.value, [tree]),
        derivation=text,
        derivation_tree=derivation_tree,
        term=str(whole.term),
        blocks=sorted(blocks, key=lambda block: (block.start, -block.end)),
    )


def _derivation(grammar: CommutativeGrammar, root: Derived) -> tuple[str, Tree]:
    """A large part that stands again is cut short: one with no words can be exponentially large."""
    sizes: dict[int, int] = {}

    def below(node: Derived) -> tuple[Derived, ...]:
        return () if sizes.get(id(node), 0) > _LARGEST_SHARED_SHOWN else node.children

    def combine(node: Derived, parts: list[tuple[str, Tree]]) -> tuple[str, Tree]:
        label = f"{grammar.rules[node.rule].rule.head}#{node.rule + 1}"
        label += "…" if node.children and not parts else ""
        sizes[id(node)] = 1 + sum(sizes[id(child)] for child in node.children)
        text = f"{label}({', '.join(text for text, _ in parts)})" if parts else label
        return text, Tree(label, [tree for _, tree in parts])

    return fold(root, below, combine)
