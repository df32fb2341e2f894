"""Nested lists, which is how arrays are held in sources and registers alike."""

from collections.abc import Iterator, Sequence
from typing import Any


def leaves(item: object) -> Iterator[Any]:
    if isinstance(item, list):
        for element in item:
            yield from leaves(element)
    else:
        yield item


def nested(elements: list[Any], shape: Sequence[int]) -> Any:
    """The item of this shape whose leaves are the elements."""
    for length in reversed(shape):
        elements = [elements[i : i + length] for i in range(0, len(elements), length)]
    return elements[0]


def frozen(item: object) -> object:
    """The same with tuples, to serve as a key."""
    return tuple(map(frozen, item)) if isinstance(item, list) else item
