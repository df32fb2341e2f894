"""The circuits of a program's routines."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from revc.circuit.block import Block
from revc.circuit.registers import Register
from revc.mdd.diagram import Diagram
from revc.mdd.operations import Call, Permute
from revc.mdd.rewrites.fold_temporaries import operations_in
from revc.mdd.routine import Routine, routines_in
from revc.objectives.depth import LeastDepth
from revc.objectives.toffoli import THRIFTY
from revc.pipeline.budget import Budget
from revc.pipeline.effort import MeteredLibrary
from revc.pipeline.hurrying import Hurrying
from revc.pipeline.plain import plain_circuit
from revc.pipeline.request import Request
from revc.planning.inversion import inverse_of
from revc.planning.resources import Resources
from revc.synthesis.builder import Construction, NoRoom
from revc.synthesis.emitter import Emitted
from revc.synthesis.operations import run, undo

SMALL_MOVE = 32
"""Wires."""
SHALLOW_MOVE = 5
"""Operations. Folded temporaries with little room take exponentially long to construct."""
MOST_ANCILLAS_GIVEN_UP = 6


class RoutineLibrary(MeteredLibrary):
    """Plans each routine once for each direction, and builds it once for each number of qubits."""

    def __init__(self, diagrams: list[Diagram], request: Request, resources: Resources) -> None:
        super().__init__(request.measures, resources)
        self._request, self.is_clifford_t = request, request.gates == "clifford+t"
        self._is_in_move = False
        called = [routine.diagram for routine in routines_in(diagrams)]
        self._nodes = sum(len(diagram.nodes) for diagram in diagrams + 2 * called)
        """Effort is shared out over these. A routine may be planned in both directions."""
        self._inverses: dict[Routine, Diagram] = {}
        self._budgets: dict[Diagram, Budget] = {}
        self._circuits: dict[tuple[Diagram, int | None], Emitted | None] = {}
        self._hurried: dict[tuple[Diagram, int | None], Hurrying] = {}

    def budget(
        self,
        diagrams: list[Diagram],
        registers: list[Register],
        lean: Callable[[], list[Diagram]] = list,
    ) -> Budget:
        share = sum(len(diagram.nodes) for diagram in diagrams) / max(1, self._nodes)
        return Budget(diagrams, registers, self._request.planner, self, share, lean)

    def block(
        self, construction: Construction, arguments: Sequence[Any], clean: int, others: int
    ) -> tuple[Block, list[int]]:
        """A small move may be cheaper on fewer ancillas, and more room must not make it dearer."""
        is_move = construction in (run, undo) and not isinstance(arguments[0], Call | Permute)
        if (
            self._is_in_move
            or not is_move
            or not self._request.has_budget
            or self.objective.hurries
        ):
            return super().block(construction, arguments, clean, others)
        self._is_in_move = True
        try:
            best, wires = super().block(construction, arguments, clean, others)
            leaner = best
            is_small = len(wires) <= SMALL_MOVE and operations_in(arguments[0]) <= SHALLOW_MOVE
            with suppress(NoRoom):
                for _ in range(MOST_ANCILLAS_GIVEN_UP * is_small):
                    if not (leaner.clean and best.toffoli and leaner.toffoli <= 2 * best.toffoli):
                        break
                    fewer = len(leaner.clean) - 1
                    leaner = super().block(construction, arguments, fewer, others)[0]
                    best = leaner if leaner.toffoli < best.toffoli else best
            return best, wires
        finally:
            self._is_in_move = False

    def compile_routine(
        self, routine: Routine, backward: bool, qubits: int | None
    ) -> Emitted | None:
        diagram, objective = self._diagram(routine, backward), self.objective
        if (diagram, qubits) not in self._circuits:
            with self.pursuing(THRIFTY):
                self._circuits[diagram, qubits] = self._compile(diagram, qubits)
        usual = self._circuits[diagram, qubits]
        if not (usual and isinstance(objective, LeastDepth)):
            return usual
        if (diagram, qubits) not in self._hurried:
            self._hurried[diagram, qubits] = self.hurrying(usual, [diagram], qubits)
        return self._hurried[diagram, qubits].within(objective.enough)

    def hurrying(self, usual: Emitted, diagrams: list[Diagram], qubits: int | None) -> Hurrying:
        """A planner that is asked for by name keeps its plan."""
        return Hurrying(usual, diagrams * (self._request.planner == "auto"), self, qubits)

    def fewest_qubits(self, routine: Routine, backward: bool) -> int:
        return self._budget(self._diagram(routine, backward)).lowest_rung

    def _diagram(self, routine: Routine, backward: bool) -> Diagram:
        if backward and routine not in self._inverses:
            self._inverses[routine] = inverse_of(routine.diagram)
            routine.diagram.forget()
        return self._inverses[routine] if backward else routine.diagram

    def _budget(self, diagram: Diagram) -> Budget:
        if diagram not in self._budgets:
            self._budgets[diagram] = self.budget([diagram], [])
        return self._budgets[diagram]

    def _compile(self, diagram: Diagram, qubits: int | None) -> Emitted | None:
        if not self._request.has_budget:
            emitted = plain_circuit([diagram], [], self._request.planner, self)
            emitted.diagram.forget()
            diagram.forget()
            return emitted
        budget = self._budget(diagram)
        if qubits is not None:
            self.resources.announce()
        return budget.roomiest() if qubits is None else budget.cheapest(qubits)
