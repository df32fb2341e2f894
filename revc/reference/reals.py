"""The compile-time numbers that need not be whole."""

from __future__ import annotations

import math
import operator as python
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from revc.precision import one_thread_at_a_time

OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": python.add,
    "-": python.sub,
    "*": python.mul,
    "/": python.truediv,
    "**": python.pow,
}
DIGITS = 30
MOST_DIGITS = 1000
"""A difference that cancels to this many is zero."""


@dataclass(frozen=True)
class Real:
    exact: Any
    """A `Fraction` if it is rational, and otherwise a SymPy expression."""

    @property
    def is_whole(self) -> bool:
        return isinstance(self.exact, Fraction) and self.exact.denominator == 1


def pi() -> Real:
    return Real(_sympy().pi)


def in_turns(radians: int | Real) -> Real:
    return combine("/", radians, combine("*", 2, pi()))


@one_thread_at_a_time()
def combine(operator: str, left: int | Real, right: int | Real) -> Real:
    a, b = _exact(left), _exact(right)
    are_rational = isinstance(a, Fraction) and isinstance(b, Fraction)
    if are_rational and (operator != "**" or b.denominator == 1):
        return Real(OPERATORS[operator](a, b))
    return _real(OPERATORS[operator](_symbolic(a), _symbolic(b)))


@one_thread_at_a_time()
def order(left: int | Real, right: int | Real) -> int:
    """The sign of the difference."""
    difference = combine("-", left, right).exact
    if not isinstance(difference, Fraction):
        difference = difference.evalf(DIGITS, maxn=MOST_DIGITS)
        if not difference.is_comparable:
            return 0
    return 1 if difference > 0 else -1 if difference < 0 else 0


@one_thread_at_a_time()
def floor(number: int | Real) -> int:
    exact = _exact(number)
    if isinstance(exact, Fraction):
        return math.floor(exact)
    digits = int(exact.evalf(DIGITS)).bit_length() // 3 + DIGITS
    nearest = int(((2 * exact + 1) / 2).evalf(digits, maxn=digits + MOST_DIGITS).floor())
    return nearest - (order(number, nearest) < 0)


@one_thread_at_a_time()
def function(name: str, number: int | Real) -> int | Real:
    """A rounding, or an elementary function."""
    if name == "floor":
        return floor(number)
    if name == "ceil":
        return -floor(combine("-", 0, number))
    if name == "round":
        return floor(combine("+", number, Real(Fraction(1, 2))))
    sympy = _sympy()
    exact = _symbolic(_exact(number))
    return _real(sympy.log(exact, 2) if name == "log2" else getattr(sympy, name)(exact))


def _exact(number: int | Real) -> Any:
    return number.exact if isinstance(number, Real) else Fraction(number)


def _symbolic(exact: Any) -> Any:
    return _sympy().Rational(*exact.as_integer_ratio()) if isinstance(exact, Fraction) else exact


def _real(expression: Any) -> Real:
    return Real(Fraction(expression.p, expression.q) if expression.is_Rational else expression)


def _sympy() -> Any:
    import sympy  # slow to load, and most programs do without

    return sympy
