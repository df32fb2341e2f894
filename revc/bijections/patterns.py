"""Peeling each pattern of assignment once, as the rounds of a cipher differ only in their bits."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from revc.bijections.cone import Cone
from revc.bijections.peeling import Peeling
from revc.mdd.bits import numbers
from revc.mdd.diagram import rename


class Match(NamedTuple):
    peeling: Peeling
    """Of the pattern, whose bits are numbered from the start."""
    outside: dict[int, int]
    """The literal behind each of its bits that can be used as it is, while the old ones change."""


class Patterns:
    def __init__(self) -> None:
        self._peeled: dict[object, Peeling | None] = {}

    def match(self, cone: Cone) -> Match | None:
        """None unless the cone is shown to be a bijection."""
        nodes = list(dict.fromkeys(cone.made[bit][0] for bit in cone.support))
        bits = numbers([cone.new]).union(*(n.reads | n.consumes | n.produces for n in nodes))
        order = [*cone.old, *(2 * bit for bit in sorted(bits - cone.old_bits))]
        names = {x >> 1: 2 * i ^ (x & 1) for i, x in enumerate(order, 1)}
        renamed = partial(rename, names=names)
        nodes = [
            replace(
                node,
                operation=node.operation.map(renamed),
                source=renamed(node.source),
                result=renamed(node.result),
            )
            for node in nodes
        ]
        new = renamed(cone.new)
        key = new, *((n.operation, n.source, n.result, n.copies, n.backward) for n in nodes)
        if key not in self._peeled:
            makers = {bit: node for node in nodes for bit in node.produces}
            self._peeled[key] = _peeled(Cone(renamed(cone.old), new, makers.get))
        if (peeling := self._peeled[key]) is None:
            return None
        inside = cone.varying | (cone.entangled & cone.made.keys())
        return Match(peeling, {i: x for i, x in enumerate(order, 1) if x >> 1 not in inside})


def _peeled(cone: Cone) -> Peeling | None:
    peeling = Peeling(cone)
    with suppress(NotImplementedError):
        if peeling.run():
            return peeling
    return None
