"""Moves self-contained subterms into rules of their own, as Chomsky's normal form does.

Otherwise a rule with k independent parts would have exponentially many typings and instances.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from horngram.formalisms.commutative.algebra import Kind, Port, Term, hole
from horngram.formalisms.commutative.grammar import HEAD, Rule


class Piece(NamedTuple):
    """The nonterminal of a subterm: the number of its rule, and its own number there."""

    rule: int
    number: int


def factored(rules: Iterable[Rule], splits_bags: bool) -> Iterator[Rule]:
    for number, rule in enumerate(rules):
        if sum(len(term.holes) for term in rule.wires.values()) < 2:
            yield rule
            continue
        factoring = _Factoring(number, rule, splits_bags)
        wires = {port: factoring.shortened(term) for port, term in rule.wires.items()}
        yield factoring.main_rule(wires) if factoring.pieces else rule
        yield from factoring.pieces


class _Factoring:
    def __init__(self, number: int, rule: Rule, splits_bags: bool) -> None:
        self.pieces: list[Rule] = []
        self._number = number
        self._rule = rule
        self._splits_bags = splits_bags
        self._children = list(rule.children)
        self._places = list(rule.places)
        ports = Counter(owner for term in rule.wires.values() for owner, _ in term.holes)
        ports.update(owner for owner, _ in rule.wires)
        self._entangled = {HEAD} | {owner for owner, count in ports.items() if count > 1}
        self._erased = {owner for owner in range(len(rule.children)) if not ports[owner]}

    def main_rule(self, wires: dict[Port, Term]) -> Rule:
        return self._with(self._rule.head, wires, self._rule.origin, self._erased)

    def shortened(self, term: Term) -> Term:
        """With at most two self-contained holes in each run of parts, and none nested."""
        if not term.operands():
            return term
        parts = [self._operand(part) for part in term.parts]
        is_bag = term.kind is Kind.BAG
        if is_bag and not self._splits_bags:
            return Term(term.kind, parts)

        def is_chained(part: Term) -> bool:
            return self._is_free(part) and not (is_bag and part.literal)

        result: list[Term] = []
        for chained, run in groupby(sorted(parts, key=is_chained) if is_bag else parts, is_chained):
            together = list(run)
            result += self._chained(term.kind, together) if chained else together
        return Term(term.kind, result)

    def _operand(self, part: Term) -> Term:
        inner = self.shortened(part)
        return self._piece(inner) if inner.operands() and self._is_free(inner) else inner

    def _chained(self, kind: Kind, run: list[Term]) -> list[Term]:
        tail: list[Term] = []
        for part in reversed(run):
            if part.holes and sum(len(other.holes) for other in tail) == 2:
                tail = [self._piece(Term(kind, tail))]
            tail.insert(0, part)
        return tail

    def _is_free(self, term: Term) -> bool:
        return self._entangled.isdisjoint(owner for owner, _ in term.holes)

    def _piece(self, term: Term) -> Term:
        name = Piece(self._number, len(self.pieces))
        self.pieces.append(self._with(name, {(HEAD, 0): term}, None, set()))
        self._children.append(name)
        self._places.append(None)
        return hole((len(self._children) - 1, 0))

    def _with(
        self, head: Hashable, wires: dict[Port, Term], origin: int | None, others: set[int]
    ) -> Rule:
        """A rule with the children that these wires use, and some others."""
        kept = sorted({owner for t in wires.values() for owner, _ in t.holes} - {HEAD} | others)
        owners = {HEAD: HEAD} | {old: new for new, old in enumerate(kept)}
        renumbered = {
            (owners[owner], number): term.filled(lambda port: hole((owners[port[0]], port[1])))
            for (owner, number), term in wires.items()
        }
        children = tuple(self._children[n] for n in kept)
        return Rule(head, children, renumbered, origin, tuple(self._places[n] for n in kept))
