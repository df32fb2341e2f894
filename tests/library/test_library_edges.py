"""Each bound that the library states, at the ends of its range."""

import math
import random
from collections import Counter
from itertools import product

import numpy as np
import pytest
from library.test_library import compiled, outputs
from numpy.polynomial import Polynomial

import revc

COEFFICIENTS = [
    [1],
    [-1],
    [0, 0],
    [1, 0, -0.5, 0, 1 / 24],
    [-1, 0, 1],
    [1, 1],
    [-1, 1, -1, 1, -1, 1],
    [0, 1, 1, 1, 1, 1],
    [0.5, 1],
]
WIDTHS = [8, 12, pytest.param(9, marks=pytest.mark.slow), pytest.param(32, marks=pytest.mark.slow)]


def span(low, high):
    """Every number from `low` to `high`, or else those near the ends and 0, and some between."""
    if high - low < 5000:
        return list(range(low, high + 1))
    generator = random.Random(high)
    near = [x for i in range(40) for x in (low + i, high - i, i, -i) if x >= low]
    return near + [generator.randint(low, high) for _ in range(500)]


def worst_error(entry, n, model, columns, **defines):
    """In units of the last place, from the model held between -1 and 1."""
    circuit, unit = compiled(f"fixed.{entry}", n=n, **defines), 2 ** (n - 1)
    got = outputs(circuit, *[[x % 2**n for x in column] for column in columns])[-1]
    wanted = np.clip(model(*np.array(columns) / unit), -1, 1) * unit
    return np.abs(got - wanted).max()


def halves(n):
    return [span(-(2 ** (n - 2)), 2 ** (n - 2) - 1)]


@pytest.mark.parametrize("n", [1, 2, 3, 6, 16, 32])
def test_a_fixed_point_product_never_wraps(n):
    values = span(-(2 ** (n - 1)), 2 ** (n - 1) - 1)[:64]
    columns = list(zip(*product(values, repeat=2), strict=True))
    assert worst_error("multiply", n, np.multiply, columns) <= n + 1


@pytest.mark.parametrize("coefficients", COEFFICIENTS, ids=str)
@pytest.mark.parametrize("n", [4, *WIDTHS])
def test_polynomials(n, coefficients):
    model, bound = Polynomial(coefficients), (n + 4) * len(coefficients)
    assert worst_error("polynomial", n, model, halves(n), coefficients=coefficients) <= bound


@pytest.mark.parametrize("coefficients", [[1], [-1, -1], [1, 1, 1, 1], [2], [-2, -1]], ids=str)
@pytest.mark.parametrize("n", WIDTHS)
def test_odd_polynomials(n, coefficients):
    model = Polynomial([c for odd in coefficients for c in (0, odd)])
    error = worst_error("odd_polynomial", n, model, halves(n), coefficients=coefficients)
    assert error <= (n + 4) * len(coefficients)


@pytest.mark.parametrize("n", [*WIDTHS, pytest.param(48, marks=pytest.mark.slow)])
def test_the_arcsine(n):
    assert worst_error("arcsine", n, np.arcsin, halves(n)) <= 5e-8 * 2 ** (n - 1) + 5 * (n + 4)


@pytest.mark.parametrize("n", [1, 2, 4, 7, 15, pytest.param(31, marks=pytest.mark.slow)])
def test_sines_and_cosines(n):
    one = 2 ** (n - 2)
    angles = np.array(span(-round(math.pi / 2 * one), round(math.pi / 2 * one)))
    angles = angles[angles < 2 ** (n - 1)]
    _, sines, cosines = outputs(compiled("cordic.sincos", n=n), (angles % 2**n).tolist())
    assert np.abs(sines - np.sin(angles / one) * one).max() <= 2
    assert np.abs(cosines - np.cos(angles / one) * one).max() <= 2


@pytest.mark.parametrize(("k", "m"), [(1, 1), (2, 1), (2, 3)])
def test_alias_sampling(k, m):
    shapes = [[1], [0, 1], [1e-9, 1], [1, 1e9], [1, 1, 1], [0, 0, 0, 3], [3, 5, 3, 5], [7, 7, 7, 1]]
    for weights in [shape for shape in shapes if len(shape) <= 2**k]:
        chances = Counter()
        for values, amplitude in compiled("alias.prepare", k=k, m=m, weights=weights).evolve(
            [({}, 1)]
        ):
            chances[values["index"]] += abs(amplitude) ** 2
        wanted = np.pad(weights, (0, 2**k - len(weights))) / sum(weights)
        assert [chances[i] for i in range(2**k)] == pytest.approx(wanted, abs=2 ** -(k + m))


