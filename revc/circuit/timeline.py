"""When each wire is free again, counted in Toffolis, while a circuit is still being written."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, MutableMapping
from weakref import WeakKeyDictionary

from revc.circuit.block import Block, Row, Use, rows_of
from revc.circuit.gates import TOFFOLIS, Gate
from revc.circuit.nesting import counted, uses_in

MOST_GATES_WALKED = 20_000
"""A larger block's duration is that of its parts, each of which waits for all of its wires."""
_TOFFOLIS = frozenset(map(int, TOFFOLIS))
CX, MEASURE, JOINT = int(Gate.CX), int(Gate.MEASURE), int(Gate.UNAND_BY_MEASURING)
_DURATIONS: MutableMapping[Block, int] = WeakKeyDictionary()


class Timeline:
    """An upper bound, as a block holds all of its wires from its start to its end."""

    def __init__(self) -> None:
        self.ready: dict[int, int] = defaultdict(int)
        self._outcomes: list[int] = []

    @property
    def end(self) -> int:
        return max(self.ready.values(), default=0)

    def start_for(self, wires: Iterable[int]) -> int:
        return max(map(self.ready.__getitem__, wires), default=0)

    def advance(self, items: Iterable[Row | Use]) -> None:
        ready, outcomes = self.ready, self._outcomes
        for item in items:
            if isinstance(item, Use):
                end = self.start_for(item.wires) + duration(item.block)
                ready.update(dict.fromkeys(item.wires[1:], end))
                continue
            kind, a, b, c, back = item
            if kind == CX and not back:  # most gates are
                if (first := ready[a]) < (second := ready[b]):
                    ready[a] = second
                else:
                    ready[b] = first
                continue
            end = max(ready[a], ready[b], ready[c]) + (kind in _TOFFOLIS)
            if back > 0 and outcomes:
                # Blocks' own measurements are not listed, so this one may be an earlier one.
                end = max(end, outcomes[-min(back, len(outcomes))] + (kind in _TOFFOLIS))
            elif kind in (MEASURE, JOINT):
                outcomes.append(end)
            ready[a] = ready[b] = ready[c] = end
            ready[0] = 0


def wires_in(items: Iterable[Row | Use]) -> set[int]:
    return {wire for item in items for wire in (item.wires if isinstance(item, Use) else item[1:4])}


def duration(block: Block) -> int:
    """Its Toffoli depth, or for a large block an upper bound."""
    if block.toffoli <= 1:
        return block.toffoli
    block = counted(block)
    if block not in _DURATIONS:
        for use in uses_in(block):
            if use.block.toffoli == block.toffoli:  # it only wraps that one
                return _DURATIONS.setdefault(block, duration(use.block))
        timeline, is_small = Timeline(), block.size <= MOST_GATES_WALKED and not block.is_bounded
        timeline.advance(rows_of(block.items()) if is_small else block.items())
        _DURATIONS[block] = min(timeline.end, block.toffoli)
    return _DURATIONS[block]
