"""A circuit's cost, counted on the very blocks that are emitted."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from revc.circuit.clifford_t import lowered
from revc.circuit.flat import Layout
from revc.circuit.gates import TOFFOLIS, Gate
from revc.circuit.schedule import depths

FIGURES = (
    "qubits",
    "toffoli",
    "t_count",
    "cnot",
    "measurements",
    "gates",
    "depth",
    "toffoli_depth",
    "t_depth",
)
T_GATES = (Gate.T, Gate.TDG)


class Cost:
    """The figures defined in docs/costs.md. Those that walk every gate do so when first read."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        block = layout.top.block
        self.qubits = layout.qubits
        self.toffoli = block.toffoli
        self.cnot = block.counts[Gate.CX]
        self.measurements = block.measurements
        joint = block.counts[Gate.UNAND_BY_MEASURING]
        self.gates = block.size - block.counts[Gate.CONTROL] + joint + 2 * block.measurements

    @cached_property
    def other(self) -> dict[str, int]:
        """Controlled H, S and T gates, which no other figure counts as non-Clifford."""
        return self._layout.controlled_gates()

    @cached_property
    def t_count(self) -> int:
        counts = self._lowered.top.block.counts
        controlled = self._lowered.controlled_gates()
        hidden = sum(n for name, n in controlled.items() if name.endswith(("t", "tdg")))
        return sum(counts[gate] for gate in T_GATES) - hidden

    @property
    def depth(self) -> int:
        return self._depths[0]

    @property
    def toffoli_depth(self) -> int:
        return self._depths[1]

    @cached_property
    def t_depth(self) -> int:
        return depths(self._lowered, T_GATES)[0]

    @cached_property
    def _depths(self) -> list[int]:
        return depths(self._layout, None, TOFFOLIS)

    @cached_property
    def _lowered(self) -> Layout:
        return lowered(self._layout)

    def as_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in FIGURES} | {"other": self.other}

    def _flat(self) -> dict[str, int]:
        return {name: getattr(self, name) for name in FIGURES} | self.other

    def __repr__(self) -> str:
        return f"Cost({', '.join(f'{name}={getattr(self, name)}' for name in FIGURES)})"
