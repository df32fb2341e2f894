"""Letting a time limit reach into long work that knows nothing of budgets."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import inf
from time import monotonic

_CHECK: ContextVar[Callable[[], None]] = ContextVar("check", default=lambda: None)
_END_OF_POLISHING = ContextVar("end of polishing", default=inf)


@contextmanager
def watched_by(check: Callable[[], None]) -> Iterator[None]:
    """`check` raises when the time is up."""
    token = _CHECK.set(check)
    try:
        yield
    finally:
        _CHECK.reset(token)


def stop_if_late() -> None:
    _CHECK.get()()


@contextmanager
def polishing_within(time_limit: float | None) -> Iterator[None]:
    """Work that only improves on a right answer gets half of the limit, and then stops as it is."""
    token = _END_OF_POLISHING.set(inf if time_limit is None else monotonic() + time_limit / 2)
    try:
        yield
    finally:
        _END_OF_POLISHING.reset(token)


def may_polish() -> bool:
    return monotonic() < _END_OF_POLISHING.get()
