"""A core grammar with its words left out: rules of two parts over features alone."""

from collections.abc import Mapping
from typing import NamedTuple

from horngram.compile.features.slimming import NO_TERM, feature_terms
from horngram.compile.normal_form.binarization import Rule, binarize
from horngram.core.grammar.rcg import Clause


class Wordless(NamedTuple):
    text: str
    """Facts of rule/7; see usefulness.pl. A rule's step is its place in `rules`, from 1."""
    rules: list[Rule]
    categories: dict[str, int]


def wordless(clauses: Mapping[int, Clause]) -> Wordless:
    bare = {number: _without_words(clause) for number, clause in clauses.items()}
    binary = binarize(bare, feature_terms(bare))
    unifications = [(NO_TERM,) * 3, *binary.unifications]
    facts = []
    for step, rule in enumerate(binary.rules, 1):
        left, right = [*rule.parts, "none", "none"][:2]
        first, second, own = unifications[rule.unification]
        facts.append(f"rule({step},{rule.head},{own},{left},{first},{right},{second}).\n")
    categories = {
        c.predicate: n for n, c in enumerate(binary.categories) if c.predicate is not None
    }
    return Wordless("".join(facts), binary.rules, categories)


def _without_words(clause: Clause) -> Clause:
    head, *body = (call._replace(arguments=()) for call in (clause.head, *clause.body))
    return Clause(head, tuple(body), lead=clause.lead)
