"""Running statements backwards, by inverting their diagram."""

from collections.abc import Callable

from revc.elaborate import updates
from revc.elaborate.compile_time import only_assertions, require
from revc.elaborate.context import Context
from revc.elaborate.network import Draft, Network
from revc.elaborate.values import Place
from revc.mdd.bits import FALSE, TRUE, Bits
from revc.mdd.diagram import Diagram, rename
from revc.mdd.operations import Logic
from revc.mdd.rewrites.order import simplify
from revc.planning.game.of_diagram import game_on
from revc.planning.game.rules import Step
from revc.planning.planners.eager import eager


def run_backwards(
    context: Context, changed: Place, zeroed: Place, forwards: Callable[[Context], object]
) -> None:
    """`forwards` changes only `changed`, and may count on `zeroed`, a part of it, being zero."""
    memory, new_bits = context.memory, context.net.draft.new_bits
    last = updates.claim(context, changed)
    memory.store(changed, new_bits(len(last)))
    memory.store(zeroed, (FALSE,) * len(zeroed.slots))
    blank, inner = memory.bits(changed), context.building(Draft(new_bits, context.effort))
    forwards(inner)
    first = _replay(context.net, simplify(updates.diagram_of(inner, blank, changed)), last)
    updates.note_mixing(context, changed)
    if context.is_compile_time:  # going forwards from there checks the assertions
        memory.store(changed, first)
        with only_assertions():
            forwards(context)
            require(
                context, memory.bits(changed) == last, "no input leads here, to run this back to"
            )
    memory.store(changed, first)


def _replay(net: Network, diagram: Diagram, current: Bits) -> Bits:
    """Walk a plan from its end. The network turns what it erases back into temporaries."""
    pairs = list(zip(diagram.outputs, current, strict=True))
    names = {last >> 1: now ^ (last & 1) for last, now in pairs if last > TRUE}
    if known := [(now, last) for last, now in pairs if last <= TRUE < now]:
        held, constants = zip(*known, strict=True)
        net.run(Logic(()), held, ending=constants, backward=True)
    for step, position in reversed(eager(game_on(diagram))):
        node, undoing = diagram.nodes[position], step is Step.PLACE
        start, end = (node.after, node.before) if undoing else (node.before, node.after)
        made = Network(net.draft, node.origin).run(
            node.operation.map(lambda word: rename(word, names)),
            rename(start, names),
            ending=end,
            backward=node.backward != undoing,
            copy_of=rename(node.source, names) if node.copies else None,
        )
        names.update({x >> 1: new ^ (x & 1) for x, new in zip(end, made, strict=True) if x > TRUE})
    return rename(diagram.inputs, names)
