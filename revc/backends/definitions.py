"""Taking a circuit's unitary routines out of it, to be written once each.

A call of one becomes a `CONTROL` row for each wire but the last, and then a row of the routine's own
kind. So it is flattened, scheduled and spelt like any gate on many wires.
"""

from __future__ import annotations

from collections.abc import MutableMapping, Sequence
from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

from revc.circuit.angle_table import AngleTable
from revc.circuit.block import Block, DeferredBlock, Part, Row, Use
from revc.circuit.flat import Layout
from revc.circuit.gates import Gate
from revc.circuit.nesting import read_out
from revc.mdd.operations import claimed_call

FIRST_KIND = len(Gate)
"""Of the first definition. The others follow."""


class Definition(NamedTuple):
    name: str
    body: Layout
    """It only calls definitions that come before it."""
    times: int = 1


Definitions = Sequence[Definition]


def factored(layout: Layout) -> tuple[Layout, Definitions]:
    """Routines that measure, have no wires, or whose tables are too large to hold, stay in line."""
    factoring = _Factoring(layout.angles)
    top = Use(factoring.block(read_out(layout.top.block)), layout.top.wires)
    return replace(layout, top=top), tuple(factoring.definitions)


class _Factoring:
    def __init__(self, angles: AngleTable) -> None:
        self._angles = angles
        self.definitions: list[Definition] = []
        self._kinds: dict[tuple[Block, int], int] = {}
        # Weak, so that blocks built from tables go once they are written.
        self._blocks: MutableMapping[Block, Block] = WeakKeyDictionary()
        self._repeats: dict[Block, tuple[Block, int]] = {}

    def block(self, block: Block) -> Block:
        if isinstance(block, DeferredBlock):
            return block.mapped(self.block, self.block(block.stand_in))
        if block not in self._blocks:
            items: list[Row | Part] = []
            for part in block.parts:
                items += self._use(part, _routine_name(block)) if isinstance(part, Use) else [part]
            self._blocks[block] = Block(items, block.measuring, block.clean, block.borrowed)
        return self._blocks[block]

    def _use(self, use: Use, name: str) -> list[Row | Part]:
        block, (_, *wires) = use
        if not block.size:
            return []
        if wires and not block.measurements and not block.is_bounded:
            body, times = self._repeated(block)
            if name or times > 1:
                return [*_call(self._kind(name or "repeated", body, len(wires), times), wires)]
        return [Use(self.block(block), use.wires)]

    def _repeated(self, block: Block) -> tuple[Block, int]:
        """What a block does nothing but repeat, and how often."""
        if block not in self._repeats:
            self._repeats[block] = block, 1
            uses = [p for p in block.parts if isinstance(p, Use) and p.wires == range(len(p.wires))]
            if len(uses) == len(block.parts):
                inner = [self._repeated(use.block) for use in uses]
                if len({body for body, _ in inner}) == 1:
                    self._repeats[block] = inner[0][0], sum(times for _, times in inner)
        return self._repeats[block]

    def _kind(self, name: str, body: Block, width: int, times: int) -> int:
        if (body, times) not in self._kinds:
            if times == 1:
                inner = self.block(body)
            else:
                once = self._kind(name, body, width, 1)
                inner = Block(_call(once, range(1, width + 1)), measuring=False)
            self._kinds[body, times] = FIRST_KIND + len(self.definitions)
            layout = Layout([], width, Use(inner, range(width + 1)), self._angles)
            self.definitions.append(Definition(name, layout, times))
        return self._kinds[body, times]


def _call(kind: int, wires: Sequence[int]) -> list[Row]:
    return [*[(Gate.CONTROL, wire, 0, 0, 0) for wire in wires[:-1]], (kind, wires[-1], 0, 0, 0)]


def _routine_name(block: Block) -> str:
    call = claimed_call(block.claim)
    return call.routine.name + " inverse" * call.backward if call else ""
