"""The rules, each taken one child at a time."""

from collections import Counter
from collections.abc import Container, Hashable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from horngram.core.grammar.analysis import closure
from horngram.core.tables import grouped
from horngram.core.walk import preorder
from horngram.formalisms.commutative.algebra import Kind, Port, Term, hole
from horngram.formalisms.commutative.grammar import HEAD, Rule, word_counts
from horngram.formalisms.commutative.lowering.specialization import Refined
from horngram.formalisms.commutative.lowering.typed import port_place
from horngram.formalisms.commutative.whole.shapes import Shape, Shapes

Wires: TypeAlias = tuple[Shape, ...]
"""For the outputs of a rule's head, and then for the inputs of the children that it still lacks."""
TOP = "the whole sentence"
_SEALED_CHILD = Rule(TOP, (TOP,), {(HEAD, 0): Term(Kind.SEQUENCE, [hole((0, 0))])}, None, (0,))


class Stage(NamedTuple):
    """What an edge's label means: a rule gets the child at `place`, or has no children."""

    rule: Rule
    place: int
    ports: Sequence[Port]
    """Of the wires before that."""
    outputs: Sequence[int]
    """Of the child."""
    words: Counter[str]
    is_one_block: bool = False
    """Whether the result's words must stand together."""

    @property
    def is_last(self) -> bool:
        return self.place + 1 >= len(self.rule.children)

    def first_wires(self, shapes: Shapes, tag: object = None) -> Wires:
        return tuple([shapes.of(self.rule.wires[port], tag) for port in self.ports])

    def applied(self, shapes: Shapes, wires: Wires, child: Wires) -> Wires:
        place, ports, outputs, filled = self.place, self.ports, self.outputs, shapes.filled

        def given(gap: Shape) -> Shape:
            owner, number = gap.port
            return filled(child[outputs.index(number)], passed) if owner == place else gap

        def passed(gap: Shape) -> Shape:
            return filled(wires[ports.index((place, gap.port[1]))], given)

        pairs = zip(ports, wires, strict=True)
        return tuple([filled(wire, given) for port, wire in pairs if port[0] != place])


class Stages(NamedTuple):
    """The stages of a rule follow each other. The first of all takes any of the `starts`."""

    stages: list[Stage]
    starts: Sequence[Hashable]
    poured: Container[Hashable]
    """The nonterminals whose terms may go into a larger bag."""
    literal_members: Sequence[Term] | None
    """Those of the rules' bags; None unless all their other members are whole phrases."""


def stages_of(refined: Refined) -> Stages:
    outputs = {r.head: sorted(n for o, n in r.wires if o == HEAD) for r in refined.rules}
    loose = _loose_ports(refined.rules)
    stages = [Stage(_SEALED_CHILD, 0, [(HEAD, 0)], [0], Counter())]
    for rule in refined.rules:
        if not all(child in outputs for child in rule.children):
            continue
        # What is sure to be sealed is sealed at once, so that misfits end early.
        sealed = {
            port: Term(Kind.SEQUENCE, [term])
            for port, term in rule.wires.items()
            if port[0] == HEAD and port_place(rule, port) not in loose
        }
        has_inputs = any(port[0] == HEAD for term in rule.wires.values() for port in term.holes)
        is_one_block = len(sealed) == len(outputs[rule.head]) == 1 and not has_inputs
        tight, words = rule._replace(wires={**rule.wires, **sealed}), word_counts(rule)
        for place in range(len(rule.children) or 1):
            ports = sorted(port for port in rule.wires if not 0 <= port[0] < place)
            given = outputs[rule.children[place]] if rule.children else []
            stage = Stage(tight, place, ports, given, words)
            stages.append(stage._replace(is_one_block=is_one_block and stage.is_last))
    members = [m for rule in refined.rules for m in _members(rule) if m.kind is not Kind.EMPTY]
    used = (port for r in refined.rules for w, t in r.wires.items() for port in (w, *t.holes))
    is_plain = not any(number for _, number in used) and not any(map(Term.operands, members))
    literals = [member for member in members if member.literal] if is_plain else None
    return Stages(stages, refined.starts, {name for name, _ in loose}, literals)


def _members(rule: Rule) -> Iterator[Term]:
    parts = (part for term in rule.wires.values() for part in preorder(term, Term.operands))
    return (member for part in parts if part.kind is Kind.BAG for member in part.parts)


def _loose_ports(rules: Sequence[Rule]) -> set[tuple[Hashable, int]]:
    """Those whose terms may be poured into a larger bag."""
    wires = [(rule, port, term) for rule in rules for port, term in rule.wires.items()]
    poured = (
        port_place(rule, member.holes[0])
        for rule in rules
        for member in _members(rule)
        if member.kind is Kind.HOLE
    )
    passed = grouped(
        (port_place(rule, port), port_place(rule, term.holes[0]))
        for rule, port, term in wires
        if term.kind is Kind.HOLE
    )
    return closure(poured, passed)
