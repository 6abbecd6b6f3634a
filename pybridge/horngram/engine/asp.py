"""Runs clingo through its Python API.

Its grounder cannot be interrupted, so it runs in a worker process that a limit or Ctrl-C ends.
Programs show only integers and tuples of them, which come back as lists.
"""

import json
import logging
import os
import re
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import BrokenExecutor
from functools import cache
from typing import Any

from horngram.core.bounds import effort, memory
from horngram.core.errors import EngineError, LimitError
from horngram.core.resources import folder
from horngram.engine.workers import Worker

progress = logging.getLogger("horngram.progress")
_FIRST_REPORT_SECONDS = 2
_REPORT_SECONDS = 5
_STEPS_OF_A_CONFLICT = 500
# Taking a move rules out many others, and leaving one out says little. This was the quickest of
# ten settings on exact covers and partitions.
_SEARCH = ("--configuration=crafty", "--sign-def=pos")
_idle: list[Worker] = []
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)

Model = list[Any]


@cache
def encoding(name: str) -> str:
    return (folder("asp") / f"{name}.lp").read_text(encoding="utf-8")


def facts(name: str, rows: Iterable[Iterable[object]]) -> str:
    return "".join([f"{name}({','.join(map(str, row))}).\n" for row in rows])


def warm_up() -> None:
    if not _idle:
        model("", "starting")


def model(program: str, doing: str) -> Model | None:
    """What one answer set shows; None if there is none."""
    return next(each_model(program, doing), None)


def each_model(program: str, doing: str, best: bool = False) -> Iterator[Model]:
    """The answer sets that differ in what is projected, or else in what is shown; or a best one."""
    began, next_report = time.monotonic(), _FIRST_REPORT_SECONDS

    def tick() -> None:
        nonlocal next_report
        if worker.resident_bytes > memory.ceiling():
            raise memory.exhausted("clingo", "memory")
        if time.monotonic() - began >= next_report:
            progress.info("clingo has been %s for %d s", doing, next_report)
            next_report += _REPORT_SECONDS

    effort.spend(len(program))
    try:
        worker = _idle.pop()
    except IndexError:
        worker = Worker()
    try:
        result = worker.call(_first, program, best, effort.steps_left(), tick=tick)
        while result is not None:
            if isinstance(result, Exception):
                raise result
            yield [term for piece in result for term in json.loads(piece)]
            began, next_report = time.monotonic(), _FIRST_REPORT_SECONDS
            result = worker.call(_next, tick=tick)
    except BrokenExecutor:
        raise LimitError("gave up: clingo died, perhaps for lack of memory") from None
    finally:
        if worker.close.alive:
            _idle.append(worker)


_TO_JSON = str.maketrans("() ", "[],")
_search: list[Iterator[list[str] | Exception]] = []
"""In a worker, the one that is under way."""


def _json_pieces(model: str) -> list[str]:
    """In pieces, so that a timeout can end the reading of a huge one."""
    pieces = re.findall(r"\S.{0,200000}\S*", model.replace(",)", ")"))
    return [f"[{piece.rstrip().translate(_TO_JSON)}]" for piece in pieces]


def _first(program: str, best: bool, steps: int | None) -> list[str] | Exception | None:
    _search[:] = [_solve(program, best, steps)]
    return _next()


def _next() -> list[str] | Exception | None:
    return next(_search[0], None)


def _solve(program: str, best: bool, steps: int | None) -> Iterator[list[str] | Exception]:
    import clingo

    messages: list[str] = []
    # Proving that nothing is cheaper is what takes time, and unsatisfiable cores do that best.
    mode = ["--opt-mode=optN", "--opt-strategy=usc,oll,7"] if best else ["--project=auto"]
    mode += [] if steps is None else [f"--solve-limit={1 + steps // _STEPS_OF_A_CONFLICT}"]
    try:
        control = clingo.Control(
            ["1" if best else "0", "--warn=none", *_SEARCH, *mode],
            logger=lambda _, message: messages.append(message),
        )
        control.add(program)
        control.ground([("base", [])])
        with control.solve(yield_=True) as handle:
            for found in handle:
                if found.optimality_proven or not found.cost:
                    yield _json_pieces(str(found))
            if steps is not None and not handle.get().exhausted:
                yield effort.EffortError()
    except MemoryError:
        yield LimitError("gave up: clingo ran out of memory")
    except RuntimeError as error:
        yield EngineError(f"clingo failed: {' '.join(messages) or error}")
