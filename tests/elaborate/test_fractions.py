"""Run-time integers beside fractions, and the library's fixed-point and quantum routines."""

import math
import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from library.test_library import outputs

import revc

MODELS = {
    "floor(x * 0.3)": lambda x, y: math.floor(x * Fraction(3, 10)),
    "ceil(x / 3.0)": lambda x, y: math.ceil(Fraction(x, 3)),
    "round(-x * 2.5 + y / 0.7 - 0.25)": lambda x, y: math.floor(
        Fraction(-10 * x + 1, 4) + Fraction(10 * y, 7)
    ),
    "round(x / 2 * 0.5)": lambda x, y: math.floor(Fraction(x // 2 + 1, 2)),
    "floor((x + 0.5) * (y - 0.5) / -2.0)": lambda x, y: math.floor(
        Fraction((2 * x + 1) * (2 * y - 1), -8)
    ),
    "x < 2.5": lambda x, y: x <= 2,
    "x >= -2.5": lambda x, y: x >= -2,
    "x == 2.5": lambda x, y: 0,
    "0.5 < x * 1.5 <= y": lambda x, y: 1 < 3 * x <= 2 * y,
    "x / 2.0 == 1": lambda x, y: x // 2 == 1,
}


@pytest.mark.filterwarnings("ignore:.*rounds down")
@pytest.mark.parametrize("expression", MODELS)
def test_fractions_are_exact(expression):
    circuit = revc.compile(f"function f(x: i4, y: u3) -> i8 return {expression} end")
    xs, ys = zip(*[(x, y) for x in range(-8, 8) for y in range(8)], strict=True)
    assert outputs(circuit, [x % 16 for x in xs], ys)[2] == list(map(MODELS[expression], xs, ys))
    assert circuit.verify(prove=True).method == "proved"
    assert circuit.verify().method == "exhaustive"


def test_fractions_under_a_condition_and_backwards():
    source = """procedure step(x: u4, y: u3) if y > 1.5 then x += round(y * 1.25) fi end
        procedure main(c: bit, x: u4, y: u3) if c then uncall step(x, y) fi end"""
    circuit = revc.compile(source, qubits="min", measure=True)
    assert circuit.run(c=1, x=9, y=6)["x"] == 1
    assert circuit.verify().method == "exhaustive"


def worst_error(entry, n, model, operands=1, **defines):
    """In units of the last place."""
    limit, generator = 2 ** (n - 3 + operands), random.Random(n)
    edges = [1 - limit, limit - 1, 0, -1] + [-limit] * (operands == 1)
    columns = [
        edges + [generator.randrange(-limit, limit) for _ in range(500)] for _ in range(operands)
    ]
    columns[0][:2] = [x // operands for x in columns[0][:2]]
    circuit = revc.compile("fixed", entry=entry, defines={"n": n, **defines}, measure=True)
    got = outputs(circuit, *[[x % 2**n for x in column] for column in columns])[-1]
    unit = 2 ** (n - 1)
    return max(
        abs(y - unit * model(*[x / unit for x in xs])) for y, *xs in zip(got, *columns, strict=True)
    )


@pytest.mark.parametrize("n", [9, 16, 32])
def test_fixed_point_errors_are_as_stated(n):
    cubic, odd = [0.1, -1, 0.5, 0.75], [1, -1 / 6, 1 / 120]
    assert worst_error("multiply", n, lambda a, b: a * b, 2) <= n + 1
    assert worst_error(
        "polynomial", n, np.polynomial.Polynomial(cubic), coefficients=cubic
    ) <= 4 * (n + 4)
    sine = np.polynomial.Polynomial(odd)
    assert worst_error("odd_polynomial", n, lambda x: x * sine(x * x), coefficients=odd) <= 3 * (
        n + 4
    )
    assert worst_error("arcsine", n, math.asin) <= 5e-8 * 2 ** (n - 1) + 5 * (n + 4)


def test_truncation_pays():
    options = {"defines": {"n": 32}, "measure": True}
    product = revc.compile("fixed", entry="multiply", **options).cost
    arcsine = revc.compile("fixed", entry="arcsine", qubits=240, planner="eager", **options).cost
    full = revc.compile("function f(a, b: i32) -> i32 return a * b >> 31 end", measure=True).cost
    assert product.toffoli < 0.55 * full.toffoli
    assert arcsine.toffoli < 3 * 1150


def test_a_gradient_turns_by_a_register():
    source = """import gradient
        procedure main(target: bit, angle: u4)
          local state: u4 = 0
          call gradient.prepare(state)
          call gradient.ry(target, angle, state)
          call gradient.turn(angle, state)
          uncall gradient.prepare(state)
          delocal state = 0
        end"""
    circuit, half = revc.compile(source), 2 * np.pi * 3 / 16
    state = {
        values["target"]: amplitude for values, amplitude in circuit.evolve([({"angle": 3}, 1)])
    }
    np.testing.assert_allclose(
        [state[0], state[1]], np.exp(1j * half) * np.array([np.cos(half), np.sin(half)])
    )
    assert circuit.verify().method == "exhaustive"


@pytest.mark.parametrize("weights", [[1], [5, 0, 0.5, 9, 1, 1], [1] * 8, [9, 9, 9, 9, 9, 9, 9, 0]])
def test_alias_sampling_gives_the_weights(weights):
    circuit = revc.compile("alias", defines={"k": 3, "m": 5, "weights": weights}, measure=True)
    chances = Counter()
    for values, amplitude in circuit.evolve([({}, 1)]):
        chances[values["index"]] += abs(amplitude) ** 2
    for index, weight in enumerate([*weights, *[0] * (8 - len(weights))]):
        assert chances[index] == pytest.approx(weight / sum(weights), abs=2**-8)
    circuit.verify()
