"""Boolean polynomials, in which a monomial is a bit mask of its variables."""

from collections.abc import Iterable, Iterator

Polynomial = frozenset[int]
ONE: Polynomial = frozenset({0})
ZERO: Polynomial = frozenset()


def times(left: Polynomial, right: Polynomial) -> Polynomial:
    product: set[int] = set()
    for a in left:
        for b in right:
            product ^= {a | b}
    return frozenset(product)


def degree(polynomial: Polynomial) -> int:
    return max((monomial.bit_count() for monomial in polynomial), default=0)


def variables(monomial: int) -> Iterator[int]:
    while monomial:
        lowest = monomial & -monomial
        yield lowest.bit_length() - 1
        monomial ^= lowest


def fewest_products(
    quadratic: Polynomial,
) -> tuple[list[tuple[Polynomial, Polynomial]], Polynomial]:
    """Products of two affine forms, and an affine rest, that add up to a quadratic polynomial.

    This is Dickson's normal form, which has the fewest ANDs possible (Mirwald and Schnorr, 1992).
    """
    products = []
    while pair := min((m for m in quadratic if m.bit_count() == 2), default=0):
        x = pair & -pair
        y = pair ^ x
        # xy + xA + yB = (x + B)(y + A) + AB, where A and B mention neither x nor y.
        with_x = frozenset(m ^ x for m in quadratic if m & x and m != pair)
        with_y = frozenset(m ^ y for m in quadratic if m & y and m != pair)
        left, right = with_y | {x}, with_x | {y}
        products.append((left, right))
        quadratic ^= times(left, right)
    return products, quadratic


def from_truth_table(table: list[int]) -> list[int]:
    """The coefficient of each monomial, for many functions at once: one in each bit of an entry."""
    coefficients = list(table)
    step = 1
    while step < len(table):
        for index in range(len(table)):
            if index & step:
                coefficients[index] ^= coefficients[index ^ step]
        step *= 2
    return coefficients


class Basis:
    """Vectors over GF(2), as bit masks, numbered in the order in which they are added."""

    def __init__(self, vectors: Iterable[int] = ()) -> None:
        self.vectors: list[int] = []
        self._rows: dict[int, tuple[int, int]] = {}
        for vector in vectors:
            self.add(vector)

    def add(self, vector: int) -> bool:
        """Unless it is a sum of the others."""
        rest, parts = self.divide(vector)
        if rest:
            self._rows[rest.bit_length()] = rest, parts | 1 << len(self.vectors)
            self.vectors.append(vector)
        return bool(rest)

    def divide(self, vector: int) -> tuple[int, int]:
        """A rest, which is 0 just if the vector is a sum of these, and the mask of those taken off."""
        parts = 0
        while row := self._rows.get(vector.bit_length()):
            vector, parts = vector ^ row[0], parts ^ row[1]
        return vector, parts


def subset_sums(vectors: Iterable[int]) -> list[int]:
    """The XOR of each subset, by its mask."""
    found = [0]
    for vector in vectors:
        found += [total ^ vector for total in found]
    return found
