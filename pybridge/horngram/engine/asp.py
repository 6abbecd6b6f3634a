"""Runs clingo through its Python API.

Its grounder cannot be interrupted, so it runs in a worker process that a limit or Ctrl-C ends.
Programs show only integers and tuples of them, which come back as lists.
"""

import json
import logging
import os
import re
import time
from collections.abc import Iterable
from concurrent.futures import BrokenExecutor
from functools import cache
from typing import Any

from horngram.core.bounds import memory
from horngram.core.errors import EngineError, LimitError
from horngram.core.resources import folder
from horngram.engine.workers import Worker

progress = logging.getLogger("horngram.progress")
_FIRST_REPORT_SECONDS = 2
_REPORT_SECONDS = 5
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
        models("", "starting")


def model(program: str, doing: str) -> Model | None:
    """What one answer set shows; None if there is none."""
    found = models(program, doing, most=1)
    return found[0] if found else None


def models(program: str, doing: str, most: int = 0) -> list[Model]:
    """Up to `most` answer sets that show different things; all of them for 0."""
    began = time.monotonic()
    next_report = _FIRST_REPORT_SECONDS

    def tick() -> None:
        nonlocal next_report
        if worker.resident_bytes > memory.ceiling():
            raise memory.exhausted("clingo", "memory")
        if time.monotonic() - began >= next_report:
            progress.info("clingo has been %s for %d s", doing, next_report)
            next_report += _REPORT_SECONDS

    try:
        worker = _idle.pop()
    except IndexError:
        worker = Worker()
    try:
        result = worker.call(_solve, program, most, tick=tick)
    except BrokenExecutor:
        raise LimitError("gave up: clingo died, perhaps for lack of memory") from None
    _idle.append(worker)
    if isinstance(result, Exception):
        raise result
    return [[term for piece in pieces for term in json.loads(piece)] for pieces in result]


_TO_JSON = str.maketrans("() ", "[],")


def _json_pieces(model: str) -> list[str]:
    """In pieces, so that a timeout can end the reading of a huge one."""
    pieces = re.findall(r"\S.{0,200000}\S*", model.replace(",)", ")"))
    return [f"[{piece.rstrip().translate(_TO_JSON)}]" for piece in pieces]


def _solve(program: str, most: int) -> list[list[str]] | Exception:
    import clingo

    messages: list[str] = []
    try:
        control = clingo.Control(
            [str(most), "--warn=none", *(["--project=show"] if most != 1 else [])],
            logger=lambda _, message: messages.append(message),
        )
        control.add(program)
        control.ground([("base", [])])
        with control.solve(yield_=True) as handle:
            return [_json_pieces(str(found)) for found in handle]
    except MemoryError:
        return LimitError("gave up: clingo ran out of memory")
    except RuntimeError as error:
        return EngineError(f"clingo failed: {' '.join(messages) or error}")
