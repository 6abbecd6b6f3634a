"""Writes any core grammar as readable tabled Horn clauses, one for each clause of the grammar.

ranges.pl has the goals that the clauses call, and tabled.pl builds their forests.
"""

from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise
from pathlib import PurePath
from typing import NamedTuple

from horngram.compile.features.encoding import ClauseCells, Encoding, Path, encode
from horngram.compile.features.flow import Slot
from horngram.compile.features.slimming import by_predicate, feature_terms, head_slots, kept_slots
from horngram.compile.targets.clause_variables import FEATURE_PREFIX, ClauseVariables, clause_text
from horngram.compile.targets.positions import Positions
from horngram.core.grammar.analysis import useful_clauses
from horngram.core.grammar.features import COMPUTED, FUNCTOR, Cell, Var, variables
from horngram.core.grammar.rcg import Clause, Code, Goal, Range, Rcg, Test
from horngram.core.prolog.text import atom, comment, constant, listing
from horngram.forest.derivation import Step


class TabledProgram(NamedTuple):
    text: str
    steps: list[Step]
    """One for each clause of derives/2."""
    slots: dict[str, list[Path]]
    is_bounded: bool
    """Whether the values that decide anything are finitely many."""


class Export(NamedTuple):
    """How to write a program that people read, and that runs without Horngram."""

    caption: Callable[[Clause], str]
    code_module: str


class _Style(NamedTuple):
    rcg: Rcg
    slots: dict[str, list[Path]]
    passes_down: bool
    knows_ends: bool
    """Whether to plan as if a call knew where its ranges end, and not only where they start."""
    export: Export | None


def is_driven_by_arguments(rcg: Rcg) -> bool:
    """Whether it is a DCG that tests terms of any size, which only its callers may bound."""
    return rcg.is_dcg and feature_terms(dict(enumerate(rcg.clauses))).unbounded


def tabled_program(rcg: Rcg, export: Export | None = None) -> TabledProgram:
    clauses = useful_clauses(dict(enumerate(rcg.clauses)), rcg.entries)
    encoding = encode(clauses)
    written, deciding = _slots(rcg, clauses, encoding, bool(export))
    passes_down = rcg.runs_code or is_driven_by_arguments(rcg)
    in_order = rcg.is_context_free or (passes_down and all(map(_runs_in_order, clauses.values())))
    style = _Style(rcg, by_predicate(written), passes_down, not in_order, export)
    blocks, steps, has_constraints = [], [], rcg.runs_code
    for number, clause in clauses.items():
        writer = _ClauseWriter(clause, encoding.clauses[number].cells, style)
        heading = comment(export.caption(clause)) + "\n" if export else ""
        blocks.append(heading + writer.text())
        steps.append(Step(number, writer.order()))
        has_constraints |= writer.has_alternatives()
    is_bounded = not rcg.runs_code and encoding.unbounded.isdisjoint(deciding)
    flags = {
        "has_constraints": has_constraints,
        "passes_down": passes_down,
        "may_build_up": passes_down and not rcg.is_dcg,
        "unbounded": rcg.runs_code or not encoding.unbounded.isdisjoint(written),
    }
    facts = [flag for flag, holds in flags.items() if holds]
    facts += [*_deciding_facts(style.slots, deciding), *_facts(style, clauses)]
    text = "\n\n".join([*blocks, "".join(f"{fact}.\n" for fact in facts)])
    return TabledProgram(text, steps, style.slots, is_bounded)


def _slots(
    rcg: Rcg, clauses: Mapping[int, Clause], encoding: Encoding, is_export: bool
) -> tuple[set[Slot], set[Slot]]:
    """Those to write, and those to table. An export has no read-back to fill in the others."""
    asked = head_slots(clauses, encoding, rcg.observed)
    if not is_export:
        return (kept := kept_slots(clauses, encoding, asked)), kept
    deciding = kept_slots(clauses, encoding, asked - encoding.unbounded)
    if COMPUTED in rcg.feature_names or not (rcg.runs_code or FUNCTOR in rcg.feature_names):
        return deciding, deciding
    return deciding | asked | kept_slots(clauses, encoding, asked), deciding


