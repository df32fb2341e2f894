"""Computing a value on the wires of an operand that nothing needs afterwards.

That turns a dependency edge into a mutation edge. The operand may be a register that the program
only reads, since undoing the temporary gives it back.
"""

from __future__ import annotations

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from operator import itemgetter

from revc.clock import stop_if_late
from revc.mdd.bits import TRUE, Bits, numbers
from revc.mdd.diagram import Diagram, Node, Operation
from revc.mdd.operations import Logic, Sum
from revc.mdd.paths import kept_nodes
from revc.mdd.rewrites.cleanup.prune import cut_terms

MOST_VISITS = 3_000_000
"""Nodes looked at, over all searches for a cycle."""


def take_over_operands(
    diagram: Diagram, into_results: bool = False, scaffolds_first: bool = False
) -> Diagram:
    """With `into_results`, a result may take over too, and all that led to it is never undone.
    That can leave a temporary trapped, which the caller must check.

    A value with one reader is a scaffold. It is usually left, to be erased as soon as it is read.
    """
    return _Takeover(diagram, into_results, scaffolds_first).run()


class _Takeover:
    def __init__(self, diagram: Diagram, into_results: bool, scaffolds_first: bool) -> None:
        self.diagram, self.into_results = diagram, into_results
        self.scaffolds_first = scaffolds_first
        self.nodes, self.kept, self.users = (
            list(diagram.nodes),
            kept_nodes(diagram),
            diagram.users(),
        )
        self.later = [(users - {-1}) | diagram.overwriters[i] for i, users in enumerate(self.users)]
        """For each node, those that must come after it."""
        self.readers: dict[int, list[int]] = defaultdict(list)
        for position, node in enumerate(self.nodes):
            for bit in node.reads:
                self.readers[bit].append(position)
        self.on_registers = numbers([diagram.inputs]) & numbers([diagram.outputs])
        temporaries = [
            node.produces for node, kept in zip(self.nodes, self.kept, strict=True) if not kept
        ]
        self.free = self.on_registers.union(*temporaries) - diagram.consumer.keys()
        """The bits that may still be taken over."""
        self.before_results = self._leading_to_results() if into_results else set()
        self.visits = 0

    def run(self) -> Diagram:
        for position, node in enumerate(self.diagram.nodes):
            if _is_new_value(node) and (self.into_results or not self.kept[position]):
                self._try(position)
            elif not node.consumes.isdisjoint(self.on_registers):
                self.on_registers |= node.produces
        if self.nodes == self.diagram.nodes:
            return self.diagram
        return self.diagram.having(self.nodes[position] for position in self._order())

    def _try(self, position: int) -> None:
        stop_if_late()
        node, options = self.nodes[position], []
        goes_soon = self._is_scaffold(position) and position not in self.before_results
        for host, operation in _hosts(node):
            bits = numbers([host])
            is_lent = not bits.isdisjoint(self.on_registers)
            maker = self.diagram.producer.get(max(host) >> 1)
            is_scaffold = maker is not None and self._is_scaffold(maker)
            if not bits <= self.free or (is_lent and self.kept[position]):
                continue
            if self.scaffolds_first or not (is_scaffold and goes_soon):
                readers = {reader for bit in bits for reader in self.readers[bit]} - {position}
                others = set().union(*(self._until_erased(reader, position) for reader in readers))
                is_last_resort = is_scaffold != self.scaffolds_first
                rank = is_last_resort, max(others, default=0) > position, is_lent
                options.append((rank, others, host, operation))
        for (_, _, is_lent), others, host, operation in sorted(options, key=itemgetter(0)):
            if not self._leads_to(position, others):
                self.nodes[position] = replace(node, operation=operation, source=host, copies=False)
                self.free -= numbers([host])
                for other in others:
                    self.later[other].add(position)
                if is_lent:
                    self.on_registers |= node.produces
                return

    def _is_scaffold(self, position: int) -> bool:
        node = self.nodes[position]
        is_temporary = node.is_fresh and not self.kept[position]
        return is_temporary and len(self.users[position]) == 1 and node.produces <= self.free

    def _leading_to_results(self) -> set[int]:
        """The scaffolds that a result may take over from, through a chain of others."""
        found: set[int] = set()
        for position in filter(self._is_scaffold, reversed(range(len(self.nodes)))):
            [user] = self.users[position]
            reader, made = self.nodes[user], self.nodes[position].produces
            is_wanted = (self.kept[user] or user in found) and reader.is_fresh
            if is_wanted and any(numbers([word]) == made for word, _ in _hosts(reader)):
                found.add(position)
        return found

    def _until_erased(self, reader: int, now: int) -> set[int]:
        """A reader, and the nodes that must run before its operands are done with."""
        found = {reader}
        while reader < now and self._is_scaffold(reader) and self.visits <= MOST_VISITS:
            [reader] = self.users[reader]
            found.add(reader)
            self.visits += 1
        return found

    def _leads_to(self, start: int, ends: set[int]) -> bool:
        if not ends or start in ends or self.visits > MOST_VISITS:
            return bool(ends)
        pending, seen = [start], {start}
        for node in pending:
            pending += (more := self.later[node] - seen)
            seen |= more
            if not ends.isdisjoint(more):
                break
        self.visits += len(pending)
        return not ends.isdisjoint(seen)

    def _order(self) -> Iterator[int]:
        """As near to the old order as can be, but with each scaffold just before its reader."""
        rank = list(range(len(self.nodes)))
        for position in reversed(range(len(rank))):
            if self._is_scaffold(position):
                rank[position] = rank[next(iter(self.users[position]))]
        earlier: list[list[int]] = [[] for _ in rank]
        for position, others in enumerate(self.later):
            for other in others:
                earlier[other].append(position)
        waiting = [len(others) for others in self.later]
        # From the end, a scaffold goes in as soon as its reader has.
        ready = [(True, -rank[i], -i) for i, count in enumerate(waiting) if not count]
        heapq.heapify(ready)
        order = []
        while ready:
            order.append(position := -heapq.heappop(ready)[2])
            for other in earlier[position]:
                waiting[other] -= 1
                if not waiting[other]:
                    heapq.heappush(ready, (not self._is_scaffold(other), -rank[other], -other))
        return reversed(order)


def _is_new_value(node: Node) -> bool:
    return node.is_fresh or (node.copies and not node.backward)


def _hosts(node: Node) -> Iterator[tuple[Bits, Operation]]:
    """Each word that the value is a bijection of, with the update that would make it from that."""
    operation, width = node.operation, len(node.result)
    if node.copies:
        wires = [x >> 1 for x in node.source if x > TRUE]
        if 0 < len(wires) == len(numbers([node.source]) - numbers(operation.words())):
            yield node.source, operation
        return
    if not isinstance(operation, Logic | Sum):
        return
    uses = Counter(x >> 1 for word in operation.words() for x in word)

    def is_alone(word: Bits) -> bool:
        return len(word) == width and all(x > TRUE and uses[x >> 1] == 1 for x in word)

    if isinstance(operation, Sum):
        terms = cut_terms(operation.terms, width)
        for i, (factors, negate, controls) in enumerate(terms):
            if len(factors) == 1 and not (negate or controls) and is_alone(factors[0].bits):
                yield factors[0].bits, Sum(terms[:i] + terms[i + 1 :])
        return
    for i, product in enumerate(operation.formula):
        for j, word in enumerate(product[0] if len(product) == 1 else ()):
            if is_alone(word):
                parity = product[0][:j] + product[0][j + 1 :]
                rest = ((parity,),) if parity else ()
                yield word, Logic(operation.formula[:i] + rest + operation.formula[i + 1 :])
