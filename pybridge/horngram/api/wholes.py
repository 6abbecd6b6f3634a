"""The whole forest for front ends, which keep to the witness where that forest is out of reach."""

from contextlib import suppress

from horngram.api.forest import Forest
from horngram.core.bounds import effort
from horngram.core.errors import UsageError

_STEPS = 20_000_000


def whole_if_small(forest: Forest, steps: int = _STEPS) -> tuple[Forest, int | float | None]:
    """A problem for the solver, such as an exact cover, has witnesses but no forest that fits.

    The number of parses may be known even so.
    """
    if (count := forest.count) is None:
        with suppress(effort.EffortError, UsageError):
            whole = forest.whole()
            count = effort.within(steps, lambda: whole.count)
            effort.within(steps, whole.best)
            return whole, count
    return forest, count
