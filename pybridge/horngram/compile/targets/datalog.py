"""A positive core grammar without features as Datalog, for clingo's grounder and asp/forest.lp.

A simple grammar runs bottom-up over the same forms as in Prolog. Any other runs top-down, asking
about ranges that are known in full, since bottom-up its predicates would hold of nearly anything.
A node is a tuple: the number of a form or predicate, then its positions.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from horngram.compile.features.slimming import feature_terms
from horngram.compile.normal_form.boundaries import boundaries
from horngram.compile.normal_form.ordering import OrderedRule
from horngram.compile.normal_form.passes import NormalForm, normal_form
from horngram.compile.targets.positions import Positions
from horngram.core.grammar.analysis import useful_clauses
from horngram.core.grammar.rcg import Clause, Range, Rcg, Test
from horngram.forest.derivation import Step


class DatalogRule(NamedTuple):
    head: int
    needs: tuple[int, ...]
    """What must be derivable from the sentence's words for the rule to matter; words are ~W."""
    deduction: str
    edges: str
    sets: tuple[int, ...] = ()
    """The sets of neighbouring words that the rule tests."""


@dataclass
class Datalog:
    words: dict[str, int]
    rules: list[DatalogRule] = field(default_factory=list)
    steps: list[Step] = field(default_factory=lambda: [Step(None)])
    goals: dict[str, str] = field(default_factory=dict)
    """For each entry, the rules that start the search and define goal/1."""
    pieces: dict[int, str] = field(default_factory=dict)
    """The predicates of one argument, by the number of their nodes."""
    classes: dict[int, int] = field(default_factory=dict)
    sets: dict[int, int] = field(default_factory=dict)
    """A number for each set of word classes."""
    top_down: bool = False


def obstacle(rcg: Rcg) -> str | None:
    """What keeps the grammar from being plain Datalog."""
    clauses = useful_clauses(dict(enumerate(rcg.clauses)), rcg.entries)
    if any(c.negative or any(test.negated for test in c.tests) for c in clauses.values()):
        return "negation"
    if any(clause.goals for clause in clauses.values()):
        return "constraints that only Prolog checks"
    return "features" if feature_terms(clauses).slots else None


def datalog(rcg: Rcg) -> Datalog:
    program = Datalog({word: number for number, word in enumerate(sorted(rcg.vocabulary))})
    if normal := normal_form(rcg):
        _BottomUp(rcg, normal, program).write()
    else:
        _top_down(rcg, program)
    return program


def _atom(name: str, number: int, positions: list[str]) -> str:
    return f"{name}{number}({','.join(positions)})" if positions else f"{name}{number}"


def _tuple(parts: list[str]) -> str:
    return f"({''.join(f'{part},' for part in parts)})"


def _rule(head: str, body: list[str]) -> str:
    return f"{head} :- {', '.join(body)}.\n" if body else f"{head}.\n"


def _word_between(word: int, start: str, end: str) -> list[str]:
    return [f"word({word},{start})", f"{end}={start}+1", f"{start}={end}-1"]


def _edge_rules(
    step: int,
    head: tuple[int, list[str]],
    children: list[tuple[int, list[str]]],
    body: list[str],
    extra: list[str],
) -> str:
    """One predicate for each kind of node lets the grounder index them."""
    nodes = [_tuple([str(number), *positions]) for number, positions in (head, *children)]
    found = _atom("e", step, [*dict.fromkeys(p for _, ps in (head, *children) for p in ps), *extra])
    return "".join(
        [
            _rule(found, [_atom("u", *head), *body]),
            *(_rule(_atom("u", *child), [found]) for child in children),
            f"#show ({nodes[0]},{step},{_tuple(nodes[1:])},{_tuple(extra)}) : {found}.\n",
        ]
    )


def _goal_rules(form: int, positions: list[str], condition: str) -> str:
    item = _atom("i", form, positions)
    node = _tuple([str(form), *positions])
    return _rule(f"goal({node})", [condition, item]) + _rule(
        _atom("u", form, positions), [f"goal({node})"]
    )


