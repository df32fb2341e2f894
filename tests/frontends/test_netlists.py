import itertools
import json
import pickle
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


def test_submodules_get_their_own_signals(saved):
    design = """
        .model top
        .inputs a b
        .outputs y
        .subckt twice p=a q=t spare=
        .subckt twice p=b q=u
        .subckt nand a=t b=u y=y
        .model twice
        .inputs p spare
        .outputs q t
        .subckt nand a=p b=$true y=t
        .subckt nand a=t b=t y=q
        .model nand
        .inputs a b
        .outputs y
        .names a b $undef t
        110 1
        .names t y
        0 1
        .model unused
        .latch d q
    """
    circuit = revc.compile(saved(design, "nested.blif"))
    assert [circuit.run(a=n & 1, b=n >> 1)["y"] for n in range(4)] == [1, 1, 1, 0]


def nested_models(depth, copies):
    uses = [
        f".model m{i}\n.inputs x0\n.outputs x{copies}\n"
        + "".join(f".subckt m{i + 1} x0=x{k} x{copies}=x{k + 1}\n" for k in range(copies))
        for i in range(depth)
    ]
    return (
        "".join(uses) + f".model m{depth}\n.inputs x0\n.outputs x{copies}\n.names x0 x{copies}\n0 1"
    )


def test_models_nest_deeply_but_do_not_blow_up(saved):
    assert revc.compile(saved(nested_models(1500, 1), "deep.blif")).run(x0=0)["x1"] == 1
    with pytest.raises(revc.RevcError, match="submodules expand to too many gates"):
        revc.compile(saved(nested_models(60, 2), "doubling.blif"))


@pytest.mark.parametrize("end", ["", ".end\n", ".exdc\n.names a y\n0 1\n"])
def test_two_models_do_not_merge(saved, end):
    text = f".model one\n.inputs a\n.outputs y\n.conn a y\n{end}.model two\n.outputs q\n.names q\n"
    assert revc.compile(saved(text, "two.blif")).run(a=1) == {"a": 1, "y": 1}


def test_a_first_model_that_is_not_the_top_gets_a_warning(saved):
    text = ".model part\n.outputs y\n.names y\n.model whole\n.outputs z\n.subckt part y=z\n"
    with pytest.warns(UserWarning, match="part of `whole`"):
        assert revc.compile(saved(text, "order.blif")).run() == {"y": 0}


@pytest.mark.parametrize(
    ("widths", "inputs"), [("2 1 1", {"in0": 1, "in1": 1}), ("3 0 1", {"in0": 5})]
)
def test_the_older_bristol_format(saved, widths, inputs):
    circuit = revc.compile(saved(f"2 5\n{widths}\n\n2 1 0 2 3 AND\n2 1 3 1 4 XOR\n", "old.txt"))
    assert circuit.run(**inputs) == inputs | {"out0": 1}


@pytest.mark.parametrize(
    ("name", "encoding"), [("là", "utf-8"), ("Å", "utf-8"), ("入力", "utf-8"), ("größe", "cp1252")]
)
def test_names_in_binary_aiger(saved, name, encoding):
    data = f"aig 1 1 0 1 0\n3\ni0 {name}\r\no0 y\n".encode(encoding)
    assert revc.compile(saved(data, "names.aig")).run(**{name: 0}) == {name: 0, "y": 1}


OFFSET_BUSES = ".inputs a[5] a[4]\n.outputs y[-1] y[0]\n.conn a[4] y[-1]\n.conn a[5] y[0]\n"


def test_a_bus_need_not_start_at_zero(saved):
    circuit = revc.compile(saved(OFFSET_BUSES, "offset.blif"))
    assert circuit.run(a=1) == circuit.run(**{"a[4]": 1}) == {"a": 1, "y": 1}
    [(values, _)] = circuit.evolve([({"a[5]": 1, "a[4]": 0}, 1)])
    values = pickle.loads(pickle.dumps(values))
    assert (values["y"], values["y[-1]"], values.get("y[0]"), values.get("y[1]")) == (2, 0, 1, None)
    assert list(circuit.registers) == ["a", "y"]
    assert circuit.registers["a[5]"] == circuit.registers["a"][1:]
    for inputs, message in [
        ({"a": 1, "a[4]": 1}, "given too"),
        ({"a[4]": 2}, "does not fit"),
        ({"y[0]": 1}, "is an output"),
    ]:
        with pytest.raises(revc.RevcError, match=message):
            circuit.run(**inputs)


@pytest.mark.parametrize("backend", ["revc", "cirq"])
def test_the_command_takes_a_bus_bit_by_bit(command, saved, backend):
    path = saved(OFFSET_BUSES, "offset.blif")
    output = command("run", path, "a[5]=1", "--json", "--backend", backend)[1]
    assert json.loads(output) == {"a": 2, "y": 2}


def test_a_bus_takes_no_name_from_a_port_and_has_no_gaps(saved):
    text = ".inputs a[1] a[2] b[1] b[3] c[7]\n.outputs a\n.conn a[2] a\n"
    values = revc.compile(saved(text, "clash.blif")).run(**{"a[2]": 1})
    assert values == {"a_": 2, "b[1]": 0, "b[3]": 0, "c[7]": 0, "a": 1}
