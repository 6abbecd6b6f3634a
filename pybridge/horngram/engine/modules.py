"""A Prolog module for each loaded grammar, emptied and used again when the grammar is collected."""

import weakref
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import count
from typing import NamedTuple

from horngram.core.prolog.text import atom, listing
from horngram.engine.session import session

_numbers = count()
_free: dict[str, list[str]] = defaultdict(list)
_code: ContextVar["CodeModule | None"] = ContextVar("code", default=None)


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
        code = _code.get() if text.strategy == "tabled" else None
        clauses = f"code_module({atom(code.name)}).\n{text.clauses}" if code else text.clauses
        session.call(
            "server", f"load({self.name},{text.strategy},Input)", clauses, is_counted=False
        )

    def add(self, clauses: str) -> None:
        session.call("server", f"add({self.name},Input)", clauses, is_counted=False)

    def __str__(self) -> str:
        return self.name


class CodeModule:
    """Where a grammar's goals in braces run, whichever of its parsers calls them.

    The user's goals run there too. It is not used again, as its predicates cannot all be removed.
    """

    def __init__(self, name: str | None = None) -> None:
        self.name = name or f"code_{next(_numbers)}"
        self._is_loaded = False

    @contextmanager
    def shared(self) -> Iterator[None]:
        """With the modules that are made meanwhile."""
        token = _code.set(self)
        try:
            yield
        finally:
            _code.reset(token)

    def load(self, files: Sequence[tuple[str, str]]) -> None:
        """Once. Each has its name and its text."""
        if not self._is_loaded:
            texts = listing(f"{atom(file)}-{atom(text)}" for file, text in files)
            request = f"load_texts({atom(self.name)},{texts})"
            session.call("user_code", request, is_counted=False)
            self._is_loaded = True

    def offer_goals(self, workspace: Module) -> None:
        session.call("user_code", f"offer_goals({atom(self.name)},{workspace})")


def _release(name: str, strategy: str) -> None:
    session.defer("server", f"unload({name})")
    _free[strategy].append(name)
