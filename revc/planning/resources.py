"""The time and the workers that a request may use."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import InitVar, dataclass, field
from typing import TYPE_CHECKING

from revc.planning.workers import Result, Task, Workers

if TYPE_CHECKING:
    from concurrent.futures import Executor


@dataclass
class Resources:
    """The time and the workers of one request, over all the games that it plays."""

    seed: int = 0
    seconds: float | None = None
    executor: InitVar[Executor | None] = None
    report: Callable[[str], None] = lambda _: None
    interrupted: bool = False
    started: float = field(default_factory=time.monotonic)
    announce: Callable[[], None] = lambda: None
    """Called whenever a search for a qubit budget begins that may take a while."""

    def __post_init__(self, executor: Executor | None) -> None:
        self.workers = Workers(executor)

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
        part = Resources(self.seed, seconds, None, self.report, self.interrupted)
        part.workers, part.announce = self.workers, self.announce
        try:
            yield part
        finally:
            self.interrupted |= part.interrupted

    def map(self, work: Callable[[Task, float], Result], tasks: Sequence[Task]) -> Iterator[Result]:
        """Each `work(task, seconds)` in order, with the time that is left shared among them."""
        return self.workers.map(work, tasks, self.seconds_left)
