"""Letting a time limit reach into long work that knows nothing of budgets."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_CHECK: ContextVar[Callable[[], None]] = ContextVar("check", default=lambda: None)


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
