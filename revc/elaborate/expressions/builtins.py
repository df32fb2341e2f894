"""The built-in functions."""

from functools import reduce
from itertools import takewhile

from revc.elaborate.expressions import arithmetic, logic
from revc.elaborate.expressions.operators import combine
from revc.elaborate.state.context import Context
from revc.elaborate.state.values import (
    Item,
    LazyTable,
    Place,
    Type,
    Value,
    as_static,
    as_value,
    declared_type,
    is_static,
    length_of,
)
from revc.errors import RevcError
from revc.frontends.rev import mathematics
from revc.frontends.rev.function_names import FUNCTIONS, ROUNDINGS
from revc.frontends.rev.mathematics import Real
from revc.lists import leaves
from revc.mdd.bits import FALSE, Word

NAMES = (
    "abs",
    "all",
    "any",
    "concat",
    "len",
    "max",
    "min",
    "reversed",
    "sum",
    "width",
    *FUNCTIONS,
)


def call_builtin(context: Context, name: str, arguments: list[Item]) -> Item:
    """The arguments may still be places."""
    match name, arguments:
        case "len", [list() | range() | LazyTable() as items]:
            return length_of(items)
        case "reversed", [list() | range() as items]:
            return items[::-1]
    arguments = [context.load(x) if isinstance(x, range | LazyTable) else x for x in arguments]
    match name, arguments:
        case "reversed", [list(items)]:
            return items[::-1]
        case "width", [item]:
            first = next(leaves(item), 0)
            if isinstance(first, Place):
                return len(first.slots)
            return declared_type(as_value(first), "`width`").width
        case "concat", [_, *_]:
            return _concat(context, arguments)
    values = [context.load(argument) for argument in arguments]
    match name, values:
        case "sum", [list(items)]:
            return combine(context, [0, 0, *items], ["+"] * (len(items) + 1))
        case "all" | "any", [list(items)]:
            truths = [logic.truth(context.net, as_value(item)) for item in items]
            if name == "all":
                return Value.flag(logic.all_of(context.net, truths))
            return Value.flag(logic.or_words(context.net, [(x,) for x in truths or [FALSE]])[0])
        case "min" | "max", [list(items)] if items:
            return _extreme(context, items, greatest=name == "max")
        case "min" | "max", [_, _, *_]:
            return _extreme(context, values, greatest=name == "max")
        case "abs", [(int() | Real()) as number]:
            return combine(context, [number, mathematics.sign(number)], ["*"])
        case "abs", [item]:
            return arithmetic.absolute(context.net, as_value(item))
    if name in FUNCTIONS:
        what = f"an argument of `{name}`"
        if name in ROUNDINGS and not is_static(values):
            hint = f"a run-time value is whole already: leave `{name}` out, or divide by a fraction like `3.0`"
            raise RevcError(f"{what} must be known at compile time", hint=hint)
        numbers = [x if isinstance(x, Real) else as_static(x, what) for x in values]
        return mathematics.call(name, numbers, context.limits)
    forms = {"abs": "x", "width": "x", "concat": "low, …, high", "min": "a, b", "max": "a, b"}
    hint = f"write `{name}({forms.get(name, 'list')})`"
    raise RevcError(f"`{name}` cannot take these arguments", hint=hint)


def _concat(context: Context, arguments: list[Item]) -> Item:
    parts = list(leaves(arguments))
    if parts and all(isinstance(part, Place) for part in parts):
        return Place(tuple([slot for part in parts for slot in part.slots]))
    bits: list[int] = []
    for part in parts:
        value = as_value(context.load(part))
        bits += value.resized(declared_type(value, "`concat`").width)
    context.limits.check("width", len(bits), "this value is too wide")
    return Value.of(Word(tuple(bits)), Type(len(bits))) if bits else 0


def _extreme(context: Context, items: list[Item], greatest: bool) -> Item:
    def better(first: Item, second: Item) -> Item:
        if isinstance(first, int | Real) and isinstance(second, int | Real):
            order = mathematics.sign(mathematics.combine("-", second, first, context.limits))
            return second if (order > 0) == greatest else first
        a, b = as_value(first), as_value(second)
        smaller, larger = (a, b) if greatest else (b, a)
        best = logic.select(context.net, arithmetic.less(context.net, smaller, larger), b, a)
        pick = max if greatest else min
        return best.within(pick(a.low, b.low), pick(a.high, b.high))

    # Constants go first, as they may be fractions. A tournament of the rest takes the least depth.
    constants = list(takewhile(lambda item: isinstance(item, int | Real), items))
    items = ([reduce(better, constants)] if constants else []) + items[len(constants) :]
    while len(items) > 1:
        items = [reduce(better, items[i : i + 2]) for i in range(0, len(items), 2)]
    return items[0].typed(None) if isinstance(items[0], Value) else items[0]
