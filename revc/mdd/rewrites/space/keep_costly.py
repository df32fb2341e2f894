"""Holding on to a function's costly temporaries, so that erasing its result need not make them again."""

from revc.mdd.diagram import Diagram, Node
from revc.mdd.operations import Logic, Quadratic
from revc.mdd.paths import kept_nodes, loose_ends, mutation_paths


def keep_costly(diagram: Diagram, everything: bool = False) -> Diagram:
    """They join the outputs. XORs cost no Toffoli to make again, and stay temporaries."""
    kept, held = kept_nodes(diagram), set()
    for path in mutation_paths(diagram):
        is_free = all(_is_linear(diagram.nodes[node]) for node in path)
        if not kept[path[0]] and (everything or not is_free):
            held |= loose_ends(diagram, path)
    return diagram.having(diagram.nodes, (*diagram.outputs, *[2 * bit for bit in sorted(held)]))


def _is_linear(node: Node) -> bool:
    return isinstance(node.operation, Logic | Quadratic) and node.operation.is_linear
