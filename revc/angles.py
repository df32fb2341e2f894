"""Exact angles."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import tau
from typing import Any

from revc.precision import one_thread_at_a_time

LONGEST_SPELT = 1 << 30
"""The largest denominator that is written out as a fraction of π."""


@dataclass(frozen=True)
class Angle:
    """So many whole turns, and so many radians more."""

    turns: Fraction = Fraction(0)
    """Above -1/2, and at most 1/2."""
    rest: Any = 0
    """A `Fraction`, or a SymPy expression with no term that is a rational multiple of π."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "turns", Fraction(1, 2) - (Fraction(1, 2) - self.turns) % 1)

    @staticmethod
    def of_eighths(count: int) -> Angle:
        return Angle(Fraction(count, 8))

    @staticmethod
    def of_radians(exact: Any) -> Angle:
        """From an integer, a `Fraction` or a SymPy expression."""
        if isinstance(exact, int | Fraction):
            return Angle(rest=Fraction(exact))
        from sympy import pi

        with one_thread_at_a_time():
            exact = exact.expand()
            multiple = exact.as_coefficients_dict().get(pi, 0 * pi)
            multiple = multiple if multiple.is_Rational else 0 * pi
            return Angle(Fraction(multiple.p, 2 * multiple.q), _as_fraction(exact - multiple * pi))

    def __add__(self, other: Angle) -> Angle:
        return Angle(self.turns + other.turns, _as_fraction(self.rest + other.rest))

    def __mul__(self, count: int) -> Angle:
        return Angle(self.turns * count, _as_fraction(self.rest * count))

    def __neg__(self) -> Angle:
        return self * -1

    def __bool__(self) -> bool:
        return bool(self.turns) or self.rest != 0

    @property
    def eighths(self) -> int | None:
        """From 0 to 7, if it is a whole number of eighths of a turn."""
        return (
            int(8 * self.turns) % 8 if self.rest == 0 and 8 % self.turns.denominator == 0 else None
        )

    def in_turns(self, digits: int) -> Fraction:
        """Between -1/2 and 1/2, and right to so many decimals however many turns were dropped."""
        if self.rest == 0:
            return self.turns
        import sympy

        with one_thread_at_a_time():
            turns = self.rest / (2 * sympy.pi)
            close = sympy.Rational(turns.evalf(digits + int(abs(turns.evalf(5))).bit_length()))
        return Angle(self.turns + Fraction(close.p, close.q)).turns

    @cached_property
    def radians(self) -> float:
        is_short = not self.turns and isinstance(self.rest, Fraction) and abs(self.rest) < 3
        return float(self.rest) if is_short else float(self.in_turns(20)) * tau

    def __str__(self) -> str:
        """As OpenQASM reads it."""
        top, bottom = (2 * self.turns).as_integer_ratio()
        if self.rest != 0 or bottom > LONGEST_SPELT or not top:
            return f"{self.radians:.16e}" if "e" in repr(self.radians) else repr(self.radians)
        times = {1: "", -1: "-"}.get(top, f"{top}*")
        return f"{times}pi" + f"/{bottom}" * (bottom > 1)


def _as_fraction(number: Any) -> Any:
    is_rational = getattr(number, "is_Rational", False)
    return Fraction(number.p, number.q) if is_rational else number
