"""When the views of a loop's variable start to repeat, by their algebra and without trying each pass."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from math import lcm
from typing import NamedTuple

from revc.elaborate.expressions.compile_time import sealed
from revc.elaborate.expressions.dispatch import evaluate
from revc.elaborate.sharing.call_keys import Parameter, views_of
from revc.elaborate.state.context import Context, Frame
from revc.errors import RevcError
from revc.frontends.rev import effects, tree
from revc.frontends.rev.views import View


class Line(NamedTuple):
    """`first + step * k` in pass `k`."""

    first: int
    step: int


class Period(NamedTuple):
    """Pass `k + length` is like pass `k`, from `start` on."""

    start: int = 0
    length: int = 1


Course = Line | Period | None
"""How a value goes from pass to pass, if that is known."""


def period_of(
    context: Context, name: str, line: Line, views: list[View], callers: tuple[Parameter, ...] = ()
) -> Period | None:
    """The context has the other names that the views use."""

    def of_view(view: View) -> Course:
        course, parameter = _course(context, name, line, view.expression), view.passed_to
        if not (parameter and isinstance(course, Line)) or parameter in callers:
            return course
        routine, home, inner_name = parameter
        inner = sealed(context.shared, Frame(home), routine.span)
        inner_views = views_of(context, parameter, skips_tables=False)
        return period_of(inner, inner_name, course, inner_views, (*callers, parameter))

    try:
        return _together(map(of_view, views))
    except RevcError:
        return None


def _together(courses: Iterable[Course]) -> Period | None:
    """Of any function of these."""
    start, period = 0, 1
    for course in courses:
        if isinstance(course, Period):
            start, period = max(start, course.start), lcm(period, course.length)
        elif course is None or course.step:
            return None
    return Period(start, period)


def _course(context: Context, name: str, line: Line, expression: tree.Syntax) -> Course:
    if name not in effects.names_in(expression):
        kinds = tree.Number, tree.Name, tree.Chain, tree.Unary
        value = evaluate(context, expression) if isinstance(expression, kinds) else None
        return Line(value, 0) if isinstance(value, int) else Period()
    if isinstance(expression, tree.Name):
        return None if expression.module else line
    children = (
        expression.arguments if isinstance(expression, tree.Invoke) else expression.children()
    )
    parts = [_course(context, name, line, child) for child in children]
    if isinstance(expression, tree.Chain):
        steps = zip(expression.operators, parts[1:], strict=True)
        return reduce(lambda left, step: _combined(left, *step), steps, parts[0])
    if isinstance(expression, tree.Comparison):
        return _together(map(_compared, parts, parts[1:]))
    return _together(parts)


def _combined(left: Course, operator: str, right: Course) -> Course:
    match left, operator, right:
        case Line(a, b), "+", Line(c, d):
            return Line(a + c, b + d)
        case Line(a, b), "-", Line(c, d):
            return Line(a - c, b - d)
        case (Line(a, b), "*", Line(c, 0)) | (Line(c, 0), "*", Line(a, b)):
            return Line(a * c, b * c)
        case Line(), "%", Line(modulus, 0) if modulus > 0:
            return Period(0, modulus)
        case Line(), "&", Line(mask, 0) if mask >= 0:
            return Period(0, 1 << mask.bit_length())
    return _together([left, right])


def _compared(left: Course, right: Course) -> Course:
    """Two lines cross once at most."""
    gap = _combined(left, "-", right)
    if isinstance(gap, Line) and gap.step:
        return Period(max(0, -gap.first // gap.step + 1))
    return gap
