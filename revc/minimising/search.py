"""Rounds of merging and sweeping, until the ANDs stop falling or the effort is spent."""

from __future__ import annotations

from random import Random

from revc.clock import may_polish
from revc.mdd.bits import Literal
from revc.mdd.xag import Xag
from revc.minimising.merging import merged
from revc.minimising.regrowing import regrown, with_cones_regrown
from revc.minimising.sweeps import swept

FEW_ANDS = 12
"""Up to here the search is always brief, and does without Numba."""
MOST_INPUTS_OF_A_TABLE = 8
"""Up to here a second search starts from the truth tables."""
WORK_PER_GATE = 3_000_000
MOST_PER_STEP = 7_000_000_000
MOST_WORK = 35_000_000_000
"""A unit is about a nanosecond. No round starts after this much."""
MOST_ROUNDS = 5
LEAST_GAIN = 0.015
MOST_GATES_MERGED = 120_000
MOST_GATES_REGROWN = 5000
PROMISING = 1.25
LANES = 1024
"""Each rewrite is checked by itself, and the whole on so many inputs."""


def minimised(
    xag: Xag, outputs: list[Literal], is_brief: bool = False
) -> tuple[Xag, list[Literal]]:
    """The same functions. Effort is counted, so the result is the same every time."""
    starts = [(xag, outputs)]
    if 2 < xag.inputs <= MOST_INPUTS_OF_A_TABLE:
        afresh = (xag.from_truth_tables(outputs, last) for last in range(1, xag.inputs + 1))
        start = min(afresh, key=lambda start: Xag.ands(*start))
        starts += [start] * (Xag.ands(*start) < xag.ands(outputs))
    best = min((_searched(*start, is_brief) for start in starts), key=lambda end: Xag.ands(*end))
    best = _from_decisions(xag, outputs, Xag.ands(*best), is_brief) or best
    sample = list(map(Random(0).getrandbits, [LANES] * xag.inputs))
    assert Xag.evaluate(*best, sample, LANES) == xag.evaluate(outputs, sample, LANES)
    return best


def _from_decisions(
    xag: Xag, outputs: list[Literal], bar: int, is_brief: bool
) -> tuple[Xag, list[Literal]] | None:
    """Another search, from the decision diagram, if that ends below the bar."""
    if bar < 3 or len(xag.gates) > MOST_GATES_REGROWN or not may_polish():
        return None
    start = regrown(xag, outputs, is_brief)
    if start is None or Xag.ands(*start) > PROMISING * bar + 2:
        return None
    end = _searched(*start, is_brief)
    return end if Xag.ands(*end) < bar else None


def _searched(xag: Xag, outputs: list[Literal], is_brief: bool) -> tuple[Xag, list[Literal]]:
    ands, gates, work = xag.ands(outputs), len(xag.gates), 0
    if ands < 2:
        return xag, outputs
    allowed = min(WORK_PER_GATE * gates * min(1, gates / 200), MOST_PER_STEP)
    if is_brief or max(ands, gates / 10) <= FEW_ANDS:
        return swept(xag, outputs, allowed, is_brief=True)[:2]
    if gates > MOST_GATES_MERGED:
        return swept(xag, outputs, allowed)[:2]
    xag, outputs = with_cones_regrown(xag, outputs)
    for _ in range(MOST_ROUNDS):
        for step in merged, swept:
            xag, outputs, spent = step(xag, outputs, allowed)
            work += spent
        before, ands = ands, xag.ands(outputs)
        if ands > (1 - LEAST_GAIN) * before or work > MOST_WORK:
            break
    return xag, outputs
