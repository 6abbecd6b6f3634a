"""What came of parsing a sentence, alone or in a batch."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from horngram.core.automaton import Lattice
from horngram.core.bounds.budget import Budget
from horngram.core.errors import HorngramError, LimitError
from horngram.forest.scores import Scores
from horngram.parsing.base import Analysis
from horngram.parsing.scored import scored
from horngram.runtime import holes
from horngram.runtime.loaded import LoadedGrammar

if TYPE_CHECKING:
    from concurrent.futures import Executor


class Outcome(NamedTuple):
    words: Sequence[str]
    analysis: Analysis | HorngramError
    """An error only in a batch."""
    budget: Budget
    """What the search has left for later questions."""


def parsed(
    grammar: LoadedGrammar,
    given: Sequence[str] | Lattice,
    timeout: float | None = None,
    scores: Scores | None = None,
) -> Outcome:
    if not isinstance(given, Lattice):
        return Outcome(given, *grammar.parsed(given, timeout, scores))
    budget = Budget(timeout)
    analysis = budget.run(lambda: scored(holes.completions(grammar, given), scores))
    return Outcome(_words(given), analysis, budget)


def parsed_in_order(
    grammar: LoadedGrammar,
    sentences: Iterable[Sequence[str] | Lattice],
    jobs: int,
    executor: "Executor | None",
    timeout: float | None,
) -> Iterator[Outcome]:
    from horngram.runtime.batches import in_order

    def outcome(
        given: Sequence[str] | Lattice, result: tuple[object, Budget] | HorngramError | None
    ) -> Outcome:
        words = _words(given)
        if isinstance(result, HorngramError):
            return Outcome(words, result, Budget())
        try:
            if result is None:
                return parsed(grammar, given, seconds)
            return Outcome(words, result[1].run(grammar.analysis, words, result[0]), result[1])
        except LimitError as error:
            return Outcome(words, error, Budget())

    seconds = Budget(timeout).seconds
    results = in_order(grammar, _searched, sentences, seconds, jobs, executor)
    return (outcome(*pair) for pair in results)


def _searched(
    grammar: LoadedGrammar, given: Sequence[str] | Lattice, timeout: float | None
) -> tuple[object, Budget] | None:
    """A lattice's analysis holds its grammar, so it is not made in a worker."""
    return None if isinstance(given, Lattice) else grammar.search(given, timeout)


def _words(given: Sequence[str] | Lattice) -> Sequence[str]:
    return [arc[2] for arc in given.arcs] if isinstance(given, Lattice) else given
