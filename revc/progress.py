"""What revc is busy with, for whoever wants to show it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass

Display = Callable[[Callable[[], str]], AbstractContextManager[None]]
"""Shows a changing line for as long as it is entered."""


@dataclass(eq=False)
class Stage:
    text: str
    is_heading: bool = False
    """It is shown beside the stages inside it, which otherwise take its place."""


_displays: list[Display] = []
_stages: list[Stage] = []


@contextmanager
def shown_by(display: Display) -> Iterator[None]:
    _displays.append(display)
    try:
        yield
    finally:
        _displays.remove(display)


@contextmanager
def stage(text: str, is_heading: bool = False) -> Iterator[Stage]:
    """Nothing inside may print a result, as the line is only cleared at the end."""
    current = Stage(text, is_heading)
    display = _displays[-1](_line) if _displays and not _stages else nullcontext()
    _stages.append(current)
    try:
        with display:
            yield current
    finally:
        _stages.remove(current)


def _line() -> str:
    stages = list(_stages)
    return ": ".join(s.text for s in stages if s.is_heading or s is stages[-1])
