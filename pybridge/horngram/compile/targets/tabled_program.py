"""Writes any core grammar as readable tabled Horn clauses, one for each clause of the grammar.

ranges.pl has the goals that the clauses call, and tabled.pl builds their forests.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

from horngram.compile.features.slimming import NO_TERM, ClauseTerms, FeatureTerms, feature_terms
from horngram.compile.targets.positions import Positions
from horngram.core.grammar.analysis import useful_clauses
from horngram.core.grammar.rcg import Clause, Goal, Range, Rcg, Test
from horngram.core.prolog.text import atom, comment, listing, write_terms
from horngram.forest.derivation import Step


class TabledProgram(NamedTuple):
    text: str
    steps: list[Step]
    """One for each clause of derives/1."""
    terms: FeatureTerms


def tabled_program(rcg: Rcg, caption: Callable[[Clause], str] | None = None) -> TabledProgram:
    """With `caption`, the program is commented for people to read."""
    clauses = useful_clauses(dict(enumerate(rcg.clauses)), rcg.entries)
    terms = feature_terms(clauses, rcg.observed, if_bounded=bool(caption))
    blocks, steps = [], []
    for predicate, paths in terms.slots.items() if caption else ():
        names = ", ".join(".".join(path) for path in paths)
        blocks.append(comment(f"The features of {predicate} are f({names})."))
    for number, clause in clauses.items():
        writer = _ClauseWriter(clause, terms.clauses[number], terms, rcg.gaps)
        heading = comment(caption(clause)) + "\n" if caption else ""
        blocks.append(heading + writer.text())
        steps.append(Step(number, writer.order()))
    facts = [
        f"entry({atom(entry)}, {int(entry in terms.slots)})."
        for entry in rcg.entries[: 1 if caption else None]
    ]
    named = enumerate((clause.label for clause in clauses.values() if caption), 1)
    facts += [f"step_label({step}, {atom(label)})." for step, label in named if label]
    facts += [f"own_code({atom(file)}, {atom(text)})." for file, text in rcg.own_code]
    for predicate, label in rcg.labels.items():
        shown = "hidden" if label is None else f"shown({atom(label)})"
        facts.append(f"label({atom(predicate)}, {shown}).")
    return TabledProgram("\n\n".join([*blocks, "\n".join(facts)]) + "\n", steps, terms)


class _Goal(NamedTuple):
    """A goal, the positions that it binds, and what it costs for each that is still unknown."""

    text: str
    positions: frozenset[str]
    cost: Callable[[int], float]
    call: int | None = None


class _ClauseWriter:
    def __init__(self, clause: Clause, own: ClauseTerms, terms: FeatureTerms, gaps: bool) -> None:
        self._clause = clause
        self._watch_size = terms.unbounded
        self._gaps = gaps
        self._texts = write_terms([*own.calls, *own.goals], ", ")
        self._places = Positions(clause)
        self._ranges = self._places.ranges
        self._goals = self._schedule()

    def order(self) -> tuple[int, ...]:
        found = [goal.call for goal in self._goals if goal.call is not None]
        return tuple(sorted(range(len(found)), key=found.__getitem__))

    def text(self) -> str:
        clause, texts = self._clause, self._texts
        calls = clause.calls()
        body = [goal.text for goal in self._goals]
        body += map(self._prolog_goal, clause.goals, texts[len(calls) :])
        for n in range(1 + len(clause.body), len(calls)):
            body.append(f"not_derives({self._item(n, texts[n])})")
        open_calls = [f"F{n}" for n in range(1, 1 + len(clause.body)) if texts[n] != NO_TERM]
        head_features = texts[0]
        if self._watch_size and open_calls:
            head_features = "F0" if texts[0] != NO_TERM else NO_TERM
            body += [f"F0 = {texts[0]}"] if texts[0] != NO_TERM else []
            body.append(f"bounded([{', '.join(open_calls)}], {head_features})")
        head = f"derives({self._item(0, head_features)})"
        return f"{head} :-\n    " + ",\n    ".join(body) + "." if body else f"{head}."

    def _prolog_goal(self, goal: Goal, text: str) -> str:
        if not (code := goal.code):
            return text
        names, pieces = self._clause.names, self._places.variables
        ranges = listing(f"{atom(names[n])}={self._range(pieces[n])}" for n in code.ranges)
        return f"braces({atom(code.where)}, {atom(code.prolog)}, {ranges}, {text}, _)"

    def _range(self, piece: Range) -> str:
        return "-".join(map(self._places.name, piece))

    def _item(self, call: int, features: str) -> str:
        arguments = [self._range(piece) for piece in self._ranges[call]]
        arguments += [features] if features != NO_TERM else []
        return f"{atom(self._clause.calls()[call].predicate)}({', '.join(arguments)})"

    def _schedule(self) -> list[_Goal]:
        """Cheapest first, supposing that the caller knows the head's ranges."""
        known = set(self._places.names(*self._ranges[0]))
        waiting = list(self._candidates())
        scheduled = []
        while waiting:
            goal = min(waiting, key=lambda goal: goal.cost(len(goal.positions - known)))
            waiting.remove(goal)
            scheduled.append(goal)
            known |= goal.positions
        return scheduled + list(self._closing(scheduled))

    def _candidates(self) -> Iterator[_Goal]:
        clause = self._clause
        for word, piece in self._places.words:
            text = f"word({atom(word)}, {self._range(piece)})"
            yield _Goal(text, self._places.names(piece), lambda unknown: -2 if unknown < 2 else 1.5)
        for test, pieces in self._tests():
            if not test.negated:
                text = self._test(test, pieces)
                yield _Goal(text, self._places.names(*pieces), lambda n: -1 if n < 2 else n + 0.5)
        for n in range(1, 1 + len(clause.body)):
            # Features are unified after the call, so that one table serves every caller.
            features = self._texts[n]
            text = f"derives({self._item(n, NO_TERM if features == NO_TERM else f'F{n}')})"
            text += "" if features == NO_TERM else f",\n    F{n} = {features}"
            yield _Goal(text, self._places.names(*self._ranges[n]), float, n)

    def _closing(self, scheduled: list[_Goal]) -> Iterator[_Goal]:
        """Places whatever no call or word has placed, then runs the tests that need it all."""
        clause = self._clause
        known = {position for goal in scheduled for position in goal.positions}
        called = {self._range(p) for row in self._ranges[1 : 1 + len(clause.body)] for p in row}
        ranges = map(self._range, self._places.variables.values())
        texts = [f"range({text})" for text in ranges if text not in called]
        known |= self._places.names(*self._places.variables.values())
        texts += [f"position({name})" for name in self._places.all_names() if name not in known]
        texts += [f"\\+ {self._test(t, pieces)}" for t, pieces in self._tests() if t.negated]
        if self._gaps:
            neighbours = pairwise(self._ranges[0])
            texts += [f"apart({self._range(a)}, {self._range(b)})" for a, b in neighbours]
        return (_Goal(text, frozenset(), float) for text in dict.fromkeys(texts))

    def _tests(self) -> Iterator[tuple[Test, list[Range]]]:
        return zip(self._clause.tests, self._ranges[len(self._clause.calls()) :], strict=True)

    def _test(self, test: Test, pieces: list[Range]) -> str:
        length = [] if test.length is None else [str(test.length)]
        return f"{test.name}({', '.join([*length, *map(self._range, pieces)])})"
