"""Comprehensions of constants, which a large program only evaluates when it needs the entries."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from revc.elaborate.expressions.compile_time import sealed
from revc.elaborate.state.context import Binding, Context, Elaboration, Frame
from revc.elaborate.state.network import Effort
from revc.elaborate.state.values import (
    Item,
    LazyTable,
    Type,
    Value,
    as_static,
    is_static,
    length_of,
)
from revc.errors import RevcError
from revc.frontends.rev import effects, tree
from revc.frontends.rev.views import bound_of

Evaluate = Callable[[Context, tree.Expression], Item]
MEASURES = ("len", "width")


def lazy_table(
    context: Context, table: tree.Comprehension, over: Item, evaluate: Evaluate
) -> LazyTable | None:
    """None if the entries depend on run-time values."""
    names = {
        name: binding._replace(item=context.load(binding.item, lazily=True))
        for name in effects.names_in(table.item)
        if (binding := context.scope.find(name))
    }
    needed = _needs_values(table.item, context.frame.module) & names.keys()
    if table.variable in names or not is_static([over, *(names[name].item for name in needed)]):
        return None
    entries = partial(_entries, context.shared, context.frame, names, table, evaluate)
    if table not in context.shared.tables_tried and length_of(over):
        entries(over, 1)  # most mistakes show in any entry
        context.shared.tables_tried.add(table)
    below, declared = _bound(context, table, evaluate)
    widths = [b.item.bit_length() for b in names.values() if isinstance(b.item, int)]
    # The first use decides for all, so that no call reads a table that one like it left unread.
    bits = context.shared.working_bits.setdefault(
        (table, length_of(over), below), max(widths, default=0)
    )
    return LazyTable(length_of(over), partial(entries, over, None), below, declared, bits)


def _bound(
    context: Context, table: tree.Comprehension, evaluate: Evaluate
) -> tuple[int | None, Type | None]:
    match bound_of(table, context.frame.module):
        case tree.TypeName(width=width):
            declared = Type(as_static(evaluate(context.for_constants(), width)))
            context.limits.check("width", declared.width, "this type is too wide")
            return 1 << declared.width, declared
        case modulus if isinstance(modulus, tree.Expression):
            below = evaluate(context.for_constants(), modulus)
            if isinstance(below, int | Value) and as_static(below) > 1:
                return as_static(below), None
    return None, None


def _needs_values(node: tree.Syntax, module: tree.Module) -> set[str]:
    """The names of which an expression needs more than the size."""
    match node:
        case tree.Invoke(function=tree.Name(name=name, module=None), arguments=[tree.Name()]) if (
            name in MEASURES and name not in module.routines
        ):
            return set()
        case tree.Name(name=name):
            return {name}
    return set().union(*(_needs_values(child, module) for child in node.children()))


def _entries(
    shared: Elaboration,
    frame: Frame,
    names: dict[str, Binding],
    table: tree.Comprehension,
    evaluate: Evaluate,
    over: Item,
    count: int | None,
) -> list[Item]:
    own = replace(shared, compile_time_effort=Effort(shared.effort.limits))
    context = sealed(own, frame, table.span).inside(dict(names))
    try:
        items = context.load(over[:count] if isinstance(over, range) else over)
        assert isinstance(items, list)
        context.effort.spend(len(items))
        with context.limits.stack():
            return [
                evaluate(context.with_constant(table.variable, each, table.span), table.item)
                for each in items[:count]
            ]
    except RevcError as error:
        error.span = error.span or table.span
        raise
