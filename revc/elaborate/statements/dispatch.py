"""Statements to nodes."""

from __future__ import annotations

from typing import assert_never

from revc.elaborate.assignment import assign as assignments
from revc.elaborate.expressions.compile_time import BrokenAssertion, require
from revc.elaborate.expressions.dispatch import (
    condition,
    convert,
    converted,
    evaluate,
    evaluate_lazily,
)
from revc.elaborate.sharing import repeats
from revc.elaborate.state.context import Context
from revc.elaborate.state.network import BITS_PER_STEP
from revc.elaborate.state.values import (
    Item,
    Place,
    Value,
    as_value,
    declared_type,
    describe,
)
from revc.elaborate.statements import branches, calls, gates, loops, places, updates
from revc.elaborate.statements.actions import Action, resolve_action
from revc.elaborate.statements.asserted_bits import distrust_assertions, give_back_wires
from revc.elaborate.statements.conjugation import is_conjugation
from revc.elaborate.statements.shapes import paired, unpacked
from revc.errors import RevcError
from revc.frontends.rev import effects, tree
from revc.frontends.rev.mathematics import Exact
from revc.lists import leaves
from revc.mdd.bits import FALSE, TRUE


def run_block(context: Context, body: tree.Block) -> Item | None:
    """Returns what the block returns, if it does."""
    context, result = context.inside(), None
    core = range(_leading_lets(body), len(body))
    """The statements that need the condition. It shrinks from both ends while they cancel."""
    for position, statement in enumerate(body):
        inner = context.at(statement.span)
        try:
            context.effort.spend()
            if fed := context.shared.effects.assigned_from_temporaries(body):
                assignments.forget_constants(inner, fed & effects.names_in(statement))
            if (
                context.guard > TRUE
                and position == core.start
                and is_conjugation(inner, body[position : core.stop])
            ):
                core = core[1:-1]
                inner = inner.uncontrolled()
            elif position >= core.stop:
                inner = inner.uncontrolled()
            if (result := _run(inner, statement)) is not None:
                break
        except RevcError as error:
            error.span = error.span or statement.span
            raise
    for name, binding in context.scope.names.items():
        if binding.kind == "local":
            hint = f"end the block with `delocal {name} = …`, or make it a `var`"
            raise RevcError(f"the local `{name}` is never erased", binding.span, hint)
    return result


def _leading_lets(body: tree.Block) -> int:
    is_let = [isinstance(s, tree.Declare) and s.keyword == "let" for s in body]
    return [*is_let, False].index(False)


def _run(context: Context, statement: tree.Statement) -> Item | None:
    match statement:
        case tree.Update():
            _update(context, statement)
        case tree.Declare():
            _declare(context, statement)
        case tree.Swap():
            _swap(context, statement, resolve_action(context, statement, []))
        case tree.Assign():
            assignments.run_assignment(context, statement)
        case tree.Delocal():
            _delocal(context, statement)
        case tree.Call():
            calls.call_procedure(context, statement, resolve_action(context, statement, []))
        case tree.If():
            return branches.run_if(context, statement)
        case tree.For():
            return repeats.run_for(context, statement)
        case tree.While():
            loops.run_while(context, statement)
        case tree.From():
            distrust_assertions(context, statement.do)
            loops.run_from(context, statement)
        case tree.Return(value=value):
            return evaluate(context, value)
        case tree.Assert():
            _assert(context, statement)
        case tree.Phase():
            _check_not_in_function(context, "phase")
            _phase(context, statement)
        case tree.Apply():
            _apply(context, statement)
        case _:
            assert_never(statement)
    return None


def _update(context: Context, update: tree.Update) -> None:
    try:
        action = None if update.operator == "*" else resolve_action(context, update, [])
    except places.ReadsItsTarget as error:
        if update.operator in ("<<<", ">>>") or error.span != update.span:
            raise
        action = None
    if action is None:
        assignments.run_self_update(context, update)
        return
    if assignments.ran_through_temporaries(context, update, action):
        return
    [operand] = action.operands
    for inner, [target] in places.each_case(context, action.cases):
        places.check_distinct([target], update.target.span)
        for place, part in paired(target, operand):
            if update.operator == "^":
                updates.xor(inner, place, as_value(part))
            elif update.operator in ("+", "-"):
                updates.add(inner, place, as_value(part), subtract=update.operator == "-")
            else:
                updates.rotate(inner, place, as_value(part), leftwards=update.operator == "<<<")


def _swap(context: Context, swap: tree.Swap, action: Action) -> None:
    for inner, (left, right) in places.each_case(context, action.cases):
        if left == right:
            continue
        places.check_distinct([left, right], swap.span)
        for a, b in paired(left, right):
            if not isinstance(b, Place) or len(a.slots) != len(b.slots):
                hint = "swap a slice of the wider one"
                raise RevcError(f"{describe(a)} cannot be swapped with {describe(b)}", hint=hint)
            updates.swap(inner, a, b)


