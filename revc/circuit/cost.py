"""A circuit's cost, counted on the very blocks that are emitted."""

from __future__ import annotations

from decimal import Decimal
from functools import cached_property
from typing import Any

from revc.circuit.block import Block
from revc.circuit.depths import Depths, depths
from revc.circuit.flat import Layout
from revc.circuit.gates import Gate
from revc.circuit.listing import Listing
from revc.circuit.nesting import read_out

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
    "toffoli_mean",
    "reaction_depth",
    "rotations",
)


class AtMost(int):
    """A count that is an upper bound."""


def in_digits(count: float, grouping: str = ",") -> str:
    """`Decimal` prints numbers of any length, which `int` refuses to."""
    if isinstance(count, float):
        return f"{count:{grouping}}"
    return f"{'≤' * isinstance(count, AtMost)}{Decimal(count):{grouping}f}"


def gates_in(block: Block) -> int:
    joint = block.counts[Gate.UNAND_BY_MEASURING]
    return (
        block.size
        - block.counts[Gate.CONTROL]
        - block.counts[Gate.GLOBAL_PHASE]
        + joint
        + 2 * block.measurements
    )


class Cost:
    """The figures defined in docs/costs.md. Those that take time are worked out when first read."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self.qubits = layout.qubits
        self.toffoli = layout.top.block.toffoli
        self.rotations = layout.top.block.counts[Gate.P]
        self.measurements = layout.top.block.measurements

    @property
    def toffoli_mean(self) -> int | float:
        return self._layout.top.block.toffoli_mean

    @property
    def cnot(self) -> int:
        return self._block.counts[Gate.CX]

    @property
    def gates(self) -> int:
        return gates_in(self._block)

    @cached_property
    def other(self) -> dict[str, int]:
        """Controlled H, S, T and P gates, which no other figure counts as non-Clifford."""
        return self._layout.controlled_gates()

    @cached_property
    def t_count(self) -> int:
        hidden = sum(n for name, n in self.other.items() if name.endswith(("t", "tdg")))
        return self._listing.t_count() - hidden

    @property
    def depth(self) -> int:
        return self._depths.depth

    @property
    def toffoli_depth(self) -> int:
        return self._depths.toffoli_depth

    @property
    def t_depth(self) -> int:
        return self._depths.t_depth

    @property
    def reaction_depth(self) -> int:
        return self._depths.reaction_depth

    @property
    def at_most(self) -> list[str]:
        """The figures that are upper bounds. All others are exact."""
        return [name for name in FIGURES if self._is_bound(name)]

    def _is_bound(self, name: str) -> bool:
        if not getattr(self, name):
            return False
        if name.endswith("depth"):
            return self._block.is_bounded or not self._depths.is_exact
        if name == "t_count":
            return self._listing.has_undecided_t_gates()
        return name in ("cnot", "gates") and self._block.is_bounded

    @cached_property
    def _block(self) -> Block:
        return read_out(self._layout.top.block)

    @cached_property
    def _listing(self) -> Listing:
        return Listing(self._block, len(self._layout.top.wires))

    @cached_property
    def _depths(self) -> Depths:
        return depths(self._listing)

    def as_dict(self) -> dict[str, Any]:
        figures = {name: getattr(self, name) for name in FIGURES}
        return figures | {"other": self.other, "at_most": self.at_most}

    def _marked(self, name: str) -> int:
        count: int = getattr(self, name)
        return AtMost(count) if self._is_bound(name) else count

    def _flat(self) -> dict[str, int]:
        return {name: self._marked(name) for name in FIGURES} | self.other

    def __repr__(self) -> str:
        shown = (f"{name}={in_digits(self._marked(name), '')}" for name in FIGURES)
        return f"Cost({', '.join(shown).replace('=≤', '≤')})"
