"""Expectation maximization. Weights change no forest, so each sentence is parsed once."""

import logging
import math
import time
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from horngram.core.bounds import effort
from horngram.core.bounds.budget import Budget
from horngram.core.errors import HorngramError, LimitError, TimeLimitError, UsageError
from horngram.core.text.source import Source
from horngram.forest.hypergraph import Hypergraph
from horngram.forest.ranking import IMPOSSIBLE
from horngram.forest.sums import Sums
from horngram.formalisms.capabilities import Learns, Parameter, offered
from horngram.formats.expansion.writing import with_patterns
from horngram.parsing.base import Analysis
from horngram.parsing.derivations import Derivations
from horngram.runtime import prefixes
from horngram.runtime.arguments import Sentence, words_of
from horngram.runtime.batches import in_order
from horngram.runtime.loaded import LoadedGrammar
from horngram.runtime.outcomes import Outcome
from horngram.runtime.rejections import message
from horngram.runtime.stages import Stages

if TYPE_CHECKING:
    from concurrent.futures import Executor

_log = logging.getLogger("horngram")
_STEPS_FOR_THE_TOTAL = 100_000_000
_ROUNDING = 1e-7


class Example(NamedTuple):
    graph: Hypergraph
    parameters: dict[int, Sequence[int]]
    """By label, those whose product is its weight."""
    frequency: float
    sentence: str


class Settings(NamedTuple):
    rounds: int
    jobs: int
    executor: "Executor | None"
    timeout: float | None
    on_progress: Callable[[int, int], object]
    on_round: Callable[[int, float], object]


def trained(
    grammar: LoadedGrammar,
    sentences: Iterable[Sentence | tuple[Sentence, float]],
    settings: Settings,
) -> LoadedGrammar:
    """The caller enforces the timeout; here it only tells workers when to stop."""
    model = offered(grammar.complete_model, Learns)
    parameters = model.parameters()
    given = [1.0 if p.weight is None else p.weight for p in parameters]
    weights = _normalised(parameters, given, given)
    data = _examples(grammar, model, list(_with_frequencies(sentences)), settings)
    possible = [example for example in data if _can_be_summed(example, weights)]
    if not possible:
        raise UsageError("every sentence was skipped, so there is nothing to train on")
    for done in range(settings.rounds):
        counts, likelihood = [0.0] * len(weights), 0.0
        for example in possible:
            logprob, uses = _expected(example, weights)
            likelihood += example.frequency * logprob
            for number, often in uses:
                counts[number] += example.frequency * often
        settings.on_round(done, likelihood)
        weights = _normalised(parameters, counts, weights)
    result = _with_weights(grammar, model, weights, 1.0)
    # After one round, a grammar whose derivations cannot fail has the total 1 (Chi and Geman).
    total = 1.0 if settings.rounds and not model.derivations_can_fail else _total(result)
    if total != 1:
        result = _with_weights(grammar, model, weights, total)
    logs = (e.frequency * (_sums(e, weights).total - math.log(total)) for e in possible)
    settings.on_round(settings.rounds, math.fsum(logs))
    return result


