import itertools
import json
import random
from pathlib import Path

import pytest

import revc

FOLDER = Path(__file__).with_name("netlists")
SAMPLES = sorted(FOLDER.iterdir())
BINARY_AIGER = b"aig 10 3 0 2 7\n18\n21\n" + bytes([4, 2, 5, 2, 1, 2, 2, 6, 3, 6, 1, 2, 5, 6])


def assert_is_a_one_and_full_adder(circuit):
    for bits in itertools.product((0, 1), repeat=3):
        names = [register.name for register in circuit._layout.registers if not register.out]
        inputs = (
            dict(zip(names, bits, strict=True))
            if len(names) == 3
            else {"i": int("".join(map(str, bits)), 2)}
        )
        outputs = [value for name, value in circuit.run(**inputs).items() if name not in inputs]
        assert sum(value << i for i, value in enumerate(outputs)) == sum(bits)
    assert circuit.cost.toffoli == 1
    assert circuit.verify().inputs == 8


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_every_format(path):
    assert_is_a_one_and_full_adder(revc.compile(path, measure=True))


def test_binary_aiger(saved):
    assert_is_a_one_and_full_adder(revc.compile(saved(BINARY_AIGER, "adder.aig"), measure=True))


def random_bench(generator, gates):
    signals = [f"x[{i}]" for i in range(6)]
    lines = [f"INPUT({name})" for name in signals]
    for number in range(gates):
        kind = generator.choice(["AND", "OR", "NAND", "NOR", "XOR", "XNOR", "XOR", "NOT", "LUT"])
        inputs = generator.choices(signals[-9:], k=1 if kind == "NOT" else generator.randint(1, 4))
        table = f" {generator.getrandbits(2 ** len(inputs)):#x} " * (kind == "LUT")
        lines.append(f"g{number} = {kind}{table}({', '.join(inputs)})")
        signals.append(f"g{number}")
    lines += [f"OUTPUT({name})" for name in [signals[-1], *generator.choices(signals, k=3)]]
    generator.shuffle(lines)
    return "\n".join(lines)


@pytest.mark.parametrize("seed", range(40))
def test_random_netlists_match_their_direct_evaluation(saved, seed):
    path = saved(random_bench(random.Random(seed), 30), "random.bench")
    budget = {"qubits": "min", "planner": "incremental"} if seed % 4 == 0 else {}
    assert revc.compile(path, measure=seed % 3 == 0, **budget).verify().inputs == 64


@pytest.mark.parametrize("game", ["reversible", "spooky"])
def test_pebble_plays_on_the_files_own_gates(command, game):
    answer = json.loads(command("pebble", FOLDER / "adder.bench", "--game", game, "--json")[1])
    board = {}
    for move, node in answer["moves"]:
        board[node] = move
        assert sum(last in ("pebble", "unghost") for last in board.values()) <= answer["pebbles"]
    assert len(board) == 9
    assert {node for node, last in board.items() if last != "unpebble"} == {"sum", "carry"}
    assert (answer["ghosts"] > 0) == (game == "spooky")


def test_outputs_that_only_name_a_gate_are_no_nodes(command):
    answer = json.loads(command("pebble", FOLDER / "adder_lut.bench", "--json")[1])
    assert {node for _, node in answer["moves"]} == {"odd", "few", "even"}


def test_pebble_says_when_it_is_impossible(command):
    status, _, message = command("pebble", FOLDER / "adder.bench", "--pebbles", 4)
    assert status == 1
    assert "proved impossible; the smallest budget that did work is 6" in message
