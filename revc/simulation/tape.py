"""A circuit as instructions for the kernel. Each block is written once, and called where it is used.

An instruction is a gate's row, or `CALL` with the callee's first row and the place and length of
its wires, or `RETURN`.
"""

from __future__ import annotations

import struct
from array import array
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from revc.circuit.block import Block, Part, Use
from revc.circuit.gates import ROW, Gate

CALL, RETURN = len(Gate), len(Gate) + 1
FRAME = 2
"""What a call puts on the stack before its wires: where to go on, and the caller's frame."""
SEGMENT = 1 << 22
"""About how many gates run between two returns to Python, where an interrupt is noticed."""
MOST_KEPT = 1 << 24
"""Integers on a tape. Past this it is begun anew, so that tables do not pile up."""


class Entry(NamedTuple):
    row: int
    stack: int
    """The room that its calls take."""


class Segment(NamedTuple):
    """Some consecutive gates of a circuit."""

    code: Any
    wires: Any
    entry: Entry


class Tape:
    def __init__(self) -> None:
        self.code, self.wires = array("i"), array("i")
        self._entries: dict[Block, Entry] = {}

    def __len__(self) -> int:
        return len(self.code) + len(self.wires)

    def write(self, parts: Sequence[Part]) -> Entry:
        # The callees go first, so that this block's rows are in one piece.
        for part in parts:
            if isinstance(part, Use) and part.block not in self._entries:
                self._entries[part.block] = self.write(part.block.parts)
        row, stack = len(self.code) // ROW, 0
        for part in parts:
            if not isinstance(part, Use):
                self.code.extend(part)
            elif part.block.size:
                callee, count = self._entries[part.block], len(part.wires)
                self.code.fromlist([CALL, callee.row, len(self.wires), count, 0])
                self.wires.frombytes(struct.pack(f"{count}i", *part.wires))
                stack = max(stack, FRAME + count + callee.stack)
        self.code.fromlist([RETURN, 0, 0, 0, 0])
        return Entry(row, stack)


def segments(top: Use) -> Iterator[Segment]:
    tape = Tape()
    for parts in _gathered(_pieces(top)):
        if len(tape) > MOST_KEPT:
            tape = Tape()
        entry = tape.write(parts)
        yield Segment(np.array(tape.code), np.array(tape.wires), entry)


def _pieces(use: Use) -> Iterator[Part]:
    """Opens the blocks that are longer than a segment. The pieces are on the circuit's own wires."""
    if use.block.size <= SEGMENT:
        yield use
        return
    wires = np.array(use.wires, np.intc)
    for part in use.block.parts:
        if isinstance(part, Use):
            yield from _pieces(Use(part.block, wires.take(part.wires).tolist()))
        else:
            rows = np.array(part).reshape(-1, ROW)
            rows[:, 1:4] = wires.take(rows[:, 1:4])
            yield array("i", rows.tobytes())


def _gathered(pieces: Iterator[Part]) -> Iterator[list[Part]]:
    parts, size = [], 0
    for piece in pieces:
        parts.append(piece)
        size += piece.block.size + len(piece.wires) if isinstance(piece, Use) else len(piece) // ROW
        if size >= SEGMENT:
            yield parts
            parts, size = [], 0
    if parts:
        yield parts
