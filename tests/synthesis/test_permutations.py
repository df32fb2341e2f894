"""Tables in place: any permutation verifies, and well-known ones cost what they do by hand."""

import random

import pytest

import revc

CHI = [(x ^ ~(x * 33 >> 1) & x * 33 >> 2) & 31 for x in range(32)]
DISGUISED = [(y := CHI[x ^ x >> 1]) ^ y << 2 & 31 ^ 9 for x in range(32)]
GIFT = [1, 10, 4, 12, 6, 15, 3, 9, 2, 13, 11, 7, 5, 0, 8, 14]


def program(table, body="call step(x)", more=""):
    x = f"x: uint({len(table).bit_length() - 1})"
    step = f"procedure step({x}) x = TABLE[x] end"
    return f"const TABLE = {table}\n{step}\nprocedure main({x}{more}) {body} end"


def shuffled(width):
    return random.Random(width).sample(range(1 << width), 1 << width)


@pytest.mark.parametrize("measure", [False, True])
@pytest.mark.parametrize("width", range(1, 9))
def test_a_random_permutation_verifies(width, measure):
    revc.compile(program(shuffled(width)), measure=measure).verify()


@pytest.mark.parametrize("qubits", [None, "min"])
@pytest.mark.parametrize("table", [*map(shuffled, range(1, 6)), DISGUISED, GIFT])
def test_a_permutation_is_undone_under_a_condition(table, qubits):
    source = program(table, "if c then uncall step(x) fi", ", c, idle: bit")
    circuit = revc.compile(source, qubits=qubits, measure=True)
    circuit.verify()
    assert qubits is None or circuit.cost.qubits == len(table).bit_length() + 1


@pytest.mark.parametrize("body", ["call step(x)", "uncall step(x)"])
@pytest.mark.parametrize(
    ("table", "measure", "qubits", "toffoli"),
    [(GIFT, False, 4, 4), (CHI, False, 5, 7), (DISGUISED, False, 5, 7), (DISGUISED, True, 6, 6)],
)
def test_a_known_box_costs_what_it_does_by_hand(table, measure, qubits, toffoli, body):
    circuit = revc.compile(program(table, body), measure=measure, qubits=qubits)
    circuit.verify()
    assert circuit.cost.toffoli == toffoli


@pytest.mark.parametrize("measure", [False, True])
def test_a_function_that_undoes_itself_is_as_cheap_backwards(measure):
    costs = []
    for body in ("call step(x)", "uncall step(x)", "if c then uncall step(x) fi"):
        step = "import aes\nprocedure step(x: u8) x = aes.sbox(x) end"
        circuit = revc.compile(f"{step}\nprocedure main(x: u8, c: bit) {body} end", measure=measure)
        circuit.verify()
        costs.append(circuit.cost.toffoli)
    assert costs[0] == costs[1]


@pytest.mark.parametrize("qubits", [None, "min"])
def test_an_operand_picks_the_permutation_and_is_also_a_control(qubits):
    generator = random.Random(0)
    table = [y for _ in range(4) for y in generator.sample(range(8), 8)]
    main = "procedure main(x: u3, y: u2, c: bit) if c && y[0] then x = TABLE[concat([x, y])] fi end"
    revc.compile(f"const TABLE = {table}\n{main}", qubits=qubits).verify()
