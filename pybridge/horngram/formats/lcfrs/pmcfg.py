"""Parallel multiple context-free rules as an RCG.

An MCFG variable is a string, and an RCG variable is a place in the sentence. So a copy becomes a
second range that `@eq` ties to the first, and a component that is erased, and need not be in the
sentence at all, is left out of a narrower version of its predicate.
"""

from collections.abc import Sequence
from itertools import count
from typing import NamedTuple, TypeAlias

from horngram.core.grammar.builder import RcgBuilder
from horngram.core.grammar.rcg import Call, Clause, Symbol, Test
from horngram.core.tables import fresh_name, grouped
from horngram.core.text.wording import counted_noun

Reference: TypeAlias = tuple[int, int]
"""A child and one of its components, both from 0."""
Version: TypeAlias = tuple[str, tuple[int, ...]]
"""A nonterminal and the components that are kept."""


class Rule(NamedTuple):
    head: str
    children: tuple[str, ...]
    components: tuple[tuple[Reference | str, ...], ...]
    weight: float | None
    offset: int


def add_rules(builder: RcgBuilder, rules: Sequence[Rule]) -> None:
    fan_outs = _fan_outs(builder, rules)
    by_head = grouped((rule.head, rule) for rule in rules)
    agenda = [(rule, tuple(range(len(rule.components)))) for rule in rules]
    names: dict[Version, str] = {(n, tuple(range(size))): n for n, size in fan_outs.items()}
    taken = set(fan_outs)

    def name_of(version: Version) -> str:
        if version not in names:
            nonterminal, kept = version
            stem = f"{nonterminal}/{'+'.join(map(str, kept))}"
            name = names[version] = fresh_name(stem, taken, lambda n: "'" * (n - 1))
            builder.labels[name] = nonterminal
            agenda.extend((rule, kept) for rule in by_head[nonterminal])
        return names[version]

    for rule, kept in agenda:  # grows as it goes
        arguments, firsts, tests = _ranges(rule, kept)
        body = []
        for child, nonterminal in enumerate(rule.children):
            used = tuple(sorted(component for owner, component in firsts if owner == child))
            body.append(
                Call(name_of((nonterminal, used)), tuple((firsts[child, n],) for n in used))
            )
        head = Call(name_of((rule.head, kept)), arguments)
        clause = Clause(head, tuple(body), tests=tests, weight=rule.weight)
        builder.add(clause, rule.offset, identity=rule[:3])


def _ranges(
    rule: Rule, kept: tuple[int, ...]
) -> tuple[tuple[tuple[Symbol, ...], ...], dict[Reference, int], tuple[Test, ...]]:
    firsts: dict[Reference, int] = {}
    tests = []
    variables = count()

    def symbol(item: Reference | str) -> Symbol:
        if isinstance(item, str):
            return item
        variable = next(variables)
        if firsts.setdefault(item, variable) != variable:
            tests.append(Test("eq", ((firsts[item],), (variable,))))
        return variable

    arguments = tuple(tuple(map(symbol, rule.components[n])) for n in kept)
    return arguments, firsts, tuple(tests)


def _fan_outs(builder: RcgBuilder, rules: Sequence[Rule]) -> dict[str, int]:
    source = builder.source
    defined: dict[str, Rule] = {}
    for rule in rules:
        first = defined.setdefault(rule.head, rule)
        if len(first.components) != len(rule.components):
            raise source.error(
                rule.offset,
                f"{rule.head} has {counted_noun(len(rule.components), 'component')} here, "
                f"but {len(first.components)} at line {source.line_at(first.offset)}",
            )
    fan_outs = {name: len(rule.components) for name, rule in defined.items()}
    for rule in rules:
        for child, component in (i for row in rule.components for i in row if isinstance(i, tuple)):
            if child >= len(rule.children):
                raise source.error(rule.offset, f"there is no child {child}; they count from 0")
            name = rule.children[child]
            if name not in defined:
                fan_outs[name] = max(fan_outs.get(name, 0), min(component + 1, 64))
            elif component >= fan_outs[name]:
                message = f"{name} has no component {component}; they count from 0"
                raise source.error(rule.offset, message)
    return fan_outs
