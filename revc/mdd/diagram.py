"""Nodes and the edges between them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import repeat
from typing import Any, NamedTuple, Self

from revc.errors import Span
from revc.mdd.bits import TRUE, Bits, is_constant, numbers

Mapper = Callable[[Bits], Bits]
Data = Callable[[], list[Any]]
"""Works out a table's entries, or the data of each table and call in a routine."""


class Operation:
    """A bijection of a node's target, for fixed operands."""

    data: Data | None = None
    """It changes no Toffoli, so it is only read for the gates themselves."""

    @property
    def splits(self) -> bool:
        """It makes superpositions, and so is never undone to erase a temporary."""
        return False

    @property
    def is_classical(self) -> bool:
        """It takes basis states to basis states, with no phase."""
        return not self.splits

    @property
    def unrolled_size(self) -> int:
        """About how many nodes it would be with every call inlined and every table read."""
        return 1

    def with_data(self, data: Data | None) -> Self:
        return replace(self, data=data)  # type: ignore[type-var]

    def map(self, change: Mapper) -> Self:
        """Rewrites each operand word, which is all that renaming and dependency tracking need."""
        raise NotImplementedError

    def renamed(self, names: Mapping[int, int]) -> Self:
        return self.map(lambda word: rename(word, names))

    def inverse(self) -> Self | None:
        """The inverse, where it is an operation of the same kind."""
        return self

    def words(self) -> list[Bits]:
        found: list[Bits] = []

        def note(word: Bits) -> Bits:
            found.append(word)
            return word

        self.map(note)
        return found


class Origin(NamedTuple):
    """Where a node comes from, for diagnostics and cost reports."""

    span: Span | None = None
    name: str = ""
    """The variable that holds the result, if there is one."""
    calls: tuple[str, ...] = ()
    """The routines being run, outermost first."""


@dataclass(frozen=True, eq=False)
class Node:
    """An operation that takes its target from `source` to `result`.

    A constant on either side is a wire that is taken from, or given back to, the ancillas. So a
    node with a constant source is a new value, and any other slides along a mutation edge.
    """

    operation: Operation
    source: Bits
    result: Bits
    origin: Origin
    copies: bool = False
    """The source is only read: the operation runs on a copy of it."""
    backward: bool = False
    """The program runs this from `result` to `source`, which is how it erases by assertion."""

    @property
    def start(self) -> Bits:
        """The source as wires see it."""
        return (0,) * len(self.source) if self.copies else self.source

    @property
    def before(self) -> Bits:
        return self.result if self.backward else self.start

    @property
    def after(self) -> Bits:
        return self.start if self.backward else self.result

    @cached_property
    def reads(self) -> set[int]:
        return numbers([*self.operation.words(), self.source if self.copies else ()])

    @cached_property
    def consumes(self) -> set[int]:
        return numbers([self.before])

    @cached_property
    def produces(self) -> set[int]:
        return numbers([self.after])

    @cached_property
    def is_fresh(self) -> bool:
        """It makes a new value on zeroed wires, from operands alone."""
        return bool(self.result) and not self.backward and not any(self.source)

    @property
    def growth(self) -> int:
        """In qubits held, once it is done."""
        return len(self.produces) - len(self.consumes)

    @property
    def new_wires(self) -> int:
        return len(self.before) - len(self.consumes)

    @property
    def releases(self) -> bool:
        return min(self.after, default=2) <= TRUE

    def renamed(self, names: Mapping[int, int]) -> Node:
        """With the bits that it reads or consumes replaced by the literals given."""
        keys = names.keys()
        if not names or (keys.isdisjoint(self.reads) and keys.isdisjoint(self.consumes)):
            return self
        return replace(
            self,
            operation=self.operation.renamed(names),
            source=rename(self.source, names),
            result=rename(self.result, names),
        )


def rename(word: Bits, names: Mapping[int, int]) -> Bits:
    if is_constant(word):
        return word
    return tuple([names.get(x >> 1, x & -2) ^ (x & 1) for x in word])


class Allocator:
    """Hands out bits that have not been used before."""

    def __init__(self) -> None:
        self.count = 1

    def __call__(self, width: int) -> Bits:
        self.count += width
        return tuple(range(2 * (self.count - width), 2 * self.count, 2))


@dataclass(frozen=True, eq=False)
class Diagram:
    """Nodes in an order in which they can all be run, with nothing undone.

    Each bit is produced once and consumed at most once, after all that read it.
    """

    inputs: Bits
    """The registers' first values, end to end; zero for an `out` register."""
    outputs: Bits
    nodes: list[Node]
    new_bits: Allocator

    def having(self, nodes: Iterable[Node], outputs: Bits | None = None) -> Diagram:
        final = self.outputs if outputs is None else outputs
        changed = list(nodes)
        if changed == self.nodes and final == self.outputs:
            return self  # with all that it has worked out
        return Diagram(self.inputs, final, changed, self.new_bits)

    def spliced(self, parts: Mapping[int, Iterable[Node]]) -> Diagram:
        """With other nodes in place of those at some positions."""
        return self.having(new for i, old in enumerate(self.nodes) for new in parts.get(i, [old]))

    def forget(self) -> None:
        """Free the sets of bits that it has worked out, which are most of its memory."""
        for holder in (self, *self.nodes):
            for name in ("reads", "consumes", "produces", "producer", "consumer"):
                vars(holder).pop(name, None)
        for name in ("dependencies", "mutations", "overwriters", "changers"):
            vars(self).pop(name, None)

    @cached_property
    def last_bit(self) -> int:
        words = self.inputs, *(node.after for node in self.nodes)
        return max(max(word, default=0) for word in words) >> 1

    @cached_property
    def producer(self) -> dict[int, int]:
        return self._positions([node.produces for node in self.nodes])

    @cached_property
    def consumer(self) -> dict[int, int]:
        return self._positions([node.consumes for node in self.nodes])

    @cached_property
    def dependencies(self) -> list[set[int]]:
        """For each node, the nodes whose results it reads: the dashed edges."""
        return [nodes_of(node.reads, self.producer) for node in self.nodes]

    @cached_property
    def mutations(self) -> list[set[int]]:
        """For each node, the nodes whose results it changes: the solid edges."""
        return [nodes_of(node.consumes, self.producer) for node in self.nodes]

    @cached_property
    def overwriters(self) -> list[set[int]]:
        """For each node, the later nodes that change its operands."""
        return [nodes_of(node.reads, self.consumer) for node in self.nodes]

    @cached_property
    def changers(self) -> list[list[int]]:
        """For each node, the nodes that change its result."""
        changers: list[list[int]] = [[] for _ in self.nodes]
        for position, changed in enumerate(self.mutations):
            for other in changed:
                changers[other].append(position)
        return changers

    def users(self) -> list[set[int]]:
        """For each node, those that read or change its result. The outputs count as node -1."""
        users: list[set[int]] = [set() for _ in self.nodes]
        for position in range(len(self.nodes)):
            for used in self.dependencies[position] | self.mutations[position]:
                users[used].add(position)
        for used in nodes_of(numbers([self.outputs]), self.producer):
            users[used].add(-1)
        return users

    @staticmethod
    def _positions(bits_of_nodes: list[set[int]]) -> dict[int, int]:
        positions: dict[int, int] = {}
        for position, bits in enumerate(bits_of_nodes):
            positions.update(zip(bits, repeat(position)))
        return positions


def nodes_of(bits: Iterable[int], table: Mapping[int, int]) -> set[int]:
    found: set[Any] = set(map(table.get, bits))
    found.discard(None)
    return found
