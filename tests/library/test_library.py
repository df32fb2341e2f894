import math
import random
import re
import runpy
from pathlib import Path

import numpy as np
import pytest

import revc
from revc.checks.states import simulate
from revc.lanes import Lanes

DOCS = Path(__file__).parents[2] / "docs"
LARGE_MODULES = ("aes", "ascon", "curves", "keccak", "modular", "sha256")


def compiled(name, measure=True, qubits=None, **defines):
    module, entry = name.split(".")
    return revc.compile(module, entry=entry, defines=defines, measure=measure, qubits=qubits)


def outputs(circuit, *columns):
    """Every register after running the circuit on many inputs at once."""
    count, registers = len(columns[0]), circuit._layout.registers
    inputs = [np.array(list(c), object) for c in (*columns, *[[0] * count] * len(registers))]
    states = simulate(circuit._layout, inputs[: len(registers)], Lanes.separate(count))
    assert not states.columns[-1].any()
    assert (states.lanes.amplitude == 1).all()
    return [
        [r.unpack(int(n)) for n in column]
        for r, column in zip(registers, states.columns, strict=False)
    ]


@pytest.mark.parametrize("n", [1, 2, 5])
def test_the_spelled_out_adders(n):
    top = 2**n - 1
    assert compiled("adders.add", False, n=n).run(a=top, b=1) == {"a": 0, "b": 1}
    assert compiled("adders.add_with_carry", n=n).run(a=top, b=top)["carry"] == 1
    for name in ("add", "add_with_carry", "add_if"):
        assert compiled(f"adders.{name}", False, n=n).verify().method == "exhaustive"
    controlled = compiled("adders.add_if", n=n)
    assert [controlled.run(control=c, a=1, b=top)["a"] for c in (0, 1)] == [1, 0]


@pytest.mark.parametrize("n", [1, 9, 23, 24, 47, 101])
def test_karatsuba(n):
    generator = random.Random(n)
    a, b = ([2**n - 1] + [generator.getrandbits(n) for _ in range(99)] for _ in "ab")
    products = outputs(compiled("karatsuba.multiply", measure=n % 2 == 1, n=n), a, b)[2]
    assert products == [x * y for x, y in zip(a, b, strict=True)]


@pytest.mark.parametrize(("n", "word"), [(1, 32), (9, 3), (23, 4), (40, 16)])
def test_karatsuba_in_linear_space(n, word):
    generator = random.Random(n)
    a, b = ([2**n - 1] + [generator.getrandbits(n) for _ in range(99)] for _ in "ab")
    circuit = compiled("linear_karatsuba.multiply", measure=n % 2 == 1, n=n, word=word)
    assert outputs(circuit, a, b)[2] == [x * y for x, y in zip(a, b, strict=True)]


@pytest.mark.slow
def test_karatsuba_beats_the_bound_of_the_thesis_and_schoolbook():
    assert compiled("karatsuba.multiply", False, n=256).cost.toffoli < 42 * 256**1.585
    assert compiled("karatsuba.multiply", n=1024).cost.toffoli < 1024**2 + 4 * 1024 + 3


