"""Reading several tables at one index as one wider table."""

from collections import defaultdict
from dataclasses import replace

from revc.mdd.bits import FALSE, Bits
from revc.mdd.diagram import Diagram, Node
from revc.mdd.operations import Logic, Lookup
from revc.mdd.paths import kept_nodes
from revc.mdd.rewrites.arithmetic.lifetimes import expiries
from revc.mdd.rewrites.cleanup.skip_copies import skip_copies


def share_lookups(diagram: Diagram) -> Diagram:
    by_index: dict[tuple[Bits, Bits], list[int]] = defaultdict(list)
    for position, node in enumerate(diagram.nodes):
        if isinstance(node.operation, Lookup) and not (node.copies or node.backward):
            by_index[node.operation.index, node.operation.controls].append(position)
    groups = [group for group in by_index.values() if len(group) > 1]
    if not groups:
        return diagram
    kept, users, expires = kept_nodes(diagram), diagram.users(), expiries(diagram)
    nodes = [[node] for node in diagram.nodes]
    for group in groups:
        first, last = group[0], group[-1]
        members = [diagram.nodes[position] for position in group]
        if min(expires[position] for position in group) <= last:
            continue
        source = tuple([x for node in members for x in node.source])
        joint = Node(_side_by_side(members), source, (), members[0].origin)
        if all(kept[p] and not any(0 <= user <= last for user in users[p]) for p in group):
            for position in group:
                nodes[position] = []
            nodes[last] = [replace(joint, result=tuple([x for n in members for x in n.result]))]
        elif all(used < first for position in group for used in diagram.dependencies[position]):
            bits = diagram.new_bits(len(source))
            made = replace(joint, source=(FALSE,) * len(bits), result=bits)
            for position, node in zip(group, members, strict=True):
                own, bits = bits[: len(node.result)], bits[len(node.result) :]
                nodes[position] = [replace(node, operation=Logic.copy(own))]
            nodes[first].insert(0, made)
    shared = diagram.having(node for part in nodes for node in part)
    return diagram if shared is diagram else skip_copies(shared)


def _side_by_side(nodes: list[Node]) -> Lookup:
    lookups = [node.operation for node in nodes if isinstance(node.operation, Lookup)]
    entries: list[Bits] = [()] * max(len(lookup.entries) for lookup in lookups)
    for node, lookup in zip(nodes, lookups, strict=True):
        padding = ((FALSE,) * len(node.result),) * (len(entries) - len(lookup.entries))
        entries = [a + b for a, b in zip(entries, lookup.entries + padding, strict=True)]
    return replace(lookups[0], entries=tuple(entries))
