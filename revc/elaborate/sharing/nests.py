"""Refusing a nest of loops that is past the size limit, before it is unrolled."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from revc.elaborate.expressions.dispatch import sequence
from revc.elaborate.sharing.passes import Items, shared_passes
from revc.elaborate.state.context import Context
from revc.elaborate.state.values import length_of
from revc.elaborate.statements import places
from revc.errors import RevcError
from revc.frontends.rev import effects, tree
from revc.mdd.bits import TRUE

Repeats = Callable[[Context, tree.For, Items], bool]
"""Whether a loop's passes become one node with a count."""
FEW_PASSES = 8
SAMPLED_PASSES = 2000


def check_nest(context: Context, loop: tree.For, items: Items, repeats: Repeats) -> None:
    """For a loop that is unrolled. Only passes and statements are counted, which no folding spares."""
    if not any(isinstance(statement, tree.For) for statement in loop.body):
        return
    if _steps_if_all_unrolled(context, loop, items) > context.limits.size:
        _least_steps(context, loop, items, repeats)


def _steps_if_all_unrolled(context: Context, loop: tree.For, items: Items) -> int:
    """A rough figure, which is quick."""
    if not (count := length_of(items)):
        return 0
    inside = _inner_loops(context, loop, items, count // 2)
    return count * (1 + len(loop.body) + sum(_steps_if_all_unrolled(*inner) for inner in inside))


def _least_steps(context: Context, loop: tree.For, items: Items, repeats: Repeats) -> int:
    """Each half of the passes is taken to be as short as the shorter of its ends."""
    count = length_of(items)
    if not count or any(isinstance(s, tree.Return) for s in effects.statements_in(loop.body)):
        return 0
    context.effort.check(count, "this loop is too long", loop.over.span)
    loops = [s for s in effects.statements_in(loop.body) if isinstance(s, tree.For)]
    varies = count >= FEW_PASSES or any(loop.variable in effects.names_in(s.over) for s in loops)
    first, middle, last = (0, count // 2, count - 1) if varies else (0, 0, 0)
    sample = items[:SAMPLED_PASSES]
    unshared = count - count * len(shared_passes(context, loop, sample)[1]) // length_of(sample)
    steps = {
        position: len(loop.body)
        + sum(
            _least_steps(*inner, repeats)
            for inner in _inner_loops(context, loop, items, position)
            if unshared and not repeats(*inner)
        )
        for position in {first, middle, last}
    }
    halves = min(steps[first], steps[middle]), min(steps[middle], steps[last])
    total = count + unshared * (sum(halves) if unshared == count else 2 * min(halves)) // 2
    context.effort.check(total, "these loops are too long once unrolled", loop.over.span)
    return total


def _inner_loops(
    context: Context, loop: tree.For, items: Items, position: int
) -> Iterator[tuple[Context, tree.For, Items]]:
    """Those that one pass surely runs, and that hang on nothing which it works out first."""
    inner_loops = [s for s in loop.body if isinstance(s, tree.For)]
    declared = {name for s in loop.body if isinstance(s, tree.Declare) for name in s.names}
    for inner in inner_loops:
        if declared & effects.names_in(inner) or not isinstance(inner.over, tree.Invoke):
            continue
        if effects.names_in(inner.over) & _changing_constants(context, loop):
            continue
        try:
            inside = context.with_constant(loop.variable, items[position], loop.span)
            passes = sequence(inside, inner.over)
        except RevcError:  # unrolling reports it in its place
            continue
        yield inside, inner, passes


def _changing_constants(context: Context, loop: tree.For) -> set[str]:
    """The variables that a pass changes, and whose values may be known all the same."""
    changed = context.updated(loop.body) | context.assigned(loop.body)
    return {
        name
        for name in changed
        if (binding := context.scope.find(name))
        and min(context.memory.bits(places.joined(binding.item)), default=TRUE) <= TRUE
    }
