"""The trade-off between qubits and Toffolis."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import NamedTuple

from revc.circuit.registers import Register
from revc.mdd.diagram import Diagram
from revc.pipeline.build import Budget, Request, build
from revc.planning.game.rules import Step
from revc.planning.resources import Resources
from revc.synthesis.emitter import Emitted

EVERYTHING = 1 << 30


class Point(NamedTuple):
    qubits: int
    toffoli: int
    ghosts: int
    """The most values that are measured out and still owe a phase, at any one time."""
    budget: int
    """The `--qubits` that was asked for."""


@dataclass(frozen=True)
class _Task:
    diagrams: list[Diagram]
    registers: list[Register]
    request: Request
    seed: int
    budget: int


def _point(emitted: Emitted, budget: int) -> Point:
    changes = [(e.step is Step.GHOST) - (e.step is Step.UNGHOST) for e in emitted.events]
    return Point(
        emitted.layout.qubits,
        emitted.layout.top.block.toffoli,
        max(accumulate([0, *changes])),
        budget,
    )


def _solve(task: _Task, seconds: float) -> tuple[Point | None, bool]:
    resources = Resources(task.seed, seconds if math.isfinite(seconds) else None)
    emitted = Budget(task.diagrams, task.registers, task.request, resources).cheapest(task.budget)
    return _point(emitted, task.budget) if emitted else None, resources.interrupted


def front(
    diagrams: list[Diagram],
    registers: list[Register],
    request: Request,
    resources: Resources,
    points: int,
) -> list[Point]:
    """Budgets in even ratios, from the smallest that works to `request.qubits` or all that helps."""
    ends = []
    for qubits in ("min", request.qubits or EVERYTHING):
        with resources.part(1 / max(points, 2)) as part:
            emitted = build(diagrams, registers, replace(request, qubits=qubits), part)
        ends.append(_point(emitted, emitted.layout.qubits))
    # The ratios are of the ancillas, which is where the difference is made.
    base = ends[0].qubits - max(1, ends[0].qubits - len(diagrams[0].inputs))
    low, high = (max(1, end.qubits - base) for end in ends)
    budgets = {base + round(low * (high / low) ** (i / (points - 1))) for i in range(1, points - 1)}
    budgets -= {end.qubits for end in ends}
    tasks = [_Task(diagrams, registers, request, resources.seed, b) for b in sorted(budgets)]
    found = list(ends)
    try:
        for point, interrupted in resources.map(_solve, [] if resources.interrupted else tasks):
            found += [point] if point else []
            resources.report(f"{len(found)} of {len(tasks) + 2} budgets")
            if interrupted:
                raise KeyboardInterrupt
    except KeyboardInterrupt:
        resources.interrupted = True
    return _undominated(found)


def _undominated(points: list[Point]) -> list[Point]:
    kept: list[Point] = []
    for point in sorted(points):
        if not kept or point.toffoli < kept[-1].toffoli:
            kept.append(point)
    return kept
