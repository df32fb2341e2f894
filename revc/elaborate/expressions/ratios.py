"""Run-time integers beside fractions. Such a value lasts only until it is rounded or compared."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from math import lcm
from typing import NamedTuple, cast

from revc.elaborate.expressions import operators
from revc.elaborate.state.context import Context
from revc.elaborate.state.values import Item, as_static, as_value, is_static
from revc.errors import RevcError, Span
from revc.frontends.rev import mathematics, tree
from revc.frontends.rev.mathematics import Real
from revc.lists import leaves
from revc.mdd.bits import Literal

Evaluator = Callable[[Context, tree.Expression], Item]
ARITHMETIC = {"+", "-", "*", "/"}
ROUNDS_DOWN = (
    "this division of run-time values rounds down, in spite of its decimal; "
    "write `x / 2` to round down, or `floor(x / 2.0 * y)` or `x * 0.5 < y` to keep the fraction"
)


class Ratio(NamedTuple):
    above: Item
    below: int


class Operand(NamedTuple):
    item: Item | Ratio
    is_run_time: bool
    has_decimal: bool


def chain(context: Context, expression: tree.Chain, items: list[Item]) -> Item:
    """Where nothing rounds or compares it, so that `x / 2.0` is `x / 2`."""
    symbols = expression.operators
    if context.is_run_time(expression) and (
        "/" in symbols or "%" in symbols or any(isinstance(item, Real) for item in items)
    ):
        step = partial(_on_integers, context, expression.span)
        return cast(Item, _folded(context, expression.operands, items, symbols, step))
    return operators.combine(context, items, symbols)


def unrounded(
    context: Context, expression: tree.Expression, evaluate: Evaluator, whole_too: bool
) -> Item | Ratio:
    """`x / 2.0` rounds down, as `x / 2` does, unless `whole_too` is set."""
    match expression:
        case tree.Unary(operator="-", operand=operand):
            operands, symbols = [tree.Number(expression.span, 0), operand], ["-"]
        case tree.Chain(operands=operands, operators=symbols) if ARITHMETIC.issuperset(symbols):
            pass
        case _:
            return evaluate(context, expression)
    items = [unrounded(context, operand, evaluate, whole_too) for operand in operands]

    def step(symbol: str, left: Operand, right: Operand) -> Item | Ratio:
        # A run-time value that is no integer has met a fraction, even if it came out whole.
        if any(_is_fractional(x.item, whole_too or x.is_run_time) for x in (left, right)):
            return _exactly(context, symbol, left.item, right.item)
        return _on_integers(context, expression.span, symbol, left, right)

    try:
        if "/" in symbols or any(isinstance(item, Real | Ratio) for item in items):
            return _folded(context, operands, items, symbols, step)
        return operators.combine(context, cast(list[Item], items), symbols)
    except RevcError as error:
        error.span = error.span or expression.span
        raise


def made_whole(item: Item) -> Item:
    """With 2 for each 2.0."""
    if isinstance(item, list):
        return [made_whole(part) for part in item]
    number = mathematics.whole(item) if isinstance(item, Real) else None
    return item if number is None else number


def are_whole(items: Item) -> bool:
    return not any(_is_fractional(item, whole_too=False) for item in leaves(items))


def _folded(
    context: Context,
    written: list[tree.Expression],
    items: Sequence[Item | Ratio],
    symbols: list[str],
    step: Callable[[str, Operand, Operand], Item | Ratio],
) -> Item | Ratio:
    left, *others = [
        Operand(item, context.is_run_time(x), x.provenance.has_decimal or isinstance(item, Real))
        for x, item in zip(written, items, strict=True)
    ]
    for symbol, right in zip(symbols, others, strict=True):
        left = Operand(
            step(symbol, left, right),
            left.is_run_time or right.is_run_time,
            left.has_decimal or right.has_decimal,
        )
    return left.item


def _on_integers(context: Context, span: Span, symbol: str, left: Operand, right: Operand) -> Item:
    """Beside a run-time integer, a whole decimal is an integer too."""
    a, b = cast(Item, left.item), cast(Item, right.item)
    has_integer = any(x.is_run_time and not isinstance(x.item, Real) for x in (left, right))
    if has_integer and are_whole([a, b]) and not (symbol == "**" and as_value(b).high < 0):
        a, b = made_whole(a), made_whole(b)
        if symbol in ("/", "%") and b == 0:
            b = as_value(b)  # which is no error
        if symbol == "/" and (left.has_decimal or right.has_decimal):
            warnings.warn(f"{span}: {ROUNDS_DOWN}", stacklevel=1)
    return _apply(context, symbol, a, b)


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


def _exactly(
    context: Context, symbol: str, left: Item | Ratio, right: Item | Ratio
) -> Item | Ratio:
    if not _need_ratios(left, right, whole_too=True):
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
