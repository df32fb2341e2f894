"""Adders and comparators that pay Toffolis for time: short ripples under a carry lookahead."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from revc.mdd.bits import FALSE, TRUE, Bits, complement
from revc.synthesis.adding.carries import Carry, Lookahead, held_carries, xor_carries
from revc.synthesis.adding.ripple import out_of_place, ripple
from revc.synthesis.builder import Builder
from revc.synthesis.logic.controls import alone, flip_sign, sign_product, xor_parity, xor_product
from revc.synthesis.logic.fan_out import distinct

SPANS = (1, 2, 3, 4, 6, 8, 11, 16, 22, 32, 48, 64, 96, 128, 192, 256, 384, 512)
LONGEST_DENSE_SPAN = 2
TOP_STEPS = 8
SPAN_UNDER_TOP = 2


def lookaheads(width: int, dense: bool) -> list[Lookahead]:
    spans = [span for span in SPANS if span < width]
    short = [span for span in spans if dense and span <= LONGEST_DENSE_SPAN]
    return [*map(Lookahead, spans), *[Lookahead(span, True) for span in short]]


def long_tops(width: int, has_time_for: Callable[[int], bool]) -> list[tuple[Lookahead, int]]:
    """The points between lookahead and ripple: more and more of the top columns only ripple.

    That makes a chain of fix-ups, so it takes more time to spare than a lookahead alone would use.
    """
    if not has_time_for(4 * (width - 1).bit_length() + 1):
        return []
    tops = {width * part // TOP_STEPS for part in range(1, TOP_STEPS)}
    return [
        (Lookahead(SPAN_UNDER_TOP), top) for top in sorted(tops) if width - top > SPAN_UNDER_TOP
    ]


def add_in_place(
    b: Builder, target: Bits, addend: Bits, carry: Bits, way: Lookahead, top: int, measured: bool
) -> None:
    """The carries of `x + y` are those of `~(x + y) + y`, which erases them, or pays their phases."""
    # The top span can be longer, as it ripples on while the carries are erased.
    longer = max(top, len(target).bit_length() // 2)
    starts = range(0, max(way.span + 1, len(target) - longer), way.span)
    end = starts[-1]
    with distinct(b, addend + carry) as bits:
        addend, carry = bits[:-1], bits[-1:]
        again = complement(target[:end]), addend[:end], carry
        with b.ancillas(len(starts) - 1) as carries:
            b.call(xor_carries, carries, target[:end], addend[:end], carry, way)
            for start, carry_in in zip(starts, carry + carries, strict=True):
                columns = slice(start, start + way.span if start < end else None)
                if len(target[columns]) == 1:
                    xor_parity(b, (addend[start], carry_in), target[start])
                else:
                    b.call(ripple, target[columns], addend[columns], (carry_in,), (), False)
            if not measured:
                b.call(xor_carries, carries, *again, way, inverse=True)
                return
            outcomes = [b.measure_out(wire) for wire in carries]
        # Two layers of X take less time than a pair around each gate that reads a complement.
        b.fan_out(TRUE, target[:end])
        with held_carries(b, target[:end], *again[1:], way, range(len(outcomes))) as (_, owed):
            _pay_for_carries(b, outcomes, owed)
        b.fan_out(TRUE, target[:end])
    b.undone_by_complementing = target


def add_onto_zeros(
    b: Builder, target: Bits, left: Bits, right: Bits, carry: Bits, way: Lookahead
) -> None:
    starts = range(0, len(target), way.span)
    end, width = starts[-1], len(target)
    with distinct(b, left + right + carry) as bits:
        left, right, carry = bits[:width], bits[width:-1], bits[-1:]
        carries = target[way.span :: way.span]
        b.call(xor_carries, carries, left[:end], right[:end], carry, way)
        for start, carry_in in zip(starts, carry + carries, strict=True):
            part = slice(start, start + way.span)
            out_of_place(b, target[part], left[part], right[part], (FALSE,), (carry_in,))


def xor_last_carry(
    b: Builder, flag: Bits, left: Bits, right: Bits, carry: Bits, controls: Bits, way: Lookahead
) -> None:
    """A comparison needs only the sweep up the tree."""
    last, width = (len(left) - 1) // way.span, len(left)
    with (
        distinct(b, left + right + carry, controls) as bits,
        held_carries(b, bits[:width], bits[width:-1], bits[-1:], way, [last]) as (_, [out]),
    ):
        for factors in out.products:
            xor_product(b, [*alone(controls), *factors], flag[0])


def pay_for_sum(b: Builder, outcomes: Sequence[int], left: Bits, right: Bits, carry: Bits) -> None:
    """The phases owed for having measured out the complement of a sum, bit by bit."""
    wanted = range(len(left) - 1)
    with held_carries(b, left, right, carry, Lookahead(1, True), wanted) as (differ, carries):
        for outcome, bit in zip(outcomes, differ, strict=True):
            flip_sign(b, (bit ^ 1,), outcome)
        _pay_for_carries(b, outcomes, [Carry(carry), *carries])


def _pay_for_carries(b: Builder, outcomes: Sequence[int], carries: list[Carry]) -> None:
    for outcome, carry in zip(outcomes, carries, strict=True):
        sign_product(b, carry.products[0], outcome)
        for bit in carry.made:
            flip_sign(b, (bit,), outcome)
