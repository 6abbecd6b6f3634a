"""Semantic typing and ε-compression (section 5.6).

Each port of a nonterminal is given a type: empty, rigid (a word or a concatenation) or an open bag
of two or more rigid members. Empty ports then disappear, and so do children with no others, which
is what makes a grammar like that of figure 5.15 small.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum
from itertools import product
from typing import NamedTuple, TypeAlias

from horngram.formalisms.commutative.algebra import Kind, Port, Term, hole
from horngram.formalisms.commutative.grammar import HEAD, CommutativeGrammar, Rule
from horngram.formalisms.commutative.lowering.factoring import factored
from horngram.formalisms.commutative.lowering.specialization import Refined, check_size, refine


class Sort(Enum):
    EMPTY = "E"
    RIGID = "R"
    OPEN = "C"


class Words(NamedTuple):
    words: tuple[str, ...]


class Hole(NamedTuple):
    port: Port
    sort: Sort


class Join(NamedTuple):
    """Rigid parts in order."""

    parts: tuple["Expression", ...]
    kind: Kind = Kind.SEQUENCE


class Union(NamedTuple):
    """Rigid members and open bags, poured together. Single words come first."""

    members: tuple["Expression", ...]
    kind: Kind = Kind.BAG


class Seal(NamedTuple):
    """A bag is closed, and its members take some order. `number` counts the seals of a rule."""

    bag: "Expression"
    number: int


Expression: TypeAlias = Words | Hole | Join | Union | Seal
Sorts: TypeAlias = tuple[tuple[int, Sort], ...]


class Typed(NamedTuple):
    name: Hashable
    inputs: Sorts
    outputs: Sorts

    @property
    def is_empty(self) -> bool:
        return all(sort is Sort.EMPTY for _, sort in self.outputs)


class TypedRule(NamedTuple):
    head: int
    children: tuple[int, ...]
    """Numbers of nonterminals. No wire touches an empty one."""
    wires: dict[Port, Expression]
    source: Refined

    def seals(self) -> int:
        return sum(isinstance(e, Seal) for wire in self.wires.values() for e in expressions(wire))


@dataclass
class TypedGrammar:
    untyped: list[Refined]
    nonterminals: list[Typed] = field(default_factory=list)
    rules: list[TypedRule] = field(default_factory=list)
    first_rules: dict[int, int] = field(default_factory=dict)
    """For each nonterminal a rule, such that following these ends."""
    goal: int | None = None
    empty_goal: int | None = None


TOP = "the whole sentence"


def typed_grammar(grammar: CommutativeGrammar) -> TypedGrammar:
    refined, starts = refine(grammar)
    sealed = {(HEAD, 0): Term(Kind.SEQUENCE, [hole((0, 0))])}
    tops = [Refined(Rule(TOP, (start,), sealed, None, (0,)), {}) for start in starts]
    return _Typing([*tops, *factored(refined)]).result()


def operands(expression: Expression) -> tuple[Expression, ...]:
    if isinstance(expression, Seal):
        return (expression.bag,)
    return expression[0] if isinstance(expression, Join | Union) else ()


def expressions(expression: Expression) -> Iterator[Expression]:
    yield expression
    for operand in operands(expression):
        yield from expressions(operand)


def sort_of(expression: Expression | None) -> Sort:
    if isinstance(expression, Hole):
        return expression.sort
    return (
        Sort.EMPTY
        if expression is None
        else Sort.OPEN
        if isinstance(expression, Union)
        else Sort.RIGID
    )


class _Partial(NamedTuple):
    """A rule under way: the sorts known so far, and the nonterminals chosen for its children."""

    source: Refined
    inputs: Sorts
    sorts: dict[Port, Sort]
    chosen: dict[int, int]


class _Typing:
    """Earley's algorithm on sorts: inputs are asked about, and outputs are the answers."""

    def __init__(self, rules: list[Refined]) -> None:
        self._grammar = TypedGrammar(rules)
        self._rules: dict[Hashable, list[Refined]] = defaultdict(list)
        for source in rules:
            self._rules[source.rule.head].append(source)
        self._numbers: dict[Typed, int] = {}
        self._answers: dict[tuple[Hashable, Sorts], list[int]] = {}
        self._waiting: dict[tuple[Hashable, Sorts], list[tuple[_Partial, int]]] = defaultdict(list)
        self._agenda: list[_Partial] = []

    def result(self) -> TypedGrammar:
        self._ask((TOP, ()))
        for steps, partial in enumerate(self._agenda):  # grows as it goes
            check_size(steps // 4)
            if len(partial.chosen) == len(partial.source.rule.children):
                self._complete(partial)
            else:
                self._advance(partial)
        self._grammar.goal = self._numbers.get(Typed(TOP, (), ((0, Sort.RIGID),)))
        self._grammar.empty_goal = self._numbers.get(Typed(TOP, (), ((0, Sort.EMPTY),)))
        return self._grammar

    def _ask(self, call: tuple[Hashable, Sorts]) -> None:
        if call not in self._answers:
            self._answers[call] = []
            sorts = {(HEAD, number): sort for number, sort in call[1]}
            self._agenda += (
                _Partial(source, call[1], sorts, {}) for source in self._rules[call[0]]
            )

    def _advance(self, partial: _Partial) -> None:
        """Takes the child with the fewest inputs still unknown, and tries every sort for those."""
        rule, known = partial.source.rule, partial.sorts

        def choices(child: int) -> list[list[tuple[int, Sort]]]:
            wires = sorted((n, term) for (owner, n), term in rule.wires.items() if owner == child)
            return [
                [(n, sort_of(_compressed(term, known, [])))]
                if known.keys() >= set(term.holes)
                else [(n, sort) for sort in Sort]
                for n, term in wires
            ]

        remaining = (child for child in range(len(rule.children)) if child not in partial.chosen)
        child = min(
            remaining, key=lambda child: sum(map(len, choices(child))) - len(choices(child))
        )
        for inputs in product(*choices(child)):
            call = (rule.children[child], inputs)
            self._ask(call)
            self._waiting[call].append((partial, child))
            for answer in self._answers[call]:
                self._resume(partial, child, answer)

    def _resume(self, partial: _Partial, child: int, answer: int) -> None:
        outputs = {(child, n): sort for n, sort in self._grammar.nonterminals[answer].outputs}
        self._agenda.append(
            partial._replace(sorts=partial.sorts | outputs, chosen=partial.chosen | {child: answer})
        )

    def _complete(self, partial: _Partial) -> None:
        grammar, rule = self._grammar, partial.source.rule
        seals: list[Expression] = []
        wires = {
            port: _compressed(term, partial.sorts, seals)
            for port, term in sorted(rule.wires.items())
        }

        def sorts(owner: int) -> Sorts:
            return tuple((n, sort_of(wire)) for (o, n), wire in wires.items() if o == owner)

        if any(
            grammar.nonterminals[n].inputs != sorts(child) for child, n in partial.chosen.items()
        ):
            return
        head = Typed(rule.head, partial.inputs, sorts(HEAD))
        if head not in self._numbers:
            number = self._numbers[head] = len(grammar.nonterminals)
            grammar.nonterminals.append(head)
            grammar.first_rules[number] = len(grammar.rules)
            self._answers[head.name, head.inputs].append(number)
            for waiting, child in self._waiting[head.name, head.inputs]:
                self._resume(waiting, child, number)
        elif head.is_empty:
            return
        children = tuple(partial.chosen[child] for child in range(len(rule.children)))
        live = {port: wire for port, wire in wires.items() if wire is not None}
        grammar.rules.append(TypedRule(self._numbers[head], children, live, partial.source))


def _compressed(term: Term, sorts: dict[Port, Sort], seals: list[Expression]) -> Expression | None:
    if term.kind is Kind.WORD:
        return Words((term.word,))
    if term.kind is Kind.HOLE:
        sort = sorts[term.holes[0]]
        return None if sort is Sort.EMPTY else Hole(term.holes[0], sort)
    parts = [part for inner in term.parts if (part := _compressed(inner, sorts, seals)) is not None]
    if term.kind is Kind.BAG:
        members = [
            m for part in parts for m in (part.members if isinstance(part, Union) else (part,))
        ]
        members.sort(key=lambda member: not (isinstance(member, Words) and len(member.words) == 1))
        return Union(tuple(members)) if len(members) > 1 else next(iter(members), None)
    return _joined(parts, seals)


def _joined(parts: Sequence[Expression], seals: list[Expression]) -> Expression | None:
    joined: list[Expression] = []
    for part in parts:
        if sort_of(part) is Sort.OPEN:
            joined.append(Seal(part, len(seals)))
            seals.append(part)
        elif isinstance(part, Words) and joined and isinstance(joined[-1], Words):
            joined[-1] = Words(joined[-1].words + part.words)
        else:
            joined.append(part)
    return Join(tuple(joined)) if len(joined) > 1 else next(iter(joined), None)
