"""Picking a bit or an element, by a constant or at run time."""

from __future__ import annotations

import warnings

from revc.elaborate.expressions import arithmetic
from revc.elaborate.state.context import Context
from revc.elaborate.state.values import (
    BIT,
    Item,
    LazyTable,
    Place,
    Value,
    as_static,
    as_value,
    is_static,
    joined_type,
)
from revc.errors import RevcError, Span, plural
from revc.frontends.rev.mathematics import Real
from revc.lists import leaves
from revc.mdd.bits import Word
from revc.mdd.operations import LazyLookup


def element(context: Context, base: Item, index: Item) -> Item:
    if not is_static(index):
        return _element_at_run_time(context, context.load(base), as_value(index))
    position = as_static(index, "an index")
    if isinstance(base, list):
        picked: Item = base[_checked(position, len(base), "element")]
        return picked
    if isinstance(base, Place):
        return Place((base.slots[_checked(position, len(base.slots), "bit")],))
    value = as_value(base)
    if value.type or position < 0:
        position = _checked(position, value.type.width if value.type else 0, "bit")
    return Value.flag(value.bits[position] if position < len(value.bits) else value.sign)


def length_of_indexed(base: Item) -> int | None:
    """None for a number with no declared width, whose bits go on without end."""
    if isinstance(base, list | Place):
        return len(base if isinstance(base, list) else base.slots)
    declared = as_value(base).type
    return declared.width if declared else None


def is_known_to_miss(context: Context, base: Item, index: Item, span: Span) -> bool:
    """For a run-time index, which is no error out of range even where its value is known."""
    length = length_of_indexed(base)
    if length is None or not is_static(index) or 0 <= as_static(index, "an index") < length:
        return False
    if context.condition.is_certain:
        message = "this index is out of range, so it reads 0 and changes nothing"
        warnings.warn(f"{span}: {message}", stacklevel=1)
    return True


def zero_element(context: Context, base: Item) -> Item:
    """What an index out of range reads."""
    return _element_at_run_time(
        context, context._replace(reads=None).load(base), Value.constant(-1)
    )


def look_up_lazily(context: Context, table: LazyTable | range, index: Item) -> Value | None:
    """None if the table has to be read."""
    outlining = context.outlining
    if isinstance(table, range) or not (outlining and table.below) or is_static(index):
        return None
    if context.is_transparent:
        return None
    position, width = as_value(index), (table.below - 1).bit_length()
    length = min(table.length, position.high + 1)
    if length < 2 or length * max(width, table.working_bits) < outlining.table:
        return None
    context.effort.check(length, "this table is too long")
    lookup = LazyLookup(arithmetic.address(position, length), length, table.numbers)
    return Value.of(Word(context.net.compute(lookup, width)), table.type).within(0, table.below - 1)


def typed_like_its_list(context: Context, picked: Item, whole: Item) -> Item:
    """The width that a run-time index gives, so that it cannot matter if an index is constant."""
    if (
        not isinstance(whole, list)
        or isinstance(picked, Place | Real)
        or context.shared.tables.is_integral(whole)
    ):
        return picked
    if isinstance(picked, list):
        rows = [row for row in whole if isinstance(row, list) and len(row) == len(picked)]
        if isinstance(next(leaves(picked), None), Place):
            return picked
        columns = zip(picked, zip(*rows, strict=True), strict=True)
        return [typed_like_its_list(context, part, list(column)) for part, column in columns]
    declared = joined_type([item for item in whole if type(item) is Value])
    return as_value(picked).typed(declared) if declared else picked


def _checked(position: int, length: int, noun: str) -> int:
    if not 0 <= position < length:
        shown = position if abs(position) < 10**18 else "that large"
        hint = f"indices go from 0 to {length - 1}" if length else "there is nothing to index"
        raise RevcError(f"there is no index {shown} in {plural(length, noun)}", hint=hint)
    return position


def _element_at_run_time(context: Context, base: Item, index: Value) -> Item:
    if not isinstance(base, list):
        value = as_value(base)
        if value.type is None:
            return arithmetic.shift_right(context.net, value, index).cast(BIT)
        base = [Value.flag(bit) for bit in value.resized(value.type.width)]
    if base and all(isinstance(row, list) and len(row) == len(base[0]) for row in base):
        columns = zip(*base, strict=True)
        return [_element_at_run_time(context, list(column), index) for column in columns]
    return arithmetic.look_up(context.net, list(map(as_value, base)), index)
