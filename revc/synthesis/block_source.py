"""What a builder asks of the library, which in turn makes its blocks with builders."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from revc.circuit.angle_table import AngleTable
from revc.circuit.block import Block
from revc.mdd.routine import Routine
from revc.objectives.objective import Objective
from revc.objectives.toffoli import FEWEST_TOFFOLIS
from revc.synthesis.emitted import Emitted


class BlockSource:
    def __init__(self, measuring: bool) -> None:
        self.measuring = measuring
        self.is_clifford_t = False
        """A gate with no Clifford+T form does not fit, and waits for a qubit to hold its controls."""
        self.angles = AngleTable()
        self.objective: Objective = FEWEST_TOFFOLIS

    @contextmanager
    def pursuing(self, objective: Objective) -> Iterator[None]:
        outer, self.objective = self.objective, objective
        try:
            yield
        finally:
            self.objective = outer

    def compile_routine(
        self, routine: Routine, backward: bool, qubits: int | None
    ) -> Emitted | None:
        """The cheapest circuit on at most so many qubits. It takes a planner to answer that."""
        raise NotImplementedError

    def block(
        self, construction: Callable[..., None], arguments: Sequence[Any], clean: int, others: int
    ) -> tuple[Block, list[int]]:
        """A block for these arguments, and the wires that they name, after a leading 0.

        `others` counts all wires that are not clean, the arguments' own included.
        """
        raise NotImplementedError
