"""Comparison, as the carry out of a sum that is not made."""

from __future__ import annotations

from revc.mdd.bits import FALSE, Bits, complement
from revc.mdd.operations import Less
from revc.synthesis.adding import lookahead
from revc.synthesis.adding.increment import carry_across_runs
from revc.synthesis.adding.lookahead import lookaheads
from revc.synthesis.adding.ripple import attempt_ripple, toggle_carries, unshared
from revc.synthesis.builder import Builder, Construction, NoRoom, with_fewest_toffolis
from revc.synthesis.logic.controls import alone, given, simplified, toggle, xor_product

SHORT = 8
"""Up to this width, the quadratic constructions are worth a try."""


def xor_less(b: Builder, less: Less, target: Bits) -> None:
    b.call(xor_carry, target, complement(less.left), less.right, (FALSE,), less.controls)


def xor_carry(
    b: Builder, flag: Bits, left: Bits, right: Bits, carry: Bits, all_controls: Bits
) -> None:
    """Toggle a flag by the carry out of `left + right + carry`."""
    controls = simplified(all_controls)
    if controls is None:
        return
    left, right, carry = (given(controls, word) for word in (left, right, carry))
    if not left:
        toggle(b, controls + carry, flag[0])
        return
    if b.minimises_depth:
        arguments = (flag, left, right, carry, controls)
        ways = lookaheads(len(left), dense=True)
        calls = [(lookahead.xor_last_carry, *arguments, way) for way in ways]
        b.cheapest_of([(with_fewest_toffolis, xor_carry, *arguments), *calls])
        return
    if len(unshared(right)) > len(unshared(left)):
        left, right = right, left
    if not attempt_ripple(b, left + flag, (*right, FALSE), carry, controls, top_only=True):
        _carry_on_few_qubits(b, flag, left, right, carry, controls)


def _carry_on_few_qubits(
    b: Builder, flag: Bits, left: Bits, right: Bits, carry: Bits, controls: Bits
) -> None:
    arguments = (flag, left, right, carry, controls)
    ways: list[Construction] = [_carry_by_ladder, carry_across_runs]
    if len(left) <= SHORT:
        ways += [_carry_by_products, _carry_in_two_parts]
    elif lowest_block(b, len(left)):
        is_better = not b.measuring and b.fits(carry_across_runs, *arguments)
        ways = [carry_across_runs if is_better else _carry_in_two_parts]
    elif not any(b.fits(way, *arguments) for way in ways):
        ways = [_carry_in_two_parts]
    b.cheapest(ways, *arguments)


def lowest_block(b: Builder, width: int) -> int:
    """Blocks that each keep one carry, and have clean wires for the rest. 0 if they fall short."""
    is_enough = 2 * width <= b.spare * (b.spare + 1)
    return is_enough * max(1, min(b.spare, width - b.spare))


def _carry_in_two_parts(
    b: Builder, flag: Bits, left: Bits, right: Bits, carry: Bits, controls: Bits
) -> None:
    """The lowest block first, or else two halves, which can borrow each other."""
    split = lowest_block(b, len(left)) or len(left) // 2
    if not 0 < split < len(left):
        raise NoRoom
    low, high = (left[:split], right[:split], carry, ()), (flag, left[split:], right[split:])
    if b.spare:
        with b.ancillas(1) as middle:
            b.call(xor_carry, middle, *low)
            b.call(xor_carry, *high, middle, controls)
            b.call(xor_carry, middle, *low)
    elif b.idle(busy := flag + left + right + carry + controls):
        # The carry out is affine in the carry in, so what a borrowed wire held cancels.
        with b.borrowing(1, busy) as middle:
            for _ in range(2):
                b.call(xor_carry, *high, middle, controls)
                b.call(xor_carry, middle, *low)
        b.call(xor_carry, *high, (FALSE,), controls)
    else:
        b.call(_carry_by_products, flag, left, right, carry, controls)


def _carry_by_ladder(
    b: Builder, flag: Bits, left: Bits, right: Bits, carry: Bits, controls: Bits
) -> None:
    """Häner et al., arXiv 1611.07995: carries show as toggles of borrowed wires."""
    with b.borrowing(len(left) - 1, flag + left + right + carry + controls) as rungs:
        toggle_carries(b, rungs + flag, left, right, carry[0], controls)
        if rungs:
            toggle_carries(b, rungs, left, right, carry[0], ())


def _carry_by_products(
    b: Builder, flag: Bits, left: Bits, right: Bits, carry: Bits, controls: Bits
) -> None:
    """A carry starts in one column, and passes all above it."""
    passing = alone(controls)
    for x, y in zip(left[::-1], right[::-1], strict=True):
        xor_product(b, [*passing, (x,), (y,)], flag[0])
        passing.append((x, y))
    xor_product(b, [*passing, carry], flag[0])
