"""Adding a constant on three clean qubits, by measuring (Gidney, arXiv 2507.23079).

Each carry is measured out as soon as the next is known, and its phase is paid later. The carries
of `x + c` are also those of `~(x + c) + c`, so they can be toggled into borrowed wires afterwards.
"""

from __future__ import annotations

from revc.circuit.gates import Gate
from revc.mdd.bits import Bits, Literal, complement
from revc.synthesis.adding.ripple import ripple, toggle_carries, xor_majority
from revc.synthesis.builder import Builder, NoRoom
from revc.synthesis.logic.controls import flip_sign, xor_parity


def add_by_streaming(b: Builder, target: Bits, addend: Bits, carry: Bits, controls: Bits) -> None:
    """Three Toffolis a bit with wires to borrow, and four if the two halves borrow each other."""
    if controls or not b.measuring or len(target) < b.spare + 2:
        raise NoRoom
    b.cheapest([_on_borrowed_wires, _by_halves], target, addend, carry)
    b.undone_by_complementing = target


def _on_borrowed_wires(b: Builder, target: Bits, addend: Bits, carry: Bits) -> None:
    """The top bits take a plain ripple, as far as the clean wires go."""
    count, busy = len(target) - b.spare - 1, target + addend + carry
    if not 0 < count <= b.idle(busy) - b.spare:
        raise NoRoom
    with b.borrowing(count, busy) as rungs:
        owed, last = _stream(b, target[:count], addend, carry[0], rungs)
        b.call(ripple, target[count:], addend[count:], (last,), (), False)
        owed.append(_measured_out(b, last))
        _pay(b, owed, rungs)
        toggle_carries(b, rungs, complement(target[:count]), addend, carry[0], ())
        _pay(b, owed, rungs)


def _by_halves(b: Builder, target: Bits, addend: Bits, carry: Bits) -> None:
    count = (len(target) - b.spare + 1) // 2
    low = target[:count]
    owed, last = _stream(b, low, addend, carry[0], ())
    b.call(_on_borrowed_wires, target[count:], addend[count:], (last,))
    owed.append(_measured_out(b, last))
    with b.borrowing(count, low + addend + carry) as rungs:
        for _ in range(2):
            _pay(b, owed, rungs)
            toggle_carries(b, rungs, complement(low), addend, carry[0], ())


def _stream(
    b: Builder, target: Bits, addend: Bits, carry: Literal, rungs: Bits
) -> tuple[list[int], Literal]:
    """The measurements of all carries but the last, and its wire. Each is toggled into its rung."""
    owed = []
    for i, (wire, bit) in enumerate(zip(target, addend, strict=False)):
        xor_majority(b, wire, bit, carry, following := b.take(), Gate.AND)
        xor_parity(b, (bit, carry), wire)
        b.fan_out(following, rungs[i : i + 1])
        if i:
            owed.append(_measured_out(b, carry))
        carry = following
    return owed, carry


def _measured_out(b: Builder, wire: Literal) -> int:
    b.give(wire)
    return b.measure_out(wire)


def _pay(b: Builder, owed: list[int], rungs: Bits) -> None:
    for measurement, rung in zip(owed, rungs, strict=True):
        flip_sign(b, (rung,), measurement)
