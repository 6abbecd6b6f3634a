"""Moves self-contained subterms into rules of their own, as Chomsky's normal form does.

Otherwise a rule with k independent parts would have exponentially many typings and instances.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from horngram.formalisms.commutative.algebra import Kind, Term, hole
from horngram.formalisms.commutative.grammar import HEAD, Rule
from horngram.formalisms.commutative.lowering.specialization import Refined, renumbered


class Piece(NamedTuple):
    """The nonterminal of a subterm: the number of its rule, and its own number there."""

    rule: int
    number: int


def factored(rules: list[Refined]) -> Iterator[Refined]:
    for number, (rule, erased) in enumerate(rules):
        factoring = _Factoring(number, rule)
        wires = {port: factoring.shortened(term) for port, term in rule.wires.items()}
        yield Refined(factoring.rule(rule.head, wires, rule.origin), erased)
        yield from (Refined(piece, {}) for piece in factoring.pieces)


def _is_words(term: Term) -> bool:
    return term.kind is Kind.WORD or (
        term.kind is Kind.SEQUENCE and all(map(_is_words, term.parts))
    )


class _Factoring:
    def __init__(self, number: int, rule: Rule) -> None:
        self.pieces: list[Rule] = []
        self._number = number
        self._children = list(rule.children)
        self._places = list(rule.places)
        ports = Counter(owner for term in rule.wires.values() for owner, _ in term.holes)
        ports.update(owner for owner, _ in rule.wires)
        self._entangled = {HEAD} | {owner for owner, count in ports.items() if count > 1}

    def rule(self, head: object, wires: dict[tuple[int, int], Term], origin: int | None) -> Rule:
        kept = sorted({owner for term in wires.values() for owner, _ in term.holes} - {HEAD})
        children = tuple(self._children[n] for n in kept)
        return Rule(
            head, children, renumbered(wires, kept), origin, tuple(self._places[n] for n in kept)
        )

    def shortened(self, term: Term) -> Term:
        """With at most two self-contained holes in each run of parts, and none nested."""
        if not term.parts or _is_words(term):
            return term
        parts = [self._operand(part) for part in term.parts]
        if term.kind is Kind.BAG:
            parts.sort(key=lambda part: self._is_free(part) and not _is_words(part))
        result: list[Term] = []
        for is_free, run in groupby(
            parts, lambda p: self._is_free(p) and (term.kind is not Kind.BAG or not _is_words(p))
        ):
            together = list(run)
            result += self._chained(term.kind, together) if is_free else together
        return Term(term.kind, result)

    def _operand(self, part: Term) -> Term:
        inner = self.shortened(part)
        return (
            self._piece(inner)
            if inner.parts and self._is_free(inner) and not _is_words(inner)
            else inner
        )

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
        self.pieces.append(self.rule(name, {(HEAD, 0): term}, None))
        self._children.append(name)
        self._places.append(None)
        return hole((len(self._children) - 1, 0))
