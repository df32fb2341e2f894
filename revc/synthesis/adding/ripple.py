"""Ripple-carry adders.

Each takes a target and an addend of one width, a carry as a one-literal tuple, and controls. With
`top_only` it is a comparator: only the top bit changes, and the target's others may be any literals.
With `top_controls` the top bit depends on those alone, and may then control the others.
"""

from __future__ import annotations

from collections import Counter

from revc.circuit.block import Row, Use
from revc.circuit.gates import Gate
from revc.mdd.bits import FALSE, TRUE, Bits, Literal
from revc.synthesis.builder import Builder
from revc.synthesis.logic.controls import alone, toggle, xor_parity, xor_product


def unshared(*words: Bits) -> set[Literal]:
    """The literals that are alone on their wire, so that an adder may work on it."""
    counts = Counter(x >> 1 for word in words for x in word)
    return {x for word in words for x in word if x > TRUE and counts[x >> 1] == 1}


def obvious_majority(x: Literal, y: Literal, z: Literal) -> Literal | None:
    for one, other, third in ((x, y, z), (x, z, y), (y, z, x)):
        if one >> 1 == other >> 1:
            return one if one == other else third
    return None


def xor_majority(
    b: Builder, x: Literal, y: Literal, z: Literal, target: Literal, kind: Gate
) -> None:
    if z <= TRUE:
        toggle(b, (x ^ z, y ^ z), target, kind)
        b.cx(z, target)
    else:
        xor_product(b, [(x, y), (z, y)], target, kind)
        b.cx(y, target)


def ripple(
    b: Builder,
    target: Bits,
    addend: Bits,
    carry_in: Bits,
    controls: Bits,
    top_only: bool,
    top_controls: Bits | None = None,
) -> None:
    """Keeps each carry on the addend's wire for two Toffolis (Cuccaro et al., quant-ph/0410184), or
    on an ancilla, where measuring makes it one (Gidney, arXiv 1709.06648). Uses what is spare.
    """
    [carry] = carry_in
    own = unshared(target, addend, carry_in, controls)
    on_top = controls if top_controls is None else top_controls
    stored = len(target) - (1 if on_top else 2)
    columns = list(zip(target, addend, strict=True))
    required = sum(t not in own or a not in own for t, a in columns[:stored]) + (carry not in own)
    optional = b.spare - required if b.measuring else 0
    cells: list[tuple[Literal, Literal, Literal, bool, list[Row | Use]]] = []
    taken = []
    for t, a in columns[:stored]:
        if (obvious := obvious_majority(t, a, carry)) is not None:
            cells.append((t, a, carry, False, []))
            carry = obvious
            continue
        folded = t in own and carry in own
        if folded:
            b.fan_out(a, (t, carry))
        if folded and a in own and optional <= 0:
            gates, next_carry = b.record(toggle, b, (t, carry), a), a
        else:
            optional -= folded and a in own
            taken.append(next_carry := b.take())
            own.add(next_carry)
            if folded:
                gates = b.record(toggle, b, (t, carry), next_carry, Gate.AND)
                gates += b.record(b.cx, a, next_carry)
            else:
                gates = b.record(xor_majority, b, t, a, carry, next_carry, Gate.AND)
        cells.append((t, a, carry, folded, gates))
        carry = next_carry

    if on_top:
        xor_product(b, [*alone(on_top), (addend[-1], carry)], target[-1])
    else:
        xor_majority(b, *columns[-2], carry, target[-1], Gate.CCX)
        b.cx(addend[-1], target[-1])
        cells.append((*columns[-2], carry, False, []))

    for t, a, carry, folded, gates in reversed(cells):
        b.undo(gates)
        if not folded:
            if not top_only:
                xor_product(b, [*alone(controls), (a, carry)], t)
        elif top_only or controls:
            toggle(b, (FALSE,) if top_only else (*controls, carry), t)
            b.fan_out(a, (t, carry))
        else:
            b.cx(a, carry)
            b.cx(carry, t)
    for wire in taken:
        b.give(wire)


def takahashi(
    b: Builder,
    target: Bits,
    addend: Bits,
    carry_in: Bits,
    controls: Bits,
    top_only: bool,
    top_controls: Bits | None = None,
) -> None:
    """No ancilla at all (Takahashi et al., arXiv 0910.2530). Below the top, no wire is shared."""
    top_is_alike = bool(controls) and addend[-1] in unshared(target, addend, carry_in, controls)
    low = len(target) - (not top_is_alike)
    t, a = target[:low], addend[:low]
    on_top = controls if top_controls is None else top_controls
    if not top_is_alike:
        xor_product(b, [*alone(on_top), (addend[-1], a[-1])], target[-1])

    def fold() -> None:
        b.copy(a, t)
        for i in reversed(range(1, low)):
            b.cx(a[i - 1], a[i])
        b.cx(carry_in[0], a[0])

    folding = b.record(fold)
    for i in range(low - 1):
        toggle(b, (a[i], t[i]), a[i + 1])
    if not top_is_alike:
        toggle(b, (*on_top, a[-1], t[-1]), target[-1])
    for i in reversed(range(low)):
        if not top_only:
            toggle(b, (*controls, a[i]), t[i])
        if i:
            toggle(b, (a[i - 1], t[i - 1]), a[i])
    b.undo(folding)


def attempt_ripple(
    b: Builder, target: Bits, addend: Bits, carry: Bits, controls: Bits, top_only: bool
) -> bool:
    own = unshared(target, addend, carry, controls)
    arguments = (target, addend, carry, controls, top_only)
    if not own.issuperset(target[:-1] + addend[:-1]):
        return b.attempt(ripple, *arguments)
    # Takahashi's costs as many Toffolis as Cuccaro's, which has fewer CNOTs but needs a carry wire.
    prefers_ripple = b.measuring or carry[0] in own or (controls and addend[-1] not in own)
    return bool(prefers_ripple and b.attempt(ripple, *arguments)) or b.attempt(
        takahashi, *arguments
    )


def out_of_place(
    b: Builder, target: Bits, left: Bits, right: Bits, negate: Bits, carry_in: Bits
) -> None:
    """`left + (right ^ negate) + carry` onto zeros, which first hold the carries (thesis, 3.1.1)."""
    [minus], [carry] = negate, carry_in
    for i, (x, y) in enumerate(zip(left, right, strict=True)):
        following = obvious_majority(x, y ^ minus, carry) if minus <= TRUE else None
        if following == target[i] and i + 1 < len(target):
            b.cx(following, following := target[i + 1])
        elif following is None and i + 1 < len(target):
            xor_product(b, [(x, carry), (y, minus, carry)], following := target[i + 1], Gate.AND)
            b.cx(carry, following)
        xor_parity(b, (x, y, minus, FALSE if carry == target[i] else carry), target[i])
        carry = FALSE if following is None else following


def toggle_carries(
    b: Builder, rungs: Bits, left: Bits, right: Bits, carry: Literal, last_controls: Bits
) -> None:
    """Toggle each rung, whatever it holds, by the carry out of its column."""

    def factors(i: int) -> list[Bits]:
        return alone(last_controls) if i == len(rungs) - 1 else []

    for i in reversed(range(1, len(rungs))):
        xor_product(b, [*factors(i), (left[i], right[i]), (rungs[i - 1],)], rungs[i])
    for i, below in enumerate((carry, *rungs[:-1])):
        xor_product(b, [*factors(i), (left[i], right[i]), (below, right[i])], rungs[i])
        xor_product(b, [*factors(i), (right[i],)], rungs[i])
