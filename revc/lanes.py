"""Many superpositions side by side: each lane is one basis state of one input's result."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from revc.errors import RevcError

MOST_LANES = 1 << 23
NEGLIGIBLE = 1e-12
ROOTS_OF_UNITY = np.exp(1j * np.pi / 4 * np.arange(8))
ROOTS_OF_UNITY[::2] = 1, 1j, -1, -1j
SMALL_BITS = 62


@dataclass
class Lanes:
    origin: Any
    """The input that each lane comes from."""
    amplitude: Any

    @staticmethod
    def separate(count: int) -> Lanes:
        return Lanes(np.arange(count), np.ones(count, complex))

    def turn(self, eighths: Any) -> None:
        """Whole eighths of a turn are exact."""
        whole, rest = np.divmod(eighths, 1)
        self.amplitude = self.amplitude * ROOTS_OF_UNITY[whole.astype(int) % 8]
        if rest.any():
            self.amplitude *= np.exp(1j * np.pi / 4 * rest)

    def split(self, active: Any, bit: Any) -> tuple[Any, Any]:
        """Apply H where active. Returns each new lane's old lane, and its value of the bit."""
        require_room(len(active) + int(np.count_nonzero(active)))
        rows = np.concatenate([np.arange(len(active)), np.flatnonzero(active)])
        factor = np.where(active, np.sqrt(0.5), 1.0)[rows]
        factor[len(active) :] *= np.where(bit[active], -1, 1)
        self.origin, self.amplitude = self.origin[rows], self.amplitude[rows] * factor
        return rows, np.concatenate([bit & ~active, active[active]])

    def merge(self, state: Any) -> Any:
        """Add up the lanes of one input that are in one state. Returns the lanes that remain."""
        _, first, group = np.unique(grouped([self.origin, state]), True, True)
        total = np.bincount(group, self.amplitude.real) + 1j * np.bincount(
            group, self.amplitude.imag
        )
        remaining = np.abs(total) > NEGLIGIBLE
        rows = first[remaining]
        self.origin, self.amplitude = self.origin[rows], total[remaining]
        return rows


def require_room(lanes: int) -> None:
    if lanes > MOST_LANES:
        hint = "try fewer inputs at once, or a smaller register under `h`"
        raise RevcError(f"the state has over {MOST_LANES:,} amplitudes", hint=hint)


def grouped(columns: Iterable[Any]) -> Any:
    """A small integer for each lane, equal where all columns are."""
    key: Any = 0
    size = 1
    for column in columns:
        if column.dtype == object and column.max() >> SMALL_BITS // 2 == 0 <= column.min():
            column = column.astype(np.int64)
        if column.dtype == object or column.min() < 0 or int(column.max()) >> SMALL_BITS // 2:
            column = np.unique(column, return_inverse=True)[1]
        span = int(column.max()) + 1
        if size * span >> SMALL_BITS:
            key = np.unique(key, return_inverse=True)[1]
            size = int(np.max(key)) + 1
        key, size = key * span + column.astype(np.int64), size * span
    return key


def to_flags(mask: int, count: int) -> Any:
    """An integer with a bit for each lane, as an array."""
    packed = np.frombuffer(mask.to_bytes((count + 7) // 8, "little"), np.uint8)
    return np.unpackbits(packed, count=count, bitorder="little").view(bool)


def to_mask(flags: Any) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def to_rows(integers: Sequence[int], size: int) -> Any:
    """A row of `size` bytes for each integer, the lowest first."""
    data = b"".join([integer.to_bytes(size, "little") for integer in integers])
    return np.frombuffer(data, np.uint8).reshape(len(integers), size)


def to_integers(rows: Any) -> list[int]:
    """The inverse of `to_rows`."""
    data, size, read = rows.tobytes(), rows.shape[1] * rows.itemsize, int.from_bytes
    return [read(data[i * size : (i + 1) * size], "little") for i in range(len(rows))]


def to_wires(numbers: Any, width: int) -> list[int]:
    """One number for each lane, to one mask for each bit."""
    if width <= SMALL_BITS:
        small = numbers.astype(np.int64)
        return [to_mask(small >> bit & 1) for bit in range(width)]
    size = (width + 7) // 8
    # Transposing whole bytes moves an eighth of what transposing bits would.
    by_byte = np.ascontiguousarray(to_rows(numbers, size).T)
    by_bit = [np.packbits(by_byte & 1 << bit, axis=1, bitorder="little") for bit in range(8)]
    return to_integers(np.hstack(by_bit).reshape(8 * size, (len(numbers) + 7) // 8)[:width])


def to_numbers(wires: Sequence[int], count: int) -> Any:
    """The inverse of `to_wires`."""
    if len(wires) <= SMALL_BITS:
        total = np.zeros(count, np.int64)
        for bit, wire in enumerate(wires):
            total |= to_flags(wire, count).astype(np.int64) << bit
        return total.astype(object)
    packed = to_rows(wires, (count + 7) // 8)
    by_byte = np.zeros(((len(wires) + 7) // 8, count), np.uint8)
    for bit in range(8):
        flags = np.unpackbits(packed[bit::8], axis=1, count=count, bitorder="little")
        by_byte[: len(flags)] |= flags * np.uint8(1 << bit)
    return np.array(to_integers(by_byte.T), object)
