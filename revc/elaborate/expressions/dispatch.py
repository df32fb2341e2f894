"""Expressions to items."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import assert_never, cast

from revc.elaborate.expressions import logic, ratios
from revc.elaborate.expressions.compile_time import BrokenAssertion, sealed
from revc.elaborate.expressions.indexing import (
    element,
    is_known_to_miss,
    length_of_indexed,
    look_up_lazily,
    typed_like_its_list,
    zero_element,
)
from revc.elaborate.expressions.operators import choose, unary
from revc.elaborate.sharing.tables import lazy_table
from revc.elaborate.state.context import Context, Elaboration, Frame
from revc.elaborate.state.values import (
    Item,
    LazyTable,
    Place,
    Type,
    Value,
    as_static,
    as_value,
    describe,
    is_static,
)
from revc.errors import RevcError, did_you_mean
from revc.frontends.rev import mathematics, tree
from revc.frontends.rev.mathematics import Real
from revc.frontends.rev.modules import home_of, in_an_import
from revc.lists import leaves
from revc.mdd.bits import TRUE, Literal, Word


def evaluate(context: Context, expression: tree.Expression) -> Item:
    item = refer(context, expression)
    try:
        return item if type(item) is int else context.load(item)
    except RevcError as error:
        error.span = error.span or expression.span
        raise


def evaluate_lazily(context: Context, expression: tree.Expression) -> Item:
    """Like `evaluate`, but a range or a table may stay unread."""
    return context.load(refer(context, expression), lazily=True)


def value_of(context: Context, expression: tree.Expression) -> Value:
    item = evaluate(context, expression)
    try:
        return as_value(item)
    except RevcError as error:
        error.span = expression.span
        raise


def static(context: Context, expression: tree.Expression, what: str) -> int:
    item = evaluate(context.for_constants(), expression)
    try:
        return as_static(item, what)
    except RevcError as error:
        error.span = expression.span
        raise


def condition(context: Context, expression: tree.Expression) -> Literal:
    return logic.truth(context.net, value_of(context, expression))


def sequence(context: Context, expression: tree.Expression) -> list[Item] | range:
    items = _lazy_sequence(context, expression)
    return cast(list[Item], context.load(items)) if isinstance(items, LazyTable) else items


def _lazy_sequence(context: Context, expression: tree.Expression) -> list[Item] | range | LazyTable:
    items = evaluate_lazily(context, expression)
    if not isinstance(items, list | range | LazyTable):
        raise RevcError("a loop needs a list", expression.span, "write `range(n)`")
    return items


def refer(context: Context, expression: tree.Expression) -> Item:
    """Like `evaluate`, but a variable stays a place, so that picking from it reads no more."""
    try:
        item = _refer(context, expression)
    except RevcError as error:
        error.span = error.span or expression.span
        raise
    if type(item) is Value and item.low == item.high and item.type is None:
        return item.low
    return item


def _refer(context: Context, expression: tree.Expression) -> Item:
    match expression:
        case tree.Name():
            return _look_up(context, expression)
        case tree.Number(value=number):
            return Real(number) if isinstance(number, Fraction) else number
        case tree.Chain(operators=["&&" | "||", *_]):
            return _connective(context, expression)
        case tree.Chain(operands=operands):
            return ratios.chain(context, expression, [evaluate(context, o) for o in operands])
        case tree.Index():
            return _indexed(context, expression)
        case tree.Slice():
            return cut(context, refer(context, expression.base), expression)
        case tree.Comparison(operands=operands, operators=operators):
            pairs = pairwise([ratios.unrounded(context, x, evaluate, False) for x in operands])
            holds = [
                ratios.compare(context, o, *pair) for o, pair in zip(operators, pairs, strict=True)
            ]
            return Value.flag(logic.all_of(context.net, holds))
        case tree.Unary(operator=operator, operand=operand):
            return unary(context, operator, evaluate(context, operand))
        case tree.Cast(type=type_name, operand=operand):
            return convert(context, evaluate(context, operand), type_name)
        case tree.Invoke():
            return _invoked(context, expression)
        case tree.Choice():
            return _choice(context, expression)
        case tree.ListOf(items=items):
            return [evaluate(context, item) for item in items]
        case tree.Comprehension():
            return _comprehension(context, expression)
        case tree.Gathering(item=item, clauses=clauses):
            return [evaluate(inner, item) for inner in _passes(context, clauses)]
        case _:
            assert_never(expression)


def _indexed(context: Context, expression: tree.Index) -> Item:
    index = expression.index
    whole, position = refer(context, expression.base), evaluate(context, index)
    if isinstance(whole, LazyTable | range):
        if found := look_up_lazily(context, whole, position):
            return found
        whole = context.load(whole)
    if context.picks and not is_static(position) and (length := length_of_indexed(whole)):
        wanted = context.as_index(index, as_value(position))
        for pick in (pick for pick in context.picks if pick.by.equals(wanted)):
            if pick.is_outside(length):
                return zero_element(context, whole)
            position = position if pick.misses else pick.position
    is_run_time = context.is_run_time(index)
    if is_run_time and is_known_to_miss(context, whole, position, index.span):
        return zero_element(context, whole)
    picked = element(context, whole, position)
    if isinstance(index, tree.Number) or not is_static(position):
        return picked
    if is_run_time and any(isinstance(x, Real) for x in leaves(picked)) and ratios.are_whole(whole):
        picked = ratios.made_whole(picked)
    return typed_like_its_list(context, picked, whole)


def _invoked(context: Context, call: tree.Invoke) -> Item:
    item = context.shared.call_function(context, call)
    if isinstance(item, Real) and context.is_run_time(call):
        name, home = call.function.name, home_of(call.function, context.frame.module)
        if name in ("min", "max", "sum") and name not in home.routines:
            return ratios.made_whole(item)
    return item


def _look_up(context: Context, name: tree.Name) -> Item:
    if name.module is None and (binding := context.scope.find(name.name)):
        return binding.item
    home = home_of(name, context.frame.module)
    if constant := home.constants.get(name.name):
        return _constant(context.shared, constant, home, context.frame)
    if name.name == "pi" and name.module is None:
        return mathematics.pi()
    if routine := home.routines.get(name.name):
        hint = f"call it, like `{name.span.text}(…)`"
        if not routine.is_function:
            hint = f"write `call {name.span.text}(…)` as a statement of its own"
        raise RevcError(f"`{name.name}` is a routine", hint=hint)
    if name.name.lower() in ("true", "false"):
        raise RevcError(f"there is no `{name.name}`", hint="truth values are 1 and 0")
    known = [*home.constants, *(() if name.module else context.scope.visible())]
    hint = did_you_mean(name.name, known, "declare it with `let`, or add it as a parameter")
    raise RevcError(f"`{name.name}` is not declared", hint=in_an_import(name, home) or hint)


def _constant(shared: Elaboration, constant: tree.Constant, home: tree.Module, user: Frame) -> Item:
    if constant in user.defining:
        raise RevcError(f"`{constant.name}` is defined by itself", hint="give it a value")
    if constant not in shared.constants:
        frame = Frame(home, (), True, user.depth, (*user.defining, constant))
        try:
            shared.constants[constant] = evaluate(
                sealed(shared, frame, constant.span), constant.value
            )
        except BrokenAssertion as error:  # unlike a call's, it is under no condition
            raise RevcError(error.message, error.span, error.hint, error.notes) from None
    return shared.constants[constant]


def _comprehension(context: Context, expression: tree.Comprehension) -> Item:
    over = _lazy_sequence(context, expression.over)
    if not context.is_compile_time:
        if context.outlining and (table := lazy_table(context, expression, over, evaluate)):
            return table
        context.shared.tables_read += 1
    items = cast(list[Item], context.load(over))
    context.effort.spend(len(items))
    name, span = expression.variable, expression.span
    return [evaluate(context.with_constant(name, each, span), expression.item) for each in items]


def _passes(context: Context, clauses: list[tree.Each | tree.Expression]) -> Iterator[Context]:
    if not clauses:
        yield context
    elif isinstance(clause := clauses[0], tree.Each):
        items = cast(list[Item], context.load(sequence(context, clause.over)))
        context.effort.spend(len(items))
        for each in items:
            inner = context.with_constant(clause.variable, each, clause.span)
            yield from _passes(inner, clauses[1:])
    elif not is_static(holds := evaluate(context.for_constants(), clause)):
        hint = "a list's length is fixed; keep every item, and choose with `c ? a : b`"
        raise RevcError("a filter must be known at compile time", clause.span, hint)
    elif as_static(holds, "a filter"):
        yield from _passes(context, clauses[1:])


def _connective(context: Context, chain: tree.Chain) -> Item:
    """An operand's assertions count only where the operands before it left the answer open."""
    is_or = chain.operators[0] == "||"
    literals: list[Literal] = []
    for operand in chain.operands:
        inner = context
        if any(isinstance(part, tree.Invoke) for part in operand.walk()):
            inner = context.under(logic.all_of(context.net, [x ^ is_or for x in literals]))
        literals.append(condition(inner, operand))
        if literals[-1] == is_or:
            return Value.flag(literals[-1])
    if is_or:
        return Value.flag(logic.or_words(context.net, [(x,) for x in literals])[0])
    return Value.flag(logic.all_of(context.net, literals))


