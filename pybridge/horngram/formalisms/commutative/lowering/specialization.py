"""Splits nonterminals until each has fixed features and uses all of its ports.

Erasing ends here: a child whose terms are all dropped stays in the rule, with no ports.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple, TypeAlias

from horngram.core.bounds import effort
from horngram.core.errors import LimitError
from horngram.core.grammar import features
from horngram.core.tables import Numbering
from horngram.diagnosis.clashes import head_features
from horngram.formalisms.commutative.algebra import Port
from horngram.formalisms.commutative.grammar import HEAD, Rule, WrittenRule

Flow: TypeAlias = tuple[tuple[int, tuple[int, ...]], ...]
"""For each output, the inputs that end up in it."""
_Choice: TypeAlias = tuple[int | None, ...]
MOST_RULES = 200_000


class Variant(NamedTuple):
    name: Hashable
    features: features.Value
    flow: Flow
    """Empty in a grammar that erases nothing."""


class Refined(NamedTuple):
    """Its nonterminals are numbers."""

    rules: list[Rule]
    variants: list[Variant]
    starts: list[int]


def refine(
    written: Sequence[WrittenRule], start: str, root: features.Struct, erasing: bool
) -> Refined:
    """`start` must unify with `root`, and all its outputs are kept."""
    variants, rules = _Variants(written, erasing).productive()
    numbers = Numbering(
        (number, tuple(output for output, _ in variant.flow))
        for number, variant in enumerate(variants)
        if variant.name == start and features.are_unifiable(variant.features, root)
    )
    starts, refined = list(numbers.values()), []
    for head, (variant, outputs) in enumerate(numbers.agenda):
        for whole, children in rules[variant]:
            rule, kept = whole, [tuple[int, ...]()] * len(children)
            if erasing:
                rule, kept = _pruned(whole, outputs, [variants[child] for child in children])
            body = tuple([numbers[live] for live in zip(children, kept, strict=True)])
            refined.append(Rule(head, body, rule.wires, rule.origin, rule.places))
        check_size(len(refined))
    return Refined(refined, [variants[number] for number, _ in numbers], starts)


def check_size(rules: int) -> None:
    effort.spend(300)
    if rules > MOST_RULES:
        raise LimitError(f"gave up: in normal form, the grammar has more than {MOST_RULES:,} rules")


class _Variants:
    """Builds them from the words upward. Rules with the same features share their unifications."""

    def __init__(self, written: Sequence[WrittenRule], erasing: bool) -> None:
        self._written = written
        self._erasing = erasing
        self._numbers = Numbering[Variant]()
        self._found = self._numbers.agenda
        self._done: dict[Hashable, list[int]] = defaultdict(list)
        alike = cache(lambda structs: cache(lambda choice: self._unified(structs, choice)))
        self._unifiers: list[Callable[[_Choice], features.Value | None]] = [
            alike(rule.features) for rule in written
        ]

    def productive(self) -> tuple[list[Variant], dict[int, list[tuple[Rule, tuple[int, ...]]]]]:
        """The variants, and the rules of each with the variants of their children."""
        rules: dict[int, list[tuple[Rule, tuple[int, ...]]]] = defaultdict(list)
        for count, (number, children) in enumerate(self._combinations()):
            check_size(count)
            rule = self._written[number].rule
            # A head whose calls ask for nothing is the same whatever its children are.
            asks = any(call != features.NO_FEATURES for call in self._written[number].features[1:])
            if (value := self._unifiers[number](children if asks else ())) is not None:
                flow = _flow(rule, [self._found[c] for c in children]) if self._erasing else ()
                rules[self._numbers[Variant(rule.head, value, flow)]].append((rule, children))
        return self._found, rules

    def _combinations(self) -> Iterator[tuple[int, tuple[int, ...]]]:
        """Each rule with each choice of variants that unifies, once, while the caller adds more."""
        users: dict[Hashable, list[tuple[int, int]]] = defaultdict(list)
        for number, written in enumerate(self._written):
            if not written.rule.children:
                yield number, ()
            for place, child in enumerate(written.rule.children):
                users[child].append((number, place))
        missing = [len(written.rule.children) for written in self._written]
        for newest, variant in enumerate(self._found):
            self._done[variant.name].append(newest)
            for number, _ in users[variant.name] if len(self._done[variant.name]) == 1 else ():
                missing[number] -= 1
            for number, place in users[variant.name]:
                if not missing[number]:
                    yield from ((number, c) for c in self._choices(number, place, newest))

    def _choices(self, number: int, place: int, newest: int) -> list[tuple[int, ...]]:
        """Those that have the newest variant at this place, and at none before it."""
        children, unified = self._written[number].rule.children, self._unifiers[number]
        calls = self._written[number].features[1:]
        choices: list[tuple[int, ...]] = [()]
        for n, child in enumerate(children):
            options = [newest] if n == place else self._done[child][:]
            if n < place and options[-1] == newest:
                options.pop()
            choices = [(*choice, option) for choice in choices for option in options]
            if calls[n] != features.NO_FEATURES or (not n and calls[place] != features.NO_FEATURES):
                later = (*[None] * (place - n - 1), newest) if n < place else ()
                choices = [choice for choice in choices if unified(choice + later) is not None]
            check_size(len(choices))
        return choices

    def _unified(self, calls: Sequence[features.Struct], choice: _Choice) -> features.Value | None:
        """The head's features. Children that are not chosen yet are None, or left out."""
        given = [None if child is None else self._found[child].features for child in choice]
        value = head_features(calls, given)
        if value is not None and features.depth(value) > features.DEEPEST:
            raise LimitError("gave up: the features of this grammar can grow without end")
        return value


def _flow(rule: Rule, children: Sequence[Variant]) -> Flow:
    outputs = (port for port in sorted(rule.wires) if port[0] == HEAD)
    reached = ((port[1], _reached(rule, [port], children)) for port in outputs)
    return tuple(
        (number, tuple(sorted(n for owner, n in holes if owner == HEAD)))
        for number, holes in reached
        if holes is not None
    )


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


def _pruned(
    rule: Rule, outputs: Sequence[int], children: Sequence[Variant]
) -> tuple[Rule, list[tuple[int, ...]]]:
    """With only the wires that these outputs need; and the outputs that each child keeps."""
    wanted = [(HEAD, number) for number in outputs]
    holes = _reached(rule, wanted, children) or set()
    kept = [tuple(sorted(n for o, n in holes if o == place)) for place in range(len(children))]
    for place, child in enumerate(children):
        wanted += ((place, i) for n, inputs in child.flow if n in kept[place] for i in inputs)
    return rule._replace(wires={port: rule.wires[port] for port in wanted}), kept
