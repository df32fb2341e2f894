"""Invertible matrices over GF(2), as CNOTs. A row is a bit mask of the inputs that it adds up."""

from __future__ import annotations

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from revc.lanes import to_flags

MOST_SWEEPS = 24
MOST_RESTARTS = 24
RESTART_WORK = 1 << 20
"""Over all restarts, each of which counts as the cube of the size."""
NOISE = 0.15


class Cnots(NamedTuple):
    steps: tuple[tuple[int, int], ...]
    """Each a control's wire and a target's."""
    order: tuple[int, ...]
    """The wire on which each row ends up."""


def kernel_vector(rows: tuple[int, ...], width: int) -> int | None:
    """Inputs, not all zero, that every row takes to zero."""
    basis: dict[int, int] = {}
    for row in rows:
        for pivot, known in basis.items():
            row ^= known * (row >> pivot & 1)
        if row:
            pivot = row.bit_length() - 1
            basis = {p: known ^ row * (known >> pivot & 1) for p, known in basis.items()}
            basis[pivot] = row
    free = next((i for i in range(width) if i not in basis), None)
    if free is None:
        return None
    return 1 << free | sum((row >> free & 1) << pivot for pivot, row in basis.items())


@lru_cache(maxsize=256)
def cnots_for(matrix: tuple[int, ...]) -> Cnots | None:
    """The shortest of a few ways, or None if the matrix is singular."""
    gaussian = _Reduction(matrix)
    if not gaussian.eliminate():
        return None
    found = [gaussian]
    if gaussian.length > 1.25 * len(matrix):
        found.append(thinned := _Reduction(matrix))
        thinned.thin_out()
        thinned.eliminate()
        generator = np.random.default_rng(0)
        for _ in range(min(MOST_RESTARTS, RESTART_WORK // len(matrix) ** 3)):
            found.append(greedy := _Reduction(matrix))
            greedy.descend(gaussian.inverse(), generator, min(way.length for way in found[:-1]))
            greedy.eliminate()
    return min(found, key=lambda way: way.length).cnots()


class _Reduction:
    """Adds rows to rows and columns to columns, until a permutation is left."""

    def __init__(self, matrix: tuple[int, ...]) -> None:
        self.size = len(matrix)
        self.bits = np.array([to_flags(row, self.size) for row in matrix])
        self.additions: tuple[list[tuple[int, int]], ...] = [], []
        """Of rows and of columns, each from a source to a target."""

    @property
    def length(self) -> int:
        return sum(map(len, self.additions))

    def add(self, side: int, source: int, target: int) -> None:
        lines = self.bits.T if side else self.bits
        lines[target] ^= lines[source]
        self.additions[side].append((source, target))

    def cnots(self) -> Cnots:
        order, (rows, columns) = self.bits.argmax(axis=1).tolist(), self.additions
        steps = [(target, source) for source, target in columns]
        steps += [(order[source], order[target]) for source, target in reversed(rows)]
        return Cnots(tuple(steps), tuple(order))

    def inverse(self) -> Any:
        """Of the first matrix, once it is reduced."""
        (steps, order), inverse = self.cnots(), np.zeros_like(self.bits)
        inverse[order, range(self.size)] = True
        for control, target in reversed(steps):
            inverse[target] ^= inverse[control]
        return inverse

    def eliminate(self) -> bool:
        """Gaussian elimination, with Markowitz's pivots, which keep a sparse matrix sparse."""
        bits, waiting = self.bits, np.ones(self.size, bool)
        weights = [bits.sum(axis=1), bits.sum(axis=0)]
        for _ in range(self.size):
            row = int(np.where(waiting, weights[0], self.size + 1).argmin())
            columns = np.flatnonzero(bits[row])
            if not len(columns):
                return False
            pivot = int(columns[weights[1][columns].argmin()])
            others = [other for other in np.flatnonzero(bits[:, pivot]).tolist() if other != row]
            for other in others:
                self.add(0, row, other)
            for column in columns[columns != pivot].tolist():
                bits[row, column] = False  # the pivot's column has nothing else left
                self.additions[1].append((pivot, column))
            weights[0][others], weights[1][columns] = (
                bits[others].sum(axis=1),
                bits[:, columns].sum(axis=0),
            )
            waiting[row] = False
        return True

    def thin_out(self) -> None:
        """Make many additions at once that each remove ones. It finds shared sums, such as parities."""
        for _ in range(MOST_SWEEPS):
            gains = [_gains(lines) for lines in (self.bits, self.bits.T)]
            side = int(gains[1].max(axis=0).sum() > gains[0].max(axis=0).sum())
            sources, best = gains[side].argmax(axis=0).tolist(), gains[side].max(axis=0)
            if best.max() < 2:
                return
            changed = set()
            for target in np.argsort(-best, kind="stable").tolist():
                if 2 * best[target] > best.max() and sources[target] not in changed:
                    self.add(side, sources[target], target)
                    changed.add(target)

    def descend(self, inverse: Any, generator: np.random.Generator, most: int) -> None:
        """One addition at a time, to lighten the matrix and its inverse together (de Brugière,
        Baboulin, Valiron, Martiel and Allouche, "Gaussian elimination versus greedy methods").
        """
        while self.length < most and self.bits.sum() > self.size:
            pairs = (self.bits, inverse.T), (self.bits.T, inverse)
            scores = np.array([_relief(own) + _relief(other).T for own, other in pairs])
            if scores.max() <= 0:
                return
            scores *= 1 + NOISE * generator.random(scores.shape)
            side, source, target = map(int, np.unravel_index(scores.argmax(), scores.shape))
            self.add(side, source, target)
            pairs[side][1][source] ^= pairs[side][1][target]


def _gains(lines: Any) -> Any:
    """By source and target, how many ones adding the one line to the other removes."""
    numbers = lines.astype(np.float32)
    gains = 2 * numbers @ numbers.T - numbers.sum(axis=1)[:, None]
    np.fill_diagonal(gains, -len(lines))
    return gains


def _relief(lines: Any) -> Any:
    """The same on a logarithmic scale, which favours lines that are nearly done."""
    weights = lines.sum(axis=1)
    return np.log(weights / (weights - _gains(lines))).round(9)  # the same on every processor
