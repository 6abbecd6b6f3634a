"""The typed grammar with each port taken by itself: a commutative context-free grammar.

For a CRG or CCFG this is the grammar itself, in the normal form of section 5.5. For any other it
is an approximation that has every term of the grammar, and more.
"""

import math
from collections import defaultdict
from collections.abc import Container, Hashable, Sequence

from horngram.core.grammar.analysis import cheapest, closure
from horngram.core.lazy import cached_property
from horngram.formalisms.commutative.algebra import Port
from horngram.formalisms.commutative.grammar import HEAD
from horngram.formalisms.commutative.lowering.typed import (
    Expression,
    Hole,
    Join,
    Seal,
    Sort,
    TypedGrammar,
    TypedRule,
    Union,
    Words,
    sort_of,
)


class Symbols:
    """Symbols are numbers; each is a key of just one of the five tables."""

    def __init__(self, grammar: TypedGrammar, binary_unions: bool = False) -> None:
        self._binary_unions = binary_unions
        self.words: dict[int, tuple[str, ...]] = {}
        self.joins: dict[int, tuple[int, int]] = {}
        self.unions: dict[int, tuple[int, ...]] = {}
        self.seals: dict[int, int] = {}
        self.choices: dict[int, list[tuple[int, int]]] = {}
        """For a port: each rule that feeds it, with the symbol of that wire."""
        self.open: set[int] = set()
        self._numbers: dict[Hashable, int] = {}
        for number, rule in enumerate(grammar.rules):
            for port, wire in rule.wires.items():
                symbol = self.of(Hole(port, sort_of(wire)), rule)
                self.choices.setdefault(symbol, []).append((number, self.of(wire, rule)))
        self.goal = self._numbers.get(("port", grammar.goal, 0))

    def port(self, nonterminal: int, number: int) -> int:
        return self._number(("port", nonterminal, number))

    def of(self, expression: Expression, rule: TypedRule) -> int:
        if isinstance(expression, Hole):
            symbol = self.port(*self.place(expression.port, rule))
        elif isinstance(expression, Words):
            symbol = self._number(("words", expression.words))
            self.words[symbol] = expression.words
        elif isinstance(expression, Seal):
            bag = self.of(expression.bag, rule)
            symbol = self._number(("seal", bag))
            self.seals[symbol] = bag
        elif isinstance(expression, Union) and not self._binary_unions:
            members = tuple([self.of(member, rule) for member in expression.members])
            symbol = self._number(("union", members))
            self.unions[symbol] = members
        else:
            *others, symbol = (self.of(part, rule) for part in expression[0])
            for left in reversed(others):
                symbol = self.pair(isinstance(expression, Join), left, symbol)
        if sort_of(expression) is Sort.OPEN:
            self.open.add(symbol)
        return symbol

    @staticmethod
    def place(port: Port, rule: TypedRule) -> tuple[int, int]:
        return rule.head if port[0] == HEAD else rule.children[port[0]], port[1]

    def pair(self, in_order: bool, left: int, right: int) -> int:
        symbol = self._number((in_order, left, right))
        if in_order:
            self.joins[symbol] = (left, right)
        else:
            self.unions[symbol] = (left, right)
            self.open.add(symbol)
        return symbol

    def members(self, bag: int) -> list[int]:
        """The rigid symbols that can end up in a bag."""
        return sorted(self.poured(bag) - self.open)

    def poured(self, bag: int) -> set[int]:
        return closure([bag], self._poured)

    @cached_property
    def _poured(self) -> dict[int, list[int]]:
        return {symbol: self.below[symbol] for symbol in self.open}

    @cached_property
    def below(self) -> dict[int, list[int]]:
        below = {symbol: list(pair) for symbol, pair in [*self.joins.items(), *self.unions.items()]}
        below |= {symbol: [bag] for symbol, bag in self.seals.items()}
        below |= {symbol: [wire for _, wire in wires] for symbol, wires in self.choices.items()}
        return below

    @cached_property
    def above(self) -> dict[int, list[int]]:
        above = defaultdict(list)
        for symbol, parts in list(self.below.items()):
            for part in parts:
                above[part].append(symbol)
        return above

    @cached_property
    def shortest(self) -> dict[int, int]:
        rules: list[tuple[int, Sequence[int], float]] = [
            (symbol, (), len(words)) for symbol, words in self.words.items()
        ]
        for symbol, parts in self.below.items():
            rules += (
                [(symbol, [p], 0) for p in parts]
                if symbol in self.choices
                else [(symbol, parts, 0)]
            )
        return {symbol: int(length) for symbol, (length, _) in cheapest(rules).items()}

    def most(self, own: dict[int, int], within: Container[int] | None = None) -> dict[int, float]:
        """The greatest sum of `own` over a term of each symbol; infinite wherever a cycle leads."""
        upward = {
            s: [p for p in ps if within is None or p in within] for s, ps in self.above.items()
        }
        relevant = closure(own, upward)
        waiting = {
            s: sum(part in relevant for part in self.below[s]) for s in relevant - own.keys()
        }
        sums: dict[int, float] = defaultdict(int, dict.fromkeys(relevant, math.inf) | own)
        agenda = list(own)
        for symbol in agenda:  # grows as it goes
            for parent in self.above[symbol]:
                if parent in waiting:
                    waiting[parent] -= 1
                    if not waiting[parent]:
                        parts = [sums[part] for part in self.below[parent]]
                        sums[parent] = max(parts) if parent in self.choices else sum(parts)
                        agenda.append(parent)
        return sums

    def _number(self, key: Hashable) -> int:
        return self._numbers.setdefault(key, len(self._numbers))
