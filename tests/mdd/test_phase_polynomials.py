"""Phases by cost functions, which turn parities and build no value."""

import random

import numpy as np
import pytest
from judging import assert_cost_is_cirqs, assert_right_in_cirq, compiled

import revc

EDGES = "[[0, 1], [1, 2], [2, 3], [3, 0], [0, 2]]"
PAIRS = [(0, 1), (1, 2), (2, 3), (3, 0), (0, 2)]


def cut(x, b):
    return sum(b[i] != b[j] for i, j in PAIRS)


COSTS = {
    "phase 7 * x[0] * x[3] - 3 * x[1] * x[2] + x[1] - 2": (
        lambda x, b: 7 * b[0] * b[3] - 3 * b[1] * b[2] + b[1] - 2
    ),
    f"phase sum([x[e[0]] ^ x[e[1]] for e in {EDGES}])": cut,
    f"phase sum([x[e[0]] != x[e[1]] for e in {EDGES}])": cut,
    f"phase sum([(1 - 2 * x[e[0]]) * (1 - 2 * x[e[1]]) for e in {EDGES}])": (
        lambda x, b: 5 - 2 * cut(x, b)
    ),
    f"var t: u3 = 0; for e in {EDGES} do t += x[e[0]] ^ x[e[1]] end; phase t": cut,
    f"var t: u3 = 0; for e in {EDGES} do if x[e[0]] != x[e[1]] then t += 1 fi end; phase t": cut,
    f"var t: i8 = -3; for e in {EDGES} do t -= 6 * x[e[0]] * x[e[1]] end; phase t": (
        lambda x, b: -3 - 6 * sum(b[i] * b[j] for i, j in PAIRS)
    ),
    "var t: i8 = x[0] - x[1]; t = t + x[:2] * x[2:]; t -= 4 * x[3]; phase t": (
        lambda x, b: b[0] - b[1] + x % 4 * (x // 4) - 4 * b[3]
    ),
    "phase (x - 5) ** 2": lambda x, b: (x - 5) ** 2,
    "phase i4(x) * i4(x) - 2 * i4(x)": lambda x, b: (x - 16 * b[3] - 1) ** 2 - 1,
    "phase x ** 3 - x": lambda x, b: x**3 - x,
    "phase (sum([x[i] for i in range(4)]) - 2) ** 2 << 3": lambda x, b: 8 * (sum(b) - 2) ** 2,
    "phase 4 * (x[0] || !x[1] || x[2]) + (x[1] && x[3])": (
        lambda x, b: 4 * (b[0] | 1 - b[1] | b[2]) + b[1] * b[3]
    ),
    "phase x[0] ? x[1:] : -3": lambda x, b: x // 2 if b[0] else -3,
    "phase energy(x)": lambda x, b: x * (3 - x),
    "if x[0] != x[2] then phase 3": lambda x, b: 3 * (b[0] ^ b[2]),
    "if !x[0] then phase x * x": lambda x, b: x * x * (1 - b[0]),
}
BUILT = {
    "phase u3(x * x)": lambda x, b: x * x % 8,
    "phase i4(x + 3)": lambda x, b: (x + 11) % 16 - 8,
    "phase x * x >> 2": lambda x, b: x * x >> 2,
    "phase x ** 4": lambda x, b: x**4,
    "phase (x > 5) * x + abs(x - 9)": lambda x, b: (x > 5) * x + abs(x - 9),
    "var t: u4 = x; t += 3 * x[1]; phase t": lambda x, b: (x + 3 * b[1]) % 16,
    "let t = x * x; x += 1; phase t; x -= 1": None,
}
ENERGY = "function energy(x: u4) -> i9 return x * (3 - x) end\n"


def with_angle(body, angle="0.37"):
    body = (
        body.replace("; x -= 1", f" by {angle}; x -= 1")
        if "; x -=" in body
        else f"{body} by {angle}"
    )
    return f"{ENERGY}procedure main(x: u4) {body} {'fi' * body.startswith('if')} end"


def assert_turns_by(circuit, model, angle=0.37):
    amplitudes = [circuit.evolve([({"x": x}, 1)])[0][1] for x in range(16)]
    values = [model(x, [x >> i & 1 for i in range(4)]) for x in range(16)]
    np.testing.assert_allclose(amplitudes, np.exp(1j * angle * np.array(values)), atol=1e-9)


@pytest.mark.parametrize("body", COSTS)
def test_a_cost_function_takes_no_toffoli_and_no_ancilla(body):
    circuit = revc.compile(with_angle(body))
    assert (circuit.cost.toffoli, circuit.cost.qubits) == (0, 4)
    assert_turns_by(circuit, COSTS[body])


@pytest.mark.parametrize("body", BUILT)
def test_what_is_no_polynomial_of_the_present_bits_is_built(body):
    circuit = revc.compile(with_angle(body))
    assert circuit.cost.toffoli > 0
    assert_turns_by(circuit, BUILT[body] or (lambda x, b: x * x))


@pytest.mark.parametrize(("angle", "eighths"), [("pi / 4", 1), ("pi / 2", 2), ("pi", 4)])
def test_an_exact_angle_stays_exact(angle, eighths):
    circuit = revc.compile(with_angle("phase x[:2] * x[2:] + 1", angle))
    assert circuit.cost.rotations == 0
    assert_turns_by(circuit, lambda x, b: x % 4 * (x // 4) + 1, eighths * np.pi / 4)


@pytest.mark.parametrize("value", ["x[0] == x[1]", "(x[0] ^ x[1]) + 2 * x[2] * x[3] + 3"])
def test_t_gates_on_parities_are_proved(value):
    circuit = revc.compile(f"procedure main(x: u4) phase {value} by pi / 4 end")
    assert (circuit.cost.toffoli, circuit.verify(prove=True).method) == (0, "proved")


def test_a_local_keeps_the_rotations_few():
    source = "procedure main(x: u8) local t: u16 = x * x; phase t by 0.1; delocal t = x * x end"
    assert revc.compile(source).cost.rotations == 16
    assert revc.compile("procedure main(x: u8) phase x * x by 0.1 end").cost.rotations == 8 + 28


def test_turns_of_one_parity_merge():
    source = "procedure main(a, b: bit) phase a ^ b by 0.1; phase a * b by 0.2 end"
    assert revc.compile(source).cost.rotations == 2


def test_a_long_chain_of_sums_is_followed():
    source = """procedure main(x: u24)
        var t: u12 = 0
        for i in range(24) do for j in range(i) do t = t + (x[i] ^ x[j]) end end
        phase t by 0.1
    end"""
    cost = revc.compile(source).cost
    assert (cost.toffoli, cost.qubits, cost.rotations) == (0, 24, 276)


@pytest.mark.parametrize("options", [{}, {"qubits": 4}, {"objective": "depth"}, {"measure": True}])
@pytest.mark.parametrize("inlining", ["all", "none"])
def test_layers_under_conditions_and_backwards(options, inlining):
    source = """procedure layer(x: i3, const gamma) phase x * x - 2 * x by gamma; apply rx(x[0], 1) end
        procedure main(c: bit, x: i3) call layer(x, 0.3); if c then uncall layer(x, pi / 5) fi end"""
    circuit = compiled(source, inlining, **options)
    assert_right_in_cirq(circuit)
    assert_cost_is_cirqs(circuit)


def expression(generator, depth):
    if not depth:
        return generator.choice(["x", "y", "t", "x[0]", "x[2]", "y[1]", "!y[0]", "~x", "3", "-2"])
    left, right = (f"({expression(generator, generator.randrange(depth))})" for _ in "lr")
    forms = [f"{left} {operator} {right}" for operator in "++--**^&|<"]
    forms += [f"{left} << 1", f"{left} >> 1", f"-{left}", f"x[1] ? {left} : {right}"]
    forms += [f"{generator.choice('iu')}{generator.randint(1, 6)}{left}"]
    return generator.choice(forms)


def random_phase(seed):
    generator = random.Random(seed)
    first = expression(generator, 1).replace("t", "5")
    steps = [
        f"t {generator.choice(['+=', '-=', '^=', '='])} {expression(generator, 1).replace('t', 'y')}"
        for _ in range(generator.randrange(3))
    ]
    steps = [generator.choice([step, f"if y[0] then {step} fi"]) for step in steps]
    steps += ["x[0] ^= y[1]"] * (generator.random() < 0.1)
    turn = f"phase {generator.choice(['t', expression(generator, 2), expression(generator, 3)])} by 0.37"
    return f"""procedure main(x: u3, y: i2)
        var t: {generator.choice("iu")}{generator.randint(2, 8)} = {first}
        {"; ".join([*steps, generator.choice([turn, turn, f"if x[0] ^ y[1] then {turn} fi"])])}
    end"""


@pytest.mark.parametrize(
    "seeds", [range(60), pytest.param(range(60, 1500), marks=pytest.mark.slow)]
)
def test_random_polynomials_agree_with_the_interpreter(seeds):
    for seed in seeds:
        assert revc.compile(random_phase(seed)).verify().method == "exhaustive", seed
