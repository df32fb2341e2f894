"""For depth, levels of ANDs that depend on four parities become two."""

import random

import pytest
from fuzzing import try_depth
from generator.tangles import tangle, tangled_program

import revc


def test_tangled_functions_stay_right():
    outcomes = [try_depth(random.Random(seed), tangled_program) for seed in range(8)]
    assert "shallower" in outcomes


@pytest.mark.parametrize("seed", range(6))
def test_any_function_of_four_bits_takes_two_levels(seed):
    circuit = revc.compile(tangle(random.Random(seed), "f"), measure=True, objective="depth")
    assert circuit.cost.toffoli_depth <= 2
    circuit.verify()


def test_an_aes_s_box_takes_one_and_more_for_two_levels_fewer():
    source = "import aes\nfunction twice(x: u8) -> u8 return aes.sbox(aes.sbox(x) ^ x) end"
    circuit = revc.compile(source, measure=True, objective="depth")
    assert (circuit.cost.toffoli, circuit.cost.toffoli_depth) == (2 * 33, 2 * 4)
    assert circuit.verify().method == "exhaustive"
    assert revc.compile(source, measure=True, depth=12).cost.toffoli == 2 * 32
