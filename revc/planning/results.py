"""Choices about a diagram that take a plan to settle."""

from collections import Counter

from revc.mdd.bits import FALSE, Bits
from revc.mdd.diagram import Diagram, Origin
from revc.mdd.draft import Change, Draft
from revc.mdd.operations import Logic
from revc.mdd.paths import Tangled
from revc.mdd.rewrites.cleanup.adopt_results import adopt_results
from revc.mdd.rewrites.cleanup.prune import prune
from revc.mdd.rewrites.cleanup.simplify import simplify
from revc.planning.game.board import TooMuchRewinding, Trapped
from revc.planning.game.of_diagram import game_on
from revc.planning.planners.eager import eager, earliest

LEAST_REWINDS, REWINDS_PER_NODE = 60_000, 30


def check_erasable(diagram: Diagram) -> None:
    """Raises if a temporary is trapped."""
    eager(game_on(diagram))


def is_erasable(diagram: Diagram) -> bool:
    """With little rewinding, or it is not worth having."""
    try:
        game = game_on(diagram)
        for planner in (eager, earliest):
            planner(game, LEAST_REWINDS + REWINDS_PER_NODE * len(game))
    except (Tangled, TooMuchRewinding):
        return False
    return True


def with_results(draft: Draft, inputs: Bits, results: Bits, origin: Origin) -> Diagram:
    """A function's diagram, whose outputs are its inputs and then its results."""
    zeros = (FALSE,) * len(results)
    if not results:
        return Diagram(inputs, inputs, [], draft.new_bits)
    copy = draft.add(Change(Logic.copy(results), zeros), origin)
    return simplify(_without_copying(prune(draft.diagram(inputs + zeros, inputs + copy))))


def _without_copying(diagram: Diagram) -> Diagram:
    """Leave results where they are computed, unless a `var` would then have to be rewound."""
    modest, bold = adopt_results(diagram, paths=False), adopt_results(diagram, paths=True)
    if bold.outputs == modest.outputs:
        return modest
    try:
        game = game_on(prune(bold))
        moves = Counter(node for _, node in eager(game) if game.kept[node])
    except Trapped:
        return modest
    return bold if max(moves.values()) == 1 else modest
