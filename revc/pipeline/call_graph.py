"""The call tree, with every kind of gate counted in each routine."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from revc.circuit.angle_table import AngleTable
from revc.circuit.block import Block, Row, Use
from revc.circuit.gates import ANGLED, Gate
from revc.circuit.nesting import counted
from revc.circuit.parts import CircuitPart, Kind
from revc.pipeline.call_tree import call_of
from revc.synthesis.emitter import Emitted


def call_graph(emitted: Emitted, name: str) -> CircuitPart:
    return _Counting(emitted.layout.angles).of_routine(emitted, name)


class _Counting:
    def __init__(self, angles: AngleTable) -> None:
        self._angles = angles
        self._routines: dict[int, CircuitPart] = {}
        self._blocks: dict[Block, CircuitPart] = {}

    def of_routine(self, emitted: Emitted, name: str) -> CircuitPart:
        """A call that was inlined is a part too, of the moves that came from it."""
        if id(emitted) not in self._routines:
            parts: dict[tuple[str, ...], CircuitPart] = {
                (): self._routines.setdefault(id(emitted), CircuitPart(name))
            }
            items, end = list(emitted.layout.top.block.items()), 0
            for event in emitted.events:
                path, end = emitted.diagram.nodes[event.node].origin.calls[1:], event.items.stop
                self._add(_part_at(parts, path), items[event.items.start : end])
            self._add(parts[()], items[end:])
        return self._routines[id(emitted)]

    def _of_block(self, block: Block) -> CircuitPart:
        if block not in self._blocks:
            part = self._blocks[block] = CircuitPart("")
            if isinstance(block.callee, Emitted):
                call = call_of(block)
                part.calls[self.of_routine(block.callee, call.routine.name)] = call.times
                self._add(part, [item for item in block.items() if not isinstance(item, Use)])
            else:
                self._add(part, block.items())
        return self._blocks[block]

    def _add(self, part: CircuitPart, items: Iterable[Row | Use]) -> None:
        controls, uses = 0, Counter[Block]()
        for item in items:
            if isinstance(item, Use):
                uses[counted(item.block)] += 1
            elif item[0] == Gate.CONTROL:
                controls += 1
            else:
                angle = self._angles[item[4]] if item[0] in ANGLED else None
                part.gates[Kind(Gate(item[0]), controls, angle)] += 1
                controls = 0
        for block, times in uses.items():
            inner = self._of_block(block)
            part.gates.update({kind: count * times for kind, count in inner.gates.items()})
            part.calls.update({callee: count * times for callee, count in inner.calls.items()})


def _part_at(parts: dict[tuple[str, ...], CircuitPart], path: tuple[str, ...]) -> CircuitPart:
    if path not in parts:
        parts[path] = CircuitPart(path[-1])
        _part_at(parts, path[:-1]).calls[parts[path]] = 1
    return parts[path]
