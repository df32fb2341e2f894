"""The trade-off between qubits, Toffolis and Toffoli depth."""

from __future__ import annotations

from dataclasses import replace
from math import inf, isqrt
from operator import le
from typing import NamedTuple

from revc.pipeline.build import too_deep
from revc.pipeline.library import RoutineLibrary
from revc.pipeline.loaded import LoadedProgram
from revc.pipeline.request import Request
from revc.planning.resources import Resources


class DepthPoint(NamedTuple):
    qubits: int
    toffoli: int
    toffoli_depth: int

    @property
    def volume(self) -> int:
        return self.qubits * self.toffoli_depth


def least_volume(points: list[DepthPoint]) -> DepthPoint:
    return min(points, key=lambda point: (point.volume, point.toffoli))


def depth_front(
    program: LoadedProgram, request: Request, resources: Resources, points: int
) -> list[DepthPoint]:
    """About so many pairs of a budget and a bound on the depth, each in even ratios."""
    library = RoutineLibrary(program.diagrams, replace(request, qubits="min"), resources)
    budget = library.budget(program.diagrams, program.registers, program.lean_diagrams)
    bounds = 1 if request.depth is not None else max(2, isqrt(points))
    budgets = max(2, -(-points // bounds))
    with library.attempt(inf, 0.3):
        smallest = budget.smallest().layout.qubits
    found: set[DepthPoint] = set()

    def add_points(qubits: int | None, share: float) -> None:
        with library.attempt(inf, share):
            usual = budget.within(qubits) if qubits else budget.plain
            hurrying = library.hurrying(usual, program.diagrams, qubits)
            least = hurrying.within(0).cost.toffoli_depth
            depths = _in_even_ratios(least, usual.cost.toffoli_depth, bounds)
            for depth in depths if request.depth is None else [request.depth]:
                cost = hurrying.within(depth).cost
                found.add(DepthPoint(cost.qubits, cost.toffoli, cost.toffoli_depth))

    add_points(smallest if isinstance(request.qubits, str) else request.qubits, 1 / budgets)
    largest = max(point.qubits for point in found)
    for done, qubits in enumerate(_in_even_ratios(smallest, largest, budgets)[:-1], 1):
        add_points(qubits, 1 / (budgets - done))
        resources.report(f"{done + 1} of {budgets} budgets")
    fitting = [p for p in found if request.depth is None or p.toffoli_depth <= request.depth]
    if not fitting:
        raise too_deep(request, min(point.toffoli_depth for point in found))
    return sorted(p for p in fitting if not any(q != p and all(map(le, q, p)) for q in fitting))


def _in_even_ratios(low: int, high: int, count: int) -> list[int]:
    between = (
        round(max(low, 1) * (high / max(low, 1)) ** (i / (count - 1))) for i in range(1, count - 1)
    )
    return sorted({low, *between, high})
