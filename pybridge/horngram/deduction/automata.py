"""Parses an automaton with prolog/chart/automaton.pl.

Prolog gets one arc for all the words that share a stand-in, and each gets its own edges back here.
What lies wholly in an open end is the same for every prefix, so both sides keep that.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain, count, repeat
from threading import RLock

from horngram.compile.program import Program
from horngram.core.automaton import Automaton, Transition
from horngram.core.bounds import effort
from horngram.core.prolog.text import atom, listing
from horngram.deduction.edges import edge_numbers
from horngram.engine.session import session
from horngram.forest.derivation import Step, Steps
from horngram.forest.hypergraph import NOTHING
from horngram.forest.open import OpenForest

_ROOT = -1


@dataclass
class _Chart:
    """A word is the node -2 - N, where N counts the transitions from the last."""

    rows: dict[int, Sequence[int]] = field(default_factory=dict)
    words: dict[int, list[int]] = field(default_factory=dict)
    """The words of the items that are arcs."""
    own_steps: dict[Step, int] = field(default_factory=dict)
    transitions: int = 0
    roots: Sequence[list[int]] = ()


class AutomatonParser:
    def __init__(self, program: Program, steps: Steps, grammar: str) -> None:
        """`grammar` is the module, the start, and the largest number that is sent as text."""
        self._lexicon, self._steps, self._grammar = program.lexicon, steps, grammar
        self._ends: dict[str, _Chart] = {}
        self._keeping = RLock()

    def forest(self, automaton: Automaton, repeats: int) -> OpenForest:
        """Goals see each transition `repeats` times."""
        transitions, size = automaton.transitions, automaton.open_end
        effort.spend(30 * len(transitions))
        if size and not repeats:
            end = f"{size}-{'loose' if automaton.has_loose_end else 'exact'}"
            chart = self._chart(automaton, f"use({end})", self._end(automaton, end))
        else:
            supply = [t.token for t in transitions] * repeats
            chart = self._chart(automaton, "none", _Chart(), supply)
        if not chart.roots:
            return OpenForest.of(automaton, self._steps, {}, NOTHING)
        steps, rows = self._steps.extended(list(chart.own_steps)), chart.rows
        endings = len(steps.steps) + len(transitions)
        leaves = zip(range(endings - 1, len(steps.steps) - 1, -1), repeat(NOTHING), repeat(NOTHING))
        rows.update(zip(count(-2, -1), leaves))
        ended = sorted((endings + automaton.size - state, item) for state, item in chart.roots)
        rows[_ROOT] = [n for label, item in ended for n in (label, NOTHING, item)]
        return OpenForest.of(automaton, steps, rows, _ROOT)

    def _end(self, automaton: Automaton, end: str) -> _Chart:
        with self._keeping:
            if end not in self._ends:
                self._ends[end] = self._chart(automaton.end(), f"keep({end})", _Chart())
        return self._ends[end]

    def _chart(
        self, automaton: Automaton, end: str, known: _Chart, supply: Sequence[str] = ()
    ) -> _Chart:
        """Prolog counts states from the last, so that those of an open end keep their numbers."""
        size, transitions = automaton.size, automaton.transitions[::-1]
        arcs: dict[tuple[int, int, str], list[int]] = defaultdict(list)
        for number in reversed(range(known.transitions, len(transitions))):
            t = transitions[number]
            arcs[t.source, t.target, self._lexicon.stand_in(t.token)].append(-2 - number)
        texts = (
            listing(f"arc({size - a},{size - b},{atom(word)})" for a, b, word in arcs),
            listing(str(size - state) for state in sorted(automaton.finals)),
            f"ranks({','.join(map(str, reversed(automaton.ranks)))})",
            str(int(not automaton.is_cyclic)),
            listing(map(atom, supply)),
        )
        request = f"automaton_edges({self._grammar},{end},automaton({','.join(texts)}))"
        first_arc, roots, text, integers = session.call("automaton", request)
        words = known.words | dict(enumerate(arcs.values(), first_arc))
        chart = _Chart({}, words, dict(known.own_steps), len(transitions), roots)
        if roots or end.startswith("keep"):
            numbers = list(chain.from_iterable(edge_numbers(text, integers)))
            chart.rows = known.rows | self._rows(numbers, chart, transitions)
        return chart

    def _rows(
        self, numbers: Sequence[int], chart: _Chart, transitions: Sequence[Transition]
    ) -> dict[int, list[int]]:
        steps, words, own_steps = self._steps.steps, chart.words, chart.own_steps

        def own_label(label: int, word: int) -> int:
            step = steps[label]
            clauses = self._lexicon.own_clauses(transitions[-2 - word].token)
            clause = clauses.get(-1 if step.clause is None else step.clause)
            if clause is None:
                return label
            return own_steps.setdefault(step._replace(clause=clause), len(steps) + len(own_steps))

        rows: dict[int, list[int]] = defaultdict(list)
        flat = iter(numbers)
        for head, label, other, trigger in zip(flat, flat, flat, flat, strict=False):
            if other not in words and trigger not in words:
                rows[head] += (label, other, trigger)
                continue
            for left in words.get(other, [other]):
                if trigger not in words:
                    rows[head] += (label, left, trigger)
                for word in words.get(trigger, ()):
                    rows[head] += (own_label(label, word), left, word)
        return rows
