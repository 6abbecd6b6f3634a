"""Quick tests that a string must pass before a symbol could spell it."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import cache
from itertools import pairwise

from horngram.core.grammar.analysis import cheapest, closure
from horngram.core.lazy import cached_property
from horngram.formalisms.commutative.clingo_route.lattice import PRIME, Vector, invariant
from horngram.formalisms.commutative.lowering.symbols import Symbols


class Outlines:
    """A word is one character here, and `literals` has the text of each symbol of words."""

    def __init__(self, symbols: Symbols, literals: Mapping[int, str]) -> None:
        self._symbols = symbols
        self._literals = literals
        self.shortest = symbols.shortest
        self.longest = symbols.most({symbol: len(text) for symbol, text in literals.items()})
        self._sides = [
            symbols.below | {join: [pair[side]] for join, pair in symbols.joins.items()}
            for side in (0, -1)
        ]
        self.ends = cache(self._ends)
        self.followers = cache(self._followers)

    def _ends(self, symbol: int, side: int) -> frozenset[str]:
        """The words that can come first (0) or last (-1)."""
        if symbol in self._symbols.joins:
            return self.ends(self._symbols.joins[symbol][side], side)
        reached = closure([symbol], self._sides[side])
        return frozenset(self._literals[s][side] for s in reached if s in self._literals)

    def _followers(self, seal: int) -> dict[str, set[str]]:
        """For each word, those that can follow it inside one block of this bag."""
        symbols, followers = self._symbols, defaultdict[str, set[str]](set)
        for symbol in closure(symbols.members(symbols.seals[seal]), symbols.below):
            if symbol in self._literals:
                for word, following in set(pairwise(self._literals[symbol])):
                    followers[word].add(following)
            elif symbol in symbols.joins or symbol in symbols.seals:
                left, right = symbols.joins.get(symbol, (symbol, symbol))
                for word in self.ends(left, -1):
                    followers[word] |= self.ends(right, 0)
        return followers

    def could_balance(self, symbol: int, content: str) -> bool:
        """False if the words break a law of counting, such as one verb more than conjunctions."""
        weights, totals = self._invariant
        return (
            not weights or sum([weights.get(ord(w), 0) for w in content]) % PRIME == totals[symbol]
        )

    @cached_property
    def _invariant(self) -> tuple[Vector, dict[int, int]]:
        """A weight for each word, such that all strings of a symbol weigh the same."""
        symbols = self._symbols
        rules = symbols.rules(dict.fromkeys(self._literals, 1))
        examples: dict[int, Counter[int]] = {}
        for symbol, (_, number) in cheapest(rules).items():
            examples[symbol] = Counter(map(ord, self._literals.get(symbol, "")))
            for part in rules[number][1]:
                examples[symbol].update(examples[part])
        differences = {}
        for symbol, wires in symbols.choices.items():
            for _, wire in wires:
                one, other = examples[symbol], examples[wire]
                pairs = [(w, one[w] - other[w]) for w in {*one, *other} if one[w] != other[w]]
                differences[frozenset(pairs)] = dict(pairs)
        words = {ord(word) for text in self._literals.values() for word in set(text)}
        weights = invariant(differences.values(), words)
        return weights, {
            seal: sum(weights.get(word, 0) * n for word, n in examples[seal].items()) % PRIME
            for seal in symbols.seals
        }
