"""Operators on items: at compile time where they can be, and otherwise as nodes."""

from __future__ import annotations

import operator as python
from collections.abc import Callable

from revc.elaborate.expressions import arithmetic, chosen_sums, logic
from revc.elaborate.state.context import Context
from revc.elaborate.state.values import (
    Item,
    Value,
    as_static,
    as_value,
    describe,
    is_static,
    shape,
)
from revc.errors import RevcError
from revc.frontends.rev import mathematics
from revc.frontends.rev.mathematics import Real
from revc.mdd.bits import Literal

ON_CONSTANTS: dict[str, Callable[[int, int], int]] = {
    "+": python.add,
    "-": python.sub,
    "*": python.mul,
    "/": python.floordiv,
    "%": python.mod,
    "&": python.and_,
    "|": python.or_,
    "^": python.xor,
    "<<": python.lshift,
    ">>": python.rshift,
}


SIGNS = {"==": (0,), "!=": (-1, 1), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}


def unary(context: Context, operator: str, item: Item) -> Item:
    if operator == "-":
        return combine(context, [0, item], ["-"])
    if operator == "!":
        return Value.flag(logic.truth(context.net, as_value(item)) ^ 1)
    return ~item if isinstance(item, int) else logic.invert(as_value(item))


def choose(context: Context, holds: Literal, then: Item, otherwise: Item) -> Item:
    if shape(then)[:1] != shape(otherwise)[:1]:
        message = f"one side is {describe(then)}, and the other {describe(otherwise)}"
        raise RevcError(message, hint="both sides of a run-time choice need the same shape")
    if isinstance(then, list) and isinstance(otherwise, list):
        return [choose(context, holds, a, b) for a, b in zip(then, otherwise, strict=True)]
    return chosen_sums.select(context.net, holds, as_value(then), as_value(otherwise))


def compare(context: Context, operator: str, left: Item, right: Item) -> Literal:
    if _has_real([left, right]) and is_static([left, right]):
        left, right = [x if isinstance(x, Real) else as_static(x) for x in (left, right)]
    if isinstance(left, int | Real) and isinstance(right, int | Real):
        difference = _on_constants(context, "-", left, right)
        return int(mathematics.sign(difference) in SIGNS[operator])
    return arithmetic.compare(context.net, operator, *_whole_operands(left, right))


def combine(context: Context, items: list[Item], operators: list[str]) -> Item:
    """Apply operators of one precedence level, from the left."""
    net = context.net
    if not all(isinstance(item, int | Real) for item in items) and not _has_real(items):
        values = list(map(as_value, items))
        if operators[0] in ("+", "-"):
            minus = [False] + [operator == "-" for operator in operators]
            return arithmetic.add(net, list(zip(values, minus, strict=True)))
        if operators[0] in ("&", "^", "|") and len(set(operators)) == 1:
            return logic.bitwise(net, operators[0], values)
    result = items[0]
    for operator, item in zip(operators, items[1:], strict=True):
        result = _binary(context, operator, result, item)
    return result


def _whole_operands(left: Item, right: Item) -> tuple[Value, Value]:
    is_fraction = any(isinstance(x, Real) and mathematics.whole(x) is None for x in (left, right))
    if is_fraction and not is_static([left, right]):
        hint = "round or compare it at once, like `floor(a * 1.5)` or `a < 1.5`"
        raise RevcError("a run-time value must be whole", hint=hint)
    return as_value(left), as_value(right)


def _has_real(items: list[Item]) -> bool:
    return any(isinstance(item, Real) for item in items)


def _binary(context: Context, operator: str, left: Item, right: Item) -> Item:
    if isinstance(left, int | Real) and isinstance(right, int | Real):
        if operator not in ("<<<", ">>>"):
            return _on_constants(context, operator, left, right)
    elif _has_real([left, right]) and is_static([left, right]):
        a, b = [x if isinstance(x, Real) else as_static(x) for x in (left, right)]
        return _on_constants(context, operator, a, b)
    net, (x, y) = context.net, _whole_operands(left, right)
    match operator:
        case "*":
            return arithmetic.multiply(net, x, y)
        case "/" | "%":
            return arithmetic.divide(net, x, y)[operator == "%"]
        case "**":
            return arithmetic.power(net, x, y)
        case "<<":
            return arithmetic.shift_left(net, x, y)
        case ">>":
            return arithmetic.shift_right(net, x, y)
        case "<<<" | ">>>":
            return arithmetic.rotate(net, x, y, operator == "<<<")
    return combine(context, [x, y], [operator])


def _on_constants(context: Context, operator: str, a: int | Real, b: int | Real) -> int | Real:
    if isinstance(a, Real) or isinstance(b, Real) or operator == "**":
        return mathematics.combine(operator, a, b, context.limits)
    if operator in ("/", "%") and b == 0:
        raise RevcError("division by zero", hint="check the constants that it is computed from")
    if operator in ("<<", ">>") and b < 0:
        raise RevcError("this shift is negative", hint="shift the other way")
    if operator in ("<<", "*"):
        growth = b if operator == "<<" else b.bit_length()
        context.limits.check("constant", a.bit_length() + growth, "this number is too large")
    return ON_CONSTANTS[operator](a, b)
