"""Mutation paths, and which of them the finished circuit keeps."""

from revc.errors import RevcError
from revc.mdd.bits import numbers
from revc.mdd.diagram import Diagram, nodes_of


def mutation_paths(diagram: Diagram) -> list[list[int]]:
    """The nodes in groups joined by mutation edges, in order of their first node."""
    leader = list(range(len(diagram.nodes)))

    def find(node: int) -> int:
        while leader[node] != node:
            leader[node] = leader[leader[node]]
            node = leader[node]
        return node

    for node, changed in enumerate(diagram.mutations):
        for other in changed:
            leader[find(node)] = find(other)
    paths: dict[int, list[int]] = {}
    for node in range(len(leader)):
        paths.setdefault(find(node), []).append(node)
    return list(paths.values())


def loose_ends(diagram: Diagram, path: list[int]) -> set[int]:
    """The bits that a path holds once all of it has run."""
    produced = set().union(*(diagram.nodes[node].produces for node in path))
    return produced.difference(*(diagram.nodes[node].consumes for node in path))


def kept_nodes(diagram: Diagram) -> list[bool]:
    """The nodes that stay done. The rest are temporaries, which a plan must undo.

    Kept are the paths through the registers, the phases, and each `local` that lives while
    something kept happens. Any other `local` is undone like a temporary, which always works.
    """
    outputs = numbers([diagram.outputs])
    anchors = nodes_of(outputs, diagram.producer)
    anchors |= nodes_of(numbers([diagram.inputs]), diagram.consumer)
    kept = bytearray(not node.result for node in diagram.nodes)
    self_erasing = []
    for path in mutation_paths(diagram):
        if not anchors.isdisjoint(path):
            if left_over := loose_ends(diagram, path) - outputs:
                raise _entangled(diagram, diagram.producer[min(left_over)])
            for node in path:
                kept[node] = True
        elif diagram.nodes[path[-1]].releases and not loose_ends(diagram, path):
            self_erasing.append(path)
    for path in self_erasing:
        if kept.find(True, path[0], path[-1]) >= 0:
            for node in path:
                kept[node] = True
    return list(map(bool, kept))


def _entangled(diagram: Diagram, node: int) -> RevcError:
    return RevcError(
        "this changes a `var` and a parameter as one, so the `var` cannot be erased",
        diagram.nodes[node].origin.span,
        "declare it with `local`, and state its last value with `delocal`",
    )
