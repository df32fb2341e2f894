"""What one request may draw on, over all the games that it plays."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from revc.cache import Cache
from revc.planning.meter import Meter
from revc.planning.workers import Result, Task, Workers


@dataclass(frozen=True)
class Resources:
    seed: int = 0
    meter: Meter = field(default_factory=Meter)
    workers: Workers = field(default_factory=Workers)
    cache: Cache = field(default_factory=Cache)

    def map(self, work: Callable[[Task, float], Result], tasks: Sequence[Task]) -> Iterator[Result]:
        """Each `work(task, seconds left)`, in order."""
        return self.workers.map(work, tasks, self.meter.seconds_left)
