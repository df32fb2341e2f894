"""Statements to nodes."""

from __future__ import annotations

from collections.abc import Iterator

from revc.elaborate import branches, calls, places
from revc.elaborate.context import Context
from revc.elaborate.expressions import condition, convert, converted, evaluate
from revc.elaborate.network import BITS_PER_STEP
from revc.elaborate.uncontrolled import mirrored_statements, unconditionally
from revc.elaborate.values import (
    Item,
    Place,
    Value,
    as_value,
    declared_type,
    describe,
    shape,
)
from revc.errors import RevcError
from revc.lists import leaves
from revc.mdd.bits import FALSE, TRUE
from revc.mdd.diagram import Origin
from revc.syntax import effects, tree


def run_block(context: Context, body: tree.Block) -> Item | None:
    """Returns what the block returns, if it does."""
    mirrored = mirrored_statements(context, body) if context.memory.guard > TRUE else ()
    result = None
    with context.scope():
        for statement in body:
            context.net.origin = Origin(statement.span, "", context.frame.calls)
            try:
                context.effort.spend()
                if statement in mirrored:
                    with unconditionally(context):
                        _run(context, statement)
                elif (result := _run(context, statement)) is not None:
                    break
            except RevcError as error:
                error.span = error.span or statement.span
                raise
    return result


def _run(context: Context, statement: tree.Statement) -> Item | None:
    match statement:
        case tree.Update():
            _update(context, statement)
        case tree.Declare():
            _declare(context, statement)
        case tree.Swap():
            _swap(context, statement)
        case tree.Assign():
            _assign(context, statement)
        case tree.Delocal():
            _delocal(context, statement)
        case tree.Call():
            calls.call_procedure(context, statement)
        case tree.If():
            return branches.run_if(context, statement)
        case tree.For():
            return branches.run_for(context, statement)
        case tree.While():
            branches.run_while(context, statement)
        case tree.From():
            branches.run_from(context, statement)
        case tree.Return(value=value):
            return evaluate(context, value)
        case tree.Assert():
            _assert(context, statement)
        case tree.Phase():
            _check_not_in_function(context, "phase")
            context.memory.phase(condition(context, statement.condition))
        case tree.Apply():
            _apply(context, statement)
    return None


def _paired(target: Item, item: Item) -> Iterator[tuple[Place, Item]]:
    """Each element of a place with its part of an item. A constant goes with every element."""
    if isinstance(target, list) and isinstance(item, int):
        item = [item] * len(target)
    if shape(target)[:1] != shape(item)[:1]:
        message = f"the left side is {describe(target)}, but the right side is {describe(item)}"
        raise RevcError(message, hint="make the shapes agree")
    if isinstance(target, list) and isinstance(item, list):
        for pair in zip(target, item, strict=True):
            yield from _paired(*pair)
    else:
        assert isinstance(target, Place)
        yield target, item


def _update(context: Context, update: tree.Update) -> None:
    memory = context.memory
    with places.watching(context) as read:
        found = places.cases(context, [update.target])
        operand = evaluate(context, update.value)
    places.check_unread(found, read, update.span)
    for [target] in places.each_case(context, found):
        places.check_distinct([target], update.target.span)
        for place, part in _paired(target, operand):
            if update.operator == "^":
                memory.xor(place, as_value(part))
            elif update.operator in ("+", "-"):
                memory.add(place, as_value(part), subtract=update.operator == "-")
            else:
                memory.rotate(place, as_value(part), leftwards=update.operator == "<<<")


def _swap(context: Context, swap: tree.Swap) -> None:
    with places.watching(context) as read:
        found = places.cases(context, [swap.left, swap.right])
    places.check_unread(found, read, swap.span)
    for left, right in places.each_case(context, found):
        if left == right:
            continue
        places.check_distinct([left, right], swap.span)
        for a, b in _paired(left, right):
            if not isinstance(b, Place) or len(a.slots) != len(b.slots):
                hint = "swap a slice of the wider one"
                raise RevcError(f"{describe(a)} cannot be swapped with {describe(b)}", hint=hint)
            context.memory.swap(a, b)


def _unpacked(item: Item, count: int) -> list[Item]:
    if count == 1:
        return [item]
    if not isinstance(item, list) or len(item) != count:
        message = f"{count} names are given {describe(item)}"
        raise RevcError(message, hint="give as many values as names")
    return item


def _assign(context: Context, assignment: tree.Assign) -> None:
    for written in assignment.targets:
        for name in sorted(effects.roots(written)):
            binding = context.frame.names.get(name)
            if binding and binding.kind in ("parameter", "local", "argument"):
                hint = "use `+=`, `-=`, `^=` or `<=>`, or work on a copy declared with `var`"
                raise RevcError(f"assigning to `{name}` would lose its value", written.span, hint)
    items = _unpacked(evaluate(context, assignment.value), len(assignment.targets))
    found = [places.cases(context, [target]) for target in assignment.targets]
    for written, alternatives, item in zip(assignment.targets, found, items, strict=True):
        for [target] in places.each_case(context, alternatives):
            places.check_distinct([target], written.span)
            for place, part in _paired(target, item):
                context.memory.assign(place, as_value(part))
                context.net.name(context.memory.bits(place), written.span.text)


def _declare(context: Context, declaration: tree.Declare) -> None:
    items = _unpacked(evaluate(context, declaration.value), len(declaration.names))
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
        return context.memory.allocate(declared, value.resized(declared.width), temporary=True)
    place = context.memory.allocate(declared, (FALSE,) * declared.width, temporary=False)
    context.memory.xor(place, value)
    return place


def _delocal(context: Context, delocal: tree.Delocal) -> None:
    name = delocal.name
    binding = context.frame.names.get(name.name)
    if binding is None or binding.kind != "local":
        hint = "`delocal` ends a variable declared with `local`; others need no erasing"
        raise RevcError(f"`{name.name}` is not a local", name.span, hint)
    if name.name not in context.frame.innermost:
        hint = "move `delocal` to the block that has its `local`"
        raise RevcError(f"`{name.name}` is declared in an outer block", name.span, hint)
    with places.watching(context) as read:
        expected = evaluate(context, delocal.value)
    places.check_unread([(TRUE, [binding.item])], read, delocal.span)
    for place, part in _paired(binding.item, expected):
        context.memory.erase(place, as_value(converted(part, place.type, ())))
    del context.frame.names[name.name]


def _assert(context: Context, assertion: tree.Assert) -> None:
    unconditional = context.memory.guard == TRUE and context.assertions_hold
    if condition(context, assertion.condition) == FALSE and unconditional:
        hint = "check the constants and widths that it is given"
        raise RevcError("this assertion fails on every input", hint=hint)


def _check_not_in_function(context: Context, keyword: str) -> None:
    if context.frame.in_function:
        hint = "a function only computes a value; do this in a procedure"
        raise RevcError(f"`{keyword}` cannot be used in a function", hint=hint)


def _apply(context: Context, apply: tree.Apply) -> None:
    _check_not_in_function(context, "apply")
    with places.watching(context) as read:
        found = places.cases(context, [apply.target])
    places.check_unread(found, read, apply.span)
    for targets in places.each_case(context, found):
        places.check_distinct(targets, apply.target.span)
        place = places.joined(targets)
        if any(context.memory.is_temporary(Place((slot,))) for slot in place.slots):
            hint = "apply it to a parameter"
            raise RevcError("a gate cannot be applied to a `var`", apply.target.span, hint)
        context.memory.apply(apply.gate, place)