def _declare(context: Context, declaration: tree.Declare) -> None:
    is_untyped_let = (
        declaration.keyword == "let" and not declaration.type and len(declaration.names) == 1
    )
    whole = (evaluate_lazily if is_untyped_let else evaluate)(context, declaration.value)
    items = unpacked(whole, len(declaration.names))
    for name, item in zip(declaration.names, items, strict=True):
        if declaration.type:
            item = convert(context, item, declaration.type)
        for value in leaves(item):
            if isinstance(value, Value):
                context.net.name(value.bits, name)
        if declaration.keyword != "let":
            item = _new_variable(context, item, declaration.keyword)
        context.declare(name, declaration.keyword, item, declaration.span)


def _new_variable(context: Context, item: Item, keyword: str) -> Item:
    if isinstance(item, list):
        if len({getattr(part, "type", None) for part in leaves(item)}) > 1:
            hint = f"give it a type, like `{keyword} t: u8[{len(item)}] = …`"
            raise RevcError("the elements of an array must have one type", hint=hint)
        return [_new_variable(context, part, keyword) for part in item]
    value = as_value(item)
    try:
        declared = declared_type(value, f"a `{keyword}`")
    except RevcError as error:
        error.hint = f"give it a type, like `{keyword} t: u8 = …`"
        raise
    context.effort.spend(declared.width // BITS_PER_STEP)
    if keyword == "var":
        return context.memory.allocate(declared, value.resized(declared.width), context.condition)
    place = context.memory.allocate(declared, (FALSE,) * declared.width)
    updates.xor(context, place, value)
    return place


def _delocal(context: Context, delocal: tree.Delocal) -> None:
    name = delocal.name
    binding = context.scope.find(name.name)
    if binding is None or binding.kind != "local":
        hint = "`delocal` ends a variable declared with `local`; others need no erasing"
        raise RevcError(f"`{name.name}` is not a local", name.span, hint)
    if name.name not in context.scope.names:
        hint = "move `delocal` to the block that has its `local`"
        raise RevcError(f"`{name.name}` is declared in an outer block", name.span, hint)
    read: list[Item] = []
    expected = evaluate(context.noting(read), delocal.value)
    places.check_unread([(TRUE, [binding.item])], read, delocal.span)
    for place, part in paired(binding.item, expected):
        value = as_value(converted(part, place.type, ()))
        holds = context.memory.bits(place) == value.resized(len(place.slots))
        require(context, holds, f"`{name.name}` does not hold this value")
        updates.erase(context, place, value)
    del context.scope.names[name.name]


def _assert(context: Context, assertion: tree.Assert) -> None:
    holds = condition(context, assertion.condition)
    if holds == FALSE and context.condition.is_certain:
        error = BrokenAssertion("this assertion fails on every input")
        found = {name: context.scope.find(name) for name in sorted(effects.names_in(assertion))}
        numbers = {name: b.item for name, b in found.items() if b and isinstance(b.item, int)}
        if numbers:
            error.hint = f"{error.hint}: {' '.join(f'{k}={_brief(x)}' for k, x in numbers.items())}"
        raise error
    if context.condition.is_faithful and holds > TRUE:
        context.memory.asserted.append((context.guard, holds))
    give_back_wires(context, assertion, holds)


def _brief(number: int) -> str:
    return str(number) if number.bit_length() <= 64 else f"{hex(number)[:20]}…"


def _check_not_in_function(context: Context, keyword: str) -> None:
    if context.frame.in_function:
        hint = "a function only computes a value; do this in a procedure"
        raise RevcError(f"`{keyword}` cannot be used in a function", hint=hint)


def _phase(context: Context, phase: tree.Phase) -> None:
    if phase.angle is None:
        gates.flip_sign(context, condition(context, phase.value))
    else:
        gates.turn_by(
            context, as_value(evaluate(context, phase.value)), _radians(context, phase.angle)
        )


def _radians(context: Context, angle: tree.Expression) -> Exact:
    try:
        return gates.radians(evaluate(context, angle))
    except RevcError as error:
        if error.span is None and "compile time" in error.message:
            error.hint = "put what varies before `by`, as in `phase x by pi / 8`, or in an `if`"
        error.span = error.span or angle.span
        raise


def _apply(context: Context, apply: tree.Apply) -> None:
    _check_not_in_function(context, "apply")
    written, angle = apply.target, _radians(context, apply.angle) if apply.angle else None
    kinds = {binding.kind for binding in context.bindings(effects.roots(written))}
    if kinds - {"parameter", "local"} or not effects.roots(written):
        raise _gate_on_temporary(apply)
    read: list[Item] = []
    found = places.cases(context.noting(read), [written])
    places.check_unread(found, read, apply.span)
    for inner, targets in places.each_case(context, found):
        places.check_distinct(targets, written.span)
        place = places.joined(targets)
        if context.memory.has_var(place):
            raise _gate_on_temporary(apply)
        if angle is None:
            gates.apply(inner, apply.gate, place)
        else:
            gates.rotate(inner, apply.gate, place, angle)


def _gate_on_temporary(apply: tree.Apply) -> RevcError:
    message = "a gate can only be applied to a parameter or a `local`"
    hint = (
        "for a sign that depends on a condition write `phase c`; or copy the value into a `local`"
    )
    return RevcError(message, apply.target.span, hint)
