"""Circuits in Qiskit, kickmix and Cirq, and sources in notebooks and editors."""

import json
import random
import re
import subprocess
import sys
from pathlib import Path

import cirq
import kickmix
import numpy as np
import pytest
from circuit.test_angles import MIXED
from generator import generate
from judging import superposition
from pygments.token import Keyword
from qiskit.quantum_info import Statevector

import revc
from revc.frontends.rev.highlighting import KEYWORDS, RevLexer

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("options", [{}, {"qubits": "min"}])
def test_qiskit_has_the_same_state(options):
    circuit = revc.compile(MIXED, **options)
    made, (before, after) = circuit.to_qiskit(), superposition(circuit)
    assert [register.name for register in made.qregs][:3] == ["c", "d", "x"]
    assert made.num_ancillas == len(circuit.ancillas) == circuit.cost.qubits - 4
    np.testing.assert_allclose(Statevector(before).evolve(made).data, after, atol=1e-9)


def test_qiskit_gets_the_fix_ups():
    circuit = revc.compile("procedure main(m, b: u4) m += b end", measure=True)
    counts = circuit.to_qiskit().count_ops()
    assert (counts["ccx"], counts["measure"], counts["if_else"]) == (3, 2, 2)


@pytest.mark.parametrize("seed", range(40))
def test_kickmix_agrees_on_values_and_phase(seed):
    generator = random.Random(seed)
    source = (
        generate(generator, total=True).source
        if seed
        else "procedure main(x: u3) phase x by 0.3 end"
    )
    circuit = revc.compile(source, measure=True)
    copy, simulator = kickmix.Circuit(circuit.export("kickmix")), kickmix.Simulator(64)
    registers = {register.name: register for register in circuit._layout.registers}
    shots = [
        {name: 0 if r.out else generator.getrandbits(r.size) for name, r in registers.items()}
        for _ in range(8)
    ]
    for shot, given in enumerate(shots):
        for name, number in given.items():
            simulator.write_within_shot(copy.register_data[name], shot, number)
    simulator.do(copy)
    for shot, given in enumerate(shots):
        [(values, amplitude)] = circuit.evolve(
            [({n: registers[n].unpack(x) for n, x in given.items()}, 1)]
        )
        for name, wires in copy.register_data.items():
            wanted = registers[name].pack(values[name]) if name in registers else 0
            assert simulator.read_within_shot(wires, shot, out=int) == wanted
        assert np.exp(1j * np.pi * float(simulator.read_shot_phase(shot))) == pytest.approx(
            amplitude
        )


def test_a_measuring_circuit_can_be_used_twice_in_cirq():
    adder = revc.compile("procedure main(a, b: u3) a += b end", measure=True)
    a, b = adder.registers.values()
    twice = (
        cirq.Circuit(cirq.X.on_each(b[:2]))
        + adder.to_cirq(keys="first")
        + adder.to_cirq(keys="second")
    )
    result = cirq.Simulator(seed=0).run(twice + cirq.measure(*a[::-1], key="a"), repetitions=3)
    assert result.histogram(key="a") == {6: 3}
    assert adder.ancillas == adder.qubits[6:] != []


@pytest.mark.parametrize("name", ["qiskit", "qualtran"])
def test_a_missing_extra_names_its_install_command(monkeypatch, name):
    monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(revc.RevcError, match=rf"pip install '\.\[{name}\]'"):
        getattr(revc.compile("procedure main(a: bit) a ^= 1 end"), f"to_{name}")()


def test_no_extra_is_loaded_for_a_cost():
    code = "import sys, revc.cli; revc.cli.main(['cost', 'aes', '--entry', 'sbox']); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout
    assert "revc.api" in loaded.split()
    assert not {"qiskit", "qualtran", "IPython", "pygments", "pygridsynth", "sympy"} & set(
        loaded.split()
    )


def test_the_notebook_runs(capsys):
    from IPython.core.interactiveshell import InteractiveShell

    shell = InteractiveShell(enable_tip=False)
    cells = json.loads((ROOT / "examples/notebook.ipynb").read_text())["cells"]
    results = [shell.run_cell(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    assert results[-1].result == ([({"a": 5, "b": 7}, -1)], "exhaustive")
    assert not shell.run_cell("%%rev\nprocedure main(a: u3)\n  a += b\nend").success
    assert "2:8: error:" in capsys.readouterr().err


def test_the_lexer_knows_the_grammar_and_loses_nothing():
    grammar = (ROOT / "revc/frontends/rev/rev.lark").read_text()
    assert set(re.findall(r'"([a-z]+)"', grammar)) == set(KEYWORDS)
    text = (ROOT / "stdlib/modular.rev").read_text()
    tokens = list(RevLexer().get_tokens(text))
    assert "".join(value for _, value in tokens) == text
    assert {(Keyword, "delocal"), (Keyword.Type, "uint")} <= set(tokens)


def test_check_reports_each_routine(command, tmp_path):
    (path := tmp_path / "three.rev").write_text(
        "procedure one(a: u4) a += b end\n"
        "procedure two(a: uint(n)) a += 1 end\nprocedure three(a: u4)\n  a = a & 3\nend\n"
    )
    status, output, *_ = command("check", path, "--json")
    found = [(d["severity"], d["line"], d["column"]) for d in json.loads(output)]
    assert (status, found) == (1, [("error", 1, 27), ("note", 2, 23), ("error", 4, 3)])
    assert len(json.loads(command("check", path, "--json", "-D", "n=3")[1])) == 2
    assert command("check", path, "--entry", "two", "-D", "n=3", "--json")[:2] == (0, "[]\n")
    assert command("check", path, "-D", "typo=3")[0] == 2
    path.write_text("procedure main(")
    assert json.loads(command("check", path, "--json")[1])[0]["message"].startswith("unexpected")
