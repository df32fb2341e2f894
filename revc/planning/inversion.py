"""Inverting a diagram. A circuit that measures has no gate-by-gate inverse, but a plan has."""

from collections.abc import Callable

from revc.mdd.bits import TRUE, Bits
from revc.mdd.diagram import Diagram, Origin, rename
from revc.mdd.draft import Change, Draft
from revc.mdd.operations import Logic
from revc.mdd.rewrites.cleanup.simplify import simplify
from revc.planning.game.of_diagram import game_on
from revc.planning.game.rules import Step
from revc.planning.planners.eager import eager


def replay_backwards(add: Callable[[Change, Origin], Bits], diagram: Diagram, last: Bits) -> Bits:
    """Walk a plan from its end, given the outputs, and return the inputs.

    The draft turns what is erased on the way back into temporaries.
    """
    pairs = list(zip(diagram.outputs, last, strict=True))
    names = {output >> 1: now ^ (output & 1) for output, now in pairs if output > TRUE}
    if known := [(now, output) for output, now in pairs if output <= TRUE < now]:
        held, constants = zip(*known, strict=True)
        add(Change(Logic(()), held, constants, backward=True), Origin())
    for step, position in reversed(eager(game_on(diagram))):
        node, undoing = diagram.nodes[position], step is Step.PLACE
        start, end = (node.after, node.before) if undoing else (node.before, node.after)
        change = Change(
            node.operation.renamed(names),
            rename(start, names),
            ending=end,
            backward=node.backward != undoing,
            copy_of=rename(node.source, names) if node.copies else None,
        )
        made = add(change, node.origin)
        names.update({x >> 1: new ^ (x & 1) for x, new in zip(end, made, strict=True) if x > TRUE})
    return rename(diagram.inputs, names)


def inverse_of(diagram: Diagram) -> Diagram:
    """From the outputs to the inputs. A constant among the outputs must be zero."""
    draft = Draft(diagram.new_bits)
    fresh = diagram.new_bits(len(diagram.outputs))
    last = tuple([new if x > TRUE else x for x, new in zip(diagram.outputs, fresh, strict=True)])
    first = replay_backwards(draft.add, diagram, last)
    return simplify(draft.diagram(last, first))
