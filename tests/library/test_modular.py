"""The library's modular arithmetic and curves, against Python's, on every input for small primes."""

from itertools import product

import pytest
from library.test_library import compiled, outputs

import revc

PRIMES = pytest.mark.parametrize(("n", "p"), [(2, 3), (4, 11), (5, 17), (5, 31), (6, 13)])
CURVES = [(11, 2, 5, 0), (13, 1, 0, 3), (7, 0, 2, 0), (19, 3, 4, -3)]
"""Among the points are one of order two and one of order three."""
SECP256K1 = 2**256 - 2**32 - 977


def results(circuit, cases):
    return list(zip(*outputs(circuit, *zip(*cases, strict=True)), strict=True))


def plus(first, second, p, a):
    (x1, y1), (x2, y2) = first, second
    if (0, 0) in (first, second):
        return x1 + x2, y1 + y2
    if x1 == x2 and (y1 + y2) % p == 0:
        return 0, 0
    rise, run = (3 * x1 * x1 + a, 2 * y1) if x1 == x2 else (y2 - y1, x2 - x1)
    slope = rise * pow(run, -1, p)
    x3 = (slope * slope - x1 - x2) % p
    return x3, (slope * (x1 - x3) - y1) % p


def plus_multiple(point, count, base, p, a):
    for _ in range(count):
        point = plus(point, base, p, a)
    return point


def points_of(p, px, py, a):
    def height(x, y):
        return (y * y - x**3 - a * x) % p

    return [(0, 0), *(xy for xy in product(range(p), repeat=2) if height(*xy) == height(px, py))]


@PRIMES
def test_sums_and_negation(n, p):
    pairs, singles = list(product(range(p), repeat=2)), [(x,) for x in range(p)]
    add, subtract, negate, double = (
        compiled(f"modular.{name}", n=n, modulus=p)
        for name in ("add", "subtract", "negate", "double")
    )
    assert results(add, pairs) == [((x + y) % p, y) for x, y in pairs]
    assert results(subtract, pairs) == [((x - y) % p, y) for x, y in pairs]
    assert results(negate, singles) == [(-x % p,) for x in range(p)]
    assert results(double, singles) == [(2 * x % p,) for x in range(p)]


@PRIMES
def test_products_and_inverses(n, p):
    pairs, units = list(product(range(p), range(1, p))), [(x,) for x in range(1, p)]
    multiply_by = compiled("modular.multiply_by", measure=n % 2 == 1, n=n, modulus=p)
    assert results(multiply_by, pairs) == [(y * x % p, x) for y, x in pairs]
    inverse = compiled("modular.inverse", n=n, modulus=p)
    assert results(inverse, units) == [(x, pow(x, -1, p)) for (x,) in units]


@PRIMES
def test_products_and_powers(n, p):
    pairs, singles = list(product(range(p), repeat=2)), [(x,) for x in range(p)]
    multiply = compiled("modular.multiply", n=n, modulus=p)
    assert results(multiply, pairs) == [(a, b, a * b % p) for a, b in pairs]
    scale = compiled("modular.scale", n=n, factor=p - 1 >> 1, modulus=p, window=2)
    assert results(scale, singles) == [(x * (p - 1 >> 1) % p,) for x in range(p)]
    power = compiled("modular.power", n=n, m=5, base=2, modulus=p, window=2)
    assert outputs(power, range(32))[1] == [pow(2, e, p) for e in range(32)]


@pytest.mark.parametrize("modulus", [1, 2**20, 2**20 - 3, 700_001, 97])
def test_a_product_is_folded_before_it_is_divided(modulus):
    pairs = list(product([0, 1, 96, 123_456, 699_999, 2**20 - 1], repeat=2))
    circuit = compiled("modular.multiply", n=20, modulus=modulus)
    assert results(circuit, pairs) == [(a, b, a * b % modulus) for a, b in pairs]


def test_a_long_power_reduces_once_a_product():
    circuit = compiled("modular.power", n=32, m=7, base=7, modulus=2**32 - 5, window=2)
    assert outputs(circuit, range(128))[1] == [pow(7, e, 2**32 - 5) for e in range(128)]


@pytest.mark.parametrize("name", ["add", "double"])
def test_proofs_at_256_bits(name):
    circuit = compiled(f"modular.{name}", n=256, modulus=SECP256K1)
    assert circuit.verify(prove=True).method == "proved"


@pytest.mark.parametrize(
    ("name", "defines", "named"),
    [
        ("multiply_by", {"modulus": 221}, "modulus=221"),
        ("double", {"modulus": 200}, "modulus=200"),
        ("power", {"m": 12, "base": 13, "modulus": 221}, "base=13"),
    ],
)
def test_a_modulus_that_will_not_do_is_named(name, defines, named):
    with pytest.raises(revc.RevcError, match=named):
        compiled(f"modular.{name}", n=8, **defines)


@pytest.mark.parametrize(("p", "px", "py", "a"), CURVES)
def test_every_point_takes_every_multiple(p, px, py, a):
    curve = {"n": p.bit_length(), "p": p, "px": px, "py": py, "a": a}
    for name, k, more in [("add", 1, {}), ("add_multiple", 2, {"k": 2})]:
        cases = [(i, *xy) for i in range(2**k) for xy in points_of(p, px, py, a)]
        circuit = compiled(f"curves.{name}", measure=k == 1, **curve, **more)
        expected = [(i, *plus_multiple((x, y), i, (px, py), p, a)) for i, x, y in cases]
        assert results(circuit, cases) == expected
        assert circuit.verify().method == "exhaustive"  # points off the curve leave no garbage


@pytest.mark.parametrize(
    ("p", "px", "py", "a", "window"), [(*CURVES[0], 2), (*CURVES[1], 3), (*CURVES[2], 1)]
)
def test_the_double_product(p, px, py, a, window):
    base, other = (px, py), plus_multiple((0, 0), 5, (px, py), p, a)
    points = dict(zip(("px", "py", "qx", "qy"), base + other, strict=True))
    circuit = compiled("curves.double_product", m=3, n=4, p=p, a=a, window=window, **points)
    pairs = list(product(range(8), repeat=2))
    expected = [(e, f, *plus_multiple((0, 0), e + 5 * f, base, p, a)) for e, f in pairs]
    assert results(circuit, pairs) == expected


@pytest.mark.parametrize(
    ("name", "b"),
    [
        ("SECP256K1", 7),
        ("P256", 0x5AC635D8AA3A93E7B3EBBD55769886BC651D06B0CC53B0F63BCE3C3E27D2604B),
    ],
)
def test_the_generators_are_on_their_curves(name, b):
    source = f"""import curves
        function main() -> u256 let c = curves.{name}; return (c[2] ** 2 - c[1] ** 3 - c[3] * c[1]) % c[0] end"""
    assert revc.compile(source).run() == {"result": b}
