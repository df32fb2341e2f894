"""Keeping the carries of a temporary count until it is erased."""

from revc.mdd.bits import FALSE, TRUE, Bits, Word
from revc.mdd.columns import columns_of, suits_columns
from revc.mdd.diagram import Diagram, Node
from revc.mdd.operations import Formula, Logic, Sum, Term
from revc.mdd.paths import kept_nodes
from revc.mdd.rewrites.cleanup.skip_copies import skip_copies


def keep_columns(diagram: Diagram) -> Diagram:
    """Each level of full adders is then a temporary, which measuring erases for no Toffoli."""
    parts = {}
    for position, node in enumerate(diagram.nodes):
        total = node.operation
        if (
            isinstance(total, Sum)
            and suits_columns(total.terms, len(node.result))
            and not (node.copies or node.backward or node.releases)
            and not kept_nodes(diagram)[position]
            and diagram.consumer.keys().isdisjoint(node.produces)
        ):
            columns = columns_of((Term((Word(node.source),)), *total.terms), len(node.result))
            if all(_is_one_literal(bit[1:]) for column in columns for bit in column):
                bits = [[max(bit[1:]) ^ bit[0] for bit in column] for column in columns]
                parts[position] = _in_levels(diagram, node, bits)
    return skip_copies(diagram.spliced(parts)) if parts else diagram


def _is_one_literal(factors: Bits) -> bool:
    return FALSE not in factors and len(set(factors) - {TRUE}) <= 1


def _in_levels(diagram: Diagram, node: Node, columns: list[list[int]]) -> list[Node]:
    nodes = []

    def computed(formula: Formula, width: int) -> Bits:
        nodes.append(Node(Logic(formula), (FALSE,) * width, diagram.new_bits(width), node.origin))
        return nodes[-1].result

    for place, column in enumerate(columns):
        while len(column) > 1:
            column += [FALSE] * (len(column) == 2)
            third = len(column) // 3
            x, y, z = (tuple(column[i * third : (i + 1) * third]) for i in range(3))
            if place + 1 < len(columns):
                columns[place + 1] += computed((((x, z), (y, z)), ((z,),)), third)
            column[: 3 * third] = computed((((x, y, z),),), third)
    count = tuple([column[0] if column else FALSE for column in columns])
    return [*nodes, Node(Logic.copy(count), (FALSE,) * len(count), node.result, node.origin)]
