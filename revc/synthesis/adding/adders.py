"""Addition: picking a ripple that fits, and borrowing where none does."""

from __future__ import annotations

from revc.circuit.gates import Gate
from revc.mdd.bits import FALSE, TRUE, Bits, is_constant
from revc.synthesis.adding import lookahead
from revc.synthesis.adding.comparators import SHORT, lowest_block, xor_carry
from revc.synthesis.adding.increment import add_across_runs
from revc.synthesis.adding.lookahead import long_tops, lookaheads
from revc.synthesis.adding.ripple import (
    attempt_ripple,
    out_of_place,
    takahashi,
    toggle_carries,
    unshared,
)
from revc.synthesis.adding.streamed_adder import add_by_streaming
from revc.synthesis.builder import Builder, Construction, NoRoom, with_fewest_toffolis
from revc.synthesis.logic.controls import (
    alone,
    as_one_control,
    given,
    simplified,
    toggle,
    xor_product,
)
from revc.synthesis.logic.fan_out import apart

MIDDLING = 64
"""Above it, a construction that takes at most three Toffolis a bit is not worth trying to beat."""
LONG_RUN = 4


def add_or_subtract(b: Builder, target: Bits, addend: Bits, negate: Bits, controls: Bits) -> None:
    """Complementing the target before and after turns adding into subtracting."""
    if negate[0] <= TRUE:
        b.call(add, target, addend, (FALSE,), controls, inverse=negate[0] == TRUE)
    else:
        b.fan_out(negate[0], target)
        b.call(add, target, addend, (FALSE,), controls)
        b.fan_out(negate[0], target)


def add(b: Builder, target: Bits, addend: Bits, carry: Bits, all_controls: Bits) -> None:
    """`target += addend + carry`, where all controls are set."""
    controls = simplified(all_controls)
    if controls is None:
        return
    addend, carry = given(controls, addend), given(controls, carry)
    start = 0 if carry[0] else next((i for i, x in enumerate(addend) if x), len(target))
    target, addend = target[start:], addend[start:]
    if len(target) <= 1:
        for wire in target:
            xor_product(b, [*alone(controls), (addend[0], carry[0])], wire)
        return
    if not carry[0] and not any(addend[1:]):
        addend, carry = (FALSE,) * len(target), addend[:1]
    if controls and not any(addend):
        controls, carry = simplified((*controls, *carry)) or (), (TRUE,)
    with as_one_control(b, controls) as controls:
        if len(controls) == 1 and is_constant(addend + carry):
            addend, carry = (tuple(x and controls[0] for x in word) for word in (addend, carry))
            controls = ()
        if not controls:
            b.cx(addend[-1], target[-1])
            addend = (*addend[:-1], FALSE)
        (_add_soonest if b.minimises_depth else _add_cheaply)(b, target, addend, carry, controls)


def _add_cheaply(b: Builder, target: Bits, addend: Bits, carry: Bits, controls: Bits) -> None:
    arguments = (target, addend, carry, controls)
    if not attempt_ripple(b, *arguments, top_only=False):
        b.cheapest(_on_few_qubits(b, *arguments), *arguments)