def _deciding_facts(slots: Mapping[str, list[Path]], deciding: set[Slot]) -> Iterator[str]:
    for predicate, paths in slots.items():
        if any((predicate, path) not in deciding for path in paths):
            names = ClauseVariables(ClauseCells([], [], {}))
            cells = {path: Cell() for path in paths if (predicate, path) in deciding}
            lists = (listing(names.pair(path, cells.get(path)) for path in paths) for _ in "12")
            yield clause_text(f"deciding({atom(predicate)}, {', '.join(lists)})", "", ())[:-1]


def _facts(style: _Style, clauses: Mapping[int, Clause]) -> Iterator[str]:
    rcg = style.rcg
    for entry in rcg.entries[: 1 if style.export else None]:
        yield f"entry({atom(entry)}, {int(entry in style.slots)})"
    if style.export:
        named = enumerate((clause.label for clause in clauses.values()), 1)
        yield from (f"step_label({step}, {atom(label)})" for step, label in named if label)
    else:
        yield from (f"own_code({atom(file)}, {atom(text)})" for file, text in rcg.own_code)
    for predicate, label in rcg.labels.items():
        shown = "hidden" if label is None else f"shown({atom(label)})"
        yield f"label({atom(predicate)}, {shown})"


def _runs_in_order(clause: Clause) -> bool:
    """Whether it has one argument, in which no range has a length that must be guessed."""
    fixed = _measured(clause) | {s for call in clause.body for a in call.arguments for s in a}
    [first, *others] = clause.head.arguments or [(), ()]
    return not others and all(isinstance(symbol, str) or symbol in fixed for symbol in first)


def _measured(clause: Clause) -> set[int | str]:
    tests = (test for test in clause.tests if test.length is not None and not test.negated)
    return {test.arguments[0][0] for test in tests if len(test.arguments[0]) == 1}


class _Goal(NamedTuple):
    """A goal, the positions that it binds, and what it costs for each that is still unknown."""

    text: str
    positions: frozenset[str]
    cost: Callable[[int], float]
    call: int | None = None


