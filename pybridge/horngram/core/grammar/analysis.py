"""What can be said of a grammar's symbols without a sentence. Features are not considered."""

import heapq
import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

from horngram.core.grammar.rcg import Clause

Name = TypeVar("Name", bound=Hashable)


def derivable(rules: Iterable[tuple[Name, Iterable[Name]]]) -> set[Name]:
    return set(justified(rules))


def justified(rules: Iterable[tuple[Name, Iterable[Name]]]) -> dict[Name, int]:
    """The least model of propositional Horn rules, each name with the rule that first gave it."""
    heads: list[Name] = []
    missing: list[int] = []
    waiting: dict[Name, list[int]] = defaultdict(list)
    for number, (head, body) in enumerate(rules):
        needed = set(body)
        heads.append(head)
        missing.append(len(needed))
        for name in needed:
            waiting[name].append(number)
    agenda = [number for number, count in enumerate(missing) if count == 0]
    known: dict[Name, int] = {}
    for rule in agenda:  # grows as it goes
        name = heads[rule]
        if name not in known:
            known[name] = rule
            for number in waiting.get(name, ()):
                missing[number] -= 1
                if missing[number] == 0:
                    agenda.append(number)
    return known


def cheapest(
    rules: Sequence[tuple[Name, Sequence[Name], float]],
) -> dict[Name, tuple[float, int]]:
    """For each derivable name its least cost and the rule that gives it (Knuth), children first."""
    missing = [len(body) for _, body, _ in rules]
    waiting: dict[Name, list[int]] = defaultdict(list)
    for number, (_, body, _) in enumerate(rules):
        for name in body:
            waiting[name].append(number)
    heap = sorted((cost, number) for number, (_, body, cost) in enumerate(rules) if not body)
    known: dict[Name, tuple[float, int]] = {}
    while heap:
        found = heapq.heappop(heap)
        if (name := rules[found[1]][0]) not in known:
            known[name] = found
            for number in waiting.get(name, ()):
                missing[number] -= 1
                if not missing[number]:
                    _, body, cost = rules[number]
                    heapq.heappush(heap, (cost + sum([known[n][0] for n in body]), number))
    return known


def closure(roots: Iterable[Name], successors: Mapping[Name, Iterable[Name]]) -> set[Name]:
    seen = set(roots)
    agenda = list(seen)
    while agenda:
        for name in successors.get(agenda.pop(), ()):
            if name not in seen:
                seen.add(name)
                agenda.append(name)
    return seen


def strong_components(
    roots: Iterable[Name], successors: Mapping[Name, Iterable[Name]]
) -> Iterator[list[Name]]:
    """Of what the roots reach; each comes after all those that it reaches (Tarjan)."""
    lowest: dict[Name, float] = {}
    unfinished: list[Name] = []
    for root in roots:
        path: list[tuple[Name, int, Iterator[Name]]] = []
        entering = [root] if root not in lowest else []
        while entering or path:
            if entering:
                name = entering.pop()
                lowest[name] = len(unfinished)
                path.append((name, len(unfinished), iter(successors.get(name, ()))))
                unfinished.append(name)
            name, place, others = path[-1]
            for other in others:
                if other not in lowest:
                    entering.append(other)
                    break
                if lowest[other] < lowest[name]:
                    lowest[name] = lowest[other]
            else:
                path.pop()
                if lowest[name] == place:
                    component = unfinished[place:]
                    del unfinished[place:]
                    lowest.update(dict.fromkeys(component, math.inf))
                    yield component
                else:
                    lowest[path[-1][0]] = min(lowest[path[-1][0]], lowest[name])


def productive(clauses: Iterable[Clause]) -> set[str]:
    return derivable((c.head.predicate, [call.predicate for call in c.body]) for c in clauses)


def reachable(clauses: Iterable[Clause], entries: Iterable[str]) -> set[str]:
    called: dict[str, list[str]] = defaultdict(list)
    for clause in clauses:
        called[clause.head.predicate] += [c.predicate for c in (*clause.body, *clause.negative)]
    return closure(entries, called)


def useful_clauses(clauses: Mapping[int, Clause], entries: Iterable[str]) -> dict[int, Clause]:
    """By number, the clauses that some complete derivation from an entry may use."""
    alive = productive(clauses.values())
    kept = {n: c for n, c in clauses.items() if all(b.predicate in alive for b in c.body)}
    reached = reachable(kept.values(), entries)
    return {n: clause for n, clause in kept.items() if clause.head.predicate in reached}
