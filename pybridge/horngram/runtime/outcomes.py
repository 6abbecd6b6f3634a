"""What came of parsing a sentence, alone or in a batch."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from horngram.core.bounds.budget import Budget
from horngram.core.errors import HorngramError, LimitError
from horngram.parsing.base import Analysis
from horngram.runtime.loaded import LoadedGrammar

if TYPE_CHECKING:
    from concurrent.futures import Executor


class Outcome(NamedTuple):
    words: Sequence[str]
    analysis: Analysis | HorngramError
    """An error only in a batch."""
    budget: Budget
    """What the search has left for later questions."""


def parsed(grammar: LoadedGrammar, words: Sequence[str], timeout: float | None = None) -> Outcome:
    return _analysed(grammar, words, *grammar.search(words, timeout))


def parsed_in_order(
    grammar: LoadedGrammar,
    sentences: Iterable[Sequence[str]],
    jobs: int,
    executor: "Executor | None",
    timeout: float | None,
) -> Iterator[Outcome]:
    from horngram.runtime.batches import in_order

    def outcome(words: Sequence[str], result: tuple[object, Budget] | HorngramError) -> Outcome:
        if isinstance(result, HorngramError):
            return Outcome(words, result, Budget())
        try:
            return _analysed(grammar, words, *result)
        except LimitError as error:
            return Outcome(words, error, Budget())

    seconds = Budget(timeout).seconds
    results = in_order(grammar, LoadedGrammar.search, sentences, seconds, jobs, executor)
    return (outcome(*pair) for pair in results)


def _analysed(
    grammar: LoadedGrammar, words: Sequence[str], found: object, budget: Budget
) -> Outcome:
    return Outcome(words, budget.run(grammar.analysis, words, found), budget)
