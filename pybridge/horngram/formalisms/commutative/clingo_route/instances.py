"""The rule instances that one sentence allows: typed rules with values for their ports.

The value of a rigid port is a *content*, the words that it spells. The value of an open port is the
number of the *bag* that its members end up in. An *item* is a nonterminal with a value for each
port. It does not say what a bag holds, so items stay polynomially many; the solver later makes the
*blocks* that rules put into each bag add up to the bag's words.

With `S(X & c) -> A(X). A(a & b).` and "b c a", the whole sentence is the one bag, 0:

    top = "b c a"   a rule that is added above S seals bag 0, and has the child S = bag 0
    S = bag 0       puts the block "c" into bag 0, and has the child A = bag 0
    A = bag 0       puts the blocks "a" and "b" into bag 0
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple, TypeAlias

from horngram.core.bounds import effort
from horngram.core.tables import Numbering, grouped
from horngram.formalisms.commutative.algebra import Port
from horngram.formalisms.commutative.clingo_route.candidates import Candidates
from horngram.formalisms.commutative.clingo_route.loops import Item, Loops, Value
from horngram.formalisms.commutative.grammar import HEAD
from horngram.formalisms.commutative.lowering.symbols import Symbols
from horngram.formalisms.commutative.lowering.typed import (
    Expression,
    Hole,
    Join,
    Seal,
    Sort,
    TypedGrammar,
    Union,
    Words,
    port_place,
    sort_of,
)

Block: TypeAlias = tuple[int, str]
"""A bag and a content."""


class Instance(NamedTuple):
    rules: tuple[int, ...]
    """One rule; or, for summed loops, any number, each of which has the next for its child."""
    head: Hashable
    children: tuple[Hashable, ...]
    blocks: tuple[Block, ...] = ()
    seals: tuple[tuple[int, int], ...] = ()
    """The number of each seal, with the bag that it closes."""
    cost: float = 0.0


_Match: TypeAlias = tuple[
    tuple[tuple[Port, Value], ...], tuple[Block, ...], tuple[tuple[int, int], ...]
]
"""Values for ports, blocks, and seals."""
_NOTHING: _Match = ((), (), ())


class _Node(NamedTuple):
    """An expression with its symbol. A join has two parts, and a union has its `literals` apart."""

    expression: Expression
    symbol: int
    parts: tuple["_Node", ...] = ()
    literals: tuple[str, ...] = ()


def _combined(options: Iterable[Sequence[_Match]]) -> list[_Match]:
    whole = [_NOTHING]
    for matches in options:
        if len(whole) == 1 and whole[0] is _NOTHING:
            whole = list(matches)
        else:
            whole = [(a + x, b + y, c + z) for a, b, c in whole for x, y, z in matches]
        if not whole:
            break
    return whole


class Instances:
    def __init__(
        self, loops: Loops, symbols: Symbols, candidates: Candidates, costs: Sequence[float]
    ) -> None:
        self._loops = loops
        self._grammar: TypedGrammar = loops.grammar
        self._symbols = symbols
        self._candidates = candidates
        self._costs = costs
        self._ports = [nonterminal.ports for nonterminal in self._grammar.nonterminals]
        self._rules = grouped((rule.head, n) for n, rule in enumerate(self._grammar.rules))
        self._wires = cache(self._wires_of)
        self._given: dict[int, Value] = {}

    def below(self, goal: Item) -> Iterator[Instance]:
        """Those of the goal, of their children, and so on. Some may lead nowhere."""
        items = Numbering[Hashable]([goal])
        for item in items.agenda:
            effort.spend(500)
            assert isinstance(item, tuple)
            for instance in self._of(item):
                yield instance
                items.add(instance.children)

    def _of(self, item: Item) -> Iterator[Instance]:
        nonterminal, values = item
        if nonterminal in self._loops.summed:
            found = self._loops.inner_items(item, self._symbols, self._candidates)
            yield from (Instance(rules, item, (inner,), cost=cost) for inner, rules, cost in found)
            return
        self._given = dict(zip(self._ports[nonterminal], values, strict=True))
        for number in self._rules[nonterminal]:
            rule = self._grammar.rules[number]
            for pairs, blocks, seals in _combined(self._wire(*w) for w in self._wires(number)):
                at = dict(pairs)
                children = tuple(
                    [
                        (child, tuple([at[place, port] for port in self._ports[child]]))
                        for place, child in enumerate(rule.children)
                    ]
                )
                yield Instance((number,), item, children, blocks, seals, self._costs[number])

    def _wire(self, port: Port, node: _Node, symbol: int) -> list[_Match]:
        if port[0] == HEAD:
            return self._matches(node, self._given[port[1]])
        # What a child is given is guessed. It ends up somewhere in what the head has.
        texts = list(map(self._text, self._given.values()))
        return [
            ((*pairs, (port, value)), blocks, seals)
            for value in self._candidates.values[symbol]
            if any(self._text(value) in text for text in texts)
            for pairs, blocks, seals in self._matches(node, value)
        ]

    def _text(self, value: Value) -> str:
        return value if isinstance(value, str) else self._candidates.bags[value].content

    def _matches(self, node: _Node, value: Value) -> list[_Match]:
        expression, candidates = node.expression, self._candidates
        if isinstance(expression, Hole):
            port = expression.port
            if port[0] == HEAD:
                return [_NOTHING] if self._given[port[1]] == value else []
            is_fit = isinstance(value, int) or candidates.spells(node.symbol, value)
            return [(((port, value),), (), ())] if is_fit else []
        if isinstance(value, int):
            return self._poured(node, value)
        if isinstance(expression, Words):
            return [_NOTHING] if candidates.literals[node.symbol] == value else []
        if not candidates.spells(node.symbol, value):
            return []
        if isinstance(expression, Seal):
            return [
                (pairs, blocks, (*seals, (expression.number, bag)))
                for bag in candidates.copies(node.symbol, value)
                for pairs, blocks, seals in self._matches(node.parts[0], bag)
            ]
        return [
            match
            for cut in candidates.cuts(node.symbol, value)
            for match in _combined(map(self._matches, node.parts, (value[:cut], value[cut:])))
        ]

    def _poured(self, node: _Node, bag: int) -> list[_Match]:
        blocks = self._candidates.blocks(*self._candidates.bags[bag][:2])
        if not all(literal in blocks for literal in node.literals):
            return []
        options: list[list[_Match]] = [[((), tuple([(bag, text) for text in node.literals]), ())]]
        for member in node.parts:
            options.append(
                self._matches(member, bag)
                if sort_of(member.expression) is Sort.OPEN
                else [
                    (pairs, (*inner, (bag, block)), seals)
                    for block in blocks
                    for pairs, inner, seals in self._matches(member, block)
                ]
            )
        return _combined(options)

    def _wires_of(self, number: int) -> list[tuple[Port, _Node, int]]:
        rule, symbols = self._grammar.rules[number], self._symbols

        def node(expression: Expression) -> _Node:
            if isinstance(expression, Join):
                *others, right = map(node, expression.parts)
                for left in reversed(others):
                    symbol = symbols.pair(True, left.symbol, right.symbol)
                    right = _Node(expression, symbol, (left, right))
                return right
            if isinstance(expression, Union):
                members, literals = expression.members, self._candidates.literals
                texts = [literals[symbols.of(m, rule)] for m in members if isinstance(m, Words)]
                parts = [node(member) for member in members if not isinstance(member, Words)]
                return _Node(expression, -1, tuple(parts), tuple(texts))
            inside = (node(expression.bag),) if isinstance(expression, Seal) else ()
            return _Node(expression, symbols.of(expression, rule), inside)

        return [
            (port, node(wire), symbols.port(*port_place(rule, port)))
            for port, wire in sorted(rule.wires.items())
        ]
