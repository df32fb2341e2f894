"""Calls: binding arguments and generic widths, and running the routine in line."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from revc.elaborate import builtins, places
from revc.elaborate.context import Context, Frame
from revc.elaborate.expressions import convert, evaluate, refer, resolve, untyped
from revc.elaborate.inversion import run_backwards
from revc.elaborate.values import Item, Place, Type, Value, describe, is_static, shape
from revc.errors import RevcError, Span, did_you_mean, plural
from revc.lists import frozen, leaves
from revc.mdd.bits import TRUE, width_for
from revc.syntax import tree
from revc.syntax.modules import home_of

MOST_NOTES = 3


def call_function(context: Context, call: tree.Invoke) -> Item:
    name = call.function
    home = home_of(name, context.frame.module)
    if name.name not in home.routines and name.name in builtins.NAMES and not name.module:
        return builtins.call_builtin(
            context, name.name, [refer(context, a) for a in call.arguments]
        )
    routine = _find(name, home, call.arguments, call.span, function=True)
    arguments = [evaluate(context, argument) for argument in call.arguments]
    key = (routine, frozen(arguments)) if is_static(arguments) else None
    if key in context.static_results:
        return context.static_results[key]
    with _frame(context, routine, home, call.span):
        _bind(context, routine, arguments, call.arguments, set())
        result = run_function(context, routine)
    if key and is_static(result):
        context.static_results[key] = result
    return result


def run_function(context: Context, routine: tree.Routine) -> Item:
    watched, context.memory.watched = context.memory.watched, None
    result = context.run_block(context, routine.body)
    context.memory.watched = watched
    if result is None:
        raise RevcError(f"`{routine.name}` returns nothing", routine.span, "end it with `return`")
    try:
        if len(routine.results) < 2:
            return (
                convert(context, result, routine.results[0]) if routine.results else untyped(result)
            )
        if not isinstance(result, list) or len(result) != len(routine.results):
            message = f"`{routine.name}` has {len(routine.results)} results, but returns "
            raise RevcError(message + describe(result), hint="write `return a, b`")
        return [convert(context, *pair) for pair in zip(result, routine.results, strict=True)]
    except RevcError as error:
        error.span = error.span or routine.span
        raise


def run_procedure(context: Context, routine: tree.Routine) -> None:
    if context.run_block(context, routine.body) is not None:
        hint = "make it a `function`, or change a parameter"
        raise RevcError(f"the procedure `{routine.name}` cannot `return`", routine.span, hint)


def call_procedure(context: Context, call: tree.Call) -> None:
    home = home_of(call.procedure, context.frame.module)
    routine = _find(call.procedure, home, call.arguments, call.span, function=False)
    changed = context.effects.changed_parameters(routine, home)
    written = list(zip(routine.parameters, call.arguments, strict=False))
    with places.watching(context) as read:
        found = places.cases(context, [e for p, e in written if p.name in changed])
        values = {p.name: evaluate(context, e) for p, e in written if p.name not in changed}
    places.check_unread(found, read, call.span)

    for targets in places.each_case(context, found):
        places.check_distinct(targets, call.span)
        remaining = iter(targets)
        arguments = [values[p.name] if p.name in values else next(remaining) for p, _ in written]
        with _frame(context, routine, home, call.span):
            _bind(context, routine, arguments, call.arguments, changed)
            if not call.backwards:
                run_procedure(context, routine)
                continue
            promised = context.memory.guard == TRUE and context.assertions_hold
            zeroed = [x for (p, _), x in zip(written, arguments, strict=True) if p.out and promised]
            run_backwards(
                context,
                places.joined(targets),
                places.joined(zeroed),
                lambda: run_procedure(context, routine),
            )


def _find(
    name: tree.Name, home: tree.Module, arguments: list[tree.Expression], span: Span, function: bool
) -> tree.Routine:
    kind = "function" if function else "procedure"
    routine = home.routines.get(name.name)
    if routine is None:
        known = [*home.routines, *(builtins.NAMES if function and not name.module else ())]
        hint = did_you_mean(name.name, known, "define it, or `import` its module")
        raise RevcError(f"there is no {kind} `{name.name}`", name.span, hint)
    if routine.is_function != function:
        hint = (
            f"write `call {name.span.text}(…)`" if function else "use its result in an expression"
        )
        raise RevcError(f"`{name.name}` is not a {kind}", name.span, hint)
    missing = routine.parameters[len(arguments) :]
    if len(arguments) > len(routine.parameters) or not all(p.default for p in missing):
        message = f"`{name.name}` takes {plural(len(routine.parameters), 'argument')}"
        hint = f"its parameters are {', '.join(p.name for p in routine.parameters) or 'none'}"
        raise RevcError(f"{message}, not {len(arguments)}", span, hint)
    return routine


@contextmanager
def _frame(
    context: Context, routine: tree.Routine, home: tree.Module, span: Span
) -> Iterator[None]:
    caller = context.frame
    if len(caller.calls) >= context.limits.nesting:
        what = f"calls nest too deeply, as if `{routine.name}` recursed without end"
        raise context.limits.exceeded("nesting", what, span)
    frame = Frame(home, (*caller.calls, routine.name), caller.in_function or routine.is_function)
    try:
        with context.entering(frame):
            yield
    except RevcError as error:
        inside = error.span and not (
            error.span.source is span.source and span.start <= error.span.start < span.end
        )
        if inside and len(error.notes) < MOST_NOTES and all(span != s for _, s in error.notes):
            error.notes += ((f"in this call of `{routine.name}`", span),)
        raise


def generic_name(context: Context, size: tree.Expression) -> str | None:
    """The name that a width or a length binds, if it is a name not known yet."""
    if isinstance(size, tree.Name) and not size.module:
        known = size.name in context.frame.names or size.name in context.frame.module.constants
        return None if known else size.name
    return None


def _bind(
    context: Context,
    routine: tree.Routine,
    arguments: list[Item],
    written: list[tree.Expression],
    changed: set[str],
) -> None:
    given = list(zip(routine.parameters, arguments, written, strict=False))
    for parameter, item, expression in given:
        if parameter.type is None:
            if not is_static(item):
                message = f"`{parameter.name}` must be known at compile time"
                raise RevcError(message, expression.span, "pass a constant, or give it a type")
            context.declare(parameter.name, "const", item, parameter.span)
    # Declared widths bind first, so that `f(3, x)` takes its width from `x`.
    for declared_only in (True, False):
        for parameter, item, expression in given:
            if parameter.type:
                _bind_sizes(context, parameter.type, item, expression.span, declared_only)
    for parameter in routine.parameters[len(arguments) :]:
        assert parameter.default
        context.declare(
            parameter.name, "const", evaluate(context, parameter.default), parameter.span
        )

    for parameter, item, expression in given:
        if parameter.type is None:
            continue
        try:
            if parameter.name in changed:
                kind, item = "parameter", _retyped(item, *resolve(context, parameter.type))
            else:
                kind, item = "argument", convert(context, item, parameter.type)
        except RevcError as error:
            error.span = error.span or expression.span
            raise
        context.declare(parameter.name, kind, item, parameter.span)


def _bind_sizes(
    context: Context, type_name: tree.TypeName, item: Item, span: Span, declared_only: bool
) -> None:
    for size, length in zip(type_name.lengths, shape(item), strict=False):
        if name := generic_name(context, size):
            context.declare(name, "const", length, size.span)
    if name := generic_name(context, type_name.width):
        parts = list(leaves(item))
        widths = [
            part.type.width for part in parts if isinstance(part, Value | Place) and part.type
        ]
        if not widths and declared_only:
            return
        if not widths and all(isinstance(part, int) for part in parts):
            widths = [1, *(_constant_width(type_name, part) for part in parts)]
        if not widths:
            hint = "say which width is meant with a cast, like `u32(…)`"
            raise RevcError(f"this has no declared width to give `{name}`", span, hint)
        context.declare(name, "const", max(widths), type_name.width.span)


def _constant_width(type_name: tree.TypeName, number: int) -> int:
    return width_for(min(number, -type_name.signed), number)


def _retyped(item: Item, declared: Type, lengths: tuple[int, ...]) -> Item:
    if isinstance(item, list) and lengths[:1] == (len(item),):
        return [_retyped(part, declared, lengths[1:]) for part in item]
    if isinstance(item, Place) and not lengths and len(item.slots) == declared.width:
        return Place(item.slots, declared.signed)
    wanted = f"a list of {lengths[0]}" if lengths else f"one {declared}"
    hint = "a register that is changed in place must match its parameter exactly"
    raise RevcError(f"this is {describe(item)}, but the procedure changes {wanted}", hint=hint)
