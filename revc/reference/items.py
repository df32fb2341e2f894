"""What an expression comes to: numbers, places and lists, with or without a declared width."""

from typing import Any

from revc.lists import leaves
from revc.reference import reals
from revc.reference.machine import Cell, Held, Int, Place
from revc.reference.ratios import Ratio
from revc.reference.reals import Real


class Table(list[Any]):
    """A list of constant integers with no declared width, or of such lists."""


def listed(items: list[Any]) -> list[Any]:
    return Table(items) if all(isinstance(item, int | Table) for item in items) else items


def from_definition(value: Any) -> Any:
    if not isinstance(value, list):
        return value if isinstance(value, int) else Real(value.exact)
    return listed([from_definition(part) for part in value])


def read(item: Any) -> Any:
    if isinstance(item, Place):
        return Int(item.read(), item.width, item.signed)
    if isinstance(item, Held):
        return Int(item.cell.number, item.width, item.signed)
    if type(item) is list:
        return [read(part) for part in item]
    return item.number if isinstance(item, Cell) else item


def number(item: Any) -> Any:
    """The bare number that an item stands for."""
    item = read(item)
    if isinstance(item, Real):
        return reals.floor(item)
    return item.number if isinstance(item, Int) else item


def bare(item: Any) -> Any:
    """Without declared widths."""
    if isinstance(item, list):
        return item if isinstance(item, Table) else listed([bare(part) for part in item])
    return item if isinstance(item, Real) else number(item)


def integers(item: Any) -> Any:
    """With 2 for each 2.0."""
    if type(item) is list:
        return listed([integers(part) for part in item])
    return reals.floor(item) if isinstance(item, Real) and item.is_whole else item


def has_real(item: Any) -> bool:
    return any(isinstance(part, Real) for part in leaves(item))


def bare_or_ratio(item: Any) -> Any:
    return item if isinstance(item, Ratio) else bare(item)


def widest(result: Any, items: list[Any]) -> Any:
    declared = [item for item in items if isinstance(item, Int | Held | Place)]
    if not declared:
        return result
    signed = any(item.signed for item in declared)
    return Int(result, max(item.width + (signed > item.signed) for item in declared), signed)


def like_its_list(picked: Any, whole: list[Any]) -> Any:
    """An element, with the widest declared width in its list."""
    if isinstance(picked, Real) or isinstance(next(leaves(picked), None), Place):
        return picked
    if isinstance(picked, list):
        rows = [row for row in whole if isinstance(row, list) and len(row) == len(picked)]
        return [like_its_list(part, [row[i] for row in rows]) for i, part in enumerate(picked)]
    return widest(number(picked), whole)
