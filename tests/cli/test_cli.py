import json

import pytest

ADD = "procedure add(a, b: uint(n)) a += b end"


def test_cost_describes_what_compile_writes(command, saved):
    arguments = [saved(ADD), "-D", "n=6", "--measure"]
    _, qasm, _ = command("compile", *arguments)
    cost = json.loads(command("cost", *arguments, "--json")[1])
    assert (cost["toffoli"], cost["measurements"]) == (qasm.count("ccx"), qasm.count("= measure"))
    assert command("compile", *arguments)[1] == qasm


@pytest.mark.parametrize("backend", ["revc", "cirq"])
@pytest.mark.parametrize("options", [[], ["--measure"]])
def test_run(command, saved, backend, options):
    path = saved("procedure p(a: i4, w: u2[2]) a -= w[0] + w[1] end")
    result = command("run", path, "a=-0x3", *options, "--backend", backend, "w=[1, 2]", "--json")
    assert result == (0, '{"a": -6, "w": [1, 2]}\n', "")


def test_cirq_refuses_at_once_what_it_cannot_hold(command):
    status, _, message = command(
        "run", "sha256", "--entry", "round", "--measure", "--backend", "cirq"
    )
    assert status == 1
    assert "382 qubits" in message


def test_a_failed_compile_leaves_the_output_alone(command, saved):
    output = saved("precious", "out.qasm")
    assert command("compile", saved("procedure p(a: u2) a += a end"), "-o", output)[0] == 1
    assert output.read_text() == "precious"
    assert command("compile", saved(ADD), "-D", "n=2", "-o", output) == (0, "", "")
    assert output.read_text().startswith("OPENQASM 3.0;")
    assert sorted(path.name for path in output.parent.iterdir()) == ["out.qasm", "program.rev"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["cost", "sha265"], "did you mean `sha256`?"),
        (["cost", "sha256"], "choose one with `--entry`"),
        (["cost", "sha256", "--entry", "rund"], "did you mean `round`?"),
        (["cost", "sha256", "--entry", "round", "-D", "n=3"], "no constant or width `n`"),
        (["cost", "sha256", "--entry", "round", "--width", "3"], "is for `.j` files"),
        (["cost", "sha256", "-D", "n"], "NAME=VALUE"),
        (["cost", "sha256", "--limit", "speed=3"], "there is no limit `speed`"),
        (["run", "sha256", "--entry", "round", "z=1"], "no register `z`"),
        (["run", "sha256", "--entry", "round", "a=-1"], "does not fit `a`"),
        (["run", "sha256", "--entry", "round", "a=1.5"], "`a` of type u32 takes whole numbers"),
        (["run", "sha256", "--entry", "round", "a=1+"], "is not a value for `a`"),
        (["run", "sha256", "--entry", "round", "a=[1]"], "takes whole numbers"),
        (["run", "sha256", "--entry", "rounds", "s=[1,2]"], "give a list of 8"),
        (["frobnicate"], "invalid choice"),
        ([], "name a command"),
    ],
)
def test_wrong_usage_exits_with_2(command, words, message):
    status, output, error = command(*words)
    assert (status, output) == (2, "")
    assert message in error


def test_values_may_be_constant_expressions(command):
    words = "run", "modular", "--entry", "add", "-D", "n=2*4", "-D", "modulus=2**8-5"
    assert command(*words, "x=2**7", "y=200")[1] == "x=77 y=200\n"
    code, _, error = command(*words, "x=sqrt(2)")
    assert code != 0
    assert "`x` of type u8 takes whole numbers" in error
