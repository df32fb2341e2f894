"""A circuit's distinct blocks in one table, which a compiled loop can walk."""

from __future__ import annotations

from array import array
from typing import TYPE_CHECKING

import numpy as np

from revc.circuit.block import Block
from revc.circuit.clifford_t import FORMS, UNDECIDED, USE, in_forms
from revc.circuit.gates import Gate
from revc.circuit.nesting import counted, inside_out, is_table, times_used, uses_in

if TYPE_CHECKING:
    from revc.circuit.flat import Rows

T_GATES = (Gate.T, Gate.TDG)
T_COUNTS = np.array(
    [
        sum(gate in T_GATES for gate, _, _ in FORMS.get(kind, [])) + (kind in T_GATES)
        for kind in range(USE + 1)
    ]
)
FURTHEST_BACK = 1 << 31
"""No condition looks back over so many measurements."""


class Listing:
    """Rows have the kinds of `in_forms`, and tables that are not read have their stand-ins.

    A use is the row (`USE`, its block's first and last row, its first and last place in `wires`),
    with the lasts excluded. A measurement has a slot, from 1, and so has each gate that depends on it.
    """

    def __init__(self, top: Block, width: int) -> None:
        self.top = counted(top)
        self.blocks = list(inside_out(self.top))
        """Each comes after all that it uses."""
        uses = [use for block in self.blocks for use in uses_in(block)]
        self.widths = {counted(use.block): len(use.wires) for use in uses} | {self.top: width}
        used = [top, *(use.block for use in uses)]
        tables = {counted(block) for block in used if is_table(block)}
        self._unread = {block for table in tables for block in inside_out(table)}

        pieces = [in_forms(block, block in self._unread) for block in self.blocks]
        self.rows: Rows = np.concatenate(pieces)
        self.spans: dict[Block, range] = {}
        start = 0
        for block, piece in zip(self.blocks, pieces, strict=True):
            self.spans[block] = range(start, start + len(piece))
            start += len(piece)

        is_use = self.rows[:, 0] == USE
        self.slots = self._give_slots(is_use, [use.block.measurements for use in uses])
        wires, fields = array("i"), []
        for use in uses:
            span, first = self.spans[counted(use.block)], len(wires)
            wires.fromlist(list(use.wires))
            fields.append((span.start, span.stop, first, len(wires)))
        self.rows[is_use, 1:] = np.array(fields, np.int32).reshape(-1, 4)
        self.wires: Rows = np.frombuffer(wires, np.int32)

    def _give_slots(self, is_use: np.ndarray, measurements: list[int]) -> int:
        """A condition is on a measurement of its own block, which is never inside itself."""
        kinds, conditions = self.rows[:, 0], self.rows[:, 4]
        conditions[conditions < 0] = 0  # angles
        own, waiting = np.flatnonzero(kinds == Gate.MEASURE), np.flatnonzero(conditions)
        made = np.isin(kinds, (Gate.MEASURE, Gate.UNAND_BY_MEASURING)).astype(np.int64)
        made[is_use] = [min(count, FURTHEST_BACK) for count in measurements]
        so_far = np.cumsum(made)
        wanted = so_far[waiting] - conditions[waiting] + 1
        found = np.searchsorted(so_far[own], wanted)
        assert (so_far[own[found]] == wanted).all(), "a condition reaches into another block"
        conditions[waiting], conditions[own] = found + 1, np.arange(len(own)) + 1
        return len(own) + 1

    def _kinds(self, block: Block) -> Rows:
        return self.rows[self.spans[block].start : self.spans[block].stop, 0]

    def t_count(self) -> int:
        """Of the recipes that `lowered` writes."""
        uses = times_used(self.top).items()
        return sum(int(T_COUNTS[self._kinds(block)].sum()) * times for block, times in uses)

    def has_undecided_t_gates(self) -> bool:
        """Whether two Toffolis can share T gates may depend on a table."""
        return any(np.isin(self._kinds(b), (UNDECIDED, *T_GATES)).any() for b in self._unread)