@pytest.mark.parametrize(
    ("name", "n", "factor"),
    [
        ("karatsuba.multiply", 256, 1.4),
        ("cordic.sincos", 64, 2.5),
    ],
)
@pytest.mark.slow
def test_half_of_bennetts_qubits(name, n, factor):
    module, entry = name.split(".")
    bennett = revc.compile(module, entry=entry, defines={"n": n}, planner="bennett").cost
    halved = compiled(name, False, bennett.qubits // 2, n=n)
    assert halved.cost.toffoli < factor * bennett.toffoli
    assert halved.verify().method == "sampled"


@pytest.mark.parametrize("n", [3, 5, 8, 12, 16])
def test_cordic_on_every_angle(n):
    one = 2 ** (n - 2)
    angles = range(-round(math.pi / 2 * one), round(math.pi / 2 * one) + 1)
    _, sines, cosines = outputs(compiled("cordic.sincos", n=n), [a % 2**n for a in angles])
    for angle, sine, cosine in zip(angles, sines, cosines, strict=True):
        assert abs(sine - math.sin(angle / one) * one) <= 2
        assert abs(cosine - math.cos(angle / one) * one) <= 2


@pytest.mark.parametrize("n", [1, 2, 5])
def test_division(n):
    x, divisor = zip(*((a, b) for a in range(2**n) for b in range(2**n)), strict=True)
    rest, _, quotient = outputs(compiled("division.divide", n=n), x, divisor)
    expected = [divmod(a, b) if b else (2**n - 1, a) for a, b in zip(x, divisor, strict=True)]
    assert list(zip(quotient, rest, strict=True)) == expected


@pytest.mark.parametrize("n", [1, 2, 3, 7, 8, 11])
def test_functions_of_one_integer(n):
    def gray(x):
        return x ^ x >> 1

    every = range(2**n)
    assert outputs(compiled("integers.sqrt", n=n), every)[1] == list(map(math.isqrt, every))
    assert outputs(compiled("integers.popcount", n=n), every)[1] == [x.bit_count() for x in every]
    assert outputs(compiled("gray.encode", n=n), every)[0] == list(map(gray, every))
    following = outputs(compiled("gray.increment", n=n), list(map(gray, every)))[0]
    assert following == [gray((x + 1) % 2**n) for x in every]
    first_zeros = outputs(compiled("gray.first_zero", n=n), every)[1]
    assert first_zeros == [gray((x ^ x + 1).bit_length() - 1) for x in every]


def test_popcount_takes_the_fewest_ands():
    assert compiled("integers.popcount", n=27).cost.toffoli <= 27 - (27).bit_count()


@pytest.mark.parametrize(("n", "modulus"), [(1, 2), (4, 15), (5, 32), (6, 37)])
def test_modular_arithmetic(n, modulus):
    x, y = zip(*((a, b) for a in range(modulus) for b in range(modulus)), strict=True)
    pairs = list(zip(x, y, strict=True))
    sizes = {"n": n, "modulus": modulus}
    assert outputs(compiled("modular.add", **sizes), x, y)[0] == [
        (a + b) % modulus for a, b in pairs
    ]
    assert outputs(compiled("modular.multiply", **sizes), x, y)[2] == [
        a * b % modulus for a, b in pairs
    ]
    assert outputs(compiled("modular.scale", factor=7, **sizes), x)[0] == [
        a * 7 % modulus for a in x
    ]
    powers = outputs(compiled("modular.power", base=7, m=9, window=2, **sizes), range(512))[1]
    assert powers == [pow(7, e, modulus) for e in range(512)]


@pytest.mark.slow
def test_modular_exponentiation_at_32_bits():
    modulus, exponents = 4294967291, [0, 1, 2**32 - 1, 0x9E3779B9]
    circuit = compiled("modular.power", n=32, m=32, base=7, modulus=modulus)
    assert circuit.cost.toffoli <= 30_000
    assert outputs(circuit, exponents)[1] == [pow(7, e, modulus) for e in exponents]


def test_the_aes_sbox_is_the_inverse_and_then_the_affine_map():
    powers = [1]
    for _ in range(254):
        powers.append(powers[-1] ^ (powers[-1] << 1 ^ 0x11B * (powers[-1] >> 7)))
    inverse = {0: 0} | {x: powers[-i] for i, x in enumerate(powers)}
    expected = [0x63] * 256
    for x in range(256):
        for turn in range(5):
            expected[x] ^= inverse[x] * 257 >> 8 - turn & 255
    circuit = compiled("aes.sbox")
    assert outputs(circuit, range(256))[1] == expected
    assert circuit.cost.toffoli == 32


def test_aes_gives_the_ciphertexts_of_fips_197():
    circuit = compiled("aes.encrypt")
    for key, block, ciphertext in [
        (
            "000102030405060708090a0b0c0d0e0f",
            "00112233445566778899aabbccddeeff",
            "69c4e0d86a7b0430d8cdb78070b4c55a",
        ),
        (
            "2b7e151628aed2a6abf7158809cf4f3c",
            "3243f6a8885a308d313198a2e0370734",
            "3925841d02dc09fbdc118597196a0b32",
        ),
    ]:
        result = circuit.run(key=list(bytes.fromhex(key)), block=list(bytes.fromhex(block)))[
            "result"
        ]
        assert bytes(result).hex() == ciphertext


@pytest.mark.parametrize(
    "path",
    [
        pytest.param(path, id=path.stem, marks=[pytest.mark.slow] * (path.stem in LARGE_MODULES))
        for path in sorted(DOCS.parent.glob("stdlib/*.rev"))
    ],
)
def test_the_library_page_is_up_to_date(path):
    section = runpy.run_path(DOCS / "generate_library.py")["section"](path)
    page = (DOCS / "library.md").read_text()
    assert section in re.split(r"(?=\n## )", page), "run docs/generate_library.py"
