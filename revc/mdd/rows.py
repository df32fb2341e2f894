"""A product as a sum of rows."""

from collections.abc import Iterator

from revc.mdd.bits import FALSE, TRUE, Word
from revc.mdd.operations import Term


def shifted(word: Word, places: int) -> Word:
    return Word((FALSE,) * places + word.bits, word.signed)


def shift_and_add_rows(x: Word, y: Word) -> Iterator[Term]:
    for i, bit in enumerate(x.bits):
        yield Term((shifted(y, i),), int(x.signed and i == len(x.bits) - 1), (bit,))


def add_or_subtract_rows(x: Word, y: Word) -> Iterator[Term]:
    """Litinski, arXiv 2410.00899: a row that adds or subtracts needs no controlled adder."""
    if len(x.bits) == 1:
        yield from shift_and_add_rows(x, y)
        return
    yield Term((y,), TRUE, (x.bits[0] ^ 1,))
    for i, bit in enumerate(x.bits[1:]):
        yield Term((shifted(y, i),), bit if x.signed and i == len(x.bits) - 2 else bit ^ 1)
    if not x.signed:
        yield Term((shifted(y, len(x.bits) - 1),))


def square_rows(x: Word, y: Word) -> Iterator[Term]:
    """Each pair of bits once: x² = Σ ±2ʲ(x mod 2ʲ) + 2ⁿx − Σ 4ʲxⱼ."""
    if x != y or x.signed:
        yield from add_or_subtract_rows(x, y)
        return
    for j in range(1, len(x.bits)):
        yield Term((shifted(Word(x.bits[:j]), j),), x.bits[j] ^ 1)
    yield Term((shifted(x, len(x.bits)),))
    yield Term((Word(tuple(literal for bit in x.bits for literal in (bit, FALSE))),), TRUE)


def triangle_rows(x: Word, y: Word) -> Iterator[Term]:
    """Shift and add, with each pair of bits once if it is a square."""
    if x != y or x.signed:
        yield from shift_and_add_rows(x, y)
        return
    for j, bit in enumerate(x.bits):
        yield Term((shifted(Word(x.bits[:j]), j + 1),), FALSE, (bit,))
    yield Term((Word(tuple(literal for bit in x.bits for literal in (bit, FALSE))),))


def constant_rows(x: Word, y: Word) -> Iterator[Term]:
    for place, digit in signed_digits(x.bounds()[0]):
        yield Term((shifted(y, place),), int(digit < 0))


def signed_digits(number: int) -> Iterator[tuple[int, int]]:
    """The places and digits of the non-adjacent form, which has the fewest that are not zero."""
    place = 0
    while number:
        if number & 1:
            digit = 1 if number == 3 else 2 - number % 4
            yield place, digit
            number -= digit
        number, place = number >> 1, place + 1


def term_bounds(term: Term) -> tuple[int, int]:
    """The least and the greatest that a term of one factor adds."""
    [word], negate, controls = term
    least, most = word.bounds()
    ends = [least, most] * (negate != TRUE) + [-least, -most] * (negate != FALSE)
    ends += [0] * bool(controls)
    return min(ends), max(ends)
