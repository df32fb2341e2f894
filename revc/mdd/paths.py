"""Mutation paths, and which of them the finished circuit keeps."""

from collections.abc import Iterable, MutableMapping
from weakref import WeakKeyDictionary

from revc.errors import RevcError
from revc.mdd.bits import numbers
from revc.mdd.diagram import Diagram, Node, nodes_of
from revc.mdd.operations import Call
from revc.mdd.partition import Partition

_KEPT: MutableMapping[Diagram, list[bool]] = WeakKeyDictionary()


class Tangled(RevcError):
    """The diagram has a temporary that no plan can erase."""


def mutation_paths(diagram: Diagram) -> list[list[int]]:
    """The nodes in groups joined by mutation edges, in order of their first node."""
    joined = Partition(len(diagram.nodes))
    for node, changed in enumerate(diagram.mutations):
        for other in changed:
            joined.join(node, other)
    paths: dict[int, list[int]] = {}
    for node in range(len(diagram.nodes)):
        paths.setdefault(joined.leader(node), []).append(node)
    return list(paths.values())


def loose_ends(diagram: Diagram, path: list[int]) -> set[int]:
    """The bits that a path holds once all of it has run."""
    held: set[int] = set()
    for position in path:
        held -= diagram.nodes[position].consumes
        held |= diagram.nodes[position].produces
    return held


def kept_nodes(diagram: Diagram) -> list[bool]:
    """The nodes that stay done. The rest are temporaries, which a plan must undo.

    Kept are the paths through the registers, the phases, and each `local` that lives while
    something kept happens, if it can be. Any other `local` is undone like a temporary. So is
    a path from an input that is also an output, which only has the loan of its wires.
    """
    if diagram not in _KEPT:
        _KEPT[diagram] = _kept_nodes(diagram)
    return _KEPT[diagram]


def _kept_nodes(diagram: Diagram) -> list[bool]:
    outputs = numbers([diagram.outputs])
    inputs = numbers([diagram.inputs])
    anchors = nodes_of(outputs, diagram.producer)
    anchors |= nodes_of(inputs - outputs, diagram.consumer)
    lent = nodes_of(inputs & outputs, diagram.consumer)
    anchors |= {i for i, node in enumerate(diagram.nodes) if _calls_for_a_phase(node)}
    kept = bytearray(not node.result for node in diagram.nodes)
    self_erasing = []
    for path in mutation_paths(diagram):
        if not anchors.isdisjoint(path):
            if left_over := loose_ends(diagram, path) - outputs:
                raise _entangled(diagram, diagram.producer[min(left_over)])
            if not lent.isdisjoint(path):
                raise _entangled(diagram, min(lent.intersection(path)))
            for node in path:
                kept[node] = True
        elif diagram.nodes[path[-1]].releases and not loose_ends(diagram, path):
            self_erasing.append(path)
    for path in reversed(_keep_those_that_overlap(diagram, self_erasing, kept)):
        if any(_is_erased_by_its_own_copy(diagram, node, path[0], kept) for node in path):
            for node in path:
                kept[node] = False
    return list(map(bool, kept))


def _keep_those_that_overlap(
    diagram: Diagram, paths: list[list[int]], kept: bytearray
) -> list[list[int]]:
    """Returns those now kept. Keeping one can be the reason to keep one that began earlier.

    It is no reason if the earlier one has its last useful value by then. Undoing that one spares
    its own erasure, which is Bennett's saving on a chain of steps in place.
    """
    starts: dict[int, int] = {}
    """For each node of a kept `local`, where that began."""
    needed: set[int] = set()
    waiting, found = paths, True
    while found:
        rest = []
        for path in waiting:
            useful_until = max(needed.intersection(path), default=0)
            other = kept.find(True, path[0], path[-1])
            while other > useful_until and starts.get(other, -1) > path[0]:
                other = kept.find(True, other + 1, path[-1])
            if other < 0:
                rest.append(path)
                continue
            for node in path:
                kept[node], starts[node] = True, path[0]
        waiting, found = rest, len(rest) < len(waiting)
        needed = _needed(diagram, kept) if waiting and found else needed
    return [path for path in paths if kept[path[0]]]


def _needed(diagram: Diagram, kept: bytearray) -> set[int]:
    """The nodes that those kept rest on."""
    needed = {node for node, stays in enumerate(kept) if stays}
    for node in reversed(range(len(kept))):
        if node in needed:
            needed |= diagram.dependencies[node] | diagram.mutations[node]
    return needed


def _is_erased_by_its_own_copy(diagram: Diagram, node: int, first: int, kept: bytearray) -> bool:
    """Whether a node gives back wires by a temporary that came from them, which it would strand.

    That is the end of a `var` that has traded places with a `local`. Its path starts at `first`.
    """
    nodes = diagram.nodes
    if not nodes[node].releases:
        return False

    def earlier(bits: Iterable[int]) -> set[int]:
        return {other for other in nodes_of(bits, diagram.producer) if other >= first}

    read: set[int] = set()
    pending = [other for other in earlier(nodes[node].reads) if not kept[other]]
    seen = set(pending)
    for temporary in pending:
        read |= nodes[temporary].reads
        sources = earlier(nodes[temporary].reads | nodes[temporary].consumes) - seen
        seen |= sources
        pending += [other for other in sources if not kept[other]]

    changes, seen = [node] * bool(read), set()
    for change in changes:
        if not read.isdisjoint(nodes[change].consumes):
            return True
        sources = earlier(nodes[change].consumes) - seen
        seen |= sources
        changes += sources
    return False


def _calls_for_a_phase(node: Node) -> bool:
    return isinstance(node.operation, Call) and not node.operation.is_classical


def _entangled(diagram: Diagram, node: int) -> RevcError:
    return Tangled(
        "this changes a `var` and a parameter as one, so the `var` cannot be erased",
        diagram.nodes[node].origin.span,
        "declare it with `local`, and state its last value with `delocal`",
    )
