"""Calls may nest as deeply as the limit says, whatever is done with the circuit."""

import cirq
import pytest

import revc

LEVELS = {
    "calls": "procedure p{0}(a, b: u2) call p{1}(b, a); a ^= b end",
    "blocks": """procedure p{0}(a, b: u2)
      for _ in range(1) do if 1 then uncall p{1}(b, a) fi end; a ^= b
    end""",
}


def chain(depth, kind="calls"):
    levels = [LEVELS[kind].format(i, i - 1) for i in range(1, depth)]
    main = f"procedure main(a, b: u2) call p{depth - 1}(a, b) end"
    return "\n".join(["procedure p0(a, b: u2) a += b end", *levels, main])


def expected(depth, a, b):
    if depth % 2 == 0:
        a, b = b, a
    a = (a + b) % 4
    for _ in range(1, depth):
        a, b = b ^ a, a
    return {"a": a, "b": b}


@pytest.mark.parametrize("routines", [False, True])
def test_in_python(routines, tmp_path):
    circuit = revc.compile(chain(500), routines=routines)
    assert circuit.run(a=1, b=2) == expected(500, 1, 2)
    assert circuit.verify().inputs == 16
    circuit.write(tmp_path / "deep.qasm")
    assert (tmp_path / "deep.qasm").read_text() == circuit.export()
    gate = circuit.to_gate()
    assert gate == circuit.to_gate()
    assert len(cirq.decompose_once(gate(*circuit.qubits))) == circuit.cost.gates


@pytest.mark.slow
@pytest.mark.parametrize("options", [[], ["--routines"]])
@pytest.mark.parametrize("kind", LEVELS)
@pytest.mark.parametrize(
    "words",
    ["compile", "cost --by procedure", "run", "verify --prove", "pareto", "draw", "report"],
)
def test_in_every_command(command, saved, words, kind, options):
    status, output, _ = command(*words.split(), saved(chain(500, kind)), *options)
    assert (status, bool(output)) == (0, True)


def test_one_level_more_is_refused():
    with pytest.raises(revc.RevcError, match="the nesting limit is 500"):
        revc.compile(chain(501))
