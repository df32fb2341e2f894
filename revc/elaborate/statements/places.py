"""The places that a statement changes, and the rules on them."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple, cast

from revc.elaborate.expressions import arithmetic, logic
from revc.elaborate.expressions.dispatch import cut, evaluate, refer
from revc.elaborate.expressions.indexing import element, is_known_to_miss, length_of_indexed
from revc.elaborate.state.context import Context
from revc.elaborate.state.index_cases import Pick, can_all_hold
from revc.elaborate.state.values import Item, Place, Value, as_value, is_static
from revc.errors import RevcError, Span
from revc.frontends.rev import tree
from revc.lists import leaves
from revc.mdd.bits import FALSE, TRUE, Literal

FEW_PAIRS = 32
Case = tuple[Literal, list[Item]]
"""Places, and the condition under which run-time indices pick them."""


class ReadsItsTarget(RevcError):
    pass


class Choice(NamedTuple):
    """A case, with what it makes of the indices."""

    picked: Literal
    items: list[Item | None]
    """None where an index is out of range."""
    picks: tuple[Pick, ...]


def cases(context: Context, expressions: Sequence[tree.Expression]) -> list[Case]:
    """All the ways in which the expressions can name places."""
    return [(c.picked, cast(list[Item], c.items)) for c in choices(context, expressions)]


def choices(
    context: Context, expressions: Sequence[tree.Expression], misses_too: bool = False
) -> list[Choice]:
    """With `misses_too`, also the ways in which some of them name nothing."""
    found = []
    for ways in itertools.product(*[_alternatives(context, e, misses_too) for e in expressions]):
        context.effort.spend()
        picks = tuple([pick for way in ways for pick in way.picks])
        if picks and not can_all_hold(picks):
            continue
        picked = logic.all_of(context.net, [way.picked for way in ways])
        if picked != FALSE:
            found.append(Choice(picked, [way.item for way in ways], picks))
    return found


def each_case(context: Context, found: list[Case]) -> Iterator[tuple[Context, list[Item]]]:
    for picked, items in found:
        yield context.under(picked), items


class _Way(NamedTuple):
    picked: Literal
    item: Item | None
    picks: tuple[Pick, ...] = ()


def _alternatives(context: Context, expression: tree.Expression, misses_too: bool) -> list[_Way]:
    try:
        match expression:
            case tree.Name():
                return [_Way(TRUE, _variable(context, expression))]
            case tree.Slice(base=base):
                return [
                    way
                    if way.item is None
                    else way._replace(item=cut(context, way.item, expression))
                    for way in _alternatives(context, base, misses_too)
                ]
            case tree.Index(base=base, index=index):
                bases, position = _alternatives(context, base, misses_too), evaluate(context, index)
                return [
                    w for way in bases for w in _indexed(context, way, index, position, misses_too)
                ]
            case tree.Invoke(function=tree.Name(name="concat"), arguments=[_, *_] as parts):
                return [
                    _Way(picked, None if None in items else joined(items), picks)
                    for picked, items, picks in choices(context, parts, misses_too)
                ]
    except RevcError as error:
        error.span = error.span or expression.span
        raise
    hint = "a place is a variable, `x[i]`, `x[low:high]` or a `concat` of places"
    raise RevcError("this is a value, not a place that can be changed", expression.span, hint)


def _variable(context: Context, name: tree.Name) -> Item:
    item = refer(context, name)
    binding = None if name.module else context.scope.find(name.name)
    if binding and binding.kind in ("var", "local", "parameter"):
        return item
    if binding and binding.kind == "argument":
        message = f"a function cannot change its argument `{name.name}`"
        raise RevcError(message, hint=f"work on a copy: `var copy = {name.name}`")
    if binding and binding.kind == "let":
        note = ("it is declared with `let` here", binding.span)
        hint = f"declare it with `var` and a type, like `var {name.name}: u8 = …`"
        raise RevcError(f"`{name.name}` cannot change", None, hint, [note])
    raise RevcError(
        f"`{name.name}` is a constant",
        hint=f"change a copy, like `var copy: u8 = {name.span.text}`",
    )


def _indexed(
    context: Context, way: _Way, written: tree.Expression, index: Item, misses_too: bool
) -> list[_Way]:
    condition, base, picks = way
    if base is None:
        return [way]
    if is_static(index):
        if context.is_run_time(written) and is_known_to_miss(context, base, index, written.span):
            return [_Way(condition, None, picks)] * misses_too
        return [_Way(condition, element(context, base, index), picks)]
    net, position, length = context.net, as_value(index), length_of_indexed(base) or 0
    key = context.as_index(written, position)
    found = [
        _Way(logic.all_of(net, [condition, hit]), element(context, base, i), (*picks, Pick(key, i)))
        for i, hit in enumerate(_one_hot(context, position, min(length, position.high + 1)))
    ]
    if misses_too:
        is_below = arithmetic.less(net, position, Value.constant(length))
        misses = logic.all_of(net, [position.sign ^ 1, is_below]) ^ 1
        pick = Pick(key, length, misses=True)
        found.append(_Way(logic.all_of(net, [condition, misses]), None, (*picks, pick)))
    return found


def _one_hot(context: Context, index: Value, count: int) -> list[Literal]:
    """Whether the index is 0, 1, …; shared prefixes make this unary iteration."""
    width = max(count - 1, 0).bit_length()
    high = arithmetic.shift_right(context.net, index, Value.constant(width))
    hits = [logic.truth(context.net, high) ^ 1]
    for bit in reversed(index.resized(width)):
        hits = [logic.all_of(context.net, [hit, bit ^ zero]) for hit in hits for zero in (1, 0)]
    return hits[: max(count, 0)]


def joined(item: Item) -> Place:
    return Place(tuple([slot for place in leaves(item) for slot in place.slots]))


def _extent(item: Item) -> range:
    """The slots that an item lies within. An array's are in order, so its ends tell."""
    if isinstance(item, Place):
        return range(min(item.slots), max(item.slots) + 1)
    assert isinstance(item, list)
    ends = [extent for part in item[:1] + item[-1:] if (extent := _extent(part))]
    return range(min(e.start for e in ends), max(e.stop for e in ends)) if ends else range(0)


def _lie_apart(first: Item, second: Item) -> bool:
    """A quick test that spares long arrays a full one."""
    a, b = _extent(first), _extent(second)
    return a.stop <= b.start or b.stop <= a.start


def check_unread(found: list[Case], read: list[Item], span: Span) -> None:
    targets = [item for _, items in found for item in items]
    if len(targets) * len(read) <= FEW_PAIRS and all(
        _lie_apart(x, y) for x in targets for y in read
    ):
        return
    if not set(joined(targets).slots).isdisjoint(joined(read).slots):
        hint = "this could not be undone; write the new value to an `out` parameter"
        raise ReadsItsTarget("this reads the bits that it changes", span, hint)


def check_distinct(items: list[Item], span: Span) -> None:
    arrays = [item for item in items if isinstance(item, list)]
    if arrays and all(_lie_apart(*pair) for pair in itertools.combinations(items, 2)):
        items = [item for item in items if not isinstance(item, list)]
    slots = joined(items).slots
    if len(set(slots)) < len(slots):
        raise RevcError(
            "this changes the same bit twice over", span, "use places that do not overlap"
        )
