"""Bounds that turn a runaway input into a diagnostic."""

from __future__ import annotations

import gc
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, fields

from revc.errors import RevcError, Span, UsageError

FRAMES_PER_LEVEL = 40


@dataclass(frozen=True)
class Limits:
    file: int = 64_000_000
    """Bytes in one input file."""
    nesting: int = 500
    """Levels of brackets, blocks or calls."""
    width: int = 65_536
    """Bits in one register or value."""
    size: int = 2_000_000
    """Statements, list elements and operations after unrolling, or gates of a netlist."""
    constant: int = 1_000_000
    """Bits in one compile-time number."""
    gates: int = 1_000_000_000
    """Gates written out."""
    simulated: int = 120_000_000
    """Gates that are simulated in one go."""
    yosys: int = 300
    """Seconds for one run of Yosys."""

    @staticmethod
    def raised(changes: Mapping[str, int]) -> Limits:
        names = [limit.name for limit in fields(Limits)]
        for name, value in changes.items():
            if name not in names:
                raise UsageError(f"there is no limit `{name}`", hint=f"use {', '.join(names)}")
            if not isinstance(value, int) or value < 1:
                raise UsageError(f"the limit `{name}` must be a positive whole number")
        return Limits(**changes)

    def check(self, name: str, amount: int, what: str, span: Span | None = None) -> None:
        if amount > getattr(self, name):
            raise self.exceeded(name, what, span)

    def exceeded(self, name: str, what: str, span: Span | None = None) -> RevcError:
        return RevcError(
            f"{what}: the {name} limit is {getattr(self, name):,}",
            span,
            f"if this is meant, raise it with `--limit {name}=N`",
        )

    @contextmanager
    def stack(self) -> Iterator[None]:
        """Give Python's stack room for the nesting allowed, and report running out of it."""
        try:
            with _RECURSION.at_least(min(2**30, FRAMES_PER_LEVEL * self.nesting)):
                yield
        except RecursionError:
            raise self.exceeded("nesting", "the program nests too deeply") from None


class _RecursionLimit:
    """All threads share Python's limit, so it goes back only when the last user has left."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = self._usual = 0

    @contextmanager
    def at_least(self, frames: int) -> Iterator[None]:
        with self._lock:
            if not self._users:
                self._usual = sys.getrecursionlimit()
            self._users += 1
            sys.setrecursionlimit(max(frames, sys.getrecursionlimit()))
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if not self._users:
                    sys.setrecursionlimit(self._usual)


_RECURSION = _RecursionLimit()


@contextmanager
def collector_paused() -> Iterator[None]:
    """Python's cycle collector walks everything made so far, again and again, and finds nothing.

    Whoever stops it starts it again. Waiting for the last of many threads might take for ever.
    """
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
