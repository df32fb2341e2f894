"""The blocks of a program's moves and calls, for one request."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from revc.circuit.block import Block
from revc.clock import stop_if_late
from revc.mdd.diagram import Diagram
from revc.mdd.operations import Call, Permute, routines_in
from revc.mdd.rewrites.space.fold_temporaries import operations_in
from revc.mdd.routine import Routine
from revc.objectives.depth import LeastDepth
from revc.objectives.objective import Objective
from revc.objectives.toffoli import FEWEST_TOFFOLIS, FewestToffolisOfAll
from revc.planning.inversion import inverse_of
from revc.planning.resources import Resources
from revc.search.answers import Answers
from revc.search.digests import Digests
from revc.search.forms import plan_side_by_side
from revc.search.front import Question
from revc.search.job import Job
from revc.search.request import Request
from revc.search.rewriting import with_own_bits
from revc.search.strategies import strategies_of
from revc.search.tuning import CALLEE_EFFORT, MOST_REBUILT, SHALLOW_MOVE, SMALL_MOVE
from revc.synthesis.builder import UNLIMITED, Construction, NoRoom
from revc.synthesis.emitted import Emitted
from revc.synthesis.library import Library
from revc.synthesis.operations import run, undo


class RoutineLibrary(Library):
    def __init__(self, request: Request, resources: Resources) -> None:
        super().__init__(request.measures)
        self.request, self.resources, self.digests = request, resources, Digests()
        self.is_clifford_t = request.gates == "clifford+t"
        self.callees: dict[tuple[Routine, bool], Answers] = {}
        self.explains = False
        """The circuits that lost are kept."""
        self._firsts: dict[object, Routine] = {}
        self._side_by_side: set[Routine] = set()
        self._menus: dict[Block, list[tuple[Objective, int, Block]]] = {}
        self._is_in_move = False

    def compile_routine(
        self, routine: Routine, backward: bool, qubits: int | None
    ) -> Emitted | None:
        answers, objective = self.callee(routine, backward), self.objective
        depth = objective.enough if isinstance(objective, LeastDepth) else None
        was_in_move, self._is_in_move = self._is_in_move, False
        try:
            with self.pursuing(FEWEST_TOFFOLIS):
                best = answers.to(Question(qubits, depth))
                return best.circuit if best else None
        finally:
            self._is_in_move = was_in_move

    def callee(self, routine: Routine, backward: bool) -> Answers:
        routine = self._first_like(routine)
        if (routine, backward) not in self.callees:
            diagram: Diagram = routine.diagram
            if backward:
                diagram = with_own_bits(inverse_of, diagram)
                routine.diagram.forget()
            job = Job(routine.name + " backwards" * backward, [diagram], self, CALLEE_EFFORT)
            self.callees[routine, backward] = Answers(job)
        return self.callees[routine, backward]

    def _first_like(self, routine: Routine) -> Routine:
        """A search has the program elaborated in several ways, which agree on most routines."""
        if routine.data or not self.request.is_searched:
            return routine
        origins = (node.origin for node in routine.diagram.nodes)
        key = routine.name, self.digests.of_routine(routine), *origins
        return self._firsts.setdefault(key, routine)

    def plan_routines_side_by_side(self, diagrams: list[Diagram]) -> None:
        """From the leaves up, as a caller's game needs to know how narrow its callees can be."""
        waiting = {
            r: set(routines_in([r.diagram]))
            for r in routines_in(diagrams)
            if r not in self._side_by_side
        }
        self._side_by_side.update(waiting)
        while ready := [
            routine for routine, callees in waiting.items() if callees.isdisjoint(waiting)
        ]:
            jobs = [
                answers.job for (routine, _), answers in self.callees.items() if routine in ready
            ]
            plan_side_by_side(
                [f for job in jobs for f in job.all_forms], len(strategies_of(self.request.planner))
            )
            waiting = {routine: waiting[routine] for routine in waiting if routine not in ready}

    def block(
        self, construction: Construction, arguments: Sequence[Any], clean: int, others: int
    ) -> tuple[Block, list[int]]:
        """In a search, a small move gets the cheapest block of any room up to its own."""
        stop_if_late()
        is_move = construction in (run, undo) and not self._is_in_move
        if not (is_move and self.request.is_searched) or isinstance(arguments[0], Call):
            return super().block(construction, arguments, clean, others)
        self._is_in_move = True
        try:
            if self.objective.minimises_depth:
                return super().block(construction, arguments, clean, others)
            with self.pursuing(FEWEST_TOFFOLIS):
                cheapest = self._cheapest(construction, arguments, clean, others)
            if self.objective.minds_time:
                with suppress(NoRoom):
                    timed = super().block(construction, arguments, clean, others)
                    return timed if timed[0].toffoli == cheapest[0].toffoli else cheapest
            return cheapest
        finally:
            self._is_in_move = False

    def _cheapest(
        self, construction: Construction, arguments: Sequence[Any], clean: int, others: int
    ) -> tuple[Block, list[int]]:
        roomy, wires = super().block(construction, arguments, UNLIMITED, UNLIMITED)
        operation = arguments[0]
        is_small = (
            len(wires) <= SMALL_MOVE
            and len(roomy.clean) * roomy.size <= MOST_REBUILT
            and operations_in(operation) <= SHALLOW_MOVE
        )
        if not (is_small and roomy.toffoli) or roomy.is_bounded or isinstance(operation, Permute):
            if len(roomy.clean) <= clean and not roomy.borrowed:
                return roomy, wires
            return super().block(construction, arguments, clean, others)
        if roomy not in self._menus:
            self._menus[roomy] = self._menu(construction, arguments)
        fitting = []
        for objective, room, block in self._menus[roomy]:
            if len(block.clean) > clean:
                continue
            if len(block.borrowed) > others - len(wires) + 1:
                try:
                    with self.pursuing(objective):
                        block = super().block(construction, arguments, room, others)[0]
                except NoRoom:
                    continue
            fitting += [block] * (len(block.clean) <= clean)
        if not fitting:
            raise NoRoom
        return min(fitting, key=lambda block: block.toffoli), wires

    def _menu(
        self, construction: Construction, arguments: Sequence[Any]
    ) -> list[tuple[Objective, int, Block]]:
        """Its blocks on ever fewer ancillas. Those made for speed stay while they are cheaper too."""
        menu: list[tuple[Objective, int, Block]] = []
        for objective in FEWEST_TOFFOLIS, FewestToffolisOfAll():
            room, rivals = UNLIMITED, list(menu)
            with self.pursuing(objective), suppress(NoRoom):
                while room >= 0:
                    block = super().block(construction, arguments, room, UNLIMITED)[0]
                    if any(b.toffoli <= block.toffoli and len(b.clean) <= room for *_, b in rivals):
                        break
                    menu.append((objective, len(block.clean) if block.borrowed else room, block))
                    room = len(block.clean) - 1
        return menu
