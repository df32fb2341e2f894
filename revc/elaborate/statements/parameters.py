"""Finding the routine of a call, and binding its parameters and generic widths."""

from __future__ import annotations

from typing import TypeGuard

from revc.elaborate.expressions import builtins
from revc.elaborate.expressions.dispatch import converted, evaluate, evaluate_lazily, refer, resolve
from revc.elaborate.state.context import Context
from revc.elaborate.state.values import Item, Place, Type, Value, describe, is_static, shape
from revc.errors import RevcError, Span, did_you_mean, plural
from revc.frontends.rev import tree
from revc.frontends.rev.modules import home_of, in_an_import
from revc.lists import leaves
from revc.mdd.bits import TRUE, width_for


def find_routine(
    context: Context, call: tree.Call | tree.Invoke
) -> tuple[tree.Routine, tree.Module]:
    function = isinstance(call, tree.Invoke)
    name = call.function if isinstance(call, tree.Invoke) else call.procedure
    home, arguments = home_of(name, context.frame.module), call.arguments
    kind = "function" if function else "procedure"
    routine = home.routines.get(name.name)
    if routine is None:
        known = [*home.routines, *(builtins.NAMES if function and not name.module else ())]
        hint = did_you_mean(
            name.name, known, f"define it, or import its module and write `module.{name.name}`"
        )
        raise RevcError(
            f"there is no {kind} `{name.name}`", name.span, in_an_import(name, home) or hint
        )
    if routine.is_function != function:
        hint = (
            f"write `call {name.span.text}(…)` as a statement of its own"
            if function
            else "use its result in an expression"
        )
        raise RevcError(f"`{name.name}` is not a {kind}", name.span, hint)
    missing = routine.parameters[len(arguments) :]
    if len(arguments) > len(routine.parameters) or not all(p.default for p in missing):
        message = f"`{name.name}` takes {plural(len(routine.parameters), 'argument')}"
        hint = f"its parameters are {', '.join(p.name for p in routine.parameters) or 'none'}"
        raise RevcError(f"{message}, not {len(arguments)}", call.span, hint)
    return routine, home


def evaluate_argument(
    context: Context, parameter: tree.Parameter, expression: tree.Expression
) -> Item:
    if not parameter.type:
        return evaluate_lazily(context.for_constants(), expression)
    if not (parameter.type.lengths and isinstance(expression, tree.Name)):
        return evaluate(context, expression)
    item = refer(context, expression)
    if not (_is_array(item) and _varies(context, item)):
        return context.load(item)
    # Nothing changes it during the call, so its elements need only be loaded when they are read.
    if context.reads is not None:
        context.reads.append(item)
    return item


def _is_array(item: Item) -> TypeGuard[list[Item]]:
    return isinstance(item, list) and isinstance(next(leaves(item), None), Place)


def _varies(context: Context, array: list[Item]) -> bool:
    return any(max(context.memory.bits(place)) > TRUE for place in leaves(array))


def _is_array_of(item: Item, declared: Type, lengths: tuple[int, ...]) -> bool:
    """An array's elements are all alike, so the first tells."""
    return _is_array(item) and (shape(item), next(leaves(item)).type) == (lengths, declared)


def generic_name(context: Context, routine: tree.Routine, size: tree.Expression) -> str | None:
    """The name that a width or a length binds, if it is a name not known yet."""
    if isinstance(size, tree.Name) and not size.module:
        known = context.scope.find(size.name) or size.name in context.frame.module.constants
        is_constant = any(p.name == size.name and not p.type for p in routine.parameters)
        return None if known or is_constant else size.name
    return None


def bind(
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
                _bind_sizes(context, routine, parameter.type, item, expression.span, declared_only)
    for parameter in routine.parameters[len(arguments) :]:
        assert parameter.default
        default = evaluate_argument(context, parameter, parameter.default)
        context.declare(parameter.name, "const", default, parameter.span)

    for parameter, item, expression in given:
        if parameter.type is None:
            continue
        try:
            kind = "parameter" if parameter.name in changed else "argument"
            wanted = resolve(context, parameter.type)
            if not _is_array_of(item, *wanted):
                is_changed = parameter.name in changed
                item = (
                    _retyped(item, *wanted)
                    if is_changed
                    else converted(context.load(item), *wanted)
                )
        except RevcError as error:
            error.span = error.span or expression.span
            raise
        context.declare(parameter.name, kind, item, parameter.span)


def _bind_sizes(
    context: Context,
    routine: tree.Routine,
    type_name: tree.TypeName,
    item: Item,
    span: Span,
    declared_only: bool,
) -> None:
    for size, length in zip(type_name.lengths, shape(item), strict=False):
        if name := generic_name(context, routine, size):
            context.declare(name, "const", length, size.span)
    if name := generic_name(context, routine, type_name.width):
        parts = [next(leaves(item))] if _is_array(item) else list(leaves(item))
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
