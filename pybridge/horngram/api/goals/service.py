"""Keeps the grammars of Prolog's modules, and hands out answers as prolog/goals/client.pl asks."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING, Any

from horngram.api.goals.relations import Answer, Relations
from horngram.core.bounds.sizes import TOO_DEEP
from horngram.core.errors import HorngramError, InconsistentGrammarError, LimitError, UsageError
from horngram.engine.query import Compound, written
from horngram.engine.terms import atom

if TYPE_CHECKING:
    from horngram.api.grammar import Grammar

_LARGEST_BATCH = 256


@dataclass
class Workspace:
    """What stays between the queries to one grammar, or for the whole of a shell."""

    allow_prolog: bool
    loaded: dict[str, "Grammar"] = field(default_factory=dict)
    """By module."""


@dataclass
class _Question:
    answers: Iterator[Answer]
    is_finite: bool
    """If not, an answer that is not asked for yet may never come."""
    looks_ahead: bool = True
    batch: int = 1


class Service:
    def __init__(self, workspace: Workspace, grammar: "Grammar | None" = None) -> None:
        """`grammar` is for the modules that have loaded none."""
        self._workspace, self._grammar = workspace, grammar
        self._open: dict[int, _Question] = {}

    def reply(self, message: Compound) -> str:
        request, abandoned = message.args
        for number in abandoned:
            self._open.pop(number, None)
        try:
            number, *asked = request.args
            question = self._question(*asked) if asked else self._open.pop(number)
            # An answer that has been looked ahead to spares the toplevel a choice point.
            wanted = question.batch + (question.is_finite and question.looks_ahead)
            found = list(islice(question.answers, wanted))
        except HorngramError as error:
            kinds = {LimitError: "limit", InconsistentGrammarError: "inconsistent"}
            kind = next((kinds[own] for own in type(error).__mro__ if own in kinds), "error")
            return f"failed({kind},{atom(str(error))})"
        except RecursionError:
            return f"failed(limit,{atom(TOO_DEEP)})"
        if len(found) < wanted:
            return f"last({written(found)})"
        if question.is_finite:
            question.batch = min(4 * question.batch, _LARGEST_BATCH)
        self._open[number] = question
        return f"more({written(found)})"

    def _question(self, modules: list[str], name: str, arguments: list[Any]) -> _Question:
        if name == "load":
            return _Question(self._load(modules[0], *arguments), True)
        if name == "make":
            return _Question(self._make(), False)
        loaded = self._workspace.loaded
        grammar = next((loaded[m] for m in modules if m in loaded), self._grammar)
        if grammar is None:
            raise UsageError("no grammar is loaded; try load_grammar(english)")
        # A second parse costs as much as the first, and a query from Python has no toplevel.
        is_costly = self._grammar is not None and name in ("parse", "described")
        return _Question(*Relations(grammar).answers(name, arguments), looks_ahead=not is_costly)

    def _load(self, module: str, file: str) -> Iterator[Answer]:
        from horngram.api.loading import load

        grammar = load(os.path.expanduser(file), allow_prolog=self._workspace.allow_prolog)  # noqa: PTH111
        self._workspace.loaded[module] = grammar
        yield []

    def _make(self) -> Iterator[Answer]:
        loaded = self._workspace.loaded
        for module, grammar in list(loaded.items()):
            if stages := grammar._stages.edited():
                fresh = type(grammar)(stages)
                _ = fresh._parser
                loaded[module] = fresh
                yield [str(stages.path)]