class _BottomUp:
    def __init__(self, rcg: Rcg, normal: NormalForm, program: Datalog) -> None:
        self._rcg = rcg
        self._normal = normal
        self._program = program

    def write(self) -> None:
        program, normal = self._program, self._normal
        program.rules += map(self._rule, normal.ordered.rules)
        program.goals = dict.fromkeys(self._rcg.entries, "")
        for number, (word, predicate, _) in enumerate(normal.categories):
            has_words = bool(normal.ordered.forms[number].components)
            if word is not None:
                program.classes[program.words[word]] = normal.neighbours.classes[number]
            elif predicate is not None and has_words and self._rcg.arities[predicate] == 1:
                program.pieces[number] = predicate
            if predicate in program.goals:
                span = (["0", "N"], "length(N)") if has_words else ([], "length(0)")
                program.goals[predicate] += _goal_rules(number, *span)

    def _rule(self, rule: OrderedRule) -> DatalogRule:
        program, normal = self._program, self._normal
        *parts, head = ([f"P{n}" for n in row] for row in boundaries(rule.shape))
        body, children, needs = [], [], []
        for form, positions in zip(rule.parts, parts, strict=False):
            word = normal.categories[form].word
            needs.append(form if word is None else ~program.words[word])
            if word is None:
                body.append(_atom("i", form, positions))
                children.append((form, positions))
            else:
                body += _word_between(program.words[word], *positions)
        gap = self._rcg.gaps and normal.categories[rule.head].predicate is not None
        body += (
            f"{a}{'<' if gap else '<='}{b}" for a, b in zip(head[1::2], head[2::2], strict=False)
        )
        sides = (("before", normal.neighbours.before), ("after", normal.neighbours.after))
        tests, sets = [], []
        for place, position in enumerate(head):
            name, table = sides[place % 2]
            sets.append(program.sets.setdefault(table[rule.head, place // 2], len(program.sets)))
            tests.append(f"{name}({sets[-1]},{position})")
        program.steps.append(Step(rule.origin.clause, rule.origin.order))
        # A word's place is no node, but it tells two edges apart.
        extra = [p for row in parts for p in row] if len(children) < len(rule.parts) else []
        edges = _edge_rules(len(program.steps) - 1, (rule.head, head), children, body, extra)
        deduction = _rule(_atom("i", rule.head, head), body + tests)
        return DatalogRule(rule.head, tuple(needs), deduction, edges, tuple(sets))


def _top_down(rcg: Rcg, program: Datalog) -> None:
    numbers = {predicate: number for number, predicate in enumerate(rcg.arities)}
    program.top_down = True
    program.pieces = {numbers[name]: name for name, arity in rcg.arities.items() if arity == 1}
    for entry in rcg.entries:
        asked = _rule(_atom("c", numbers[entry], ["0", "N"]), ["length(N)"])
        program.goals[entry] = asked + _goal_rules(numbers[entry], ["0", "N"], "length(N)")
    for number, clause in useful_clauses(dict(enumerate(rcg.clauses)), rcg.entries).items():
        program.steps.append(Step(number, tuple(range(len(clause.body)))))
        program.rules.append(_TopDownClause(clause, rcg.gaps, numbers, program).rule())


class _TopDownClause:
    def __init__(
        self, clause: Clause, gaps: bool, numbers: dict[str, int], program: Datalog
    ) -> None:
        self._clause = clause
        self._gaps = gaps
        self._program = program
        self._places = Positions(clause)
        self._items = [
            (numbers[call.predicate], self._names(row))
            for call, row in zip(clause.calls(), self._places.ranges, strict=False)
        ]

    def _names(self, pieces: list[Range]) -> list[str]:
        return [self._places.name(position) for piece in pieces for position in piece]

    def rule(self) -> DatalogRule:
        head, *children = self._items
        body = [_atom("c", *head), *self._layout()]
        deduction = ""
        tested = self._places.ranges[len(self._items) :]
        for test, pieces in zip(self._clause.tests, tested, strict=True):
            conditions = list(self._test(test, self._names(pieces)))
            if test.name == "eq":
                start, end, other, _ = self._names(pieces)
                deduction += _rule(f"compare({start},{end},{other})", [*body, conditions[0]])
            body += conditions
        for child in children:
            deduction += _rule(_atom("c", *child), body)
            body.append(_atom("i", *child))
        deduction += _rule(_atom("i", *head), body)
        extra = [name for pieces in tested for name in self._names(pieces)]
        edges = _edge_rules(len(self._program.steps) - 1, head, children, body[1:], extra)
        needs = [~self._program.words[word] for word, _ in self._places.words]
        return DatalogRule(head[0], (*needs, *(form for form, _ in children)), deduction, edges)

    def _layout(self) -> Iterator[str]:
        for word, piece in self._places.words:
            yield from _word_between(self._program.words[word], *self._names([piece]))
        yield from (f"position({name})" for name in self._places.all_names())
        yield from (
            "{}<={}".format(*self._names([piece])) for piece in self._places.variables.values()
        )
        names = self._items[0][1] if self._gaps else []
        yield from (f"{a}<{b}" for a, b in zip(names[1::2], names[2::2], strict=False))

    def _test(self, test: Test, names: list[str]) -> Iterator[str]:
        length = f"{names[1]}-{names[0]}"
        other = test.length if test.name == "len" else f"{names[3]}-{names[2]}"
        yield f"{length}={other}"
        if test.name == "eq":
            yield f"same({','.join(names[:3])})"
