"""A sum as columns of bits of equal weight."""

from collections.abc import Sequence

from revc.mdd.bits import FALSE, TRUE, Bits, constant_bits, is_constant
from revc.mdd.operations import Term

FEWEST_TERMS = 4


def is_row(term: Term) -> bool:
    """It is one word, and is known to be added or known to be subtracted."""
    return len(term.factors) == 1 and term.negate <= TRUE


def suits_columns(terms: Sequence[Term], width: int) -> bool:
    """Many terms that are narrow, so that an adder for each would mostly pass carries along."""
    if len(terms) < FEWEST_TERMS or not all(map(is_row, terms)):
        return False
    words = [word for [word], _, controls in terms if controls or not is_constant(word.bits)]
    spans = [max(0, len(word.bits[:width]) - word.low_zeros()) for word in words]
    return sum(span < width - 1 for span in spans) >= FEWEST_TERMS


def columns_of(terms: Sequence[Term], width: int) -> list[list[Bits]]:
    """For each weight, the ANDs to count. Subtracting a bit is adding its complement, less one.

    An AND is given by its literals, after a first one that is TRUE if it is to be negated.
    """
    columns: list[list[Bits]] = [[] for _ in range(width)]
    offset = 0
    for [word], negate, controls in terms:
        for place, literal in enumerate(word.bits[:width]):
            minus = negate ^ (word.signed and place == len(word.bits) - 1)
            if literal == TRUE and not controls:
                offset += (-1 if minus else 1) << place
            elif literal:
                columns[place].append((minus, *controls, literal))
                offset -= minus << place
    for column, bit in zip(columns, constant_bits(offset, width), strict=True):
        column += [(FALSE, TRUE)] * bit
    return columns
