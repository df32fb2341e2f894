"""Invertible matrices over GF(2), as CNOTs. A row is a bit mask of the inputs that it adds up."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple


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
    """None if the matrix is singular."""
    rows, steps, order = list(matrix), [], []
    for i in range(len(rows)):
        if not rows[i]:
            return None
        pivot = rows[i] & -rows[i]
        order.append(pivot.bit_length() - 1)
        for j, row in enumerate(rows):
            if j != i and row & pivot:
                rows[j] ^= rows[i]
                steps.append((i, j))
    return Cnots(tuple([(order[i], order[j]) for i, j in reversed(steps)]), tuple(order))
