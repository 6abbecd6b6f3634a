"""A commutative grammar as first-order rules.

A component of a nonterminal has a port for each atom in its type. Through an *output* the
nonterminal gives a term; through an *input* it is given one. A rule says which term goes to each
output of its head and to each input of its children, with holes for the other ports.
"""

import contextlib
import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from horngram.core.findings import Place
from horngram.core.grammar.features import NO_FEATURES, Struct
from horngram.core.lazy import cached_property
from horngram.formalisms.commutative.algebra import Port, Term, hole
from horngram.formalisms.commutative.constraints import Constraints

HEAD = -1
NEXT_TO_IMPOSSIBLE = 10_000.0
"""The cost of the weight 0. The least weight above 0 costs 745."""
Value: TypeAlias = tuple[tuple[int, Term], ...]
"""What a derivation gives: a term for each output, with holes for the inputs."""


class Rule(NamedTuple):
    head: Hashable
    children: tuple[Hashable, ...]
    wires: Mapping[Port, Term]
    origin: int | None
    """The number of the rule as written; None for a piece of one."""
    places: tuple[int | None, ...]
    """For each child its place in the written rule, or None if it is such a piece."""


class WrittenRule(NamedTuple):
    rule: Rule
    features: tuple[Struct, ...]
    """The head's, then each child's."""
    place: Place
    weight: float | None = None
    text: str = ""


@dataclass(frozen=True)
class CommutativeGrammar:
    rules: tuple[WrittenRule, ...]
    start: str
    types: dict[str, tuple[str, ...]]
    erasing: bool
    root: Struct = NO_FEATURES
    """The features that the start symbol must have."""
    constraints: Constraints = Constraints()  # noqa: RUF009

    @cached_property
    def costs(self) -> list[float]:
        """For each rule, minus the logarithm of its weight."""
        weights = (1 if written.weight is None else written.weight for written in self.rules)
        return [-math.log(weight) if weight else NEXT_TO_IMPOSSIBLE for weight in weights]

    @cached_property
    def is_weighted(self) -> bool:
        return any(written.weight is not None for written in self.rules)


def word_counts(rule: Rule) -> Counter[str]:
    return counted_words(rule.wires.values())


def counted_words(terms: Iterable[Term]) -> Counter[str]:
    return Counter(words_in(terms))


def words_in(terms: Iterable[Term]) -> list[str]:
    words, agenda = list[str](), list(terms)[::-1]
    while agenda:
        if (term := agenda.pop()).literal:
            words += term.literal
        elif term.size:
            agenda += term.parts[::-1]
    return words


def rule_value(rule: Rule, children: Sequence[Value], most_words: float = math.inf) -> Value:
    """The compressed terms of the head's outputs.

    An output is left out if it needs one that a child does not give, as behind a function that is
    dropped; or if it has more than `most_words`, so that it can only be erased.
    """
    given = [dict(value) for value in children]

    def resolved(port: Port) -> Term:
        owner, number = port
        if owner == HEAD:
            return hole(port)
        term = given[owner][number]
        return (
            term.filled(lambda inner: rule.wires[owner, inner[1]].filled(resolved))
            if term.holes
            else term
        )

    value = []
    for port in sorted(rule.wires):
        if port[0] == HEAD:
            with contextlib.suppress(KeyError):
                value.append((port[1], rule.wires[port].filled(resolved)))
    return tuple(pair for pair in value if pair[1].size <= most_words)
