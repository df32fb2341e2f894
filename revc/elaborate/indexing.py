"""Picking a bit or an element, by a constant or at run time."""

from __future__ import annotations

from revc.elaborate import arithmetic
from revc.elaborate.context import Context
from revc.elaborate.values import (
    BIT,
    Item,
    Place,
    Value,
    as_static,
    as_value,
    is_static,
)
from revc.errors import RevcError, plural


def element(context: Context, base: Item, index: Item) -> Item:
    if not is_static(index):
        return _element_at_run_time(context, context.memory.load(base), as_value(index))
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
