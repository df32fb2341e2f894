"""Run-time integers beside fractions. Such a value lasts only until it is rounded or compared."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from revc.elaborate import operators
from revc.elaborate.context import Context
from revc.elaborate.values import Item, as_static, is_static
from revc.errors import RevcError
from revc.mdd.bits import Literal
from revc.syntax import mathematics, tree
from revc.syntax.mathematics import Real

Evaluator = Callable[[Context, tree.Expression], Item]
ARITHMETIC = {"+", "-", "*", "/"}


class Ratio(NamedTuple):
    above: Item
    below: int


def unrounded(
    context: Context, expression: tree.Expression, evaluate: Evaluator, whole_too: bool
) -> Item | Ratio:
    """`x / 2.0` rounds down, as `x / 2` does, unless `whole_too` is set."""
    match expression:
        case tree.Unary(operator="-", operand=operand):
            items, symbols = [0, unrounded(context, operand, evaluate, whole_too)], ["-"]
        case tree.Chain(operands=operands, operators=symbols) if ARITHMETIC.issuperset(symbols):
            items = [unrounded(context, operand, evaluate, whole_too) for operand in operands]
        case _:
            return evaluate(context, expression)
    try:
        if not any(_is_fractional(item, whole_too) for item in items):
            return operators.combine(context, items, symbols)  # type: ignore[arg-type]
        result = items[0]
        for symbol, item in zip(symbols, items[1:], strict=True):
            result = _combined(context, symbol, result, item, whole_too)
        return result
    except RevcError as error:
        error.span = error.span or expression.span
        raise


def rounded(context: Context, name: str, ratio: Ratio) -> Item:
    above, below = ratio
    offset = {"floor": 0, "ceil": below - 1, "round": below // 2}[name]
    return _apply(context, "/", _apply(context, "+", above, offset), below)


def compare(context: Context, symbol: str, left: Item | Ratio, right: Item | Ratio) -> Literal:
    if not _need_ratios(left, right, whole_too=False):
        return operators.compare(context, symbol, left, right)  # type: ignore[arg-type]
    a, b = _as_ratio(left), _as_ratio(right)
    if a.below == 1 and isinstance(b.above, int) and symbol not in ("==", "!="):
        bound = b.above // b.below if symbol in ("<=", ">") else -(-b.above // b.below)
        return operators.compare(context, symbol, a.above, bound)
    return operators.compare(context, symbol, *_over_one_denominator(context, a, b)[:2])


def _is_fractional(item: Item | Ratio, whole_too: bool) -> bool:
    return isinstance(item, Ratio) or (
        isinstance(item, Real) and (whole_too or mathematics.whole(item) is None)
    )


def _need_ratios(left: Item | Ratio, right: Item | Ratio, whole_too: bool) -> bool:
    varies = any(isinstance(item, Ratio) or not is_static(item) for item in (left, right))
    return varies and (_is_fractional(left, whole_too) or _is_fractional(right, whole_too))


def _combined(
    context: Context, symbol: str, left: Item | Ratio, right: Item | Ratio, whole_too: bool
) -> Item | Ratio:
    if not _need_ratios(left, right, whole_too):
        return _apply(context, symbol, left, right)  # type: ignore[arg-type]
    a, b = _as_ratio(left), _as_ratio(right)
    if symbol in ("+", "-"):
        first, second, below = _over_one_denominator(context, a, b)
        return Ratio(_apply(context, symbol, first, second), below)
    if symbol == "/":
        if not (divisor := as_static(b.above, "the divisor of a fraction")):
            raise RevcError("division by zero", hint="check the constants that it is computed from")
        b = Ratio(*Fraction(b.below, divisor).as_integer_ratio())
    return Ratio(_apply(context, "*", a.above, b.above), a.below * b.below)


def _over_one_denominator(context: Context, a: Ratio, b: Ratio) -> tuple[Item, Item, int]:
    below = lcm(a.below, b.below)
    return (
        _apply(context, "*", a.above, below // a.below),
        _apply(context, "*", b.above, below // b.below),
        below,
    )


def _as_ratio(item: Item | Ratio) -> Ratio:
    if not isinstance(item, Real):
        return item if isinstance(item, Ratio) else Ratio(item, 1)
    if not isinstance(item.exact, Fraction):
        hint = "round it to a fraction first, like `round(pi * 2 ** 16) * 2 ** -16`"
        raise RevcError("an irrational number cannot be combined with a run-time value", hint=hint)
    return Ratio(*item.exact.as_integer_ratio())


def _apply(context: Context, symbol: str, left: Item, right: Item) -> Item:
    return operators.combine(context, [left, right], [symbol])
