"""Sums in one step the rules that only add a word to some ports, and call their own head.

`A(a X, b Y) -> A(X, Y)` is such a loop. Step by step, k ports of n words would make n^k items. So
the other rules of A go to a new nonterminal, and an item of A leads straight to an item of that.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple, TypeAlias

from horngram.formalisms.commutative.clingo_route.candidates import Candidates
from horngram.formalisms.commutative.grammar import HEAD
from horngram.formalisms.commutative.lowering.symbols import Symbols
from horngram.formalisms.commutative.lowering.typed import (
    Expression,
    Hole,
    Join,
    TypedGrammar,
    TypedRule,
    Words,
    sort_of,
)

Value: TypeAlias = str | int
Item: TypeAlias = tuple[int, tuple[Value, ...]]
"""A nonterminal, and a value for each port that is not empty."""
_Side: TypeAlias = tuple[int, int]
"""A port, and 0 for its left or 1 for its right."""
_Sum: TypeAlias = tuple[float, tuple[int, ...]]
"""A cost, and how often each loop is taken."""


class _Summed(NamedTuple):
    inner: int
    loops: dict[int, Counter[_Side]]
    """For each rule, how many words it adds where."""
    words: dict[_Side, str]
    inputs: set[int]


class Loops:
    def __init__(
        self,
        grammar: TypedGrammar,
        costs: Sequence[float],
        is_wanted: bool,
        keeps_all: bool = False,
    ) -> None:
        """The rules of `self.grammar` keep their numbers. `keeps_all` sums, not the cheapest."""
        self._keeps_all = keeps_all
        self.summed: dict[int, _Summed] = {}
        self._costs = costs
        self._solved = cache(self._solve)
        self._peeled: dict[tuple[int, int, Value], list[tuple[Value, int, int]]] = {}
        added: dict[int, dict[int, dict[_Side, Words]]] = defaultdict(dict)
        for number, rule in enumerate(grammar.rules if is_wanted else ()):
            if sides := _added(rule):
                added[rule.head][number] = sides
        nonterminals, exits = list(grammar.nonterminals), []
        for head, loops in added.items():
            words = {
                (side, w) for one in loops.values() for side, run in one.items() for w in run.words
            }
            # With one word for each side, the order of the loops makes no difference.
            if len(dict(words)) == len(words) and len({port for (port, _), _ in words}) > 1:
                loop = grammar.rules[min(loops)]
                sizes = {
                    n: Counter({s: len(w.words) for s, w in sides.items()})
                    for n, sides in loops.items()
                }
                inputs = {number for owner, number in loop.wires if owner != HEAD}
                self.summed[head] = _Summed(len(nonterminals), sizes, dict(words), inputs)
                wires: dict[tuple[int, int], Expression] = {
                    (owner, n): Hole((0 if owner == HEAD else HEAD, n), sort_of(wire))
                    for (owner, n), wire in loop.wires.items()
                }
                exits.append(TypedRule(head, (len(nonterminals),), wires, loop.source))
                nonterminals.append(nonterminals[head])
        rules = [
            rule._replace(head=summed.inner)
            if (summed := self.summed.get(rule.head)) and number not in summed.loops
            else rule
            for number, rule in enumerate(grammar.rules)
        ]
        self.grammar = grammar._replace(nonterminals=nonterminals, rules=rules + exits)

    def inner_items(
        self, item: Item, symbols: Symbols, candidates: Candidates
    ) -> Iterator[tuple[Item, tuple[int, ...], float]]:
        """Each with the loops that lead to it, and their cost."""
        head, summed = item[0], self.summed[item[0]]
        ports, options = self.grammar.nonterminals[head].ports, []
        for port, value in zip(ports, item[1], strict=True):
            if (key := (head, port, value)) not in self._peeled:
                symbol = symbols.port(summed.inner, port)
                self._peeled[key] = list(_peeled(summed, port, value, symbol, candidates))
            options.append(self._peeled[key])
        for choice in product(*options):
            for found in self._solved(head, 0, tuple([n for peel in choice for n in peel[1:]])):
                rules = [
                    rule for rule, n in zip(summed.loops, found[1], strict=True) for _ in range(n)
                ]
                yield (summed.inner, tuple([peel[0] for peel in choice])), tuple(rules), found[0]

    def _solve(self, head: int, first: int, wanted: tuple[int, ...]) -> list[_Sum]:
        """How the loops from `first` on add just so many words to each side of each port."""
        loops = list(self.summed[head].loops.items())[first:]
        if not loops:
            return [] if any(wanted) else [(0.0, ())]
        sides = list(product(self.grammar.nonterminals[head].ports, (0, 1)))
        (rule, adds), later = loops[0], {side for _, other in loops[1:] for side in other}
        left = dict(zip(sides, wanted, strict=True))
        most = min(left[side] // size for side, size in adds.items())
        sums = []
        for times in range(most + 1) if adds.keys() <= later else [most]:
            rest = tuple([n - times * adds[side] for side, n in left.items()])
            for found in self._solved(head, first + 1, rest):
                sums.append((found[0] + times * self._costs[rule], (times, *found[1])))
        return sums if self._keeps_all else sorted(sums)[:1]


def _added(rule: TypedRule) -> dict[_Side, Words]:
    """Nothing, unless the rule is a loop."""
    added = {}
    for (owner, number), wire in rule.wires.items() if rule.children == (rule.head,) else ():
        parts = list(wire.parts) if isinstance(wire, Join) else [wire]
        for side, end in enumerate((0, -1)):
            if parts and isinstance(words := parts[end], Words):
                added[number, side] = words
                del parts[end]
        if parts != [Hole((0 if owner == HEAD else HEAD, number), sort_of(wire))]:
            return {}
    return added if rule.source.origin is not None and rule.source.places == (0,) else {}


def _peeled(
    summed: _Summed, port: int, value: Value, symbol: int, candidates: Candidates
) -> Iterator[tuple[Value, int, int]]:
    """The values of the inner item's port, each with the words added on the left and the right."""
    words = [summed.words.get((port, side)) for side in (0, 1)]
    if isinstance(value, int) or words == [None, None]:
        yield value, 0, 0
        return
    before, after = ("" if word is None else candidates.letters[word] for word in words)

    def cores(text: str) -> Iterator[tuple[str, int, int]]:
        for left in range(len(text) - len(text.lstrip(before)) + 1):
            for right in range(min(len(text) - len(text.rstrip(after)) + 1, len(text) - left)):
                yield text[left : len(text) - right], left, right

    if port in summed.inputs:
        for inner in map(str, candidates.values[symbol]):
            yield from ((inner, left, right) for core, left, right in cores(inner) if core == value)
    else:
        yield from (found for found in cores(value) if candidates.spells(symbol, found[0]))
