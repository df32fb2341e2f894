"""The time and the workers that a request may use."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import Executor

Task = TypeVar("Task")
Result = TypeVar("Result")


@dataclass
class Resources:
    """The time and the workers of one request, over all the games that it plays."""

    seed: int = 0
    seconds: float | None = None
    executor: Executor | None = None
    report: Callable[[str], None] = lambda _: None
    interrupted: bool = False
    started: float = field(default_factory=time.monotonic)

    @property
    def seconds_left(self) -> float:
        if self.interrupted:
            return 0
        return (
            float("inf") if self.seconds is None else self.started + self.seconds - time.monotonic()
        )

    @contextmanager
    def part(self, share: float) -> Iterator[Resources]:
        """The same, with a share of the time that is left. Ctrl-C in the part ends the whole too."""
        seconds = None if self.seconds is None else max(0.0, self.seconds_left * share)
        part = Resources(self.seed, seconds, self.executor, self.report, self.interrupted)
        yield part
        self.interrupted = part.interrupted

    def map(self, work: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterable[Result]:
        """The results in the order of the tasks, whoever runs them."""
        return self.executor.map(work, tasks) if self.executor else map(work, tasks)
