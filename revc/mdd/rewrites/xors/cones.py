"""Finding the bitwise nodes that can be rebuilt as one piece."""

from __future__ import annotations

from collections.abc import MutableMapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from weakref import WeakKeyDictionary

from revc.mdd.diagram import Diagram, Node, Operation
from revc.mdd.gate_graph import Graph
from revc.mdd.operations import Call, Logic
from revc.mdd.paths import kept_nodes
from revc.mdd.routine import Routine

LARGEST_OPENED = 30_000
"""Nodes of a call, once unrolled."""
_IS_BITWISE: MutableMapping[Routine, bool] = WeakKeyDictionary()


@dataclass(eq=False)
class Cone:
    """Nodes by their positions. All of it can run where its last sink does."""

    sinks: list[int]
    """Their results are needed on wires."""
    end: int
    deadline: int
    """The first node that uses a sink's result, or changes what the cone depends on."""
    inner: list[int] = field(default_factory=list)
    """Temporaries that nothing outside the cone uses."""

    def as_graph(self, diagram: Diagram) -> tuple[Graph, list[int]]:
        """With what the sinks XOR into their targets, end to end."""
        graph = Graph()
        changes = {i: graph.add(diagram.nodes[i]) for i in sorted(self.inner + self.sinks)}
        return graph, [root for i in sorted(self.sinks) for root in changes[i]]

    def one_sink(self, diagram: Diagram, operation: Operation) -> Node:
        """A node that does the work of all the sinks."""
        sinks = [diagram.nodes[i] for i in sorted(self.sinks)]
        source = tuple([x for node in sinks for x in node.source])
        result = tuple([x for node in sinks for x in node.result])
        return replace(sinks[-1], operation=operation, source=source, result=result)

    def replaced_by(self, nodes: list[Node]) -> dict[int, list[Node]]:
        return {position: [] for position in self.inner + self.sinks} | {self.end: nodes}


def cones_in(diagram: Diagram, opens_all_calls: bool = False) -> list[Cone]:
    return _Search(diagram).run(opens_all_calls)


class _Search:
    """From the last node to the first, so that a node's users are settled before it is."""

    def __init__(self, diagram: Diagram) -> None:
        self.diagram, self.nodes = diagram, diagram.nodes
        self.kept, self.users = kept_nodes(diagram), diagram.users()
        self.cone_of: dict[int, Cone] = {}
        self.inner: set[int] = set()
        self.linear: set[int] = set()
        """The nodes whose operands reach a kept sink through XORs alone."""

    def run(self, opens_all_calls: bool) -> list[Cone]:
        for position in reversed(range(len(self.nodes))):
            node, users = self.nodes[position], self.users[position]
            operation, reaches_linearly = node.operation, users <= self.linear
            is_logic = isinstance(operation, Logic)
            # Opening a call gives up sharing its circuit, which only pays for the last ANDs.
            if not (is_logic or ((opens_all_calls or reaches_linearly) and _is_bitwise_call(node))):
                continue
            if cone := self._cone_to_join(position):
                cone.inner.append(position)
                cone.deadline = min(cone.deadline, self._expiry(position, [cone]))
                self.inner.add(position)
            elif is_logic and not node.copies:
                waiting = max(position + 1, self._erasable_until[position])
                deadline = min(self._expiry(position, []), waiting, *users - {-1})
                cone = Cone([position], position, deadline)
                reaches_linearly = self.kept[position]
            else:
                continue
            self.cone_of[position] = cone
            if reaches_linearly and isinstance(operation, Logic) and operation.is_linear:
                self.linear.add(position)
        return [cone for cone in dict.fromkeys(self.cone_of.values()) if cone.inner]

    @cached_property
    def _erasable_until(self) -> list[int]:
        """For each node, the first kept one to change what the temporaries below it came from."""
        diagram, kept, until = self.diagram, self.kept, list[int]()
        for position, later in enumerate(diagram.overwriters):
            used = diagram.dependencies[position] | diagram.mutations[position]
            limits = [n for n in later if kept[n]] + [until[n] for n in used if not kept[n]]
            until.append(min(limits, default=len(kept)))
        return until

    def _expiry(self, position: int, cones: list[Cone]) -> int:
        """The first node to change one of its operands. Those inside the cones no longer will."""
        later = self.diagram.overwriters[position]
        changers = [n for n in later if not (n in self.inner and self.cone_of[n] in cones)]
        return min(changers, default=len(self.nodes))

    def _cone_to_join(self, position: int) -> Cone | None:
        node, users = self.nodes[position], self.users[position]
        if self.kept[position] or node.backward or node.releases or not users:
            return None
        if not (users <= self.cone_of.keys() and self.inner >= {*self.diagram.changers[position]}):
            return None
        cones = sorted({self.cone_of[user] for user in users}, key=lambda cone: cone.end)
        end = cones[-1].end
        if min(self._expiry(position, cones), *[cone.deadline for cone in cones]) <= end:
            return None
        if len({self._kind(cone.end) for cone in cones}) > 1:
            return None
        whole = max(cones, key=lambda cone: len(cone.sinks) + len(cone.inner))
        for cone in cones:
            if cone is not whole:
                whole.sinks += cone.sinks
                whole.inner += cone.inner
                whole.end, whole.deadline = end, min(whole.deadline, cone.deadline)
                self.cone_of.update(dict.fromkeys(cone.sinks + cone.inner, whole))
        return whole

    def _kind(self, sink: int) -> object:
        """Sinks of one kind can be one node, without changing what is kept or for how long."""
        node = self.nodes[sink]
        if self.kept[sink]:
            return node.backward, not any(node.source)
        is_value = node.is_fresh and not self.diagram.changers[sink]
        return frozenset(self.users[sink]) if is_value else sink


def _is_bitwise_call(node: Node) -> bool:
    call = node.operation
    if not (isinstance(call, Call) and node.is_fresh) or call.backward or call.times > 1:
        return False
    routine = call.routine
    if routine not in _IS_BITWISE:
        _IS_BITWISE[routine] = routine.size <= LARGEST_OPENED and all(
            isinstance(inner.operation, Logic) or _is_bitwise_call(inner)
            for inner in routine.diagram.nodes
        )
    return _IS_BITWISE[routine]
