"""Expectation maximization. Weights change no forest, so each sentence is parsed once."""

import logging
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from horngram.api.arguments import Sentence, words_of
from horngram.api.forest import Forest
from horngram.core.errors import UsageError
from horngram.core.grammar.rcg import Rcg
from horngram.forest.hypergraph import Hypergraph
from horngram.forest.ranking import IMPOSSIBLE
from horngram.forest.sums import Sums
from horngram.formalisms.shared.core_parser import CoreAnalysis

_log = logging.getLogger("horngram")


class Example(NamedTuple):
    graph: Hypergraph
    clauses: dict[int, int]
    """By label, for the labels that have one."""
    frequency: float
    sentence: str


def with_frequencies(
    items: Iterable[Sentence | tuple[Sentence, float]],
) -> Iterator[tuple[list[str], float]]:
    if isinstance(items, str) or not isinstance(items, Iterable):
        raise UsageError(f"train takes a list of sentences, not {items!r}")
    for item in items:
        match item:
            case (sentence, int() | float() as frequency):
                if not 0 <= frequency < math.inf:
                    raise UsageError(f"a frequency must be 0 or more, not {frequency!r}")
                yield words_of(sentence), frequency
            case _:
                yield words_of(item), 1


def examples(rcg: Rcg, forests: Iterable[tuple[Forest, float]]) -> Iterator[Example]:
    for number, (forest, frequency) in enumerate(forests, 1):
        if forest.status != "accepted":
            _log.warning("sentence %d is skipped: %s: %s", number, forest.sentence, forest.message)
        elif frequency:
            analysis = forest._analysis
            assert isinstance(analysis, CoreAnalysis)
            graph, steps = analysis.forest.graph, analysis.forest.steps
            used = ((n, steps.steps[n].clause) for n in {n for r in graph.edges for n in r[::3]})
            # Tagged words are parsed with copies of the clauses, and with some that have no weight.
            own = ((n, steps.rcg.originals.get(c, c)) for n, c in used if c is not None)
            clauses = {label: clause for label, clause in own if clause < len(rcg.clauses)}
            yield Example(graph, clauses, frequency, forest.sentence)


def trained(
    rcg: Rcg, data: Sequence[Example], rounds: int, on_round: Callable[[int, float], object]
) -> list[float]:
    """The clauses' weights, which add up to 1 for each predicate."""
    heads = [clause.head.predicate for clause in rcg.clauses]
    given = [1.0 if clause.weight is None else clause.weight for clause in rcg.clauses]
    weights = _normalised(heads, given, given)
    possible = []
    for example in data:
        if math.isfinite(_sums(example, weights).total):
            possible.append(example)
        else:
            _log.warning("%s is skipped: its parses have the weight 0", example.sentence)
    if not possible:
        raise UsageError("no sentence has a parse, so there is nothing to train on")
    for done in range(rounds + 1):
        counts, likelihood = [0.0] * len(weights), 0.0
        for example in possible:
            sums = _sums(example, weights)
            likelihood += example.frequency * sums.total
            for label, uses in sums.label_uses().items() if done < rounds else ():
                if label in example.clauses:
                    counts[example.clauses[label]] += example.frequency * uses
        on_round(done, likelihood)
        weights = _normalised(heads, counts, weights)
    return weights


def _sums(example: Example, weights: Sequence[float]) -> Sums:
    costs: dict[int, float] = defaultdict(float)
    for label, clause in example.clauses.items():
        costs[label] = -math.log(weights[clause]) if weights[clause] else IMPOSSIBLE
    return Sums(example.graph, costs)


def _normalised(heads: list[str], counts: list[float], unused: list[float]) -> list[float]:
    """A predicate without any count keeps the weights that it has in `unused`."""
    totals: dict[str, float] = defaultdict(float)
    for head, count in zip(heads, counts, strict=True):
        totals[head] += count
    rows = zip(heads, counts, unused, strict=True)
    return [count / totals[head] if totals[head] else kept for head, count, kept in rows]
