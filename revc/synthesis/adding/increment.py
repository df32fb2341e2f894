"""Adding across long runs of equal bits, on few clean qubits (Khattar and Gidney, arXiv 2407.17966).

Within a run, a carry is the AND of all bits below. Where it is set, those bits are known, and so
their wires can hold the next ANDs. Each segment is then twice as long as the one before, and takes
one clean qubit and three Toffolis a bit.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from revc.circuit.block import Row, Use
from revc.circuit.gates import Gate
from revc.mdd.bits import FALSE, TRUE, Bits, Literal
from revc.synthesis.adding.ripple import xor_majority
from revc.synthesis.builder import Builder, NoRoom
from revc.synthesis.logic.controls import toggle, xor_parity


class _Segment(NamedTuple):
    """Columns whose carries out share one clean wire."""

    columns: range
    known: range
    """Lower columns of the same run."""


class _Column(NamedTuple):
    carrying: list[Row | Use]
    """The gates that make its carry out."""
    head: Literal
    """The carry into its segment."""
    passing: Literal
    """Whether that gets as far as this column, given that it differs from the run's bit."""


def add_across_runs(b: Builder, target: Bits, addend: Bits, carry: Bits, controls: Bits) -> None:
    if controls:
        raise NoRoom
    for i, column in _carried_to_the_top(b, target, addend, carry[0]):
        if column.passing == TRUE:
            xor_parity(b, (addend[i], column.head), target[i])
        else:
            toggle(b, (column.head ^ addend[i], column.passing), target[i])


def carry_across_runs(
    b: Builder, flag: Bits, left: Bits, right: Bits, carry: Bits, controls: Bits
) -> None:
    """Beside a constant, each column passes a carry on one literal. The carry out is then an XOR of
    ANDs of the first so many of those, from the top, and such ANDs are an increment's carries.
    """
    passing: dict[Literal, None] = dict.fromkeys(controls)
    lengths: set[int] = set()
    for bit, other in map(sorted, reversed([(carry[0], TRUE), *zip(left, right, strict=True)])):
        if bit > TRUE:
            raise NoRoom
        lengths ^= {len(passing)} if bit else set()
        if other ^ bit == FALSE or other ^ bit ^ 1 in passing:
            break
        if other ^ bit != TRUE:
            passing[other ^ bit] = None
        lengths ^= {len(passing)} if bit else set()
    if max(lengths, default=0) < 2:
        raise NoRoom
    first, *others = list(passing)[: max(lengths)]
    b.cx(TRUE if 0 in lengths else FALSE, flag[0])
    for i, column in _carried_to_the_top(b, (*others, *flag), (FALSE,) * max(lengths), first):
        if i + 1 in lengths:
            toggle(b, (column.head, column.passing), flag[0])


def _carried_to_the_top(
    b: Builder, target: Bits, addend: Bits, carry: Literal
) -> Iterator[tuple[int, _Column]]:
    """Adds in the top column, and then yields the others from there down, while their carries last.

    As many of the lowest as can be get a clean wire each, which is cheaper.
    """
    lower = addend[:-2]
    singles = bisect_right(range(len(lower) + 1), b.spare, key=lambda k: len(_segments(lower, k)))
    if not singles:
        raise NoRoom
    segments = _segments(lower, singles - 1)
    with b.ancillas(len(segments)) as heads:
        columns, head = [], carry
        for segment, following in zip(segments, heads, strict=True):
            columns += _carry_through(b, segment, target, addend, head, following)
            head = following
        xor_majority(b, target[-2], addend[-2], head, target[-1], Gate.CCX)
        b.cx(addend[-1], target[-1])
        columns.append(_Column([], head, TRUE))
        for i, column in reversed(list(enumerate(columns))):
            b.undo(column.carrying)
            yield i, column


def _segments(addend: Bits, singles: int) -> list[_Segment]:
    """The first `singles` columns go alone, as do those whose bit is not constant."""
    segments, start = [], 0
    for bit, run in groupby(addend):
        first, end = start, start + len(list(run))
        while start < end:
            stop = start + 1 if start < singles or bit > TRUE else min(end, 2 * start - first + 1)
            segments.append(_Segment(range(start, stop), range(first, start)))
            start = stop
    return segments


def _carry_through(
    b: Builder, segment: _Segment, target: Bits, addend: Bits, head: Literal, following: Literal
) -> list[_Column]:
    first, *others = segment.columns
    bit = addend[first]
    if not others:
        gates = b.record(xor_majority, b, target[first], bit, head, following, Gate.AND)
        return [_Column(gates, head, TRUE)]
    columns, passing = [_Column([], head, TRUE)], target[first] ^ bit
    for i, lower in zip(others, segment.known, strict=False):
        gates = b.record(toggle, b, (passing, target[i] ^ bit), target[lower])
        gates += b.record(b.x, target[lower])
        columns.append(_Column(gates, head, passing))
        passing = target[lower] ^ bit
    columns[-1].carrying.extend(
        b.record(toggle, b, (head ^ bit, passing), following, Gate.AND)
        + b.record(b.cx, bit, following)
    )
    return columns
