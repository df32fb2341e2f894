"""Whose the Toffolis are on one longest chain of gates."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from revc.circuit.block import Block, Row, Use
from revc.circuit.gates import TOFFOLIS, Gate
from revc.errors import RevcError, Source
from revc.synthesis.emitted import Emitted

Line = tuple[Source, int] | None
MOST_GATES = 20_000_000


class _Chain(NamedTuple):
    length: int
    line: Line = None
    """Of its last Toffoli."""
    before: _Chain | None = None


def toffolis_on_critical_path(emitted: Emitted) -> Counter[Line]:
    """They add up to the Toffoli depth."""
    block, wires = emitted.layout.top
    if block.size > MOST_GATES:
        message = f"the critical path is only traced in circuits of up to {MOST_GATES:,} gates"
        raise RevcError(message, hint="trace a smaller size, or one routine with `--entry`")
    ends, outcomes, controls = [_Chain(0)] * len(wires), list[_Chain](), list[int]()
    for (kind, *on, back), line in _Gates().of_moves(emitted, wires):
        controls += filter(None, on)
        if kind == Gate.CONTROL:
            continue
        waiting = [ends[wire] for wire in controls] + ([outcomes[-back]] if back > 0 else [])
        chain = max(waiting, key=_length, default=_Chain(0))
        if kind in (Gate.MEASURE, Gate.UNAND_BY_MEASURING):
            outcomes.append(ends[controls.pop()])
        for wire in controls:
            ends[wire] = _Chain(chain.length + 1, line, chain) if kind in TOFFOLIS else chain
        controls = []
    lines, last = Counter[Line](), max(ends, key=_length)
    while last.before:
        lines[last.line] += 1
        last = last.before
    return lines


def _length(chain: _Chain) -> int:
    return chain.length


class _Gates:
    """A circuit's gates, each with the line that it comes from, also inside calls."""

    def __init__(self) -> None:
        self._routines: dict[Block, Emitted] = {}

    def of_moves(self, emitted: Emitted, wires: Sequence[int]) -> Iterator[tuple[Row, Line]]:
        for _, origin, items in emitted.moves(emitted.layout.top.block.items()):
            span = origin.span
            yield from self._of(items, wires, (span.source, span.line) if span else None)

    def _of(
        self, items: Iterable[Row | Use], wires: Sequence[int], line: Line
    ) -> Iterator[tuple[Row, Line]]:
        for item in items:
            if not isinstance(item, Use):
                kind, a, b, c, back = item
                yield (kind, wires[a], wires[b], wires[c], back), line
                continue
            block, inner = item.block, [wires[wire] for wire in item.wires]
            if isinstance(block.callee, Emitted):
                self._routines[block.callee.layout.top.block] = block.callee
            if block in self._routines:
                yield from self.of_moves(self._routines[block], inner)
            else:
                yield from self._of(block.items(), inner, line)
