"""From a diagram to the cheapest circuit that was asked for."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Integral

from revc.circuit.clifford_t import lowered
from revc.circuit.flat import Layout
from revc.circuit.registers import Register
from revc.errors import RevcError, UsageError
from revc.limits import collector_paused
from revc.mdd.diagram import Diagram
from revc.mdd.rewrites.compare_by_subtracting import compare_by_subtracting
from revc.mdd.rewrites.copy_out_survivors import copy_out_survivors
from revc.mdd.rewrites.fold_temporaries import fold_temporaries
from revc.mdd.rewrites.out_of_place import out_of_place
from revc.mdd.rewrites.unshare_ands import unshare_ands
from revc.mdd.rewrites.xor_in_place import xor_in_place
from revc.mdd.routine import Routine
from revc.pipeline.fitting import Fitter
from revc.planning.game.of_diagram import game_on
from revc.planning.game.order import last_uses
from revc.planning.game.referee import replay
from revc.planning.game.rules import Game, Plan
from revc.planning.inversion import inverse_of
from revc.planning.planners.bennett import bennett
from revc.planning.planners.catalogue import PLANNERS, QUICK, THOROUGH, check_name, does_not_fit
from revc.planning.planners.eager import eager
from revc.planning.resources import Resources
from revc.synthesis.builder import Library
from revc.synthesis.emitter import Emitted, emit

GATE_SETS = ("toffoli", "clifford+t")
UNSEARCHED = ("auto", "bennett", "eager")
"""Without a budget these search nothing, and the other planners look for the fewest qubits."""


@dataclass(frozen=True)
class Request:
    planner: str = "auto"
    qubits: int | str | None = None
    measure: bool = False

    def __post_init__(self) -> None:
        check_name(self.planner)
        is_count = isinstance(self.qubits, Integral) and int(self.qubits) > 0
        if not is_count and self.qubits not in (None, "min"):
            raise UsageError(
                f"`qubits` cannot be {self.qubits!r}", hint='give a positive number or "min"'
            )

    @property
    def measures(self) -> bool:
        return self.measure or self.planner == "spooky"


def in_gate_set(layout: Layout, gates: str) -> Layout:
    if gates not in GATE_SETS:
        raise UsageError(f"there is no gate set `{gates}`", hint="use `toffoli` or `clifford+t`")
    if gates == "toffoli":
        return layout
    layout = lowered(layout)
    if left := list(layout.controlled_gates()):
        hint = "allow one more qubit, to hold its condition"
        raise RevcError(f"`{left[0]}` has no Clifford+T form on these qubits", hint=hint)
    return layout


def build(
    diagrams: list[Diagram], registers: list[Register], request: Request, resources: Resources
) -> Emitted:
    library = RoutineLibrary(request, resources)
    if request.qubits is None and request.planner in UNSEARCHED:
        first, *others = (_unconstrained(d, registers, request, library) for d in diagrams)
        return next((other for other in others if _is_cheaper_in_some_way(other, first)), first)
    budget = Budget(diagrams, registers, request, resources, library)
    if request.qubits in (None, "min"):
        return budget.smallest()
    return budget.within(int(request.qubits or 0))


def _is_cheaper_in_some_way(one: Emitted, other: Emitted) -> bool:
    ours, theirs = (
        (e.layout.top.block.toffoli, e.layout.qubits, e.layout.top.block.size) for e in (one, other)
    )
    return any(map(operator.lt, ours, theirs))


class RoutineLibrary(Library):
    """Plans each routine once for each direction and number of qubits."""

    def __init__(self, request: Request, resources: Resources) -> None:
        super().__init__(request.measures)
        self._request, self._resources = request, resources
        self._inverses: dict[Routine, Diagram] = {}
        self._budgets: dict[Diagram, Budget] = {}
        self._circuits: dict[tuple[Diagram, int | None], Emitted | None] = {}

    def compile_routine(
        self, routine: Routine, backward: bool, qubits: int | None
    ) -> Emitted | None:
        if backward and routine not in self._inverses:
            self._inverses[routine] = inverse_of(routine.diagram)
        diagram = self._inverses[routine] if backward else routine.diagram
        if (diagram, qubits) not in self._circuits:
            self._circuits[diagram, qubits] = self._compile(diagram, qubits)
        return self._circuits[diagram, qubits]

    def _compile(self, diagram: Diagram, qubits: int | None) -> Emitted | None:
        if qubits is None:
            return _unconstrained(diagram, [], self._request, self)
        if diagram not in self._budgets:
            self._budgets[diagram] = Budget([diagram], [], self._request, self._resources, self)
        return self._budgets[diagram].cheapest(qubits)


def _usual_form(diagram: Diagram, measures: bool) -> tuple[Diagram, Game]:
    """The diagram that is planned when there is no budget, and its game."""
    diagram = compare_by_subtracting(diagram) if measures else unshare_ands(diagram)
    game = game_on(diagram)
    leaner = xor_in_place(diagram, last_uses(game))
    return leaner, game if leaner is diagram else game_on(leaner)


@collector_paused()
def _unconstrained(
    diagram: Diagram, registers: list[Register], request: Request, library: Library
) -> Emitted:
    diagram, game = _usual_form(diagram, request.measures)
    plan = (bennett if request.planner == "bennett" else eager)(game)
    replay(game, plan)
    return emit(diagram, registers, plan, library)


def variants(diagram: Diagram, measures: bool) -> Iterator[Diagram]:
    """Diagrams of the same computation, each of which suits some budgets."""
    yield diagram
    yield _usual_form(diagram, measures)[0]
    if not measures:
        yield compare_by_subtracting(diagram)
    yield copy_out_survivors(out_of_place(diagram))
    yield fold_temporaries(diagram)


class Budget:
    def __init__(
        self,
        diagrams: list[Diagram],
        registers: list[Register],
        request: Request,
        resources: Resources,
        library: Library | None = None,
    ) -> None:
        self.registers, self.request = registers, request
        self.library = library or RoutineLibrary(request, resources)
        self.least = len(diagrams[0].inputs)
        is_auto = request.planner == "auto"
        self.planners, self.slow = (QUICK, THOROUGH) if is_auto else (PLANNERS[request.planner], [])
        self.fitters = [
            Fitter(variant, self.library, resources, request.planner)
            for diagram in diagrams
            for variant in dict.fromkeys(variants(diagram, request.measures))
        ]

    def within(self, qubits: int) -> Emitted:
        if emitted := self.cheapest(qubits):
            return emitted
        smallest = self.smallest()
        if smallest.layout.qubits <= qubits:
            return smallest
        verdict, hint = "not found", "raise `--qubits`"
        if qubits < self.least:
            verdict = f"proved impossible, as the registers alone take {self.least:,}"
        elif all(fitter.is_impossible(qubits) for fitter in self.fitters):
            verdict = "proved impossible with revc's constructions"
        if qubits >= self.least and not self.request.measures:
            hint += ", or allow `--measure`"
        raise does_not_fit(f"{qubits:,} qubits", verdict, smallest.layout.qubits, hint)

    def cheapest(self, qubits: int) -> Emitted | None:
        if qubits < self.least:
            return None
        found: dict[Fitter, tuple[int, Plan]] = {}
        for fitter in self.fitters:
            if priced := fitter.fit(qubits, self.planners, []):
                found[fitter] = priced
        if self.slow:
            best = [min(found, key=lambda fitter: found[fitter][0])] if found else self.fitters
            for fitter in best:
                if not fitter.is_impossible(qubits) and (
                    priced := fitter.fit(qubits, self.planners, self.slow)
                ):
                    found[fitter] = priced
        if not found:
            return None
        fitter = min(found, key=lambda fitter: found[fitter][0])
        plan = found[fitter][1]
        replay(game_on(fitter.diagram), plan)
        return emit(fitter.diagram, self.registers, plan, self.library, qubits)

    def smallest(self) -> Emitted:
        quick = {fitter: fitter.fewest_qubits(self.planners) for fitter in self.fitters}
        leanest = min(quick, key=quick.__getitem__)
        qubits = leanest.fewest_qubits(self.planners + self.slow)
        # The plan may fit where a construction does not: an odd permutation needs a wire to spare.
        while not (emitted := self.cheapest(qubits)):
            qubits += 1
        return emitted
