"""The game that a diagram stands for."""

from revc.mdd.diagram import Diagram, Node
from revc.mdd.formulas import ands
from revc.mdd.operations import Call, Logic, Quadratic, core_of
from revc.mdd.paths import kept_nodes
from revc.planning.game.rules import Game, Kind


def game_on(diagram: Diagram) -> Game:
    """Workspace is left out, and costs are only rough, until synthesis prices the nodes."""
    nodes = diagram.nodes
    changers = diagram.changers
    costs = [_rough_cost(node) for node in nodes]
    return Game(
        needs=[
            tuple(sorted(a | b))
            for a, b in zip(diagram.dependencies, diagram.mutations, strict=True)
        ],
        blockers=[
            tuple(sorted(a.union(b))) for a, b in zip(diagram.overwriters, changers, strict=True)
        ],
        kept=kept_nodes(diagram),
        kind=[_kind(node, bool(later)) for node, later in zip(nodes, changers, strict=True)],
        weight=[node.growth for node in nodes],
        room=[node.new_wires for node in nodes],
        place_cost=costs,
        remove_cost=costs,
        labels=list(nodes),
    )


def _kind(node: Node, is_changed: bool) -> Kind:
    if core_of(node.operation).splits:
        return Kind.BARRIER
    if node.consumes or node.releases or not node.produces:
        return Kind.SLIDE
    return Kind.START if is_changed else Kind.VALUE


def _rough_cost(node: Node) -> int:
    operation = node.operation
    if isinstance(operation, Logic):
        return len(node.result) * ands(operation.formula)
    if isinstance(operation, Quadratic):
        return len(operation.ands)
    repeats = operation.routine.size if isinstance(operation, Call) and node.is_fresh else 1
    return repeats * (len(node.result) + len(node.reads))