class _ClauseWriter:
    def __init__(self, clause: Clause, cells: ClauseCells, style: _Style) -> None:
        self._clause, self._cells, self._style = clause, cells, style
        self._places = Positions(clause)
        self._ranges = self._places.ranges
        self._names = ClauseVariables(cells, self._places.all_names())
        self._head = self._call("derives", 0)
        self._goals = self._schedule()

    def order(self) -> tuple[int, ...]:
        found = [goal.call for goal in self._goals if goal.call is not None]
        return tuple(sorted(range(len(found)), key=found.__getitem__))

    def has_alternatives(self) -> bool:
        """Once the text is written."""
        return bool(self._names.alternatives())

    def text(self) -> str:
        clause = self._clause
        body = [goal.text for goal in self._goals]
        for goal, cells in zip(clause.goals, self._cells.goals, strict=True):
            if not goal.code:
                body.append(self._formalism_goal(goal, cells))
        body += self._author_goals(len(clause.body))
        body += (
            self._call("holds_not", n) for n in range(1 + len(clause.body), len(clause.calls()))
        )
        choices = [f"one_of({name}, {atoms})" for name, atoms in self._names.alternatives()]
        return clause_text(self._head, ":-", choices + body)

    def _formalism_goal(self, goal: Goal, cells: list[Cell]) -> str:
        module = "" if self._style.export else f"{goal.module}:"
        arguments = [*map(constant, goal.constants), *map(self._names.value, cells)]
        return f"{module}{goal.name}({', '.join(arguments)})"

    def _author_goals(self, calls_before: int) -> Iterator[str]:
        for goal, cells in zip(self._clause.goals, self._cells.goals, strict=True):
            if (code := goal.code) and min(code.after, len(self._clause.body)) == calls_before:
                names = (value.name for _, value in goal.values if isinstance(value, Var))
                yield from self._author_goal(code, dict(zip(names, cells, strict=True)))

    def _author_goal(self, code: Code, cells: dict[str, Cell]) -> Iterator[str]:
        clause, names, export = self._clause, self._names, self._style.export
        is_loose, given = bool(cells) and not self._style.rcg.is_dcg, {}
        for number in code.ranges:
            words = given[clause.names[number]] = names.fresh(clause.names[number])
            piece = self._range(self._places.variables[number])
            yield from [f"range({piece})"] * (code.after < len(clause.body))
            yield f"range_words({piece}, {words})"
        values = {name: names.value(cell) for name, cell in cells.items()}
        seen = {name: names.fresh(name) for name in cells} if is_loose else values
        given |= {FEATURE_PREFIX + name: text for name, text in seen.items()}
        if export:
            where = atom(PurePath(code.where).name)
            goal = f"{export.code_module}:({names.inline(code, _as_operands(given))})"
        else:
            where = atom(code.where)
            goal = f"code({atom(code.prolog)}, {_pairs(given)})"
        if not is_loose:
            yield f"braces({where}, {_pairs(values)},\n        {goal})"
            return
        below = {name for call in clause.body for name in variables(call.features)}
        asked = listing(atom(name) for name in cells if name not in below)
        arguments = f"{where}, {asked}, {_pairs(values)}, {listing(seen.values())}"
        yield f"loose_braces({arguments},\n        {goal})"

    def _range(self, piece: Range) -> str:
        return "-".join(map(self._places.name, piece))

    def _call(self, goal: str, number: int) -> str:
        predicate, cells = self._clause.calls()[number].predicate, self._cells.calls[number]
        pairs = (self._names.pair(p, cells.get(p)) for p in self._style.slots.get(predicate, ()))
        ranges = ", ".join(map(self._range, self._ranges[number]))
        return f"{goal}({atom(predicate)}({ranges}), [{', '.join(pairs)}])"

    def _schedule(self) -> list[_Goal]:
        """Cheapest first, but calls that are given their features stay in the author's order."""
        style, places = self._style, self._places
        known = {places.name(start) for start, _ in self._ranges[0]}
        known |= places.names(*self._ranges[0]) if style.knows_ends else set()
        waiting = list(self._candidates())
        scheduled: list[_Goal] = []
        while waiting:
            goal = min(waiting, key=lambda goal: goal.cost(len(goal.positions - known)))
            if goal.call and (style.passes_down or not style.knows_ends):
                goal = next(goal for goal in waiting if goal.call)
            if goal.call:
                before = self._author_goals(goal.call - 1)
                scheduled += (_Goal(text, frozenset(), float) for text in before)
            waiting.remove(goal)
            scheduled.append(goal)
            known |= goal.positions
        return scheduled + list(self._closing(scheduled))

    def _candidates(self) -> Iterator[_Goal]:
        clause = self._clause
        loose = 1.5 if self._style.knows_ends else 2.5
        for word, piece in self._places.words:
            text = f"word({atom(word)}, {self._range(piece)})"
            yield _Goal(text, self._places.names(piece), lambda n: -2 if n < 2 else loose)
        for test, pieces in self._tests():
            if not test.negated:
                text = self._test(test, pieces)
                yield _Goal(text, self._places.names(*pieces), lambda n: -1 if n < 2 else n + 0.5)
        for n in range(1, 1 + len(clause.body)):
            yield _Goal(self._call("holds", n), self._places.names(*self._ranges[n]), float, n)

    def _closing(self, scheduled: list[_Goal]) -> Iterator[_Goal]:
        """Places whatever no call or word has placed, then runs the tests that need it all."""
        clause, pieces = self._clause, self._places.variables
        known = {position for goal in scheduled for position in goal.positions}
        placed = {self._range(p) for row in self._ranges[1 : 1 + len(clause.body)] for p in row}
        placed |= {self._range(pieces[n]) for n in _measured(clause) if isinstance(n, int)}
        ranges = map(self._range, pieces.values())
        texts = [f"range({text})" for text in ranges if text not in placed]
        known |= self._places.names(*pieces.values())
        texts += [f"position({name})" for name in self._places.all_names() if name not in known]
        texts += [f"\\+ {self._test(t, row)}" for t, row in self._tests() if t.negated]
        if self._style.rcg.gaps:
            neighbours = pairwise(self._ranges[0])
            texts += [f"apart({self._range(a)}, {self._range(b)})" for a, b in neighbours]
        return (_Goal(text, frozenset(), float) for text in dict.fromkeys(texts))

    def _tests(self) -> Iterator[tuple[Test, list[Range]]]:
        return zip(self._clause.tests, self._ranges[len(self._clause.calls()) :], strict=True)

    def _test(self, test: Test, pieces: list[Range]) -> str:
        length = [] if test.length is None else [str(test.length)]
        return f"{test.name}({', '.join([*length, *map(self._range, pieces)])})"


def _pairs(texts: Mapping[str, str]) -> str:
    return listing(f"{atom(name)}={text}" for name, text in _as_operands(texts).items())


def _as_operands(texts: Mapping[str, str]) -> dict[str, str]:
    return {name: text if text.isidentifier() else f"({text})" for name, text in texts.items()}
