"""Gates with many controls, and controls that are parities."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial

from revc.circuit.gates import SIGNS, Gate
from revc.mdd.bits import FALSE, TRUE, Bits, Literal
from revc.mdd.formulas import Factors
from revc.synthesis.builder import Builder


def simplified(controls: Iterable[Literal]) -> Bits | None:
    """Distinct wires with the same AND, or None if that is never true."""
    distinct = tuple(controls)
    if len(distinct) == 2 and min(distinct) > TRUE and distinct[0] ^ distinct[1] > 1:
        return distinct
    distinct = tuple(dict.fromkeys(x for x in distinct if x != TRUE))
    if FALSE in distinct or len({x >> 1 for x in distinct}) < len(distinct):
        return None
    return distinct


def given(controls: Bits, word: Bits) -> Bits:
    """A word as it is where the controls are set."""
    return tuple([TRUE if x in controls else FALSE if x ^ 1 in controls else x for x in word])


def toggle(b: Builder, controls: Iterable[Literal], target: Literal, kind: Gate = Gate.CCX) -> None:
    """`target ^= all(controls)`. Pass `AND` for a zero target, and `b.unand` to zero one."""

    distinct = simplified(controls)
    if distinct is None:
        return
    if len(distinct) == 2:
        b.gate(kind, *distinct, target & ~1)
    elif len(distinct) < 2:
        b.cx(distinct[0] if distinct else TRUE, target)
    else:
        once, twice = (partial(_toggle_by_two, b, target, gate) for gate in (kind, Gate.CCX))
        _with_few_controls(b, distinct, 2, (target,), once, twice)


def _toggle_by_two(b: Builder, target: Literal, kind: Gate, controls: Bits) -> None:
    b.gate(kind, *controls, target & ~1)


def flip_sign(b: Builder, controls: Iterable[Literal], when: int | None = None) -> None:
    """A factor of -1 where all controls are set, and measurement `when`, if given, gave 1."""

    def act(few: Bits) -> None:
        b.gate(SIGNS[len(few) - 1], *few, when=when)

    distinct = simplified(controls)
    if distinct == ():
        with b.borrowing(1, ()) as [wire]:
            act((wire,))
            act((wire ^ 1,))
    elif distinct and len(distinct) <= 3:
        act(distinct)
    elif distinct and when is not None:
        with b.only_if(when):
            flip_sign(b, distinct)
    elif distinct:
        _with_few_controls(b, distinct, 3, (), act, act)


def _with_few_controls(
    b: Builder,
    controls: Bits,
    most: int,
    busy: Bits,
    once: Callable[[Bits], None],
    twice: Callable[[Bits], None],
) -> None:
    """Run a self-inverse action on at most `most` controls, with the effect of all of them."""
    with_ladder = 0
    if len(controls) > most and (b.measuring or b.minds_time):
        with_ladder = min(len(controls) - most, b.spare)
        with_ladder -= 0 < with_ladder < len(controls) - most  # keep one for the chain below
    with b.ancillas(with_ladder) as ladder:
        ands = []
        for wire in ladder:
            ands += b.record(b.gate, Gate.AND, *controls[:2], wire)
            controls = (*controls[2:], wire)
        if len(controls) <= most:
            once(controls)
        else:
            _conditionally_clean(b, controls, most, busy, once, twice)
        b.undo(ands)


def _conditionally_clean(
    b: Builder,
    controls: Bits,
    most: int,
    busy: Bits,
    once: Callable[[Bits], None],
    twice: Callable[[Bits], None],
) -> None:
    """Khattar and Gidney, arXiv 2407.17966: 2n - 3 Toffolis with one clean ancilla, or 4n - 8 with
    one borrowed. Once two controls are known to be set, their wires can hold further ANDs.
    """
    aside, chained = controls[: most - 2], controls[most - 2 :]

    def around(action: Callable[[Bits], None], helper: Literal) -> None:
        pairs = len(chained) // 2
        held = [chained[2 * i - 1] ^ 1 for i in range(1, pairs)]
        steps = [(chained[2 * i], chained[2 * i + 1], held[i - 1]) for i in range(1, pairs)]
        rest = chained[-1] if len(chained) % 2 else held.pop()
        for i in reversed(range(len(held))):
            steps.append((held[i], rest, chained[2 * i] ^ 1))
            rest = chained[2 * i] ^ 1
        gates = [item for x, y, z in steps for item in b.record(b.gate, Gate.CCX, x, y, z & ~1)]
        action((*aside, helper, rest))
        b.undo(gates)

    if b.spare:
        with b.ancillas(1) as [helper]:
            first = b.record(b.gate, Gate.AND, *chained[:2], helper)
            around(once, helper)
            b.undo(first)
    else:
        with b.borrowing(1, controls + busy) as [helper]:
            for _ in range(2):
                b.gate(Gate.CCX, *chained[:2], helper)
                around(twice, helper)


@contextmanager
def as_one_control(b: Builder, controls: Bits) -> Iterator[Bits]:
    """The AND of some controls on one ancilla, if that helps and there is one."""
    if len(controls) < 2 or not b.spare:
        yield controls
        return
    with b.ancillas(1) as flag:
        gates = b.record(toggle, b, controls, flag[0], Gate.AND)
        yield flag
        b.undo(gates)


def affine(parity: Iterable[Literal]) -> tuple[set[int], int]:
    wires: set[int] = set()
    negated = 0
    for literal in parity:
        wires ^= {literal >> 1}
        negated ^= literal & 1
    return wires - {0}, negated


def on_wires(factors: Factors) -> tuple[list[tuple[Literal, Literal]], Bits]:
    """CNOTs that put each parity on one of its own wires, and controls with the parities' AND."""
    if all(len(factor) == 1 for factor in factors):
        return [], tuple([factor[0] for factor in factors])
    forms = [affine(factor) for factor in factors]
    later: dict[int, int] = defaultdict(int)
    for wires, _ in forms:
        for wire in wires:
            later[wire] += 1
    pivots: dict[int, tuple[set[int], int]] = {}
    for wires, negated in forms:
        for wire in wires:
            later[wire] -= 1
        for pivot, (held, held_negated) in pivots.items():
            if pivot in wires:  # the product only matters where the earlier factor is 1
                wires, negated = wires ^ held, negated ^ held_negated ^ 1
        if wires:
            pivots[min([(later[wire], wire) for wire in wires])[1]] = wires, negated
        elif not negated:
            return [], (FALSE,)
    steps = [(w << 1, p << 1) for p, (wires, _) in pivots.items() for w in sorted(wires) if w != p]
    return steps, tuple([pivot << 1 | negated for pivot, (_, negated) in pivots.items()])


def xor_product(b: Builder, factors: Factors, target: Literal, kind: Gate = Gate.CCX) -> None:
    if len(factors) == 1:
        xor_parity(b, factors[0], target)
        return
    steps, controls = on_wires(factors)
    b.cnots(steps)
    toggle(b, controls, target, kind)
    b.cnots(steps[::-1])


def xor_parity(b: Builder, parity: Iterable[Literal], target: Literal) -> None:
    wires, negated = affine(parity)
    for wire in sorted(wires):
        b.cx(wire << 1, target)
    b.cx(negated, target)


def sign_product(b: Builder, factors: Factors, when: int | None = None) -> None:
    steps, controls = on_wires(factors)
    b.cnots(steps)
    flip_sign(b, controls, when)
    b.cnots(steps[::-1])


def alone(controls: Bits) -> list[Bits]:
    """Controls as factors."""
    return [(control,) for control in controls]
