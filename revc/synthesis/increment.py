"""Adding across long runs of equal bits, on few clean qubits (Khattar and Gidney, arXiv 2407.17966).

Within a run, a carry is the AND of all bits below. Where it is set, those bits are known, and so
their wires can hold the next ANDs. Each stretch is then twice as long as the one before, and takes
one clean qubit and three Toffolis a bit.
"""

from __future__ import annotations

from bisect import bisect_right
from itertools import groupby
from typing import NamedTuple

from revc.circuit.block import Row, Use
from revc.circuit.gates import Gate
from revc.mdd.bits import TRUE, Bits, Literal
from revc.synthesis.builder import Builder, NoRoom
from revc.synthesis.controls import toggle, xor_parity
from revc.synthesis.ripple import xor_majority


class _Stretch(NamedTuple):
    """Columns whose carries out share one clean wire."""

    columns: range
    known: range
    """Lower columns of the same run."""


class _Column(NamedTuple):
    carrying: list[Row | Use]
    """The gates that make its carry out."""
    head: Literal
    """The carry into its stretch."""
    passing: Literal
    """Whether that gets as far as this column, given that it differs from the run's bit."""


def add_across_runs(b: Builder, target: Bits, addend: Bits, carry: Bits, controls: Bits) -> None:
    """As many of the lowest columns as can be get a clean wire each, which is cheaper."""
    if controls:
        raise NoRoom
    lower = addend[:-2]
    plain = bisect_right(range(len(lower) + 1), b.spare, key=lambda k: len(_stretches(lower, k)))
    if not plain:
        raise NoRoom
    stretches = _stretches(lower, plain - 1)
    with b.ancillas(len(stretches)) as heads:
        columns, head = [], carry[0]
        for stretch, following in zip(stretches, heads, strict=True):
            columns += _carry_through(b, stretch, target, addend, head, following)
            head = following
        xor_majority(b, target[-2], addend[-2], head, target[-1], Gate.CCX)
        b.cx(addend[-1], target[-1])
        columns.append(_Column([], head, TRUE))
        for wire, bit, column in reversed(list(zip(target, addend, columns, strict=False))):
            b.undo(column.carrying)
            if column.passing == TRUE:
                xor_parity(b, (bit, column.head), wire)
            else:
                toggle(b, (column.head ^ bit, column.passing), wire)


def _stretches(addend: Bits, plain: int) -> list[_Stretch]:
    """The first `plain` columns go alone, as do those whose bit is not constant."""
    stretches, start = [], 0
    for bit, run in groupby(addend):
        first, end = start, start + len(list(run))
        while start < end:
            stop = start + 1 if start < plain or bit > TRUE else min(end, 2 * start - first + 1)
            stretches.append(_Stretch(range(start, stop), range(first, start)))
            start = stop
    return stretches


def _carry_through(
    b: Builder, stretch: _Stretch, target: Bits, addend: Bits, head: Literal, following: Literal
) -> list[_Column]:
    first, *others = stretch.columns
    bit = addend[first]
    if not others:
        gates = b.record(xor_majority, b, target[first], bit, head, following, Gate.AND)
        return [_Column(gates, head, TRUE)]
    columns, passing = [_Column([], head, TRUE)], target[first] ^ bit
    for i, lower in zip(others, stretch.known, strict=False):
        gates = b.record(toggle, b, (passing, target[i] ^ bit), target[lower])
        gates += b.record(b.x, target[lower])
        columns.append(_Column(gates, head, passing))
        passing = target[lower] ^ bit
    columns[-1].carrying.extend(
        b.record(toggle, b, (head ^ bit, passing), following, Gate.AND)
        + b.record(b.cx, bit, following)
    )
    return columns
