"""Multiplying a place by an odd number, in place."""

from __future__ import annotations

from revc.elaborate.expressions import logic
from revc.elaborate.state.context import Context
from revc.elaborate.state.values import Place, Value
from revc.elaborate.statements import updates
from revc.mdd.bits import FALSE, TRUE, Bits, Literal, Word, is_constant, weigh
from revc.mdd.operations import Logic, Sum, Term

ONE = Term((Word((TRUE,)),))


def multiply_and_add(
    context: Context, place: Place, control: Literal, factor: Word, terms: tuple[Term, ...]
) -> None:
    width, controls = len(place.slots), () if control == TRUE else (control,)
    bits = factor.resized(width)
    form = _two_powers(weigh(bits), width) if is_constant(bits) else None
    if form and form[1] < width and (span := context.net.origin.span):
        # Rows take more Toffolis and fewer qubits, so the diagram for budgets has them.
        context.shared.reassigned[span] = True
        form = None if context.shared.vars_in_place else form
    if form:
        is_negated, shift, subtracts = form
        if shift < width:
            _add_to_itself(context, place, control, shift, subtracts)
        if is_negated:
            xor_where(context, control, place, (TRUE,) * width)
            terms = (*terms, ONE)
    else:
        _multiply_by_rows(context, place, controls, Word(bits[1:]))
    if terms:
        controlled = [term._replace(controls=term.controls + controls) for term in terms]
        updates.change(context, place, Sum(tuple(controlled)))


def xor_where(context: Context, control: Literal, place: Place, bits: Bits) -> None:
    masked = logic.and_words(context.net, bits, (control,) * len(bits))
    updates.xor(context.uncontrolled(), place, Value.of(Word(masked)))


def _two_powers(factor: int, width: int) -> tuple[bool, int, bool] | None:
    """For ±(1 ± 2 ** shift): whether the first sign is minus, the shift, and whether the second is."""
    size = 1 << width
    if factor == size - 1 > 1:  # negating is cheaper than 1 - 2
        return True, width, False
    for is_negated, positive in ((False, factor), (True, size - factor)):
        for subtracts, power in ((False, positive - 1), (True, 1 - positive)):
            if (power := power % size or size).bit_count() == 1:
                return is_negated, power.bit_length() - 1, subtracts
    return None


def _add_to_itself(
    context: Context, place: Place, control: Literal, shift: int, subtracts: bool
) -> None:
    """`x += x << shift` with one chain of carries, which is erased as the bits change from the top."""
    old, carries = updates.claim(context, place), [FALSE]
    for high, low in zip(old[shift:-1], old, strict=False):
        a, b, carry = (high ^ subtracts,), (low,), (carries[-1],)
        majority = (((a, carry), (b, carry)), ((carry,),)) if carries[-1] else (((a,), (b,)),)
        carries += context.net.compute(Logic(majority), 1)
    for i, carry_in in reversed(list(enumerate(carries))):
        change = logic.xor_words(context.net, [(old[i],), (carry_in,)])
        xor_where(context, control, Place(place.slots[i + shift : i + shift + 1]), change)


def _multiply_by_rows(context: Context, place: Place, controls: Bits, upper: Word) -> None:
    """Each bit, from the top down, adds the factor's upper bits to those above it."""
    width, skipped = len(place.slots), upper.low_zeros()
    for i in reversed(range(len(upper.bits) - skipped)):
        addend = Word(upper.bits[skipped : width - 1 - i]).trimmed()
        where = (*controls, *context.memory.bits(Place(place.slots[i : i + 1])))
        above = Place(place.slots[i + 1 + skipped :])
        updates.change(context, above, Sum((Term((addend,), FALSE, where),)))
