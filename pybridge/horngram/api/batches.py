"""Runs one function of a grammar over many sentences, here or in workers, in input order.

A task names its grammar by a token. A worker that has not met the token says so, and the task is
sent again with the grammar. So any executor works, and the grammar travels about once a worker.
"""

import os
import pickle
import signal
import uuid
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from typing import Any, NamedTuple

from horngram.core.errors import HorngramError, LimitError, UsageError

Work = Callable[[Any, list[str], Any], Any]
"""Takes a grammar, a sentence's words and the batch's settings."""

_TASKS_PER_WORKER = 16
_GRAMMARS_KEPT = 4
_grammars: dict[str, Any] = {}


def in_order(
    grammar: Any,
    work: Work,
    sentences: Iterable[list[str]],
    settings: Any,
    jobs: int,
    executor: Executor | None = None,
) -> Iterator[tuple[list[str], Any]]:
    """Each sentence with its result, or with the `HorngramError` that it met."""
    if not isinstance(jobs, int) or jobs < 1:
        raise UsageError(f"the number of jobs must be 1 or more, not {jobs!r}")
    if jobs == 1 and executor is None:
        return ((words, _attempt(grammar, work, words, settings)) for words in sentences)
    return _Batch(grammar, work, settings, jobs, executor).run(sentences)


def _attempt(grammar: Any, work: Work, words: list[str], settings: Any) -> Any:
    try:
        return work(grammar, words, settings)
    except HorngramError as error:
        return error
    except MemoryError:
        return LimitError("gave up: out of memory")


class _Task(NamedTuple):
    token: str
    work: Work
    words: list[str]
    settings: Any


class _UnknownGrammar(NamedTuple):
    token: str


def _run_task(task: _Task, payload: bytes | None) -> Any:
    grammar = _grammars.get(task.token)
    if grammar is None:
        if payload is None:
            return _UnknownGrammar(task.token)
        grammar = _grammars[task.token] = pickle.loads(payload)
        for token in list(_grammars)[:-_GRAMMARS_KEPT]:
            _grammars.pop(token, None)
    return _attempt(grammar, task.work, task.words, task.settings)


def _prepare_worker(token: str, payload: bytes) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent ends its workers.
    _grammars[token] = pickle.loads(payload)


class _Batch:
    def __init__(
        self, grammar: Any, work: Work, settings: Any, jobs: int, executor: Executor | None
    ) -> None:
        self._task = _Task(uuid.uuid4().hex, work, [], settings)
        self._payload = pickle.dumps(grammar, pickle.HIGHEST_PROTOCOL)
        self._jobs = jobs
        self._owns_executor = executor is None
        self._executor: Any = executor
        self._window = _TASKS_PER_WORKER * (jobs if jobs > 1 else os.cpu_count() or 1)
        self._pending: deque[tuple[_Task, Future[Any]]] = deque()

    def run(self, sentences: Iterable[list[str]]) -> Iterator[tuple[list[str], Any]]:
        if self._owns_executor:
            self._open_pool()
        try:
            for words in sentences:
                task = self._task._replace(words=words)
                self._pending.append((task, self._submit(task)))
                while self._pending and (
                    len(self._pending) >= self._window or self._pending[0][1].done()
                ):
                    yield self._next()
            while self._pending:
                yield self._next()
        finally:
            if self._owns_executor:
                self._executor.shutdown(kill_workers=True)
            else:
                for _, future in self._pending:
                    future.cancel()
            _grammars.pop(self._task.token, None)

    def _open_pool(self) -> None:
        # Unlike the standard pool, loky does not import the caller's main module again.
        from loky import ProcessPoolExecutor

        arguments = (self._task.token, self._payload)
        self._executor = ProcessPoolExecutor(
            self._jobs, initializer=_prepare_worker, initargs=arguments
        )

    def _submit(self, task: _Task, payload: bytes | None = None) -> Future[Any]:
        try:
            future: Future[Any] = self._executor.submit(_run_task, task, payload)
        except BrokenExecutor as error:
            future = Future()
            future.set_exception(error)
        return future

    def _next(self) -> tuple[list[str], Any]:
        task, future = self._pending.popleft()
        try:
            result = future.result()
            if isinstance(result, _UnknownGrammar):
                result = self._submit(task, self._payload).result()
                self._send_again(lambda f: f.done() and isinstance(f.result(), _UnknownGrammar))
        except BrokenExecutor:
            result = self._after_crash(task) if self._owns_executor else _crashed()
        return task.words, result

    def _after_crash(self, task: _Task) -> Any:
        """Any of the open tasks may be to blame, so this one runs again alone."""
        self._executor.shutdown(kill_workers=True)
        self._open_pool()
        try:
            result = self._submit(task).result()
        except BrokenExecutor:
            self._executor.shutdown(kill_workers=True)
            self._open_pool()
            result = _crashed()
        self._send_again(lambda future: not future.done() or future.exception() is not None)
        return result

    def _send_again(self, needed: Callable[[Future[Any]], bool]) -> None:
        self._pending = deque(
            (task, self._submit(task) if needed(future) else future)
            for task, future in self._pending
        )


def _crashed() -> LimitError:
    return LimitError("gave up: the worker process died, perhaps for lack of memory")
