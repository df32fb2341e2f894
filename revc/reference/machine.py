"""The interpreter's state, for many inputs at once.

A number is a Python integer where all inputs agree, and otherwise whatever the `Domain` uses.
"""

from __future__ import annotations

import weakref
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from revc.errors import Span
from revc.limits import Limits
from revc.syntax import tree
from revc.syntax.effects import Effects
from revc.syntax.mathematics import Tables


class Domain(Protocol):
    """What numbers cannot do by Python's operators. Truth values are the numbers 0 and 1."""

    ones: Any
    """With `to_bits` and `from_bits`, for evaluating gates on single bits."""

    def to_bits(self, number: Any, width: int) -> list[Any]: ...
    def from_bits(self, bits: list[Any]) -> Any: ...
    def less(self, a: Any, b: Any) -> Any: ...
    def equal(self, a: Any, b: Any) -> Any: ...
    def select(self, condition: Any, a: Any, b: Any) -> Any: ...
    def divide(self, a: Any, b: Any) -> tuple[Any, Any]: ...
    def look_up(self, entries: list[Any], index: Any) -> Any: ...
    def never(self, condition: Any) -> bool: ...
    def constant(self, number: Any) -> int: ...
    def hadamard(self, machine: Machine, cell: Cell, bit: int) -> None: ...


class Int(NamedTuple):
    """A number with a declared width."""

    number: Any
    width: int
    signed: bool = False


def wrapped(number: Any, width: int, signed: bool = False) -> Any:
    if not signed:
        return number & (1 << width) - 1
    half = 1 << width - 1
    return ((number & 2 * half - 1) ^ half) - half


@dataclass(eq=False)
class Cell:
    """A number that lasts beyond one expression."""

    number: Any
    width: int = 0
    is_state: bool = False
    """It tells basis states apart, where a temporary only follows from others."""


class Held(NamedTuple):
    """An `Int` that has a name, and so outlives its expression."""

    cell: Cell
    width: int
    signed: bool


class Place(NamedTuple):
    pieces: tuple[tuple[Cell, int, int], ...]
    """Cells, each with an offset and a width."""
    signed: bool = False

    @property
    def width(self) -> int:
        return sum(width for _, _, width in self.pieces)

    def cut(self, low: int, high: int) -> Place:
        pieces = []
        for cell, offset, width in self.pieces:
            start, end = max(low, 0), min(high, width)
            if start < end:
                pieces.append((cell, offset + start, end - start))
            low, high = low - width, high - width
        return Place(tuple(pieces))

    def read(self) -> Any:
        total, position = None, 0
        for cell, offset, width in self.pieces:
            part = cell.number if width == cell.width else wrapped(cell.number >> offset, width)
            total = part if total is None else total | part << position
            position += width
        return wrapped(total, position, True) if self.signed else total

    def write(self, number: Any) -> None:
        for cell, offset, width in self.pieces:
            part = wrapped(number, width)
            if width < cell.width:
                others = (1 << cell.width) - 1 ^ (1 << width) - 1 << offset
                part = cell.number & others | part << offset
            cell.number = part
            if len(self.pieces) > 1:
                number = number >> width


class Failure(NamedTuple):
    where: Cell
    """True on the inputs that fail."""
    span: Span
    message: str
    is_precondition: bool = False


@dataclass
class Frame:
    module: tree.Module
    names: dict[Any, Any] = field(default_factory=dict)
    temporaries: set[Any] = field(default_factory=set)
    """The names declared by `let` and `var`."""


class Machine:
    def __init__(
        self, domain: Domain, main: tree.Module, defines: Mapping[str, Any], limits: Limits
    ) -> None:
        self.domain = domain
        self.limits = limits
        self.frame = Frame(main)
        self.effects = Effects()
        self.tables = Tables()
        self.constants = {c: defines[name] for name, c in main.constants.items() if name in defines}
        self.static_results: dict[object, Any] = {}
        self.cells: weakref.WeakSet[Cell] = weakref.WeakSet()
        """All that must follow when an H gate splits the inputs."""
        self.active = self.cell(1)
        self.eighths = self.cell(0)
        """The phase so far."""
        self.failures: list[Failure] = []
        self.in_preamble = False
        self.is_trial = False

    def cell(self, number: Any, width: int = 0, is_state: bool = False) -> Cell:
        cell = Cell(number, width, is_state)
        self.cells.add(cell)
        return cell

    def variable(self, value: Int, is_state: bool) -> Place:
        cell = self.cell(wrapped(value.number, value.width), value.width, is_state)
        return Place(((cell, 0, value.width),), value.signed)

    @contextmanager
    def under(self, condition: Any) -> Iterator[None]:
        outer = self.active
        self.active = self.cell(outer.number & condition, is_state=True)
        try:
            yield
        finally:
            self.active = outer

    @contextmanager
    def entering(self, frame: Frame) -> Iterator[None]:
        outer, self.frame = self.frame, frame
        try:
            yield
        finally:
            self.frame = outer

    def store(self, place: Place, number: Any) -> None:
        active = self.active.number
        if not (isinstance(active, int) and active):
            number = self.domain.select(
                active, wrapped(number, place.width), Place(place.pieces).read()
            )
        place.write(number)

    def turn(self, condition: Any, eighths: int) -> None:
        self.eighths.number = self.eighths.number + (self.active.number & condition) * eighths & 7

    def require(self, condition: Any, span: Span, message: str) -> None:
        broken = self.active.number & (condition ^ 1)
        if not self.is_trial and not self.domain.never(broken):
            self.failures.append(Failure(self.cell(broken), span, message, self.in_preamble))
