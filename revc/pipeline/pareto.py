"""The trade-off between qubits and Toffolis."""

from __future__ import annotations

from dataclasses import replace
from itertools import accumulate
from math import inf
from typing import NamedTuple

from revc.pipeline.budget import EVERYTHING
from revc.pipeline.build import budget_for
from revc.pipeline.loaded import LoadedProgram
from revc.pipeline.request import Request
from revc.planning.game.rules import Step
from revc.planning.resources import Resources
from revc.synthesis.emitter import Emitted


class Point(NamedTuple):
    qubits: int
    toffoli: int
    ghosts: int
    """The most values that are measured out and still owe a phase, at any one time."""
    budget: int
    """The `--qubits` that was asked for."""


def _point(emitted: Emitted, budget: int) -> Point:
    changes = [(e.step is Step.GHOST) - (e.step is Step.UNGHOST) for e in emitted.events]
    return Point(
        emitted.layout.qubits,
        emitted.layout.top.block.toffoli,
        max(accumulate([0, *changes])),
        budget,
    )


def front(
    program: LoadedProgram,
    request: Request,
    resources: Resources,
    points: int,
) -> list[Point]:
    """Budgets in even ratios, from the smallest that works to `request.qubits` or all that helps."""
    budget = budget_for(program, replace(request, qubits="min"), resources)
    library = budget.library
    with library.attempt(inf, 0.4):
        smallest = budget.smallest()
    with library.attempt(inf, 1 / max(points - 1, 1)):
        largest = (
            smallest
            if request.qubits == "min"
            else budget.within(int(request.qubits or EVERYTHING))
        )
    ends = [_point(emitted, emitted.layout.qubits) for emitted in (smallest, largest)]
    # The ratios are of the ancillas, which is where the difference is made.
    base = ends[0].qubits - max(1, ends[0].qubits - budget.least)
    low, high = (max(1, end.qubits - base) for end in ends)
    budgets = {base + round(low * (high / low) ** (i / (points - 1))) for i in range(1, points - 1)}
    budgets -= {end.qubits for end in ends}
    found = list(ends)
    for done, qubits in enumerate(sorted(budgets)):
        with library.attempt(inf, 1 / (len(budgets) - done)):
            emitted = budget.cheapest(qubits)
        found += [_point(emitted, qubits)] if emitted else []
        resources.report(f"{done + 3} of {len(budgets) + 2} budgets")
    return _undominated(found)


def _undominated(points: list[Point]) -> list[Point]:
    kept: list[Point] = []
    for point in sorted(points):
        if not kept or point.toffoli < kept[-1].toffoli:
            kept.append(point)
    return kept
