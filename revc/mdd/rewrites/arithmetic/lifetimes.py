"""How long a node's operands stay as they are."""

from revc.mdd.diagram import Diagram
from revc.mdd.paths import kept_nodes


def expiries(diagram: Diagram) -> list[int]:
    """For each node, the first that changes its operands, or what its temporaries are made from."""
    kept = kept_nodes(diagram)
    found: list[int] = []
    for overwriters, operands in zip(diagram.overwriters, diagram.dependencies, strict=True):
        inherited = [found[operand] for operand in operands if not kept[operand]]
        found.append(min([len(kept), *overwriters, *inherited]))
    return found


def is_unchanged(diagram: Diagram, bits: set[int], until: int) -> bool:
    return all(diagram.consumer.get(bit, until + 1) > until for bit in bits)
