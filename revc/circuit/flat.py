"""A circuit's gates in order, as arrays of rows, without ever holding all of them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np

from revc.circuit.angle_table import AngleTable
from revc.circuit.block import Block, Use
from revc.circuit.gates import NAMES, ROW, Gate
from revc.circuit.nesting import times_used
from revc.circuit.registers import Register

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Rows = NDArray[np.int32]

CHUNK = 1 << 17
CACHED_ROWS = 1 << 23


@dataclass(frozen=True)
class Layout:
    """A finished circuit: the registers take the first wires, and ancillas the rest."""

    registers: list[Register]
    qubits: int
    top: Use
    """Maps the outermost block onto the circuit's wires, counted from 1."""
    angles: AngleTable = field(default_factory=AngleTable)

    def chunks(self) -> Iterator[Rows]:
        measured = 0
        for rows in _batched(_Flattener().walk(self.top.block, np.array(self.top.wires, np.int32))):
            rows = _spell_out_measurements(rows)
            so_far = measured + np.cumsum(rows[:, 0] == Gate.MEASURE, dtype=np.int32)
            conditions = np.where(rows[:, 4] > 0, so_far - rows[:, 4], np.minimum(rows[:, 4], -1))
            rows[:, 4] = np.where(rows[:, 0] == Gate.MEASURE, so_far - 1, conditions)
            rows[:, 1:4] -= 1
            measured = int(so_far[-1])
            yield rows

    def rows(self) -> Iterator[tuple[int, ...]]:
        """The last field is a measurement's own number, that of a gate's condition, or an angle."""
        return chain.from_iterable(map(as_tuples, self.chunks()))

    def controlled_gates(self) -> dict[str, int]:
        """The H, S, T and P gates that have controls, by names like `ch` and `c3s`."""
        found: Counter[str] = Counter()
        if self.top.block.counts[Gate.CONTROL]:
            for block, times in times_used(self.top.block).items():
                for name in _controlled_in(block) if block.counts[Gate.CONTROL] else ():
                    found[name] += times
        return dict(sorted(found.items()))


def _controlled_in(block: Block) -> Iterator[str]:
    controls = 0
    for kind in chain.from_iterable(p[::ROW] for p in block.parts if not isinstance(p, Use)):
        if controls and kind != Gate.CONTROL and kind in NAMES:
            yield f"c{controls if controls > 1 else ''}{NAMES[Gate(kind)]}"
        controls = controls + 1 if kind == Gate.CONTROL else 0


def as_tuples(rows: Rows) -> Iterator[tuple[int, ...]]:
    """Going by columns makes five lists, and not one for each row."""
    return zip(*rows.T.tolist(), strict=True)


class _Flattener:
    def __init__(self) -> None:
        self.cache: dict[Block, Rows] = {}
        self.cached = 0

    def walk(self, block: Block, wires: Rows) -> Iterator[Rows]:
        for part in block.parts:
            if not isinstance(part, Use):
                yield _moved(np.frombuffer(part, np.int32).reshape(-1, ROW), wires)
            elif part.block.size > CHUNK:
                yield from self.walk(part.block, wires.take(part.wires))
            elif part.block.size:
                yield _moved(self.whole(part), wires.take(part.wires))

    def whole(self, use: Use) -> Rows:
        if use.block not in self.cache:
            pieces = self.walk(use.block, np.arange(len(use.wires), dtype=np.int32))
            rows = np.concatenate([np.zeros((0, ROW), np.int32), *pieces])
            if self.cached > CACHED_ROWS:
                self.cache, self.cached = {}, 0
            self.cache[use.block] = rows
            self.cached += len(rows)
        return self.cache[use.block]


def _moved(rows: Rows, wires: Rows) -> Rows:
    moved = wires.take(rows, mode="clip")
    moved[:, ::4] = rows[:, ::4]
    return moved


def _batched(pieces: Iterator[Rows]) -> Iterator[Rows]:
    batch, size = [], 0
    for piece in pieces:
        batch.append(piece)
        size += len(piece)
        if size >= CHUNK:
            yield np.concatenate(batch)
            batch, size = [], 0
    if size:
        yield np.concatenate(batch)


def _spell_out_measurements(rows: Rows) -> Rows:
    joint = rows[:, 0] == Gate.UNAND_BY_MEASURING
    if not joint.any():
        return rows
    first = np.flatnonzero(joint)
    first += np.arange(len(first))
    rows = np.repeat(rows, 1 + joint, axis=0)
    rows[first, 0], rows[first, 1], rows[first, 2:] = Gate.MEASURE, rows[first, 3], 0
    rows[first + 1, 0], rows[first + 1, 3], rows[first + 1, 4] = Gate.CZ, 0, 1
    return rows