@pytest.mark.parametrize("degree", [1, 2, 4, 9])
def test_the_fourier_transform_drops_only_the_stated_rotations(degree):
    def amplitude(x, k):
        kept = [(i, j) for i in range(4) for j in range(4 - i) if 4 - i - j <= degree]
        return np.exp(2j * np.pi * sum((x & 1 << i) * (k & 1 << j) for i, j in kept) / 16) / 4

    circuit = compiled("fourier.transform", False, n=4, degree=degree)
    for x in (0, 5, 15):
        got = {values["x"]: a for values, a in circuit.evolve([({"x": x}, 1)])}
        assert got == pytest.approx({k: amplitude(x, k) for k in range(16)})


@pytest.mark.parametrize("n", [1, 2, 3])
def test_a_gradient_at_its_largest_angle(n):
    source = f"""import gradient
        procedure main(target: bit, angle: uint({n}))
          local state: uint({n}) = 0
          call gradient.prepare(state)
          call gradient.rz(target, angle, state)
          uncall gradient.prepare(state)
          delocal state = 0
        end"""
    for target in (0, 1):
        [(_, amplitude)] = revc.compile(source).evolve([({"target": target, "angle": 2**n - 1}, 1)])
        assert amplitude == pytest.approx(np.exp((2 * target - 1) * 2j * np.pi * (1 - 2**-n)))


@pytest.mark.parametrize(
    ("n", "modulus"),
    [(1, 1), (1, 2), (3, 1), (3, 2), (3, 3), (3, 7), (3, 8), (17, 2**17 - 1), (17, 3), (17, 2**17)],
)
def test_the_least_and_the_greatest_moduli(n, modulus):
    def results(name, *columns, at=0, **more):
        return outputs(compiled(f"modular.{name}", n=n, modulus=modulus, **more), *columns)[at]

    xs = sorted({x % modulus for x in (0, 1, 2, modulus // 2, modulus // 2 + 1, -2, -1)})
    pairs = list(product(xs, repeat=2))
    columns = list(zip(*pairs, strict=True))
    assert results("add", *columns) == [(x + y) % modulus for x, y in pairs]
    assert results("subtract", *columns) == [(x - y) % modulus for x, y in pairs]
    assert results("multiply", *columns, at=2) == [x * y % modulus for x, y in pairs]
    assert results("negate", xs) == [-x % modulus for x in xs]
    if modulus % 2:
        assert results("double", xs) == [2 * x % modulus for x in xs]
    assert results("scale", xs, factor=-1, window=1) == [-x % modulus for x in xs]
    powers = results("power", range(8), at=1, m=3, base=modulus - 1, window=1)
    assert powers == [pow(-1, e, modulus) for e in range(8)]


@pytest.mark.parametrize(
    ("n", "modulus"),
    [(20, 2**19), (20, 2**19 + 1), (20, 2**20 - 1), (24, 2**24 - 4095), (48, 2**19 + 1)],
)
def test_the_largest_products_are_folded_without_loss(n, modulus):
    pairs = list(product([2**n - 1, 2**n - 2, 2 ** (n - 1), modulus - 1, 0], repeat=2))
    circuit = compiled("modular.multiply", n=n, modulus=modulus)
    assert outputs(circuit, *zip(*pairs, strict=True))[2] == [a * b % modulus for a, b in pairs]


@pytest.mark.parametrize(("n", "word"), [(2, 1), (5, 1), (8, 2), (9, 8)])
def test_the_largest_product_in_the_shortest_words(n, word):
    circuit, top = compiled("linear_karatsuba.multiply", n=n, word=word), 2**n - 1
    assert outputs(circuit, [top, top], [top, 1])[2] == [top * top, top]


@pytest.mark.parametrize("n", [31, 32])
def test_roots_counts_and_quotients_of_the_largest_numbers(n):
    top = 2**n - 1
    xs = [top, top - 1, math.isqrt(top) ** 2, math.isqrt(top) ** 2 - 1, 2 ** (n - 1), 1, 0]
    assert outputs(compiled("integers.sqrt", n=n), xs)[1] == list(map(math.isqrt, xs))
    assert outputs(compiled("integers.popcount", n=n), xs)[1] == [x.bit_count() for x in xs]
    pairs = list(product(xs, repeat=2))
    rest, _, quotient = outputs(compiled("division.divide", n=n), *zip(*pairs, strict=True))
    wanted = [divmod(a, b) if b else (top, a) for a, b in pairs]
    assert list(zip(quotient, rest, strict=True)) == wanted


@pytest.mark.parametrize(("n", "modulus", "square"), [(1, 3, 1), (2, 7, 2), (4, 31, 8)])
def test_the_smallest_and_the_densest_binary_fields(n, modulus, square):
    top, field = 2**n - 1, {"n": n, "modulus": modulus}
    assert compiled("binary_field.multiply", **field).run(a=top, b=top)["result"] == square
    assert compiled("binary_field.square", **field).run(x=top) == {"x": square}
    assert compiled("binary_field.scale", factor=top, **field).run(x=top) == {"x": square}
