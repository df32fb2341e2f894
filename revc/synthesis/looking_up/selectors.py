"""Lookups whose depth is the logarithm of their index's width: each entry gets a wire that picks it."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace

from revc.mdd.bits import FALSE, TRUE, Bits, Literal
from revc.mdd.operations import Lookup
from revc.synthesis.builder import Builder, NoRoom
from revc.synthesis.logic.side_by_side import Product, xor_products


def xor_entry(b: Builder, lookup: Lookup, target: Bits) -> None:
    """Where the selectors do not all fit, each half of the table goes in by itself."""
    if b.attempt(_all_at_once, lookup, target):
        return
    if len(lookup.entries) <= 2 or not lookup.index:
        raise NoRoom
    *index, top = lookup.index
    half = 1 << len(index)
    for entries, control in (lookup.entries[:half], top ^ 1), (lookup.entries[half:], top):
        if entries:
            part = replace(
                lookup, index=tuple(index), entries=entries, controls=(*lookup.controls, control)
            )
            b.call(xor_entry, part, target)


def _all_at_once(b: Builder, lookup: Lookup, target: Bits) -> None:
    enabled = (1 << len(lookup.controls)) - 1 << len(lookup.index)
    reachable = lookup.entries[: 1 << len(lookup.index)]
    entries = {enabled | i: entry for i, entry in enumerate(reachable) if any(entry)}
    if len(entries) > b.spare + 2:
        raise NoRoom
    with _selectors(b, lookup.index + lookup.controls, entries.keys()) as selectors:
        products = []
        for number, entry in entries.items():
            for bit, wire in zip(entry, target, strict=True):
                if bit == TRUE:
                    b.cx(selectors[number], wire)
                elif bit != FALSE:
                    products.append(Product([(selectors[number],), (bit,)], (wire,)))
        xor_products(b, products, set())


@contextmanager
def _selectors(b: Builder, bits: Bits, numbers: Collection[int]) -> Iterator[dict[int, Literal]]:
    """For each number, whether the bits spell it: the AND of its two halves' selectors."""
    if len(bits) <= 1:
        yield {number: bits[0] ^ number ^ 1 if bits else TRUE for number in numbers}
        return
    half = len(bits) // 2
    halves = [divmod(number, 1 << half) for number in numbers]
    with (
        _selectors(b, bits[:half], sorted({low for _, low in halves})) as lows,
        _selectors(b, bits[half:], sorted({high for high, _ in halves})) as highs,
    ):
        b.expect(tuple(lows.values()), tuple(highs.values()))
        with b.ancillas(len(halves)) as wires:
            products = [
                Product([(highs[high],), (lows[low],)], (wire,))
                for (high, low), wire in zip(halves, wires, strict=True)
            ]
            gates = b.record(xor_products, b, products, set(wires))
            yield dict(zip(numbers, wires, strict=True))
            b.undo(gates)
