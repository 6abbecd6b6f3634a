"""Expectation maximization. Weights change no forest, so each sentence is parsed once."""

import logging
import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

from horngram.core.errors import UsageError
from horngram.forest.hypergraph import Hypergraph
from horngram.forest.ranking import IMPOSSIBLE
from horngram.forest.sums import Sums
from horngram.formalisms.capabilities import Learns
from horngram.parsing.derivations import Derivations
from horngram.runtime.arguments import Sentence, words_of
from horngram.runtime.loaded import LoadedGrammar
from horngram.runtime.outcomes import Outcome
from horngram.runtime.rejections import message

_log = logging.getLogger("horngram")


class Example(NamedTuple):
    graph: Hypergraph
    parameters: dict[int, int]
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


def examples(
    grammar: LoadedGrammar, model: Learns, outcomes: Iterable[tuple[Outcome, float]]
) -> Iterator[Example]:
    for number, (outcome, frequency) in enumerate(outcomes, 1):
        sentence = " ".join(outcome.words)
        if not isinstance(outcome.analysis, Derivations):
            _log.warning(
                "sentence %d is skipped: %s: %s", number, sentence, message(grammar, outcome)
            )
        elif frequency:
            packed = outcome.analysis.forest
            graph, steps = packed.graph, packed.steps
            used = ((n, steps.steps[n].clause) for n in {n for r in graph.edges for n in r[::3]})
            chosen = ((n, model.parameter_of(steps.rcg, c)) for n, c in used if c is not None)
            numbers = {label: number for label, number in chosen if number is not None}
            yield Example(graph, numbers, frequency, sentence)


def trained(
    parameters: Sequence[tuple[Hashable, float | None]],
    data: Sequence[Example],
    rounds: int,
    on_round: Callable[[int, float], object],
) -> list[float]:
    """The parameters' weights, which add up to 1 in each group."""
    groups = [group for group, _ in parameters]
    given = [1.0 if weight is None else weight for _, weight in parameters]
    weights = _normalised(groups, given, given)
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
                if label in example.parameters:
                    counts[example.parameters[label]] += example.frequency * uses
        on_round(done, likelihood)
        weights = _normalised(groups, counts, weights)
    return weights


def _sums(example: Example, weights: Sequence[float]) -> Sums:
    costs: dict[int, float] = defaultdict(float)
    for label, number in example.parameters.items():
        costs[label] = -math.log(weights[number]) if weights[number] else IMPOSSIBLE
    return Sums(example.graph, costs)


def _normalised(groups: list[Hashable], counts: list[float], unused: list[float]) -> list[float]:
    """A group without any count keeps the weights that it has in `unused`."""
    totals: dict[Hashable, float] = defaultdict(float)
    for group, count in zip(groups, counts, strict=True):
        totals[group] += count
    rows = zip(groups, counts, unused, strict=True)
    return [count / totals[group] if totals[group] else kept for group, count, kept in rows]
