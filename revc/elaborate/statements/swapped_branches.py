"""Running a branch uncontrolled, after swapping its registers with the state |+…+⟩ where its
condition fails, since no permutation changes that state (thesis, appendix B.1.5).
"""

from revc.elaborate.state.context import Context
from revc.elaborate.state.values import Item, Place, Type, Value
from revc.elaborate.statements import places, updates
from revc.frontends.rev import effects, tree
from revc.mdd.bits import FALSE, TRUE
from revc.mdd.operations import Exchange, Hadamard


def run_branch(context: Context, body: tree.Block) -> Item | None:
    """By swapping where that is asked for and applies, and otherwise under control."""
    span, shared = context.net.origin.span, context.shared
    is_asked = shared.swaps and span not in shared.declined and context.guard > TRUE
    changed = _permuted(context, body) if is_asked else None
    if span is None or changed is None:
        return context.run_block(body)
    shared.swapped.add(span)
    width = len(changed.slots)
    plus = context.memory.allocate(Type(width), (FALSE,) * width)
    both, skip = places.joined([changed, plus]), Exchange((context.guard ^ 1,))
    updates.change(context, plus, Hadamard(()))
    updates.change(context, both, skip)
    context.uncontrolled().run_block(body)
    updates.change(context, both, skip)
    updates.change(context, plus, Hadamard(()))
    updates.erase(context, plus, Value.constant(0))
    return None


def _permuted(context: Context, body: tree.Block) -> Place | None:
    """The entry point's registers that a block changes, if it only permutes their values."""
    module, bindings = context.frame.module, context.bindings(context.updated(body))
    if not bindings or effects.assigned(body) or any(b.kind != "parameter" for b in bindings):
        return None
    changed = places.joined([binding.item for binding in bindings])
    if max(changed.slots) >= context.memory.registers or effects.erases_by_assertion(body, module):
        return None
    others = (tree.Phase, tree.Apply, tree.While)
    return None if any(isinstance(n, others) for n in effects.reachable(body, module)) else changed
