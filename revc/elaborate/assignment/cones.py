"""How the right side of an assignment depends on the bits that it replaces."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import islice

from revc.bijections.cone import Cone
from revc.elaborate.expressions import logic
from revc.elaborate.state.context import Context
from revc.elaborate.state.network import Network
from revc.elaborate.state.values import Item, Value
from revc.lists import leaves
from revc.mdd.bits import TRUE, Bits, Literal, numbers
from revc.mdd.diagram import Node

NODES_LOOKED_BACK = 32
MOST_GATES = 4000
Maker = Callable[[int], Node | None]


def next_bit(context: Context) -> int:
    return context.net.draft.new_bits.count


def all_nodes(context: Context) -> Maker:
    """As they were asked for, with no copies in place of bits that had changed."""
    draft, restored = context.net.draft, dict[Node, Node]()

    def maker(bit: int) -> Node | None:
        node = draft.producer.get(bit)
        if node and node not in restored:
            restored[node] = node.renamed(draft.originals)
        return node and restored[node]

    return maker


def temporaries(context: Context, start: int, oldest: int = 0) -> Maker:
    """The nodes behind all bits from `start` on, and behind the temporaries since `oldest`."""
    draft, var_bits, producer = context.net.draft, context.memory.var_bits, all_nodes(context)

    @cache
    def is_value(node: Node) -> bool:
        return draft.values.get((node.operation, node.source)) == node.result

    def maker(bit: int) -> Node | None:
        node = producer(bit)
        if node is None or bit >= start:
            return node
        if bit <= oldest:
            return None
        return node if is_value(node) or bit in var_bits else None

    return maker


def cone_of(context: Context, old: Bits, new: Bits, start: int) -> Cone:
    """It has all that was made from `start` on, and earlier temporaries that may depend on old bits."""
    return Cone(old, new, temporaries(context, start, min(numbers([old]), default=start)))


def nodes_behind(bits: set[int], maker: Maker) -> Iterator[Node]:
    pending, seen, found = sorted(bits), set(bits), set()
    explained: set[int] = set()
    for bit in pending:
        if bit not in explained and (node := maker(bit)) and node not in found:
            found.add(node)
            explained |= node.produces
            yield node
            pending += (more := (node.reads | node.consumes) - seen)
            seen |= more


def bits_in(item: Item) -> Bits:
    return tuple([x for part in leaves(item) if isinstance(part, Value) for x in part.bits])


def depends_on(context: Context, old: Bits, word: Bits) -> bool:
    """By way of temporaries. It only looks a short way back, as every update asks."""
    start, olds, bits = next_bit(context), numbers([old]), numbers([word])
    nodes = nodes_behind(bits, temporaries(context, start, min(olds, default=start)))
    if olds.isdisjoint(bits) and all(
        olds.isdisjoint(node.reads) for node in islice(nodes, NODES_LOOKED_BACK)
    ):
        return False
    return not bits.isdisjoint(cone_of(context, old, word, start).varying)


class _TooLarge(Exception):
    pass


@dataclass(frozen=True)
class _Signal:
    literal: Literal
    net: Network
    last_bit: int

    def __xor__(self, other: _Signal) -> _Signal:
        a, b = sorted((self.literal, other.literal))
        return self._of((a ^ b,) if a ^ b <= TRUE else logic.xor_words(self.net, [(a,), (b,)]))

    def __and__(self, other: _Signal) -> _Signal:
        return self._of(logic.and_words(self.net, (self.literal,), (other.literal,)))

    def _of(self, word: Bits) -> _Signal:
        if word[0] >> 1 > self.last_bit:
            raise _TooLarge
        return _Signal(word[0], self.net, self.last_bit)


def gate_by_gate(context: Context, cone: Cone) -> Cone | None:
    """The same in single XORs and ANDs, which shows that a carry depends only on lower bits."""
    start = next_bit(context)
    given = {
        bit: _Signal(2 * bit, context.net, start + MOST_GATES)
        for bit in cone.old_bits | cone.free_bits() | cone.made.keys() - cone.varying
    }
    try:
        new = cone.evaluate(cone.new, given, _Signal(TRUE, context.net, start + MOST_GATES))
    except (_TooLarge, NotImplementedError):
        return None
    return cone_of(context, cone.old, tuple([signal.literal for signal in new]), start)
