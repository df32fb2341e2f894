"""A sum as columns of bits of equal weight."""

from collections import Counter
from collections.abc import Sequence

from revc.mdd.bits import FALSE, TRUE, Bits, Literal, constant_bits, is_constant
from revc.mdd.operations import Term
from revc.mdd.rows import constant_rows, signed_digits, square_rows, triangle_rows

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

    An AND is given by its literals, after a first one that is set if it is to be negated.
    """
    columns: list[list[Bits]] = [[] for _ in range(width)]
    offsets: Counter[Literal] = Counter()
    """What is added where each literal is set."""
    for [word], negate, controls in terms:
        for place, literal in enumerate(word.bits[:width]):
            minus = negate ^ (word.signed and place == len(word.bits) - 1)
            if literal == TRUE and not controls and minus <= TRUE:
                offsets[TRUE] += (-1 if minus else 1) << place
            elif literal:
                columns[place].append((minus, *controls, literal))
                offsets[minus] -= 1 << place
    constant = offsets[TRUE]
    for literal, offset in offsets.items():
        for place, digit in signed_digits(offset) if literal > TRUE else ():
            if place < width:
                columns[place].append((int(digit < 0), literal))
                constant -= (digit < 0) << place
    for column, bit in zip(columns, constant_bits(constant, width), strict=True):
        column += [(FALSE, TRUE)] * bit
    return columns


def in_rows(terms: Sequence[Term], subtracting: bool = False) -> list[Term]:
    """With each product as rows that need no carry. Rows that add or subtract need no ANDs."""
    rows = []
    for term in terms:
        if len(term.factors) == 1:
            rows.append(term)
            continue
        x, y = sorted(term.factors, key=lambda f: (not is_constant(f.bits), len(f.bits)))
        is_plain = term.negate <= TRUE and not term.controls
        expand = square_rows if subtracting and is_plain else triangle_rows
        rows += [
            Term(row.factors, row.negate ^ term.negate, row.controls + term.controls)
            for row in (constant_rows if is_constant(x.bits) else expand)(x, y)
            if FALSE not in row.controls
        ]
    return rows


def halves(terms: Sequence[Term]) -> tuple[tuple[Term, ...], ...]:
    """Two sums of half the rows each, or nothing if there is only one row."""
    rows = tuple(in_rows(terms))
    return (rows[: len(rows) // 2], rows[len(rows) // 2 :]) if len(rows) > 1 else ()
