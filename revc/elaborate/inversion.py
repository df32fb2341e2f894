"""Running statements backwards, by inverting their diagram."""

from collections.abc import Callable

from revc.elaborate.context import Context
from revc.elaborate.network import Network
from revc.elaborate.values import Place
from revc.mdd.bits import TRUE, Bits
from revc.mdd.diagram import Diagram, rename
from revc.mdd.operations import Logic
from revc.mdd.rewrites.order import simplify
from revc.planning.game.of_diagram import game_on
from revc.planning.game.rules import Step
from revc.planning.planners.eager import eager


def run_backwards(
    context: Context, changed: Place, zeroed: Place, forwards: Callable[[], object]
) -> None:
    """`forwards` changes only `changed`, and may count on `zeroed`, a part of it, being zero."""
    memory, outer = context.memory, context.net
    current = memory.claim(changed)
    memory.store(changed, outer.new_bits(len(current)))
    memory.store(zeroed, (0,) * len(zeroed.slots))
    first = memory.bits(changed)
    memory.net = Network(outer.new_bits, context.effort, outer.origin)
    try:
        forwards()
        diagram = simplify(memory.diagram(first, changed))
    finally:
        memory.net = outer
    origin = outer.origin
    memory.note_mixing(changed)
    memory.store(changed, _replay(outer, diagram, current))
    outer.origin = origin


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
        net.origin = node.origin
        made = net.run(
            node.operation.map(lambda word: rename(word, names)),
            rename(start, names),
            ending=end,
            backward=node.backward != undoing,
            copy_of=rename(node.source, names) if node.copies else None,
        )
        names.update({x >> 1: new ^ (x & 1) for x, new in zip(end, made, strict=True) if x > TRUE})
    return rename(diagram.inputs, names)
