"""Runs one function of a grammar over many inputs, here or in workers, in input order.

A task names its grammar by a token. A worker that has not met the token says so, and the task is
sent again with the grammar. So any executor works, and the grammar travels about once a worker.
"""

import contextlib
import os
import pickle
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

from horngram.core.bounds.sizes import TOO_DEEP
from horngram.core.errors import HorngramError, LimitError, UsageError
from horngram.core.numbers import plain_number
from horngram.engine.workers import WorkerPool

Grammar = TypeVar("Grammar")
Item = TypeVar("Item")
Settings = TypeVar("Settings")
Result = TypeVar("Result")

_TASKS_PER_WORKER = 16
_GRAMMARS_KEPT = 4
_grammars: dict[str, Any] = {}


def in_order(
    grammar: Grammar,
    work: Callable[[Grammar, Item, Settings], Result],
    items: Iterable[Item],
    settings: Settings,
    jobs: int,
    executor: Executor | None = None,
) -> Iterator[tuple[Item, Result | HorngramError]]:
    """Each item with its result, or with the error that it met."""
    jobs = plain_number(jobs)
    if not isinstance(jobs, int) or jobs < 1:
        raise UsageError(f"the number of jobs must be 1 or more, not {jobs!r}")
    job = _Job(os.urandom(16).hex(), work, settings)
    if jobs == 1 and executor is None:
        return ((item, job.attempt(grammar, item)) for item in items)
    batch = _Batch(job, pickle.dumps(grammar, pickle.HIGHEST_PROTOCOL))
    if executor is None:
        return batch.in_own_workers(items, jobs)
    return batch.in_executor(items, executor, max(jobs, os.cpu_count() or 1))


class _SendAgain:
    """The worker lacks the grammar, or the executor mislaid the result."""


class _Job(NamedTuple, Generic[Item, Settings, Result]):
    token: str
    work: Callable[[Any, Item, Settings], Result]
    settings: Settings

    def attempt(self, grammar: object, item: Item) -> Result | HorngramError:
        try:
            return self.work(grammar, item, self.settings)
        except HorngramError as error:
            return error
        except RecursionError:
            return LimitError(TOO_DEEP)
        except MemoryError:
            return LimitError("gave up: out of memory")

    def in_worker(self, item: Item, payload: bytes | None) -> Result | HorngramError | _SendAgain:
        if self.token not in _grammars and payload is not None:
            _learn_grammar(self.token, payload)
        grammar = _grammars.get(self.token)
        return _SendAgain() if grammar is None else self.attempt(grammar, item)


def _learn_grammar(token: str, payload: bytes) -> None:
    _grammars[token] = pickle.loads(payload)
    for old in list(_grammars)[:-_GRAMMARS_KEPT]:
        _grammars.pop(old, None)


class _Batch(Generic[Item, Settings, Result]):
    def __init__(self, job: _Job[Item, Settings, Result], payload: bytes) -> None:
        self._job = job
        self._payload = payload
        self._pending: deque[tuple[Item, Future[Result | HorngramError | _SendAgain]]] = deque()

    def in_own_workers(
        self, items: Iterable[Item], jobs: int
    ) -> Iterator[tuple[Item, Result | HorngramError]]:
        pool = WorkerPool(jobs, partial(_learn_grammar, self._job.token, self._payload))
        with contextlib.closing(pool):
            yield from self.in_executor(items, pool, jobs)

    def in_executor(
        self, items: Iterable[Item], executor: Executor, jobs: int
    ) -> Iterator[tuple[Item, Result | HorngramError]]:
        pending = self._pending
        try:
            faults: list[HorngramError] = []
            for item in _up_to_a_fault(items, faults):
                pending.append((item, self._submit(executor, item, None)))
                while pending and (len(pending) > _TASKS_PER_WORKER * jobs or pending[0][1].done()):
                    yield self._first_result(executor)
            while pending:
                yield self._first_result(executor)
            if faults:
                raise faults[0]
        finally:
            for _, future in pending:
                future.cancel()
            _grammars.pop(self._job.token, None)

    def _first_result(self, executor: Executor) -> tuple[Item, Result | HorngramError]:
        item, future = self._pending.popleft()
        result = _outcome(future)
        if isinstance(result, _SendAgain):
            result = _outcome(self._submit(executor, item, self._payload), is_last_try=True)
            for place, (other, waiting) in enumerate(list(self._pending)):
                if waiting.done() and isinstance(_outcome(waiting), _SendAgain):
                    self._pending[place] = (other, self._submit(executor, other, None))
        assert not isinstance(result, _SendAgain)
        return item, result

    def _submit(
        self, executor: Executor, item: Item, payload: bytes | None
    ) -> Future[Result | HorngramError | _SendAgain]:
        try:
            return executor.submit(self._job.in_worker, item, payload)
        except BrokenExecutor as error:
            future: Future[Result | HorngramError | _SendAgain] = Future()
            future.set_exception(error)
            return future


def _up_to_a_fault(items: Iterable[Item], faults: list[HorngramError]) -> Iterator[Item]:
    """Input that cannot be read ends a batch, but only after the results that came before it."""
    try:
        yield from items
    except HorngramError as error:
        faults.append(error)


def _outcome(future: Future[Result], is_last_try: bool = False) -> Result | LimitError | _SendAgain:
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
