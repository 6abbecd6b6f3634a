"""The kinds of finding that say why a sentence is rejected, and the bound on looking for them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeAlias

from horngram.core.bounds import effort
from horngram.core.errors import LimitError
from horngram.core.findings import Finding

UNKNOWN, CLASH, HINT = "unknown word", "clash", "hint"
NO_PIECE = Finding("no piece", "no stretch of the sentence is recognised by itself")
GAVE_UP = Finding("gave up", "a search for more causes gave up, as it would take too long")
STEPS = 10_000_000
"""For each search. That is about a second's work."""

Explainer: TypeAlias = Callable[[Sequence[str]], Iterator[Finding]]
"""From tokens to at least one reason. The quick ones come first, in case time runs out."""


def hint(text: str) -> Finding:
    return Finding(HINT, text)


def clash_finding(cause: str) -> Finding:
    return Finding(CLASH, f"it fails only because of features: {cause}")


def sought(search: Callable[[], Iterable[Finding]], steps: int = STEPS) -> list[Finding]:
    """What the search finds in so many steps, and GAVE_UP if it has not ended by then."""
    found: list[Finding] = []
    try:
        effort.within(steps, lambda: found.extend(search()))
    except (LimitError, RecursionError):
        found.append(GAVE_UP)
    return found
