"""Exact compile-time numbers: integers, fractions, and SymPy expressions for the rest."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from revc.errors import RevcError
from revc.frontends.rev.function_names import ROUNDINGS
from revc.limits import Limits
from revc.precision import one_thread_at_a_time

GUARD_DIGITS = 40
LARGEST_ARGUMENT = 2**16
ARITHMETIC: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "**": operator.pow,
}


@dataclass(frozen=True)
class Real:
    """A number for which `/` does not round. It is a `Fraction` or a SymPy expression."""

    exact: Any


Exact = int | Real


class Tables:
    """Remembers the long lists of integers, so that indexing one does not read all of it."""

    SHORT = 32

    def __init__(self) -> None:
        self._integral: dict[int, list[Any]] = {}

    def __reduce__(self) -> tuple[type, tuple[()]]:
        """A copy's lists are at other addresses."""
        return Tables, ()

    def is_integral(self, items: list[Any]) -> bool:
        if id(items) in self._integral:
            return True
        found = all(self.is_integral(x) if type(x) is list else type(x) is int for x in items)
        if found and len(items) > self.SHORT:
            self._integral[id(items)] = items
        return found


def pi() -> Real:
    import sympy

    return Real(sympy.pi)


def whole(number: Real) -> int | None:
    exact = number.exact
    return int(exact) if isinstance(exact, Fraction) and exact.denominator == 1 else None


@one_thread_at_a_time()
def combine(symbol: str, left: Exact, right: Exact, limits: Limits) -> Exact:
    """Apply an operator that has a real operand, or take any power."""
    if symbol not in ARITHMETIC:
        hint = "make it whole with `round`, `floor` or `ceil`"
        raise RevcError(f"`{symbol}` needs whole numbers", hint=hint)
    a, b = _exact(left), _exact(right)
    if (symbol == "/" and b == 0) or (symbol == "**" and a == 0 and sign(right) < 0):
        raise RevcError("division by zero", hint="check the constants that it is computed from")
    if symbol == "**" and a not in (0, 1, -1):
        limits.check("constant", int(abs(b)) * _bits(a), "this power is too large")
    if symbol == "**" and isinstance(left, int) and isinstance(right, int) and right >= 0:
        return int(left**right)
    rational = isinstance(a, Fraction) and isinstance(b, Fraction)
    if rational and (symbol != "**" or b.denominator == 1):
        result = ARITHMETIC[symbol](a, b)
        limits.check("constant", _bits(result), "this number is too large")
        return Real(result)
    return _real(ARITHMETIC[symbol](_symbolic(a), _symbolic(b)))


@one_thread_at_a_time()
def sign(number: Exact) -> int:
    exact = _exact(number)
    if not isinstance(exact, Fraction):
        exact = exact.evalf(GUARD_DIGITS, chop=False)
        exact = exact if exact.is_comparable else 0  # no digit is significant
    return bool(exact > 0) - bool(exact < 0)


@one_thread_at_a_time()
def apply(name: str, number: Exact) -> Exact:
    """One of `ROUNDINGS` or `ELEMENTARY`. Halves round up."""
    exact = _exact(number)
    if name == "ceil":
        return -_floor(-exact)
    if name in ROUNDINGS:
        return _floor(exact + Fraction(1, 2) if name == "round" else exact)
    import sympy

    if name == "exp" and abs(exact) > LARGEST_ARGUMENT:
        raise RevcError("this power is too large", hint=f"`exp` goes up to {LARGEST_ARGUMENT}")
    exact = _symbolic(exact)
    return _real(sympy.log(exact, 2) if name == "log2" else getattr(sympy, name)(exact))


def _floor(exact: Any) -> int:
    if isinstance(exact, Fraction):
        return math.floor(exact)
    digits = _bits(exact) // 3 + GUARD_DIGITS
    for precision in (digits, 20 * digits):
        close = exact.evalf(precision, maxn=4 * precision)
        below = int(close.floor())
        margin = _symbolic(Fraction(1, 10 ** (precision - digits + GUARD_DIGITS // 2)))
        if margin < close - below < 1 - margin:
            return below
    return int((close + _symbolic(Fraction(1, 2))).floor())  # whole, to hundreds of digits


def _bits(exact: Any) -> int:
    if isinstance(exact, Fraction):
        return max(1, max(abs(exact.numerator), exact.denominator).bit_length() - 1)
    return int(abs(exact.evalf(5))).bit_length() + 1


def _exact(number: Exact) -> Any:
    return Fraction(number) if isinstance(number, int) else number.exact


def _symbolic(exact: Any) -> Any:
    import sympy

    is_fraction = isinstance(exact, Fraction)
    return sympy.Rational(exact.numerator, exact.denominator) if is_fraction else exact


def _real(expression: Any) -> Real:
    if expression.is_Rational:
        return Real(Fraction(expression.p, expression.q))
    if not expression.evalf(5).is_real:
        raise RevcError("this has no real value", hint="check the range of the argument")
    return Real(expression)


WHOLE_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "range": range,
    "pow": lambda base, exponent, modulus: pow(base, exponent, operator.index(modulus)),
    "bit_length": int.bit_length,
}


@one_thread_at_a_time()
def call(name: str, arguments: list[Exact], limits: Limits) -> Exact | range:
    """One of the built-in functions that exist at compile time only."""
    if name not in WHOLE_FUNCTIONS:
        if len(arguments) != 1:
            raise RevcError(f"`{name}` takes one number", hint=f"write `{name}(x)`")
        return apply(name, arguments[0])
    if name == "pow":  # its time grows with the cube of the bits
        bits = max((_bits(_exact(number)) for number in arguments), default=0)
        limits.check("constant", 100 * bits, "these numbers are too large for `pow`")
    try:
        result: int | range = WHOLE_FUNCTIONS[name](
            *[number if isinstance(number, int) else whole(number) for number in arguments]
        )
    except (TypeError, ValueError):
        forms = {
            "range": "`range(stop)` or `range(start, stop, step)`, with a step other than 0",
            "pow": "`pow(base, exponent, modulus)`; a negative exponent needs a coprime base",
            "bit_length": "`bit_length(n)`",
        }
        hint = f"write {forms[name]}"
        raise RevcError(f"`{name}` cannot take these arguments", hint=hint) from None
    return result
