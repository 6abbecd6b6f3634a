"""The sentences that express one semantics."""

from collections.abc import Iterator

from horngram.formalisms.base import Realized


class Realization(Iterator[str]):
    """Yields each sentence once, lazily, in the same order on every run.

    It is true if there is any. If not, `uncovered` has the literals that nothing covers.
    """

    def __init__(self, realized: Realized) -> None:
        self._found, self._sentences, self.uncovered = realized

    def __bool__(self) -> bool:
        return self._found

    def __next__(self) -> str:
        return next(self._sentences)
