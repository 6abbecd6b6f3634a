"""Runs one function of a grammar over many sentences, here or in workers, in input order.

A task names its grammar by a token. A worker that has not met the token says so, and the task is
sent again with the grammar. So any executor works, and the grammar travels about once a worker.
"""

import contextlib
import os
import pickle
import uuid
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from typing import Any, NamedTuple, TypeVar

from horngram.core.bounds.sizes import TOO_DEEP
from horngram.core.errors import HorngramError, LimitError, UsageError
from horngram.engine.workers import WorkerPool

Item = TypeVar("Item")
Work = Callable[[Any, Any, Any], Any]
"""Takes a grammar, a sentence and the batch's settings."""
Results = Iterator[tuple[Item, Any]]

_TASKS_PER_WORKER = 16
_GRAMMARS_KEPT = 4
_grammars: dict[str, Any] = {}


def in_order(
    grammar: Any,
    work: Work,
    sentences: Iterable[Item],
    settings: Any,
    jobs: int,
    executor: Executor | None = None,
) -> Results[Item]:
    """Each sentence with its result, or with the `HorngramError` that it met."""
    if not isinstance(jobs, int) or jobs < 1:
        raise UsageError(f"the number of jobs must be 1 or more, not {jobs!r}")
    if jobs == 1 and executor is None:
        return ((words, _attempt(grammar, work, words, settings)) for words in sentences)
    batch = _Batch(grammar, work, settings)
    if executor is None:
        return batch.in_own_workers(sentences, jobs)
    return batch.in_executor(sentences, executor, max(jobs, os.cpu_count() or 1))


def _attempt(grammar: Any, work: Work, words: Any, settings: Any) -> Any:
    try:
        return work(grammar, words, settings)
    except HorngramError as error:
        return error
    except RecursionError:
        return LimitError(TOO_DEEP)
    except MemoryError:
        return LimitError("gave up: out of memory")


class _Task(NamedTuple):
    token: str
    work: Work
    words: Any
    settings: Any


class _SendAgain:
    """The worker lacks the grammar, or the executor mislaid the result."""


def _run_task(task: _Task, payload: bytes | None) -> Any:
    if task.token not in _grammars and payload is not None:
        _learn_grammar(task.token, payload)
    grammar = _grammars.get(task.token)
    if grammar is None:
        return _SendAgain()
    return _attempt(grammar, task.work, task.words, task.settings)


def _learn_grammar(token: str, payload: bytes) -> None:
    _grammars[token] = pickle.loads(payload)
    for old in list(_grammars)[:-_GRAMMARS_KEPT]:
        _grammars.pop(old, None)


class _Batch:
    def __init__(self, grammar: Any, work: Work, settings: Any) -> None:
        self._task = _Task(uuid.uuid4().hex, work, [], settings)
        self._payload = pickle.dumps(grammar, pickle.HIGHEST_PROTOCOL)

    def in_own_workers(self, sentences: Iterable[Item], jobs: int) -> Results[Item]:
        pool = WorkerPool(jobs, (_learn_grammar, self._task.token, self._payload))
        with contextlib.closing(pool):
            yield from self.in_executor(sentences, pool, jobs)

    def in_executor(
        self, sentences: Iterable[Item], executor: Executor, jobs: int
    ) -> Results[Item]:
        pending: deque[tuple[_Task, Future[Any]]] = deque()
        try:
            faults: list[HorngramError] = []
            for words in _up_to_a_fault(sentences, faults):
                task = self._task._replace(words=words)
                pending.append((task, _submit(executor, task, None)))
                while pending and (len(pending) > _TASKS_PER_WORKER * jobs or pending[0][1].done()):
                    yield self._first_result(pending, executor)
            while pending:
                yield self._first_result(pending, executor)
            if faults:
                raise faults[0]
        finally:
            for _, future in pending:
                future.cancel()
            _grammars.pop(self._task.token, None)

    def _first_result(
        self, pending: deque[tuple[_Task, Future[Any]]], executor: Executor
    ) -> tuple[Any, Any]:
        task, future = pending.popleft()
        result = _outcome(future)
        if isinstance(result, _SendAgain):
            result = _outcome(_submit(executor, task, self._payload), is_last_try=True)
            for place, (other, waiting) in enumerate(list(pending)):
                if waiting.done() and isinstance(_outcome(waiting), _SendAgain):
                    pending[place] = (other, _submit(executor, other, None))
        return task.words, result


def _up_to_a_fault(sentences: Iterable[Item], faults: list[HorngramError]) -> Iterator[Item]:
    """Input that cannot be read ends a batch, but only after the results that came before it."""
    try:
        yield from sentences
    except HorngramError as error:
        faults.append(error)


def _submit(executor: Executor, task: _Task, payload: bytes | None) -> Future[Any]:
    try:
        return executor.submit(_run_task, task, payload)
    except BrokenExecutor as error:
        future: Future[Any] = Future()
        future.set_exception(error)
        return future


def _outcome(future: Future[Any], is_last_try: bool = False) -> Any:
    try:
        return future.result()
    except Exception as error:
        # Dask has an error of its own, and is not imported for it.
        if isinstance(error, BrokenExecutor) or type(error).__name__ == "KilledWorker":
            return LimitError("gave up: the worker process died, perhaps for lack of memory")
        if is_last_try:
            raise
        # Dask garbles a result whose worker dies just as it is fetched.
        return _SendAgain()
