"""Calls, which run the routine in line or at compile time."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import cast

from revc.elaborate.expressions import builtins, ratios
from revc.elaborate.expressions.compile_time import BrokenAssertion, as_key, sealed
from revc.elaborate.expressions.dispatch import convert, evaluate, refer, untyped
from revc.elaborate.sharing.call_nodes import call_as_node
from revc.elaborate.state.context import Context, Elaboration, Frame
from revc.elaborate.state.values import Item, describe, is_static
from revc.elaborate.statements import places
from revc.elaborate.statements.actions import Action
from revc.elaborate.statements.asserted_bits import take_as_zero
from revc.elaborate.statements.inversion import run_backwards
from revc.elaborate.statements.parameters import bind, evaluate_argument, find_routine
from revc.errors import RevcError, Span
from revc.frontends.rev import effects, tree
from revc.frontends.rev.function_names import FUNCTIONS, ROUNDINGS
from revc.frontends.rev.modules import home_of

MOST_NOTES = 3


def call_function(context: Context, call: tree.Invoke) -> Item:
    name = call.function
    if name.name in builtins.NAMES and not (
        name.module or name.name in context.frame.module.routines
    ):
        if name.name in ROUNDINGS and len(call.arguments) == 1:
            return _rounded(context, name.name, call.arguments[0])
        inner = context.for_constants() if name.name in FUNCTIONS else context
        return builtins.call_builtin(inner, name.name, [refer(inner, a) for a in call.arguments])
    routine, home = find_routine(context, call)
    written = zip(routine.parameters, call.arguments, strict=False)
    arguments = [
        evaluate_argument(context, p, e) if p.type else evaluate(context.for_constants(), e)
        for p, e in written
    ]
    frame = _frame(context, routine, home, call.span)
    if is_static(arguments):
        is_formula = routine.is_formula and not context.is_run_time(call)
        own = frame._replace(is_formula=is_formula)
        try:
            return _call_at_compile_time(context.shared, own, routine, arguments, call)
        except BrokenAssertion as broken:
            if context.condition.is_certain:
                raise
            message = f"{broken.span}: {broken.message} wherever the call at {call.span} is reached"
            warnings.warn(message, stacklevel=1)
    return _call_in_line(context.calling(frame), routine, arguments, call)


def _rounded(context: Context, name: str, argument: tree.Expression) -> Item:
    if all(is_static(binding.item) for binding in context.bindings(effects.names_in(argument))):
        context = context.for_constants()
    item = ratios.unrounded(context, argument, evaluate, whole_too=True)
    if isinstance(item, ratios.Ratio):
        return ratios.rounded(context, name, item)
    return builtins.call_builtin(context, name, [item])


def _call_at_compile_time(
    shared: Elaboration,
    frame: Frame,
    routine: tree.Routine,
    arguments: list[Item],
    call: tree.Invoke,
) -> Item:
    key = routine, frame.is_formula, as_key(arguments)
    if key not in shared.results:
        shared.results[key] = _call_in_line(
            sealed(shared, frame, call.span), routine, arguments, call
        )
    return shared.results[key]


def _call_in_line(
    callee: Context, routine: tree.Routine, arguments: list[Item], call: tree.Invoke
) -> Item:
    with _noting_call(routine, call.span):
        bind(callee, routine, arguments, call.arguments, set())
        node = call_as_node(callee, routine, partial(run_function, routine=routine), call.span)
        return cast(Item, node[0]) if node else run_function(callee, routine)


def run_function(context: Context, routine: tree.Routine) -> Item:
    result = context.run_block(routine.body)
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
    if context.run_block(routine.body) is not None:
        hint = "make it a `function`, or change a parameter"
        raise RevcError(f"the procedure `{routine.name}` cannot `return`", routine.span, hint)


def call_procedure(context: Context, call: tree.Call, action: Action) -> None:
    routine, home = action.routine, home_of(call.procedure, context.frame.module)
    assert routine
    changed = context.shared.effects.changed_parameters(routine, home)
    given = routine.parameters[: len(call.arguments)]
    for picked, targets in action.cases:
        places.check_distinct(targets, call.span)
        sources = iter(action.operands), iter(targets)
        arguments = [next(sources[parameter.name in changed]) for parameter in given]
        outs = [x for p, x in zip(given, arguments, strict=True) if p.out]
        callee = context.under(picked).calling(_frame(context, routine, home, call.span))

        def forwards(callee: Context, outs: list[Item] = outs) -> None:
            if callee.is_compile_time and any(callee.memory.bits(places.joined(outs))):
                raise BrokenAssertion("an `out` parameter is not zero", call.span)
            if not call_as_node(
                callee, routine, partial(run_procedure, routine=routine), call.span
            ):
                run_procedure(callee, routine)

        with _noting_call(routine, call.span):
            bind(callee, routine, arguments, call.arguments, changed)
            if call.backwards:
                zeroed = places.joined(outs if callee.condition.is_certain else [])
                run_backwards(callee, places.joined(targets), zeroed, forwards)
            else:
                for parameter, item, written in zip(given, arguments, call.arguments, strict=True):
                    if parameter.out and parameter.name in changed:
                        take_as_zero(callee, item, written.span)
                forwards(callee)


def _frame(context: Context, routine: tree.Routine, home: tree.Module, span: Span) -> Frame:
    caller = context.frame
    if caller.depth > context.limits.nesting:
        what = f"calls nest too deeply, as if `{routine.name}` recursed without end"
        raise context.limits.exceeded("nesting", what, span)
    in_function = caller.in_function or routine.is_function
    return Frame(
        home, (*caller.calls, routine.name), in_function, caller.depth + 1, caller.defining
    )


@contextmanager
def _noting_call(routine: tree.Routine, span: Span) -> Iterator[None]:
    try:
        yield
    except RevcError as error:
        inside = error.span and not (
            error.span.source is span.source and span.start <= error.span.start < span.end
        )
        if inside and len(error.notes) < MOST_NOTES and all(span != s for _, s in error.notes):
            error.notes += ((f"in this call of `{routine.name}`", span),)
        raise
