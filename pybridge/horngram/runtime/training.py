"""Expectation maximization. Weights change no forest, so each sentence is parsed at most once."""

import logging
import math
import time
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple, cast

from horngram.core.bounds import effort
from horngram.core.bounds.budget import Budget
from horngram.core.errors import HorngramError, LimitError, TimeLimitError, UsageError
from horngram.core.numbers import plain_number
from horngram.core.text.source import Source
from horngram.formalisms.capabilities import Learns, Parameter, offered
from horngram.formats.expansion.writing import with_patterns
from horngram.parsing.base import Analysis
from horngram.parsing.derivations import Derivations
from horngram.runtime import prefixes
from horngram.runtime.arguments import Sentence, words_of
from horngram.runtime.batches import in_order
from horngram.runtime.expectations import InArrays, InForest, Weighting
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
    sums: InForest | InArrays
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
    weighting = Weighting(model, weights)
    possible = list(_examples(grammar, weighting, list(_with_frequencies(sentences)), settings))
    if not possible:
        raise UsageError("every sentence was skipped, so there is nothing to train on")
    for done in range(settings.rounds):
        counts, likelihood = [0.0] * len(weights), 0.0
        for example in possible:
            logprob, uses = example.sums.expected(weighting)
            if not math.isfinite(logprob):
                raise UsageError(
                    f"in training, the sum over the parses of {example.sentence} diverges"
                )
            likelihood += example.frequency * logprob
            for number, often in uses:
                counts[number] += example.frequency * often
        settings.on_round(done, likelihood)
        weights = _normalised(parameters, counts, weights)
        weighting = Weighting(model, weights)
    result = _with_weights(grammar, model, weights, 1.0)
    # After one round, a grammar whose derivations cannot fail has the total 1 (Chi and Geman).
    total = 1.0 if settings.rounds and not model.derivations_can_fail else _total(result)
    if total != 1:
        result = _with_weights(grammar, model, weights, total)
    logs = (e.frequency * (e.sums.total(weighting) - math.log(total)) for e in possible)
    settings.on_round(settings.rounds, math.fsum(logs))
    return result


def _with_frequencies(
    items: Iterable[Sentence | tuple[Sentence, float]],
) -> Iterator[tuple[list[str], float]]:
    if isinstance(items, str) or not isinstance(items, Iterable):
        raise UsageError(f"train takes a list of sentences, not {items!r}")
    for item in items:
        match item:
            case (sentence, number) if isinstance(frequency := plain_number(number), int | float):
                if not 0 <= frequency < math.inf:
                    raise UsageError(f"a frequency must be 0 or more, not {frequency!r}")
                yield words_of(sentence), frequency
            case _:
                yield words_of(cast(Sentence, item)), 1


def _examples(
    grammar: LoadedGrammar,
    weighting: Weighting,
    items: Sequence[tuple[list[str], float]],
    settings: Settings,
) -> Iterator[Example]:
    deadline = settings.timeout and time.time() + settings.timeout
    results = in_order(grammar, _searched, items, deadline, settings.jobs, settings.executor)
    for number, ((words, frequency), found) in enumerate(results, 1):
        sentence, sums = " ".join(words), _sums(grammar, weighting, words, found)
        if isinstance(sums, TimeLimitError):
            raise TimeLimitError(f"gave up after {settings.timeout:g} seconds")
        if isinstance(sums, Analysis | HorngramError):
            reason = message(grammar, Outcome(words, sums, Budget()))
            _log.warning("sentence %d is skipped: %s: %s", number, sentence, reason)
        elif frequency and (
            isinstance(sums, InArrays) or _can_be_summed(sums, sentence, weighting)
        ):
            yield Example(sums, frequency, sentence)
        settings.on_progress(number, len(items))


class _Dense:
    """The sentence is better summed over arrays than searched."""


def _searched(
    grammar: LoadedGrammar, item: tuple[list[str], float], deadline: float | None
) -> object:
    """The wait for a worker cannot be interrupted, so the worker itself keeps the deadline."""
    seconds = deadline and max(deadline - time.time(), 0.001)
    if Budget(seconds).run(grammar.dense, item[0]):
        return _Dense()
    return grammar.search(item[0], seconds)[0]


def _sums(
    grammar: LoadedGrammar, weighting: Weighting, words: list[str], found: object
) -> InForest | InArrays | Analysis | HorngramError:
    """Arrays only where their total is finite. Else the forest tells what is wrong."""
    if isinstance(found, HorngramError):
        return found
    try:
        return Budget().run(_summable, grammar, weighting, words, found)
    except LimitError as error:
        return error


def _summable(
    grammar: LoadedGrammar, weighting: Weighting, words: list[str], found: object
) -> InForest | InArrays | Analysis:
    if isinstance(found, _Dense):
        dense = grammar.dense(words)
        arrays = dense and InArrays(weighting.model, grammar, words, dense)
        if arrays and math.isfinite(arrays.total(weighting)):
            return arrays
        found, _ = grammar.search(words, None)
    analysis = grammar.analysis(words, found)
    return (
        InForest(weighting.model, analysis.forest)
        if isinstance(analysis, Derivations)
        else analysis
    )


def _can_be_summed(sums: InForest, sentence: str, weighting: Weighting) -> bool:
    total = sums.total(weighting)
    if math.isinf(total):
        cause = "the sum over its parses diverges" if total > 0 else "its parses have the weight 0"
        _log.warning("%s is skipped: %s", sentence, cause)
    return math.isfinite(total)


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
