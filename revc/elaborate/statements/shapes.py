"""Matching the two sides of a statement."""

from __future__ import annotations

from collections.abc import Iterator

from revc.elaborate.state.values import Item, Place, describe, shape
from revc.errors import RevcError


def paired(target: Item, item: Item) -> Iterator[tuple[Place, Item]]:
    """Each element of a place with its part of an item. A constant goes with every element."""
    if isinstance(target, list) and isinstance(item, int):
        item = [item] * len(target)
    if shape(target)[:1] != shape(item)[:1]:
        message = f"the left side is {describe(target)}, but the right side is {describe(item)}"
        raise RevcError(message, hint="make the shapes agree")
    if isinstance(target, list) and isinstance(item, list):
        for pair in zip(target, item, strict=True):
            yield from paired(*pair)
    else:
        assert isinstance(target, Place)
        yield target, item


def unpacked(item: Item, count: int) -> list[Item]:
    if count == 1:
        return [item]
    if not isinstance(item, list) or len(item) != count:
        message = f"{count} names are given {describe(item)}"
        raise RevcError(message, hint="give as many values as names")
    return item
