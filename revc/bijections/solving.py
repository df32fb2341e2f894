"""Asking a SAT solver for a collision."""

from __future__ import annotations

from itertools import count

from pysat.solvers import Solver

from revc.bijections.cone import Cone
from revc.mdd.bits import TRUE, Literal, weigh
from revc.mdd.clauses import Encoding
from revc.mdd.xag import Xag
from revc.solver import solve_within

PROPAGATIONS = 8_000_000
MOST_GATES = 300_000
SECONDS = 20
"""The propagations run out long before, so that the answer does not depend on the machine."""


class _TooLarge(Exception):
    pass


class _Signal:
    def __init__(self, xag: Xag, literal: Literal) -> None:
        if xag.size > MOST_GATES:
            raise _TooLarge
        self.xag, self.literal = xag, literal

    def __xor__(self, other: _Signal) -> _Signal:
        return _Signal(self.xag, self.xag.xor(self.literal, other.literal))

    def __and__(self, other: _Signal) -> _Signal:
        return _Signal(self.xag, self.xag.both(self.literal, other.literal))


def solved_collision(cone: Cone, free: list[int]) -> tuple[list[int], set[int]] | None:
    """Two old values and the free bits that are set. None if there are none, or it gives up."""
    xag, nodes = Xag(len(free) + 2 * len(cone.old)), count(1)
    rest = {bit: next(nodes) for bit in free}
    olds = [[next(nodes) for _ in cone.old] for _ in "ab"]

    def image(old: list[int]) -> list[Literal]:
        given = {bit: _Signal(xag, 2 * node) for bit, node in rest.items()}
        for x, node in zip(cone.old, old, strict=True):
            given[x >> 1] = _Signal(xag, 2 * node ^ x & 1)
        return [signal.literal for signal in cone.evaluate(cone.new, given, _Signal(xag, TRUE))]

    try:
        differences = list(map(xag.xor, *map(image, olds)))
    except _TooLarge:
        return None
    with Solver(name="glucose4") as solver:
        encoding = Encoding(xag, solver)
        solver.append_formula([[-x] for x in encoding.literals(differences)])
        solver.add_clause(
            encoding.literals([xag.xor(2 * a, 2 * b) for a, b in zip(*olds, strict=True)])
        )
        solver.prop_budget(PROPAGATIONS)
        if not solve_within(solver, [], SECONDS):
            return None
        is_set = encoding.example().get
    return [weigh(map(is_set, old)) for old in olds], {bit for bit in free if is_set(rest[bit])}
