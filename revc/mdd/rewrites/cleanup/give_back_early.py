"""Giving back each wire as soon as it has its last value."""

from collections import defaultdict
from dataclasses import replace

from revc.mdd.bits import TRUE, Literal
from revc.mdd.diagram import Diagram, Node
from revc.mdd.operations import Logic
from revc.mdd.paths import kept_nodes, mutation_paths

NOTHING = Logic(())


def give_back_early(diagram: Diagram) -> Diagram:
    """A bit that is given back as a constant has been that constant since its last change."""
    kept = kept_nodes(diagram)
    late = {i for i, node in enumerate(diagram.nodes) if kept[i] and _is_late(diagram, i, node)}
    # A `local` that falls into parts may come to count as a temporary, and is then left whole.
    for _ in range(2):
        if not late:
            break
        nodes, positions = _moved(diagram, late)
        form = diagram.having(nodes)
        upset = {
            i for i, stays in zip(positions, kept_nodes(form), strict=True) if stays != kept[i]
        }
        if not upset:
            return form
        late.difference_update(*[p for p in mutation_paths(diagram) if not upset.isdisjoint(p)])
    return diagram


def _only_gives_back(node: Node) -> bool:
    return node.backward and not node.copies and not node.produces and node.operation == NOTHING


def _is_late(diagram: Diagram, position: int, node: Node) -> bool:
    if not _only_gives_back(node):
        return False
    first = min((diagram.producer.get(bit, -1) for bit in node.consumes), default=position)
    return not all(_only_gives_back(diagram.nodes[i]) for i in range(first + 1, position))


def _moved(diagram: Diagram, late: set[int]) -> tuple[list[Node], list[int]]:
    """The new nodes, and the position that each comes from."""
    constants: dict[int, Literal] = {}
    following: dict[int, list[tuple[Node, int]]] = defaultdict(list)
    for position in sorted(late):
        node, by_producer = diagram.nodes[position], defaultdict(list)
        for constant, held in zip(node.source, node.result, strict=True):
            if held > TRUE:
                constants[held >> 1] = constant ^ (held & 1)
                by_producer[diagram.producer.get(held >> 1, -1)].append((constant, held))
        for producer, pairs in by_producer.items():
            source, result = zip(*pairs, strict=True)
            following[producer].append((replace(node, source=source, result=result), position))
    placed = following[-1]
    for position, node in enumerate(diagram.nodes):
        if position not in late:
            placed += [(node.renamed(constants), position), *following.get(position, ())]
    return [node for node, _ in placed], [position for _, position in placed]
