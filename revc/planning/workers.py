"""Running tasks on an executor that may fail. What it does not deliver is done in this process."""

from __future__ import annotations

import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, TypeVar

from revc.errors import RevcError

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

Task = TypeVar("Task")
Result = TypeVar("Result")

GRACE_SECONDS = 5.0
"""How late an answer may be. A new worker first has to load revc."""
POLL_SECONDS = 0.25


class Workers:
    def __init__(self, executor: Executor | None = None) -> None:
        self._executor = executor
        self._overdue: Future[Any] | None = None
        """The executor gets no more tasks until it has finished this one."""
        self._said: set[str] = set()

    def __bool__(self) -> bool:
        return self._executor is not None

    def map(
        self, work: Callable[[Task, float], Result], tasks: Sequence[Task], seconds: float
    ) -> Iterator[Result]:
        """Each `work(task, seconds left)` in the order of the tasks, whoever runs them."""
        deadline = time.monotonic() + seconds
        futures = self._submit(work, tasks, seconds)
        try:
            for i, task in enumerate(tasks):
                if futures and self._delivers(futures[i], deadline + GRACE_SECONDS):
                    yield futures[i].result()
                else:
                    yield work(task, max(0.0, deadline - time.monotonic()))
        finally:
            for future in futures:
                # Cancelling on a scheduler that is lost would hang.
                if self._executor and future is not self._overdue:
                    future.cancel()

    def _submit(
        self, work: Callable[[Task, float], Result], tasks: Sequence[Task], seconds: float
    ) -> list[Future[Result]]:
        if self._executor and (self._overdue is None or self._overdue.done()):
            try:
                return [self._executor.submit(work, task, seconds) for task in tasks]
            except Exception as error:
                self._give_up(error)
        return []

    def _delivers(self, future: Future[Result], deadline: float) -> bool:
        try:
            while not future.done():
                if not self._executor:
                    return False
                if self._is_deserted():
                    self._say("the Dask scheduler has no workers; searching here until one joins")
                    return False
                if time.monotonic() > deadline:
                    self._overdue = future
                    self._say("the workers did not answer in time; searching here until they do")
                    return False
                with suppress(TimeoutError):
                    future.exception(POLL_SECONDS)
            future.result()
        except RevcError:
            raise
        except Exception as error:  # a fault of the task itself comes up again here
            self._give_up(error)
            return False
        return True

    def _is_deserted(self) -> bool:
        """Other executors fail once their workers are gone, but Dask's waits for new ones."""
        if not type(self._executor).__module__.startswith("distributed."):
            return False
        client = getattr(self._executor, "_client", None)
        return client is not None and not client.nthreads(callback_timeout=GRACE_SECONDS)

    def _give_up(self, error: Exception) -> None:
        if not self._executor:
            return
        self._executor = None
        cause = ": ".join([type(error).__name__, *str(error).splitlines()[:1]])
        self._say(f"the workers failed, so the search goes on without them ({cause})")

    def _say(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            warnings.warn(message, RuntimeWarning, stacklevel=2)
