"""Closed forms for costs, fitted to exact counts and checked at further sizes."""

from __future__ import annotations

import math
import statistics
from collections.abc import Mapping
from dataclasses import dataclass

import sympy

from revc.circuit.cost import AtMost

HIGHEST_DEGREE = 4
FEWEST_CHECKS = 3


@dataclass(frozen=True)
class Growth:
    formula: str | None
    fitted: list[int]
    checked: list[int]
    exponent: float | None = None
    """Where no formula holds, the slope of the larger counts on logarithmic scales."""

    def __str__(self) -> str:
        if self.formula is not None:
            return self.formula
        growing = "" if self.exponent is None else f"; the measured exponent is {self.exponent:.2f}"
        return f"no polynomial holds{growing}"


def sizes_for(given: range | None) -> list[int]:
    """Enough sizes to fit any degree, and then some that are further off, both odd and even."""
    sizes = list(given or range(8, 9))
    while len(sizes) <= HIGHEST_DEGREE:
        sizes.append(sizes[-1] + 1)
    top = sizes[-1]
    return sizes + ([top + 1, top + 2, 3 * top // 2 + 3] if given else [17, 24, 33, 48, 64])


def growth(name: str, counts: Mapping[int, int]) -> Growth:
    """Sizes at which the count is only a bound are left out."""
    variable, sizes = sympy.Symbol(name), sorted(counts)
    if any(isinstance(count, AtMost) for count in counts.values()):
        return growth(name, {n: c for n, c in counts.items() if not isinstance(c, AtMost)})
    for points in range(1, min(HIGHEST_DEGREE + 1, len(sizes) - FEWEST_CHECKS) + 1):
        formula = sympy.expand(
            sympy.interpolate([(n, counts[n]) for n in sizes[:points]], variable)
        )
        if all(formula.subs(variable, n) == counts[n] for n in sizes[points:]):
            return Growth(str(formula), sizes[:points], sizes[points:])
    return Growth(None, [], sizes, exponent({n: counts[n] for n in sizes[len(sizes) // 2 :]}))


def exponent(counts: Mapping[int, int]) -> float | None:
    points = [(math.log(n), math.log(count)) for n, count in counts.items() if n > 0 and count > 0]
    if len(points) < 2:
        return None
    return statistics.linear_regression([x for x, _ in points], [y for _, y in points]).slope
