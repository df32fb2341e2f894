"""The clock of a search, and why it stopped.

Nothing is planned by the clock. The work comes in one fixed sequence, with its effort counted in
steps, and a time limit only says how far down that sequence to go.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import StrEnum
from math import inf
from time import monotonic

from revc.clock import watched_by
from revc.interrupts import noticing


class Stop(StrEnum):
    FINISHED = "finished"
    TIME_LIMIT = "time limit"
    INTERRUPTED = "interrupted"


class OutOfTime(Exception):
    pass


class Meter:
    def __init__(self, seconds: float | None = None) -> None:
        self.is_limited = seconds is not None
        self.stop = Stop.FINISHED
        self.spent: dict[str, float] = defaultdict(float)
        """Seconds by stage, without those of the stages inside it."""
        self.report: Callable[[str], None] = lambda _: None
        """Is told the best so far."""
        self.announce: Callable[[], None] = lambda: None
        """Is called whenever work begins that may take a while."""
        self._deadline = inf if seconds is None else monotonic() + seconds
        self._is_enforced = False
        self._stage: str | None = None
        self._since = 0.0

    @property
    def seconds_left(self) -> float:
        return self._deadline - monotonic() if self._is_enforced else inf

    def check(self) -> None:
        if self.seconds_left <= 0:
            raise OutOfTime

    def not_found(self, hint: str) -> tuple[str, str]:
        """A verdict and a hint. The one given is for a search that ran to its end."""
        return {
            Stop.FINISHED: ("not found", hint),
            Stop.TIME_LIMIT: ("not found within the time limit", "raise `--time-limit`"),
            Stop.INTERRUPTED: ("not found before Ctrl-C", "let the search run for longer"),
        }[self.stop]

    @contextmanager
    def limiting(self) -> Iterator[None]:
        """The time limit ends the work inside. Outside, its result is written however late."""
        try:
            self._is_enforced = True
            with watched_by(self.check):
                yield
        except OutOfTime:
            self.stop = Stop.TIME_LIMIT
        finally:
            self._is_enforced = False

    @contextmanager
    def searching(self) -> Iterator[None]:
        """The same, for work that has a best so far, and that Ctrl-C therefore ends too."""
        try:
            with noticing(), self.limiting():
                yield
        except KeyboardInterrupt:
            self.stop = Stop.INTERRUPTED

    @contextmanager
    def timing(self, stage: str) -> Iterator[None]:
        outer = self._switch_to(stage)
        try:
            yield
        finally:
            self._switch_to(outer)

    def _switch_to(self, stage: str | None) -> str | None:
        outer, now = self._stage, monotonic()
        if outer:
            self.spent[outer] += now - self._since
        self._stage, self._since = stage, now
        return outer
