"""Conditionals."""

from __future__ import annotations

from revc.elaborate.expressions import chosen_sums
from revc.elaborate.expressions.compile_time import require
from revc.elaborate.expressions.dispatch import condition
from revc.elaborate.expressions.operators import choose
from revc.elaborate.expressions.ratios import made_whole
from revc.elaborate.state.context import Context
from revc.elaborate.state.values import BIT, Item, Place, Value
from revc.elaborate.statements import places, updates
from revc.elaborate.statements.swapped_branches import run_branch
from revc.errors import RevcError
from revc.frontends.rev import tree
from revc.mdd.bits import FALSE, TRUE, Bits, Literal, Word


def run_if(context: Context, statement: tree.If) -> Item | None:
    holds, assertion = condition(context, statement.condition), statement.assertion
    if holds <= TRUE:
        result = context.run_block(statement.then if holds else statement.otherwise)
        if assertion and result is None:
            agrees = condition(context, assertion) == holds
            require(context, agrees, "this does not tell which branch ran", assertion.span)
        if result is not None and context.is_run_time(statement.condition):
            return made_whole(result)
        return result
    if assertion is None:
        return run_both(context, holds, context.under(holds), statement.then, statement.otherwise)
    flag = context.memory.allocate(BIT, (FALSE,))
    updates.xor(context, flag, Value.flag(holds))
    [holds] = context.memory.bits(flag)
    taken = context.guarded_by(holds)
    if run_both(context, holds, taken, statement.then, statement.otherwise) is not None:
        raise RevcError("a branch that returns has no assertion", hint="end it with a bare `fi`")
    context = context.at(assertion.span)
    updates.erase(context, flag, Value.flag(condition(context, assertion)))
    return None


def run_both(
    context: Context, holds: Literal, taken: Context, then: tree.Block, otherwise: tree.Block
) -> Item | None:
    """Variables that are only assigned to are worked out on both sides and chosen between once."""
    both = then + otherwise
    only_assigned = context.assigned(both) - context.updated(both)
    bindings = zip(sorted(only_assigned), context.bindings(only_assigned), strict=True)
    merged = {name: places.joined(binding.item) for name, binding in bindings}
    first, after_then = _run_on_copies(taken, then, list(merged))
    second, after_otherwise = _run_on_copies(context.under(holds ^ 1), otherwise, list(merged))
    for place, *sides in zip(merged.values(), after_then, after_otherwise, strict=True):
        values = [Value.of(Word(bits, place.signed)) for bits in sides]
        chosen = chosen_sums.select(context.net, holds, *values)
        updates.assign(context, place, chosen.resized(len(place.slots)))
    if first is None and second is None:
        return None
    if first is None or second is None:
        raise RevcError(
            "only one side of this run-time `if` returns",
            hint="return on both sides; in a loop, keep the result in a `var`",
        )
    return choose(context, holds, first, second)


def _run_on_copies(
    context: Context, body: tree.Block, names: list[str]
) -> tuple[Item | None, list[Bits]]:
    """What a branch returns, and what it makes of its own copies of some variables."""
    memory = context.memory

    def copied(item: Item) -> Item:
        if isinstance(item, list):
            return [copied(part) for part in item]
        assert isinstance(item, Place)
        return memory.allocate(item.type, memory.bits(item), context.condition)

    copies = [b._replace(item=copied(b.item)) for b in context.bindings(set(names))]
    result = run_branch(context.inside(dict(zip(names, copies, strict=True))), body)
    return result, [memory.bits(places.joined(copy.item)) for copy in copies]