def _with_frequencies(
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


def _examples(
    grammar: LoadedGrammar,
    model: Learns,
    items: Sequence[tuple[list[str], float]],
    settings: Settings,
) -> Iterator[Example]:
    deadline = settings.timeout and time.time() + settings.timeout
    results = in_order(grammar, _searched, items, deadline, settings.jobs, settings.executor)
    for number, ((words, frequency), found) in enumerate(results, 1):
        analysis = found if isinstance(found, HorngramError) else _analysis(grammar, words, found)
        if isinstance(analysis, TimeLimitError):
            raise TimeLimitError(f"gave up after {settings.timeout:g} seconds")
        sentence = " ".join(words)
        if not isinstance(analysis, Derivations):
            reason = message(grammar, Outcome(words, analysis, Budget()))
            _log.warning("sentence %d is skipped: %s: %s", number, sentence, reason)
        elif frequency:
            graph, steps = analysis.forest.graph, analysis.forest.steps
            used = ((n, steps.steps[n].clause) for n in {n for r in graph.edges for n in r[::3]})
            numbers = {n: model.parameters_of(steps.rcg, c) for n, c in used if c is not None}
            yield Example(graph, numbers, frequency, sentence)
        settings.on_progress(number, len(items))


def _searched(
    grammar: LoadedGrammar, item: tuple[list[str], float], deadline: float | None
) -> object:
    """The wait for a worker cannot be interrupted, so the worker itself keeps the deadline."""
    return grammar.search(item[0], deadline and max(deadline - time.time(), 0.001))[0]


def _analysis(grammar: LoadedGrammar, words: list[str], found: object) -> Analysis | LimitError:
    try:
        return Budget().run(grammar.analysis, words, found)
    except LimitError as error:
        return error


def _can_be_summed(example: Example, weights: Sequence[float]) -> bool:
    total = _sums(example, weights).total
    if math.isinf(total):
        cause = "the sum over its parses diverges" if total > 0 else "its parses have the weight 0"
        _log.warning("%s is skipped: %s", example.sentence, cause)
    return math.isfinite(total)


def _expected(example: Example, weights: Sequence[float]) -> tuple[float, list[tuple[int, float]]]:
    """The log of a sentence's weight, and parameters with their expected uses in a parse."""
    sums = _sums(example, weights)
    if not math.isfinite(sums.total):
        raise UsageError(f"in training, the sum over the parses of {example.sentence} diverges")
    uses = sums.label_uses().items()
    return sums.total, [(n, often) for at, often in uses for n in example.parameters.get(at, ())]


def _sums(example: Example, weights: Sequence[float]) -> Sums:
    costs: dict[int, float] = defaultdict(float)
    for label, numbers in example.parameters.items():
        weight = math.prod([weights[number] for number in numbers])
        costs[label] = -math.log(weight) if weight else IMPOSSIBLE
    return Sums(example.graph, costs)


def _normalised(
    parameters: Sequence[Parameter], counts: list[float], unused: list[float]
) -> list[float]:
    """A group without any count keeps the weights that it has in `unused`."""
    totals: dict[Hashable, float] = defaultdict(float)
    for parameter, count in zip(parameters, counts, strict=True):
        totals[parameter.group] += count
    return [
        count / totals[group] / copies if totals[group] else kept
        for (group, _, copies), count, kept in zip(parameters, counts, unused, strict=True)
    ]


def _with_weights(
    grammar: LoadedGrammar, model: Learns, weights: Sequence[float], total: float
) -> LoadedGrammar:
    text, notation, options = model.with_weights(weights, total)
    text = with_patterns(text, notation, grammar.model.patterns)
    before = grammar.stages.options
    options = replace(options, engine=before.engine, allow_prolog=before.allow_prolog)
    result = LoadedGrammar(Stages(Source("<trained>", text), options, notation))
    _ = result.model  # What cannot be read back is an error now, and not in the user's file.
    return result


def _total(grammar: LoadedGrammar) -> float:
    """The weight of all sentences together, or 1 with a warning if that cannot be had."""
    _ = grammar.parser
    try:
        logprob = effort.within(_STEPS_FOR_THE_TOTAL, lambda: prefixes.empty(grammar).logprob())
    except LimitError:
        cause = "summing over all of them is too much work"
    except UsageError:
        cause = "this kind of grammar cannot be summed over all of them"
    else:
        if logprob is not None and 0 < math.exp(logprob) < math.inf:
            return math.exp(logprob) if abs(logprob) > _ROUNDING else 1.0
        cause = "their sum diverges, or is too small"
    _log.warning("the weights of the trained grammar's sentences may not add up to 1: %s", cause)
    return 1.0