def _on_few_qubits(
    b: Builder, target: Bits, addend: Bits, carry: Bits, controls: Bits
) -> list[Construction]:
    """The ways that are worth a try. Two that split a long word would take quadratic time."""
    width, ways = len(target), [add_by_streaming, add_across_runs]
    if width <= (MIDDLING if any(addend) else SHORT):
        ways = [_by_halves, _by_dirty_addend, _by_subtracting, *ways, _in_two_parts]
        return [*ways, _bit_by_bit] if width <= SHORT else ways
    if b.measuring and lowest_block(b, width - 1):
        return [_in_two_parts]
    if b.fits(add_across_runs, target, addend, carry, controls):
        return ways
    ways = [_by_dirty_addend, _by_subtracting, *ways, _in_two_parts]
    return ways if b.spare and any(addend[width // 2 :]) else [_by_halves, *ways]


def _add_soonest(b: Builder, target: Bits, addend: Bits, carry: Bits, controls: Bits) -> None:
    calls: list[tuple[object, ...]] = [
        (with_fewest_toffolis, _add_cheaply, target, addend, carry, controls)
    ]
    if controls:
        calls.append((_add_masked, target, addend, carry, controls))
    else:
        # Without measurement, a dense network takes as long to erase as it saves.
        ways = [(way, 0) for way in lookaheads(len(target), dense=b.measuring)]
        ways += long_tops(len(target), b.has_time_for)
        calls += [
            (lookahead.add_in_place, target, addend, carry, way, top, measured)
            for measured in {False, b.measuring}
            for way, top in ways
        ]
    b.cheapest_of(calls)


def _add_masked(b: Builder, target: Bits, addend: Bits, carry: Bits, controls: Bits) -> None:
    bits = [x for x in dict.fromkeys(addend + carry) if x]

    def mask(wires: Bits) -> None:
        with apart(b, [alone((*controls, bit)) for bit in bits]) as products:
            for factors, wire in zip(products, wires, strict=True):
                xor_product(b, factors, wire, Gate.AND)

    with b.ancillas(len(bits)) as wires:
        gates, masked = b.record(mask, wires), dict(zip(bits, wires, strict=True))
        addend, carry = (tuple([x and masked[x] for x in word]) for word in (addend, carry))
        b.call(add, target, addend, carry, ())
        b.undo(gates)


def add_onto_zeros(b: Builder, target: Bits, left: Bits, right: Bits, carry: Bits) -> None:
    ways = lookaheads(len(target), dense=True) if b.minimises_depth else []
    calls = [(lookahead.add_onto_zeros, target, left, right, carry, way) for way in ways]
    b.cheapest_of([(out_of_place, target, left, right, (FALSE,), carry), *calls])


def _bit_by_bit(b: Builder, target: Bits, addend: Bits, carry: Bits, controls: Bits) -> None:
    for i in reversed(range(len(target))):
        b.call(xor_carry, target[i : i + 1], target[:i], addend[:i], carry, controls)
        toggle(b, (*controls, addend[i]), target[i])


def _by_subtracting(b: Builder, target: Bits, addend: Bits, carry: Bits, controls: Bits) -> None:
    """An addend that ends in a run of ones is short once it is negated."""
    sign, word = addend[-2], addend[:-1] + carry
    is_flippable = sign == TRUE or all(x <= TRUE or x >> 1 == sign >> 1 for x in word)
    if controls or not sign or addend[-1 - LONG_RUN : -1] != (sign,) * LONG_RUN or not is_flippable:
        raise NoRoom
    *flipped, flipped_carry = [x ^ sign for x in word]
    b.fan_out(sign, target[:-1])
    b.call(add, target, (*flipped, FALSE), (flipped_carry,), ())
    b.fan_out(sign, target)


def _by_dirty_addend(b: Builder, target: Bits, addend: Bits, carry: Bits, controls: Bits) -> None:
    """Fill the zeros on top of an addend with borrowed wires, and subtract those again."""
    width = max((i + 1 for i, x in enumerate(addend) if x), default=0)
    missing = len(target) - 1 - width
    if missing < 1 or not unshared(addend, carry, controls).issuperset(addend[:width]):
        raise NoRoom
    with b.borrowing(missing, target + addend + carry + controls) as junk:
        b.call(takahashi, target, (*addend[:width], *junk, FALSE), carry, controls, False)
        b.call(takahashi, target[width:], (*junk, FALSE), (FALSE,), controls, False, inverse=True)


def _in_two_parts(b: Builder, target: Bits, addend: Bits, carry: Bits, controls: Bits) -> None:
    """The low part's carry goes up on one qubit, and is erased as the carry out of its own sum."""
    split = lowest_block(b, len(target) - 1) or len(target) // 2
    if split + 1 >= len(target):
        raise NoRoom
    with b.ancillas(1) as flag:
        b.call(xor_carry, flag, target[:split], addend[:split], carry, controls)
        b.call(add, target[split:], addend[split:], flag, controls if any(addend[split:]) else ())
        b.call(add, target[:split] + flag, (*addend[:split], FALSE), carry, controls)


def _by_halves(b: Builder, target: Bits, addend: Bits, carry: Bits, controls: Bits) -> None:
    """Häner et al.: pass the low half's carry up through one qubit, then add each half alone."""
    half = (len(target) + 1) // 2
    width = max((i + 1 for i, x in enumerate(addend) if x), default=1)
    # Where the addend ends early, only the carry has to go further.
    is_cheap = width < half or unshared(addend).issuperset(addend[:width])
    has_room = b.idle(target[width:]) >= len(target) - width or b.spare > len(target).bit_length()
    if is_cheap and width < len(target) and has_room:
        half = width
    low, high = target[:half], target[half:]
    lower = (low, addend[:half], carry, controls)
    if b.spare:
        with b.ancillas(1) as flag:
            b.call(xor_carry, flag, *lower)
            b.call(add, high, addend[half:], flag, controls if any(addend[half:]) else ())
            b.call(xor_carry, flag, *lower)
    else:
        b.call(_add_carry, high, *lower)
        b.call(add, high, addend[half:], (FALSE,), controls)
    b.call(add, *lower)


def _add_carry(
    b: Builder, high: Bits, low: Bits, addend: Bits, carry: Bits, controls: Bits
) -> None:
    """Subtract a borrowed bit, toggle it by the carry, and add it: that is the carry, or minus it
    where the bit was set, which complementing makes up for. Junk added twice cancels out.
    """
    if len(high) == 1:
        b.call(xor_carry, high, low, addend, carry, controls)
        return
    busy = high + low + addend + carry + controls
    # With wires enough for both, the second toggle restores the ladder that the first left changed.
    has_ladder = b.idle(busy) >= len(low) + len(high) - 1 and not unshared(addend).issuperset(
        addend
    )
    with (
        b.borrowing(len(low) if has_ladder else 1, busy) as rungs,
        b.borrowing(len(high) - 1, high + rungs) as junk,
    ):
        flag = rungs[-1:]
        b.fan_out(flag[0], high)
        for subtracting in (True, False):
            b.call(takahashi, high, (*junk, FALSE), flag, (), False, inverse=subtracting)
            if has_ladder:
                toggle_carries(b, rungs, low, addend, carry[0], controls)
            else:
                b.call(xor_carry, flag, low, addend, carry, controls)
        b.fan_out(flag[0], high)
