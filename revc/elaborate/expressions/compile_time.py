"""Evaluation at compile time. It starts from no context, so its result is a constant or an error."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from revc.elaborate.state.context import Context, Elaboration, Frame
from revc.elaborate.state.network import Calculator
from revc.elaborate.state.values import Item, Value
from revc.errors import RevcError, Span
from revc.mdd.diagram import Allocator


class BrokenAssertion(RevcError):
    """An assertion of any kind that fails whatever the input."""

    def __init__(self, message: str, span: Span | None = None) -> None:
        super().__init__(message, span, "check the constants and widths that it is given")


def sealed(shared: Elaboration, frame: Frame, span: Span) -> Context:
    """A context that has no variables, no condition and no diagram."""
    return shared.start(frame, Calculator(Allocator()), span)


def require(context: Context, holds: bool, message: str, span: Span | None = None) -> None:
    """At run time it is `verify` that checks an assertion."""
    if context.is_compile_time and not holds:
        raise BrokenAssertion(message, span)


@contextmanager
def only_assertions() -> Iterator[None]:
    """For code that is run just to check it. An index out of range there only ends the check."""
    try:
        yield
    except BrokenAssertion:
        raise
    except RevcError:
        return


def as_key(item: Item) -> object:
    """Equal for constants that no program can tell apart."""
    if isinstance(item, list):
        return ("list", *map(as_key, item))
    return (item.low, item.type) if isinstance(item, Value) else item
