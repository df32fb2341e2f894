"""Making a function's result its own output, where it would be copied out and erased."""

from dataclasses import replace

from revc.mdd.bits import TRUE
from revc.mdd.diagram import Diagram
from revc.mdd.operations import Logic
from revc.mdd.paths import kept_nodes, loose_ends, mutation_paths


def adopt_results(diagram: Diagram, paths: bool) -> Diagram:
    """The last node must be the copy into the outputs. `paths` admits values changed in place."""
    *nodes, copy = diagram.nodes
    assert isinstance(copy.operation, Logic) and copy.operation.copied
    kept = kept_nodes(diagram)
    adopted: set[int] = set()
    for path in mutation_paths(diagram)[:-1]:
        ends = loose_ends(diagram, path)
        if (paths or len(path) == 1) and not kept[path[0]] and ends <= copy.reads:
            adopted |= ends
    direct, still_copied = {}, []
    for output, literal in zip(copy.result, copy.operation.copied, strict=True):
        if literal <= TRUE or literal >> 1 in adopted:
            adopted.discard(literal >> 1)
            direct[output] = literal
        else:
            still_copied.append((output, literal))
    if still_copied:
        result, word = zip(*still_copied, strict=True)
        source = copy.source[: len(word)]
        nodes.append(replace(copy, operation=Logic.copy(word), source=source, result=result))
    return diagram.having(nodes, tuple([direct.get(x, x) for x in diagram.outputs]))
