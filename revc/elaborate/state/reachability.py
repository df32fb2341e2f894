"""Whether the conditions around some code, and the assertions before it, leave any input that runs it."""

from __future__ import annotations

from contextlib import suppress

from revc.bijections.cone import Cone
from revc.elaborate.assignment import cones
from revc.elaborate.state.context import Context
from revc.elaborate.statements.asserted_bits import implied
from revc.mdd.bits import TRUE, Literal

MOST_BITS_TRIED = 16


def is_unreachable(context: Context, picked: Literal) -> bool:
    """By what is known of the bits that `picked` depends on. False where that does not settle it."""
    net = context.net
    facts = implied(net, context.guard) | implied(net, picked)
    for guard, holds in context.memory.asserted:
        if guard == TRUE or guard in facts:
            facts |= implied(net, holds)
    if any(fact ^ 1 in facts for fact in facts):
        return True
    temporaries = cones.temporaries(context, cones.next_bit(context))
    bits = Cone((), (picked,), temporaries).free_bits()
    unknown = sorted(bits - {fact >> 1 for fact in facts})
    if len(unknown) > MOST_BITS_TRIED:
        return False
    # These numbers have a bit for each combination of values.
    inputs = everywhere = (1 << (1 << len(unknown))) - 1
    given = {bit: everywhere if 2 * bit in facts else 0 for bit in bits}
    given |= {bit: everywhere // ((1 << (1 << i)) + 1) for i, bit in enumerate(unknown)}
    nodes = cones.all_nodes(context)
    for fact in facts:
        cone = Cone((), (fact,), lambda bit: None if bit in bits else nodes(bit))
        if cone.free_bits() <= bits:
            with suppress(NotImplementedError):  # a node cannot be evaluated
                inputs &= cone.evaluate((fact,), given, everywhere)[0]
    return not inputs
