"""Replacing rotations by Clifford+T gates (Ross and Selinger, arXiv 1403.2975), with pygridsynth."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache, lru_cache, reduce
from math import ceil, log10
from typing import Any

from revc.angles import Angle
from revc.circuit.angle_table import AngleTable
from revc.circuit.block import Block, DeferredBlock, Row, Use
from revc.circuit.flat import Layout
from revc.circuit.gates import Gate
from revc.errors import UsageError
from revc.extras import extra
from revc.precision import one_thread_at_a_time

LETTERS = {"H": Gate.H, "S": Gate.S, "T": Gate.T, "X": Gate.X}
GUARD_DIGITS = 20


def approximated(layout: Layout, precision: float | None) -> Layout:
    """Each rotation gets an equal share of the error, in the operator norm, in which errors add up."""
    count, table = layout.top.block.counts[Gate.P], layout.angles
    if not count:
        return layout
    if precision is None:
        raise UsageError(
            f"Clifford+T gates can only approximate this circuit's {count:,} rotation{'s' * (count > 1)}",
            hint="give the total error that is allowed, like `--precision 1e-6`",
        )
    error = Fraction(precision) / count

    @cache
    def rotation(field: int) -> Block:
        return Block(_rows(table[field], error, table), layout.top.block.measuring)

    @cache
    def changed(block: Block) -> Block:
        if not block.counts[Gate.P]:
            return block
        if isinstance(block, DeferredBlock):
            return block.mapped(changed, changed(block.stand_in))
        return block.with_items(map(replaced, block.items()))

    def replaced(item: Row | Use) -> Row | Use:
        if isinstance(item, Use):
            return Use(changed(item.block), item.wires)
        return Use(rotation(item[4]), (0, item[1])) if item[0] == Gate.P else item

    return replace(layout, top=Use(changed(layout.top.block), layout.top.wires))


def _rows(angle: Angle, error: Fraction, table: AngleTable) -> Iterator[Row]:
    """`p(θ)` is `rz(θ)` and a global phase of θ / 2. The letter W is an eighth of a turn of that."""
    digits = ceil(log10(error.denominator) - log10(error.numerator)) + GUARD_DIGITS
    turns = angle.in_turns(digits)
    word = _word(turns, error, digits)
    yield from ((LETTERS[letter], 1, 0, 0, 0) for letter in reversed(word) if letter != "W")
    if phase := Angle(turns / 2) + Angle.of_eighths(word.count("W")):
        yield Gate.GLOBAL_PHASE, 0, 0, 0, table.field_for(phase)


@lru_cache(maxsize=4096)
def _word(turns: Fraction, error: Fraction, digits: int) -> str:
    """A product of matrices that is within the error of `rz`."""
    gridsynth = extra("pygridsynth.gridsynth", "gridsynth", "approximating rotations")
    import mpmath

    with one_thread_at_a_time(), mpmath.workdps(digits):
        radians = 2 * mpmath.pi * turns.numerator / turns.denominator
        word: str = gridsynth.gridsynth_gates(
            radians, mpmath.mpf(error.numerator) / error.denominator
        )
        word = word.replace("I", "")
        assert _distance(word, radians, mpmath) * error.denominator <= error.numerator
    return word


def _distance(word: str, radians: Any, mpmath: Any) -> Any:
    """From `rz`, in the operator norm."""
    eighth, half = mpmath.expjpi(0.25), mpmath.sqrt(0.5)
    matrices = {
        "H": mpmath.matrix([[half, half], [half, -half]]),
        "X": mpmath.matrix([[0, 1], [1, 0]]),
        "S": mpmath.diag([1, 1j]),
        "T": mpmath.diag([1, eighth]),
        "W": mpmath.diag([eighth, eighth]),
    }
    product = reduce(operator.mul, map(matrices.__getitem__, word), mpmath.eye(2))
    wanted = mpmath.diag([mpmath.expj(-radians / 2), mpmath.expj(radians / 2)])
    return max(mpmath.svd_c(product - wanted + 0j * wanted, compute_uv=False))
