"""Keeps the grammars of Prolog's modules, and hands out answers as prolog/goals/client.pl asks."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from horngram.api.goals.relations import Answer, Relations
from horngram.core.bounds.budget import Budget
from horngram.core.bounds.sizes import TOO_DEEP
from horngram.core.errors import HorngramError, InconsistentGrammarError, LimitError, UsageError
from horngram.core.prolog.compounds import Compound, written
from horngram.core.prolog.text import atom
from horngram.engine.modules import CodeModule, Module, PrologText
from horngram.engine.query import answers
from horngram.formalisms.base import Options
from horngram.formats.dcg.model import DcgModel
from horngram.runtime.bundled import locate
from horngram.runtime.loaded import LoadedGrammar
from horngram.runtime.stages import FileStages, Stages

_LARGEST_BATCH = 256
_WITHOUT_GRAMMAR: dict[str, list[Answer]] = {"dcg_code": [[[]]], "nonterminals": []}
"""phrase/2 is there from the start, for a goal that loads a DCG and goes on to call it."""


@dataclass
class Workspace:
    """What stays between the queries to one grammar, or for the whole of a shell."""

    allow_prolog: bool
    loaded: dict[str, LoadedGrammar] = field(default_factory=dict)
    """By module."""
    is_shell: bool = False


@dataclass
class _Question:
    answers: Iterator[Answer]
    is_finite: bool
    """If not, an answer that is not asked for yet may never come."""
    looks_ahead: bool = True
    batch: int = 1


class Service:
    def __init__(self, workspace: Workspace, grammar: LoadedGrammar | None = None) -> None:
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
            found = Budget().run(list, islice(question.answers, wanted))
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
        if name == "code":
            return _Question(self._load_code(), True)
        loaded = self._workspace.loaded
        grammar = next((loaded[m] for m in modules if m in loaded), self._grammar)
        if grammar is None and name in _WITHOUT_GRAMMAR:
            return _Question(iter(_WITHOUT_GRAMMAR[name]), True)
        if grammar is None:
            raise UsageError("no grammar is loaded; try load_grammar(english)")
        # A second parse costs as much as the first, and a query from Python has no toplevel.
        is_costly = self._grammar is not None and name in ("parse", "described")
        found, is_finite = Relations(grammar).answers(name, arguments)
        if grammar.model.runs_code:
            found = _sharing_code(grammar, found)
        return _Question(found, is_finite, looks_ahead=not is_costly)

    def _load_code(self) -> Iterator[Answer]:
        """So that it is there for the shell's first goal."""
        for grammar in self._workspace.loaded.values():
            if grammar.load_code():
                _ = grammar.parser
        yield []

    def _load(self, module: str, file: str) -> Iterator[Answer]:
        path = locate(os.path.expanduser(file))  # noqa: PTH111
        self._keep(
            module, FileStages(path, Options(allow_prolog=self._workspace.allow_prolog or None))
        )
        yield []

    def _make(self) -> Iterator[Answer]:
        for module, grammar in list(self._workspace.loaded.items()):
            if stages := grammar.stages.edited():
                self._keep(module, stages)
                yield [str(stages.path)]

    def _keep(self, module: str, stages: Stages) -> None:
        """A faulty grammar leaves the one before it in place."""
        grammar = LoadedGrammar(stages, CodeModule(module) if self._workspace.is_shell else None)
        _ = grammar.parser
        if self._workspace.is_shell:
            grammar.load_code()
        self._workspace.loaded[module] = grammar


def _sharing_code(grammar: LoadedGrammar, found: Iterator[Answer]) -> Iterator[Answer]:
    while True:
        with grammar.sharing_code():
            answer = next(found, None)
        if answer is None:
            return
        yield answer


def query(
    grammar: LoadedGrammar, goal: str, bindings: Mapping[str, object]
) -> Iterator[dict[str, Any]]:
    """The clauses that the user's goals add stay in a module of the grammar's."""
    module = grammar.kept(query, lambda: Module(PrologText("goals", "")))
    workspace = grammar.kept(
        Workspace, lambda: Workspace(bool(grammar.stages.options.allow_prolog))
    )
    name = module.name
    is_dcg = isinstance(grammar.model, DcgModel)
    if grammar.load_code() or is_dcg:
        name = grammar.code.name
        grammar.kept(CodeModule, lambda: grammar.code.offer_goals(module))
    if is_dcg:
        offer, reply = f"horngram_nonterminals:offer_dcg({name})", Service(workspace, grammar).reply
        grammar.kept(DcgModel, lambda: list(answers(name, offer, {}, reply)))
    return answers(name, goal, bindings, Service(workspace, grammar).reply)
