"""Bitwise formulas: one substituted into another, and each with the fewest ANDs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from revc.mdd import algebra
from revc.mdd.bits import FALSE, TRUE, Bits, Literal, complement, is_constant
from revc.mdd.diagram import Node
from revc.mdd.operations import Formula, Logic, Parity, Product, map_formula

Factors = Sequence[Sequence[Literal]]
"""A product of parities, at one position."""
LARGEST_POLYNOMIAL = 64
MOST_MONOMIALS = 4096


def ands(formula: Formula) -> int:
    return sum(len(product) - 1 for product in formula)


def size(formula: Formula) -> int:
    return sum(len(parity) for product in formula for parity in product)


def substitute(formula: Formula, made: Node, takes_ands: bool) -> Formula | None:
    """The formula with a node written out in it, or None if that would add ANDs."""
    assert isinstance(made.operation, Logic)
    inner = made.operation
    position = {x >> 1: i for i, x in enumerate(made.result)}
    times_read: Counter[int] = Counter()

    def expand(word: Bits) -> Formula:
        if word == made.result:
            times_read.update(position.keys())
            return inner.formula
        picks = [position.get(x >> 1) for x in word]
        times_read.update(x >> 1 for x in word if x >> 1 in position)
        pairs = zip(word, picks, strict=True)
        rest = tuple([x if i is None else x ^ made.result[i] for x, i in pairs])
        seen = map_formula(
            inner.formula, lambda w: tuple([FALSE if i is None else w[i] for i in picks])
        )
        return (*seen, ((rest,),)) if any(rest) else seen

    products: list[Product] = []
    for product in formula:
        parities: list[Parity] = []
        for parity in product:
            words: list[Bits] = []
            for word in parity:
                if position.keys().isdisjoint(x >> 1 for x in word):
                    words.append(word)
                elif inner.is_linear:
                    words += [w for (part,) in expand(word) for w in part]
                elif len(product) == 1 and takes_ands:
                    products += expand(word)
                else:
                    return None
            parities.append(tuple(words))
        if all(parities):
            products.append(tuple(parities))
    return tuple(products) if inner.is_linear or max(times_read.values(), default=0) <= 1 else None


def quadratic_form(formula: Formula, definitions: dict[Bits, Formula]) -> Formula | None:
    """The formula with words written out and the fewest ANDs, if its degree is two or less."""
    atoms: dict[Bits, int] = {}
    known: dict[Bits, algebra.Polynomial] = {}

    def of_word(word: Bits) -> algebra.Polynomial:
        if is_constant(word) and len(set(word)) == 1:
            return algebra.ONE if word[0] else algebra.ZERO
        if word in definitions:
            if word not in known:
                known[word] = of_formula(definitions[word])
            return known[word]
        opposite = complement(word)
        if opposite in definitions or opposite in atoms:
            return of_word(opposite) ^ algebra.ONE
        return frozenset({1 << atoms.setdefault(word, len(atoms))})

    def of_formula(formula: Formula) -> algebra.Polynomial:
        total = algebra.ZERO
        for product in formula:
            value = algebra.ONE
            for parity in product:
                factor = algebra.ZERO
                for word in parity:
                    factor ^= of_word(word)
                if len(value) * len(factor) > LARGEST_POLYNOMIAL:
                    raise OverflowError
                value = algebra.times(value, factor)
            total ^= value
        return total

    try:
        polynomial = of_formula(formula)
    except OverflowError:
        return None
    if algebra.degree(polynomial) > 2 or not atoms:
        return None
    words = list(atoms)
    ones = (TRUE,) * len(words[0])

    def parity(affine: algebra.Polynomial) -> Parity:
        return tuple(words[m.bit_length() - 1] if m else ones for m in sorted(affine))

    pairs, rest = algebra.fewest_products(polynomial)
    products: list[Product] = [(parity(left), parity(right)) for left, right in pairs]
    return (*products, (parity(rest),)) if rest else tuple(products)


def at_position(formula: Formula, position: int) -> tuple[list[Factors], list[Literal]]:
    """One bit of a formula, as products of two or more parities, and literals XORed with them."""
    products: list[Factors] = []
    linear: list[Literal] = []
    for product in formula:
        factors = [[word[position] for word in parity] for parity in product]
        constant = [sum(factor) & 1 for factor in factors if max(factor, default=0) <= TRUE]
        factors = [factor for factor in factors if max(factor, default=0) > TRUE]
        if FALSE in constant:
            continue
        if len(factors) > 1:
            products.append(factors)
        else:
            linear += factors[0] if factors else [TRUE]
    pairs = [factors for factors in products if len(factors) == 2]
    if len(pairs) > 1 and sum(len(a) * len(b) for a, b in pairs) <= MOST_MONOMIALS:
        fewer, rest = _minimised(pairs)
        if len(fewer) < len(pairs):
            return fewer + [factors for factors in products if len(factors) > 2], linear + rest
    return products, linear


def _minimised(pairs: list[Factors]) -> tuple[list[Factors], list[Literal]]:
    wires = sorted({x >> 1 for factors in pairs for factor in factors for x in factor} - {0})

    def polynomial(parity: list[Literal]) -> algebra.Polynomial:
        total = algebra.ZERO
        for x in parity:
            total ^= {1 << wires.index(x >> 1)} if x > TRUE else algebra.ZERO
            total ^= algebra.ONE if x & 1 else algebra.ZERO
        return total

    def parity(affine: algebra.Polynomial) -> list[Literal]:
        return [wires[m.bit_length() - 1] << 1 if m else TRUE for m in sorted(affine)]

    total = algebra.ZERO
    for left, right in pairs:
        total ^= algebra.times(polynomial(list(left)), polynomial(list(right)))
    products, rest = algebra.fewest_products(total)
    return [[parity(left), parity(right)] for left, right in products], parity(rest)
