"""The compiled simulator must end in the very state that the plain one does."""

import random
import subprocess
import sys

import numpy as np
import pytest
from judging import gates_of, with_gates

import revc
from revc.circuit.block import Block, DeferredBlock, Use
from revc.circuit.flat import Layout
from revc.circuit.gates import Gate
from revc.lanes import Lanes, to_numbers, to_wires
from revc.simulation import simulator, tape
from revc.simulation.outcomes import Outcomes
from revc.simulation.simulator import Simulator

OPERANDS = {
    1: [Gate.X, Gate.Z, Gate.MEASURE],
    2: [Gate.CX, Gate.CZ, Gate.SWAP],
    3: [Gate.CCX, Gate.AND, Gate.UNAND, Gate.UNAND_BY_MEASURING, Gate.CSWAP, Gate.CCZ],
}
SOURCE = """procedure p(a, b: u4, c: u8)
  c += a * b + [9, 3, 0, 12, 7, 1, 15, 4][a[0:3]]
  if c[7] then a <=> b fi
  phase a < b
end"""


@pytest.fixture
def always_compiled(monkeypatch):
    monkeypatch.setattr(simulator, "STEPS_TO_START", 0)
    monkeypatch.setattr(simulator, "STEPS_TO_LOAD", 0)
    monkeypatch.setattr(Simulator, "_steps_asked", 0)


def random_block(chance, wires, depth):
    items = []
    for _ in range(chance.randrange(12)):
        if depth and chance.random() < 0.4:
            width = chance.randint(3, wires)
            inner = random_block(chance, width, depth - 1)
            if chance.random() < 0.3:
                inner = DeferredBlock(inner, inner, lambda block: block.rebuilt(lambda b: b))
            items += [Use(inner, [0, *chance.sample(range(1, wires + 1), width)]) for _ in "ab"]
        else:
            count = chance.choice([1, 2, 3, 3])
            kind, on = chance.choice(OPERANDS[count]), chance.sample(range(1, wires + 1), count)
            measures = kind in (Gate.MEASURE, Gate.UNAND_BY_MEASURING)
            back = 0 if measures else chance.choice([0, 0, 0, 1, 2, 9])
            items.append((kind, *on, *[0] * (3 - count), back))
    return Block(items, True)


def assert_same_state(layout, wires, count, threads=1, **outcomes):
    plain, fast = (Simulator(wires, Lanes.separate(count), **outcomes) for _ in range(2))
    plain.run(layout.rows())
    fast.run_compiled(layout, threads)
    assert (fast.wires, fast.sign, fast.misused) == (plain.wires, plain.sign, plain.misused)


@pytest.mark.parametrize("count", [1, 64, 65, 1000, 4096, 40_001])
@pytest.mark.parametrize("threads", [1, 3])
def test_random_blocks_of_every_gate(count, threads):
    for seed in range(25):
        chance = random.Random(seed)
        top = Use(random_block(chance, 24, 2), [0, *chance.sample(range(1, 27), 24)])
        wires = [chance.getrandbits(count) for _ in range(26)]
        layout = Layout([], 26, top)
        assert_same_state(layout, wires, count, threads, seed=seed, opposite=seed % 2 == 1)


@pytest.mark.parametrize("kind", [Gate.AND, Gate.UNAND])
def test_a_misused_zero_is_seen_in_its_lanes_only(kind):
    layout = Layout([], 3, Use(Block([(kind, 1, 2, 3, 0)], False), range(4)))
    fast = Simulator([0b10101010, 0b11001100, 0b11110000], Lanes.separate(8))
    fast.run_compiled(layout)
    assert fast.misused == (0b11110000 if kind == Gate.AND else 0b01111000)


def test_a_circuit_in_many_segments_and_tapes(monkeypatch):
    monkeypatch.setattr(tape, "SEGMENT", 30)
    monkeypatch.setattr(tape, "MOST_KEPT", 400)
    for seed in range(20):
        chance = random.Random(seed)
        layout = Layout([], 24, Use(random_block(chance, 24, 3), range(25)))
        assert_same_state(layout, [chance.getrandbits(1500) for _ in range(24)], 1500, 2)


@pytest.mark.parametrize("measure", [False, True])
def test_damaged_circuits(measure):
    circuit, chance = revc.compile(SOURCE, measure=measure), random.Random(0)
    gates = gates_of(circuit)
    wires = [chance.getrandbits(300) * (wire < 16) for wire in range(circuit.cost.qubits)]
    assert_same_state(circuit._layout, wires, 300)
    for lost in chance.sample(range(len(gates)), 40):
        damaged = with_gates(circuit, gates[:lost] + gates[lost + 1 :])
        assert_same_state(damaged._layout, wires, 300, seed=lost)


def test_verify_finds_a_missing_fix_up_with_the_kernel(always_compiled, monkeypatch):
    monkeypatch.delattr(Simulator, "run")
    circuit = revc.compile(SOURCE, measure=True)
    assert circuit.verify().method == "exhaustive"
    gates = gates_of(circuit)
    fix_up = next(i for i, gate in enumerate(gates) if gate[0] == Gate.CZ and gate[4] >= 0)
    with pytest.raises(revc.VerificationError, match="its phase is wrong"):
        with_gates(circuit, gates[:fix_up] + gates[fix_up + 1 :]).verify()


@pytest.mark.parametrize("kind", [Gate.H, Gate.S, Gate.TDG])
def test_other_gates_stay_out_of_the_kernel(always_compiled, kind):
    layout = Layout([], 1, Use(Block([(kind, 1, 0, 0, 0)], False), range(2)))
    state = Simulator([1], Lanes.separate(1))
    state.run_circuit(layout)
    half = 0.5**0.5
    wanted = {Gate.H: [half, -half], Gate.S: [1j], Gate.TDG: [half - half * 1j]}[kind]
    assert np.allclose(state.lanes.amplitude, wanted)


def test_a_small_check_does_not_load_numba():
    script = f"import revc, sys; revc.compile({SOURCE!r}).verify(); print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"


def test_outcomes_are_fair_and_can_be_drawn_again():
    outcomes, others = Outcomes(1000, 5, False), Outcomes(1000, 5, True)
    drawn = [outcomes[m] for m in range(5000)]
    assert len({*drawn, Outcomes(1000, 6, False)[0]}) == 5001
    assert all(400 < (x ^ y).bit_count() < 600 for x, y in zip(drawn, [0, *drawn], strict=False))
    assert [outcomes[m] for m in range(5000)] == drawn
    assert {x ^ others[m] for m, x in enumerate(drawn)} == {2**1000 - 1}


@pytest.mark.parametrize("width", [1, 62, 63, 64, 257])
@pytest.mark.parametrize("count", [1, 9, 64])
def test_numbers_to_wires_and_back(width, count):
    chance = random.Random(width)
    numbers = [chance.getrandbits(width) for _ in range(count)]
    wires = to_wires(np.array(numbers, object), width)
    bits = [[number >> bit & 1 for number in numbers] for bit in range(width)]
    assert wires == [sum(x << lane for lane, x in enumerate(row)) for row in bits]
    assert to_numbers(wires, count).tolist() == numbers
