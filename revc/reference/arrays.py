"""Numbers as arrays of Python integers, with one lane for each input or branch of one."""

from __future__ import annotations

from typing import Any

import numpy as np

from revc.lanes import Lanes, grouped, to_numbers, to_wires
from revc.reference import reals
from revc.reference.machine import Cell, Machine
from revc.reference.reals import Real

FLOAT_BITS = 64


def _flags(test: Any) -> Any:
    return test.astype(np.int8).astype(object) if isinstance(test, np.ndarray) else int(test)


class Arrays:
    def __init__(self, count: int) -> None:
        self.lanes = Lanes.separate(count)

    @property
    def ones(self) -> int:
        return (1 << len(self.lanes.origin)) - 1

    def to_bits(self, number: Any, width: int) -> list[Any]:
        return to_wires(self.spread(number), width)

    def from_bits(self, bits: list[Any]) -> Any:
        return to_numbers(bits, len(self.lanes.origin))

    def less(self, a: Any, b: Any) -> Any:
        return _flags(a < b)

    def equal(self, a: Any, b: Any) -> Any:
        return _flags(a == b)

    def select(self, condition: Any, a: Any, b: Any) -> Any:
        if isinstance(condition, int):
            return a if condition else b
        return np.where(condition.astype(bool), np.asarray(a, object), np.asarray(b, object))

    def divide(self, a: Any, b: Any) -> tuple[Any, Any]:
        return a // b, a % b

    def look_up(self, entries: list[Any], index: Any) -> Any:
        inside = (index >= 0) & (index < len(entries))
        rows = np.where(inside, index, len(entries)).astype(np.intp)
        if all(isinstance(entry, int) for entry in entries):
            return np.array([*entries, 0], object)[rows]
        return np.array([self.spread(entry) for entry in (*entries, 0)])[rows, np.arange(len(rows))]

    def never(self, condition: Any) -> bool:
        return not (condition if isinstance(condition, int) else np.count_nonzero(condition))

    def constant(self, number: Any) -> int:
        return number if isinstance(number, int) else int(number[0])

    def spread(self, number: Any) -> Any:
        if isinstance(number, np.ndarray):
            return number
        return np.full(len(self.lanes.origin), number, object)

    def eighths(self, number: Any, angle: Real) -> Any:
        bits = max(abs(int(n)).bit_length() for n in self.spread(number)) + FLOAT_BITS
        turns = reals.floor(reals.combine("*", reals.in_turns(angle), 1 << bits))
        return number * turns % (1 << bits) / (1 << bits - 3)

    def hadamard(self, machine: Machine, cell: Cell, bit: int) -> None:
        cells = list(machine.cells)

        def keep(rows: Any) -> None:
            for each in cells:
                if isinstance(each.number, np.ndarray):
                    each.number = each.number[rows]

        cell.number = self.spread(cell.number)
        self.lanes.turn(self.spread(machine.eighths.number).astype(float))
        machine.eighths.number = 0
        active = self.spread(machine.active.number).astype(bool)
        rows, value = self.lanes.split(active, (cell.number >> bit & 1).astype(bool))
        keep(rows)
        cell.number = cell.number & ~(1 << bit) | _flags(value) << bit

        telling = [c.number for c in cells if c.is_state and isinstance(c.number, np.ndarray)]
        telling += [self.spread(failure.where.number) for failure in machine.failures]
        keep(self.lanes.merge(grouped(telling)))
