"""Keeping each partial sum of a product whose low bits nothing reads."""

from revc.mdd.bits import FALSE, TRUE, Bits, Word, is_constant, width_for
from revc.mdd.diagram import Diagram, Node, Operation
from revc.mdd.operations import Logic, Sum, Term
from revc.mdd.paths import kept_nodes
from revc.mdd.rewrites.cleanup.skip_copies import skip_copies
from revc.mdd.rows import add_or_subtract_rows, constant_rows, shifted, square_rows, term_bounds

MOST_BITS_KEPT = 1 << 15


def keep_rows(diagram: Diagram) -> Diagram:
    """The high half has to be copied out and the product erased. With each row added onto new
    wires, measuring does that for no Toffoli.
    """
    products = [
        position
        for position, node in enumerate(diagram.nodes)
        if isinstance(node.operation, Sum)
        and node.is_fresh
        and any(len(term.factors) == 2 for term in node.operation.terms)
    ]
    if not products:
        return diagram
    kept, parts = kept_nodes(diagram), {}
    read = set().union(*(node.reads for node in diagram.nodes))
    for position in products:
        node = diagram.nodes[position]
        is_changed = not diagram.consumer.keys().isdisjoint(node.produces)
        if not (kept[position] or is_changed or node.result[0] >> 1 in read):
            rows = _rows(node)
            if rows and sum(len(r.factors[0].bits) for r in rows) <= MOST_BITS_KEPT:
                parts[position] = _added_apart(diagram, node, rows)
    return skip_copies(diagram.spliced(parts)) if parts else diagram


def _rows(node: Node) -> list[Term]:
    """Lowest first, so that the bits below each are final."""
    assert isinstance(node.operation, Sum)
    rows = []
    for term in node.operation.terms:
        if len(term.factors) == 1:
            rows.append(term)
            continue
        if term.controls or term.negate > TRUE:
            return []
        x, y = sorted(term.factors, key=lambda f: (not is_constant(f.bits), len(f.bits)))
        if x != y and (places := x.low_zeros()) < len(x.bits):
            x, y = Word(x.bits[places:], x.signed), shifted(y, places)
        expand = square_rows if x == y else add_or_subtract_rows
        for row in (constant_rows if is_constant(x.bits) else expand)(x, y):
            rows.append(row._replace(negate=row.negate ^ term.negate))
    rows = [row for row in rows if any(row.factors[0].bits[: len(node.result)])]
    return sorted(rows, key=lambda row: row.factors[0].low_zeros())


def _added_apart(diagram: Diagram, node: Node, rows: list[Term]) -> list[Node]:
    nodes = []

    def computed(operation: Operation, width: int) -> Bits:
        nodes.append(Node(operation, (FALSE,) * width, diagram.new_bits(width), node.origin))
        return nodes[-1].result

    total, low, high = Word(()), 0, 0
    for row in rows:
        [word], shift = row.factors, row.factors[0].low_zeros()
        least, most = term_bounds(row)
        low, high = low + least, high + most
        bits = word.bits[shift:]
        for control in row.controls:
            bits = computed(Logic((((bits,), ((control,) * len(bits),)),)), len(bits))
        width = max(shift + 1, min(len(node.result), width_for(low, high)))
        so_far = total.resized(width)
        terms = Term((Word(so_far[shift:]),)), Term((Word(bits, word.signed),), row.negate)
        total = Word(so_far[:shift] + computed(Sum(terms), width - shift), low < 0)
    copy = Logic.copy(total.resized(len(node.result)))
    return [*nodes, Node(copy, node.source, node.result, node.origin)]