def _choice(context: Context, choice: tree.Choice) -> Item:
    holds = condition(context, choice.condition)
    if holds <= TRUE:
        item = untyped(evaluate(context, choice.then if holds else choice.otherwise))
        return ratios.made_whole(item) if context.is_run_time(choice.condition) else item
    then = evaluate(context.under(holds), choice.then)
    otherwise = evaluate(context.under(holds ^ 1), choice.otherwise)
    return choose(context, holds, then, otherwise)


def untyped(item: Item) -> Item:
    if isinstance(item, list):
        return [untyped(part) for part in item]
    return item.typed(None) if isinstance(item, Value) else item


def cut(context: Context, base: Item, bounds: tree.Slice) -> Item:
    if isinstance(base, range | LazyTable):
        base = context.load(base)
    if isinstance(base, list | Place):
        length: int | None = len(base if isinstance(base, list) else base.slots)
    else:
        base = as_value(base)
        length = base.type.width if base.type else None
    low = static(context, bounds.low, "a slice's bound") if bounds.low else 0
    high = static(context, bounds.high, "a slice's bound") if bounds.high else length
    if high is None:
        raise RevcError("this value has no declared width", hint="give the slice an upper bound")
    context.limits.check(
        "size" if isinstance(base, list) else "width",
        max(abs(low), abs(high)),
        "this slice is too long",
    )
    if not 0 <= low < high + isinstance(base, list) or (length is not None and high > length):
        hint = "write `x[low:high]` with 0 <= low < high" + (f" <= {length}" if length else "")
        raise RevcError(f"the slice [{low}:{high}] is empty or out of range", hint=hint)
    if isinstance(base, list):
        return base[low:high]
    if isinstance(base, Place):
        return Place(base.slots[low:high])
    return Value.of(Word(base.resized(high)[low:]), Type(high - low))


