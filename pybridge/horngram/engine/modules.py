"""A Prolog module for each loaded grammar, emptied and used again when the grammar is collected."""

import weakref
from collections import defaultdict
from itertools import count
from typing import NamedTuple

from horngram.engine.session import session

_numbers = count()
_free: dict[str, list[str]] = defaultdict(list)


class PrologText(NamedTuple):
    strategy: str
    """The file in prolog/ that runs the clauses."""
    clauses: str


class Module:
    def __init__(self, text: PrologText) -> None:
        try:
            self.name = _free[text.strategy].pop()
        except IndexError:
            self.name = f"grammar_{next(_numbers)}"
        weakref.finalize(self, _release, self.name, text.strategy)
        session.call(
            "server", f"load({self.name},{text.strategy},Input)", text.clauses, is_counted=False
        )

    def add(self, clauses: str) -> None:
        session.call("server", f"add({self.name},Input)", clauses, is_counted=False)

    def __str__(self) -> str:
        return self.name


def _release(name: str, strategy: str) -> None:
    session.defer("server", f"unload({name})")
    _free[strategy].append(name)
