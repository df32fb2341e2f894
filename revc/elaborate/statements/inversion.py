"""Running statements backwards, by inverting their diagram."""

from collections.abc import Callable

from revc.elaborate.expressions.compile_time import only_assertions, require
from revc.elaborate.state.context import Context
from revc.elaborate.state.values import Place
from revc.elaborate.statements import updates
from revc.mdd.bits import FALSE
from revc.mdd.draft import Draft
from revc.mdd.rewrites.cleanup.simplify import simplify
from revc.planning.inversion import replay_backwards


def run_backwards(
    context: Context, changed: Place, zeroed: Place, forwards: Callable[[Context], object]
) -> None:
    """`forwards` changes only `changed`, and may count on `zeroed`, a part of it, being zero."""
    memory, new_bits = context.memory, context.net.draft.new_bits
    last = updates.claim(context, changed)
    memory.store(changed, new_bits(len(last)))
    memory.store(zeroed, (FALSE,) * len(zeroed.slots))
    blank, inner = memory.bits(changed), context.building(Draft(new_bits))
    forwards(inner)
    first = replay_backwards(
        context.net.add, simplify(updates.diagram_of(inner, blank, changed)), last
    )
    updates.note_mixing(context, changed)
    if context.is_compile_time:  # going forwards from there checks the assertions
        memory.store(changed, first)
        with only_assertions():
            forwards(context)
            require(
                context, memory.bits(changed) == last, "no input leads here, to run this back to"
            )
    memory.store(changed, first)
