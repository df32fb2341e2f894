"""Asking a SAT solver for a collision."""

from __future__ import annotations

from pysat.solvers import Solver

from revc.bijections.cone import Cone
from revc.mdd.bits import weigh
from revc.solver import solve_within

PROPAGATIONS = 8_000_000
MOST_GATES = 300_000
SECONDS = 20
"""The propagations run out long before, so that the answer does not depend on the machine."""


class _TooLarge(Exception):
    pass


class _Gates:
    """Tseitin's encoding. Literal 1 is true."""

    def __init__(self, solver: Solver) -> None:
        self.solver, self.top = solver, 1
        solver.add_clause([1])

    def new(self) -> _Signal:
        self.top += 1
        if self.top > MOST_GATES:
            raise _TooLarge
        return _Signal(self, self.top)


class _Signal:
    def __init__(self, gates: _Gates, literal: int) -> None:
        self.gates, self.literal = gates, literal

    def __xor__(self, other: _Signal) -> _Signal:
        x, y = sorted((self.literal, other.literal), key=abs)
        if abs(x) in (1, abs(y)):
            return _Signal(self.gates, -x * y if abs(x) == 1 else -1 if x == y else 1)
        z = self.gates.new().literal
        self.gates.solver.append_formula([[-z, x, y], [-z, -x, -y], [z, -x, y], [z, x, -y]])
        return _Signal(self.gates, z)

    def __and__(self, other: _Signal) -> _Signal:
        x, y = sorted((self.literal, other.literal), key=abs)
        if abs(x) in (1, abs(y)):
            return _Signal(self.gates, y if x in (1, y) else -1)
        z = self.gates.new().literal
        self.gates.solver.append_formula([[-z, x], [-z, y], [z, -x, -y]])
        return _Signal(self.gates, z)


def solved_collision(cone: Cone, free: list[int]) -> tuple[list[int], set[int]] | None:
    """Two old values and the free bits that are set. None if there are none, or it gives up."""
    with Solver(name="glucose4") as solver:
        gates = _Gates(solver)
        one = _Signal(gates, 1)
        try:
            rest = {bit: gates.new() for bit in free}
            olds = [[gates.new() for _ in cone.old] for _ in "ab"]
            images = []
            for old in olds:
                given = {
                    x >> 1: s ^ one if x & 1 else s for x, s in zip(cone.old, old, strict=True)
                }
                images.append(cone.evaluate(cone.new, given | rest, one))
            solver.append_formula([[-(a ^ b).literal] for a, b in zip(*images, strict=True)])
            solver.add_clause([(a ^ b).literal for a, b in zip(*olds, strict=True)])
        except _TooLarge:
            return None
        solver.prop_budget(PROPAGATIONS)
        if not solve_within(solver, [], SECONDS):
            return None
        true = set(solver.get_model())
    values = [weigh([signal.literal in true for signal in old]) for old in olds]
    return values, {bit for bit, signal in rest.items() if signal.literal in true}
