"""Splits nonterminals until each has fixed features and uses all of its ports.

Erasing ends here: a child whose terms are all dropped leaves the rule, and the rule remembers one
derivation of it for the witness.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple, TypeAlias

from horngram.core.errors import LimitError
from horngram.core.grammar import features
from horngram.formalisms.commutative.algebra import Port, Term, hole
from horngram.formalisms.commutative.grammar import HEAD, CommutativeGrammar, Rule, WrittenRule

Flow: TypeAlias = tuple[tuple[int, tuple[int, ...]], ...]
"""For each output, the inputs that end up in it."""
MOST_RULES = 200_000


class Derived(NamedTuple):
    """A derivation in the rules as written. Equal subderivations may be one object."""

    rule: int
    children: tuple["Derived", ...]


class Variant(NamedTuple):
    name: Hashable
    features: features.Value
    flow: Flow


class Refined(NamedTuple):
    rule: Rule
    erased: dict[int, Derived]
    """By place in the written rule."""


class Live(NamedTuple):
    variant: Variant
    outputs: tuple[int, ...]


def refine(grammar: CommutativeGrammar) -> tuple[list[Refined], list[Live]]:
    """The rules, and the variants of the start symbol."""
    rules, examples = _productive_variants(grammar.rules)
    starts = [Live(variant, (0,)) for variant in examples if variant.name == grammar.start]
    agenda, seen, refined = list(starts), set(starts), []
    for live in agenda:  # grows as it goes
        for rule in rules[live.variant]:
            refined.append(_pruned(rule, live, examples))
            for child in refined[-1].rule.children:
                if isinstance(child, Live) and child not in seen:
                    seen.add(child)
                    agenda.append(child)
        check_size(len(refined))
    return refined, starts


def check_size(rules: int) -> None:
    if rules > MOST_RULES:
        raise LimitError(f"gave up: in normal form, the grammar has more than {MOST_RULES:,} rules")


def combinations(
    rules: Sequence[Rule], found: list[Variant]
) -> Iterator[tuple[int, tuple[Variant, ...]]]:
    """Each rule with each choice of its children's variants, once, while the caller adds more."""
    users: dict[Hashable, list[tuple[int, int]]] = defaultdict(list)
    for number, rule in enumerate(rules):
        if not rule.children:
            yield number, ()
        for place, child in enumerate(rule.children):
            users[child].append((number, place))
    done: dict[Hashable, list[Variant]] = defaultdict(list)
    for variant in found:
        done[variant.name].append(variant)
        for number, place in users[variant.name]:
            choices = [
                [variant]
                if n == place
                else [v for v in done[child] if n > place or v is not variant]
                for n, child in enumerate(rules[number].children)
            ]
            yield from ((number, choice) for choice in product(*choices))


def _productive_variants(
    written: Sequence[WrittenRule],
) -> tuple[dict[Variant, list[Rule]], dict[Variant, Derived]]:
    rules: dict[Variant, list[Rule]] = defaultdict(list)
    examples: dict[Variant, Derived] = {}
    found: list[Variant] = []
    for tried, (number, children) in enumerate(combinations([w.rule for w in written], found)):
        check_size(tried)
        rule = written[number].rule
        own = _unified(written[number], children)
        if own is not None:
            outputs = (port for port in sorted(rule.wires) if port[0] == HEAD)
            reached = ((port[1], _reached(rule, [port], children)) for port in outputs)
            flow = tuple(
                (n, tuple(sorted(p for o, p in holes if o == HEAD)))
                for n, holes in reached
                if holes is not None
            )
            variant = Variant(rule.head, own, flow)
            rules[variant].append(rule._replace(children=children))
            if variant not in examples:
                examples[variant] = Derived(number, tuple(examples[child] for child in children))
                found.append(variant)
    return rules, examples


def _unified(written: WrittenRule, children: Sequence[Variant]) -> features.Value | None:
    bindings: features.Bindings = {}
    head, *calls = (features.instantiate(own, bindings) for own in written.features)
    try:
        for call, child in zip(calls, children, strict=True):
            features.unify(call, features.instantiate(child.features, {}))
    except features.ClashError:
        return None
    if any(map(features.is_cyclic, calls)):
        return None
    [value] = features.frozen([head])
    if features.depth(value) > features.DEEPEST:
        raise LimitError("gave up: the features of this grammar can grow without end")
    return value


def _reached(rule: Rule, ports: Iterable[Port], children: Sequence[Variant]) -> set[Port] | None:
    """The holes that feed these wires; None if one is an output that its child never gives."""
    holes: set[Port] = set()
    agenda = list(ports)
    while agenda:
        wire = rule.wires.get(agenda.pop())
        if wire is None:
            return None
        for owner, number in wire.holes:
            holes.add((owner, number))
            if owner != HEAD:
                inputs = dict(children[owner].flow).get(number)
                if inputs is None:
                    return None
                agenda += [(owner, port) for port in inputs]
    return holes


def _pruned(rule: Rule, live: Live, examples: dict[Variant, Derived]) -> Refined:
    children = [child for child in rule.children if isinstance(child, Variant)]
    wanted = [(HEAD, number) for number in live.outputs]
    holes = _reached(rule, wanted, children) or set()
    outputs = [tuple(sorted(n for o, n in holes if o == place)) for place in range(len(children))]
    kept = [place for place, used in enumerate(outputs) if used]
    wanted += [
        (p, i) for p in kept for n, inputs in children[p].flow if n in outputs[p] for i in inputs
    ]
    wires = renumbered({port: rule.wires[port] for port in wanted}, kept)
    body = tuple(Live(children[place], outputs[place]) for place in kept)
    erased = {place: examples[child] for place, child in enumerate(children) if place not in kept}
    return Refined(Rule(live, body, wires, rule.origin, tuple(kept)), erased)


def renumbered(wires: dict[Port, Term], kept: Sequence[int]) -> dict[Port, Term]:
    """For a rule that keeps only these children."""
    owners = {HEAD: HEAD} | {old: new for new, old in enumerate(kept)}
    return {
        (owners[owner], number): term.filled(lambda port: hole((owners[port[0]], port[1])))
        for (owner, number), term in wires.items()
    }