def resolve(context: Context, name: tree.TypeName) -> tuple[Type, tuple[int, ...]]:
    """A type's element, and its shape if it is an array."""
    width = static(context, name.width, "a width")
    lengths = tuple([static(context, length, "an array's length") for length in name.lengths])
    if min(width, *lengths, 1) < 1:
        raise RevcError("a width or a length must be at least 1", name.span, "check its value")
    context.limits.check("width", width, "this type is too wide", name.span)
    bits = width
    for length in lengths:
        bits *= length
        context.limits.check("size", bits, "this array has too many bits", name.span)
    return Type(width, name.signed), lengths


def convert(context: Context, item: Item, name: tree.TypeName) -> Item:
    """Cut an item to a type. A constant fills an array."""
    declared, lengths = resolve(context, name)
    return converted(item, declared, lengths)


def converted(item: Item, declared: Type, lengths: tuple[int, ...]) -> Item:
    if not lengths:
        return as_value(item).cast(declared)
    if isinstance(item, int):
        item = [item] * lengths[0]
    if not isinstance(item, list) or len(item) != lengths[0]:
        message = f"this is {describe(item)}, where an array of {lengths[0]} is needed"
        raise RevcError(message, hint="make the lengths agree")
    return [converted(part, declared, lengths[1:]) for part in item]
