"""The sentences of a forest, each once: those that fill holes, and the orders of some words."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain, count
from typing import TypeAlias

from horngram.core.automaton import Automaton, Transition
from horngram.core.bounds import effort
from horngram.core.tables import grouped
from horngram.core.walk import distinct
from horngram.forest.hypergraph import NOTHING, triples
from horngram.formalisms.commutative.algebra import Kind, Term
from horngram.formalisms.commutative.grammar import Value, rule_value
from horngram.formalisms.commutative.whole import inputs
from horngram.formalisms.commutative.whole.chart import Chart, Packed
from horngram.formalisms.commutative.whole.stages import Stages

Path: TypeAlias = tuple[Transition, ...]
_Rest: TypeAlias = "tuple[Term | tuple[Term, ...], ...]"
"""What is still to be spelled, the next last: terms, and the members that are left of bags."""
_STEPS_PER_RECOGNITION = 1_000_000


def orders(grammar: Stages, tokens: Sequence[str]) -> Iterator[Sequence[str]]:
    anything = Automaton([Transition(0, 0, t, t) for t in sorted(set(tokens))], {0})
    chart = Chart(grammar, inputs.of_bag(tokens))
    chart.grow()
    paths = (p for term in _terms(chart.forest()) for p in _paths(term, anything))
    return distinct(tuple([t.token for t in path]) for path in paths)


def fitting(
    grammar: Stages, automaton: Automaton, recognize: Callable[[Sequence[str]], bool]
) -> Iterator[Path]:
    """The chart gets about the work that trying each path would take; then that is done instead."""
    steps = _STEPS_PER_RECOGNITION * _number_of_paths(automaton)

    def paths() -> Iterator[Path]:
        chart = Chart(grammar, inputs.of_automaton(automaton))
        for until_accepted in (True, False):
            try:
                effort.within(steps, partial(chart.grow, until_accepted))
            except effort.EffortError:
                yield from (p for p in automaton.paths() if recognize([t.token for t in p]))
                return
            terms = _terms(chart.forest())
            yield from chain.from_iterable(_paths(term, automaton) for term in terms)

    # Two arcs of a lattice may be equal, and still two.
    return distinct(paths(), lambda path: tuple(map(id, path)))


def _number_of_paths(automaton: Automaton) -> int:
    ways = defaultdict(int, {0: 1})
    for transition in sorted(automaton.transitions, key=lambda t: automaton.ranks[t.source]):
        ways[transition.target] += ways[transition.source]
    return sum(ways[state] for state in automaton.finals)


def _terms(forest: Packed) -> Iterator[Term]:
    """The root's. Each node passes on its first before any passes on its second, and so on."""
    graph, _, stages, _ = forest
    edges = [(head, *edge) for head, row in enumerate(graph.edges) for edge in triples(row)]
    uses = grouped((child, edge) for edge in edges for child in dict.fromkeys(edge[2:]))
    known: list[set[tuple[Value, ...]]] = [set() for _ in graph.edges]
    passed: list[list[tuple[Value, ...]]] = [[] for _ in graph.edges]
    serials = count()
    agenda: list[tuple[int, int, int, tuple[Value, ...]]] = [(0, next(serials), NOTHING, ())]
    while agenda:
        _, _, node, values = heapq.heappop(agenda)
        passed[node].append(values)
        for head, label, left, right in uses[node]:
            stage = stages[label]
            for other in passed[right if node == left else left]:
                found = values + other if node == left else other + values
                found = (rule_value(stage.rule, found),) if stage.is_last else found
                if found in known[head]:
                    continue
                known[head].add(found)
                if head == graph.root:
                    yield found[0][0][1]
                else:
                    heapq.heappush(agenda, (len(known[head]), next(serials), head, found))


def _paths(term: Term, automaton: Automaton) -> Iterator[Path]:
    """Those that are in a term's language. A dead end is entered only once."""
    dead: set[tuple[int, frozenset[_Rest]]] = set()
    found = 0
    # An entry comes up again when all below it is done, with how many had been found before.
    stack: list[tuple[Path, frozenset[_Rest], int | None]] = [
        ((), frozenset([(term,) if term.size else ()]), None)
    ]
    while stack:
        path, rests, before = stack.pop()
        state = path[-1].target if path else 0
        if before is not None:
            dead.update([(state, rests)] if before == found else ())
        elif () in rests:
            if state in automaton.finals:
                found += 1
                yield path
        elif (state, rests) not in dead:
            stack.append((path, rests, found))
            after = grouped(pair for rest in rests for pair in _next_words(rest))
            moves = (t for t in reversed(automaton.leaving.get(state, ())) if t.token in after)
            stack += (((*path, t), frozenset(after[t.token]), None) for t in moves)


def _next_words(whole: _Rest) -> Iterator[tuple[str, _Rest]]:
    agenda = [whole]
    while agenda:
        *others, first = agenda.pop()
        if isinstance(first, tuple):
            for place, member in enumerate(first):
                if not place or member != first[place - 1]:
                    left = first[:place] + first[place + 1 :]
                    agenda.append((*others, left, member) if left else (*others, member))
        elif first.kind is Kind.WORD:
            yield first.word, tuple(others)
        elif first.kind is Kind.BAG:
            agenda.append((*others, first.parts))
        else:
            agenda.append((*others, *reversed(first.parts)))
