"""The interpreter's state, for many inputs at once.

A number is a Python integer where all inputs agree, and otherwise whatever the `Domain` uses.
"""

from __future__ import annotations

import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from revc.errors import Span
from revc.frontends.rev import tree
from revc.reference import reals
from revc.reference.reals import Real
from revc.reference.shortcuts import NONE, Shortcuts
from revc.reference.usage import Usage


class Domain(Protocol):
    """What numbers cannot do by Python's operators. Truth values are the numbers 0 and 1."""

    @property
    def ones(self) -> Any:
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
    def eighths(self, number: Any, angle: Real) -> Any:
        """So many times an angle, in eighths of a turn that need not be whole."""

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
    declared_under: Condition | None = None
    """A variable exists only where this holds, so only later conditions guard its changes."""


class Condition(NamedTuple):
    holds: Cell
    active: Cell
    """Where the outer conditions hold too."""
    outer: Condition | None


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
            part = cell.number >> offset if offset else cell.number
            part = part if offset + width == cell.width else wrapped(part, width)
            total = part if total is None else total | part << position
            position += width
        return wrapped(total, position, True) if self.signed else total

    def write(self, number: Any) -> None:
        self.put(wrapped(number, self.width))

    def put(self, bits: Any) -> None:
        """Write a number that fits, to a place of one piece."""
        [(cell, offset, width)] = self.pieces
        if width < cell.width:
            others = (1 << cell.width) - 1 ^ (1 << width) - 1 << offset
            bits = cell.number & others | (bits << offset if offset else bits)
        cell.number = bits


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
    is_formula: bool = False
    """Nothing here counts as a run-time value."""


class Machine:
    def __init__(self, domain: Domain, main: tree.Module, shortcuts: Shortcuts = NONE) -> None:
        self.domain, self.shortcuts = domain, shortcuts
        self.frame = Frame(main)
        self.usage = Usage()
        self.cells: weakref.WeakSet[Cell] = weakref.WeakSet()
        """All that must follow when an H gate splits the inputs."""
        self.always = self.condition = Condition(Cell(1), Cell(1), None)
        self.eighths = self.cell(0)
        """The phase so far."""
        self.failures: list[Failure] = []
        self.in_preamble = False
        self.is_trial = False

    @property
    def active(self) -> Cell:
        return self.condition.active

    def cell(self, number: Any, width: int = 0, is_state: bool = False) -> Cell:
        cell = Cell(number, width, is_state, self.condition)
        self.cells.add(cell)
        return cell

    def variable(self, value: Int, is_state: bool) -> Place:
        cell = self.cell(wrapped(value.number, value.width), value.width, is_state)
        return Place(((cell, 0, value.width),), value.signed)

    @contextmanager
    def under(self, holds: Any) -> Iterator[None]:
        outer = self.condition
        if not (isinstance(holds, int) and holds):
            active = holds if outer is self.always else outer.active.number & holds
            self.condition = Condition(self.cell(holds), self.cell(active, is_state=True), outer)
        try:
            yield
        finally:
            self.condition = outer

    @contextmanager
    def trial(self) -> Iterator[None]:
        """Run for the values alone, without assertions, phases or `h`."""
        outer, self.is_trial = self.is_trial, True
        try:
            yield
        finally:
            self.is_trial = outer

    @contextmanager
    def scope(self) -> Iterator[None]:
        frame = self.frame
        outer = dict(frame.names), set(frame.temporaries)
        try:
            yield
        finally:
            frame.names, frame.temporaries = outer

    @contextmanager
    def at_compile_time(self) -> Iterator[list[Failure]]:
        """Run outside all conditions and trials. Yields the assertions that this breaks."""
        outer = self.condition, self.is_trial, self.failures, self.shortcuts
        self.condition, self.is_trial, self.failures, self.shortcuts = self.always, False, [], NONE
        try:
            yield self.failures
        finally:
            self.condition, self.is_trial, self.failures, self.shortcuts = outer

    @contextmanager
    def entering(self, frame: Frame) -> Iterator[None]:
        outer, self.frame = self.frame, frame
        try:
            yield
        finally:
            self.frame = outer

    def store(self, place: Place, number: Any) -> None:
        for position, (cell, offset, width) in enumerate(place.pieces, 1):
            piece, guard = Place(((cell, offset, width),)), self._since(cell.declared_under)
            if isinstance(guard, int) and guard:
                piece.write(number)
            else:
                piece.put(self.domain.select(guard, wrapped(number, width), piece.read()))
            if position < len(place.pieces):
                number = number >> width

    def _since(self, start: Condition | None) -> Any:
        """Where the conditions that came after another one hold."""
        if start is self.always:
            return self.active.number
        holds: Any = 1
        condition = self.condition
        while condition is not start and condition.outer:
            holds, condition = holds & condition.holds.number, condition.outer
        return holds

    def turn(self, condition: Any, eighths: int) -> None:
        if not self.is_trial:
            self.add_phase((self.active.number & condition) * eighths)

    def turn_by(self, number: Any, angle: Real) -> None:
        if self.is_trial:
            return
        number = self.domain.select(self.active.number, number, 0)
        if (eighths := reals.combine("*", reals.in_turns(angle), 8)).is_whole:
            self.add_phase(number * reals.floor(eighths) & 7)
        else:
            self.add_phase(self.domain.eighths(number, angle))

    def add_phase(self, eighths: Any) -> None:
        self.eighths.number = (self.eighths.number + eighths) % 8

    def require(self, condition: Any, span: Span, message: str) -> None:
        if not self.is_trial and not self.domain.never(
            broken := self.active.number & (condition ^ 1)
        ):
            self.failures.append(Failure(self.cell(broken), span, message, self.in_preamble))
