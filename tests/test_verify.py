import pytest
from checks import assert_right_in_cirq, gates_of, with_gates

import revc
from revc.circuit.gates import Gate

SMALL = [
    "procedure p(a, b: u3) a += b end",
    "procedure p(a, b: u2, c: u3) c += a * b + (a & b) end",
    "procedure p(a, b: u3) phase a < b || a == 5 end",
    "function f(a: u3) -> u2 return [1, 3, 0, 2, 2, 1, 3][a] + a[0] end",
    "procedure p(a, b: u2, c: u2) let t = a & b; a += b; c -= t ^ a end",
]


@pytest.mark.parametrize("source", SMALL)
@pytest.mark.parametrize("measure", [False, True])
def test_cirq_gives_the_expected_state_vector(source, measure):
    circuit = revc.compile(source, measure=measure)
    assert (circuit.cost.measurements > 0) == measure
    for seed in range(2):
        assert_right_in_cirq(circuit, seed=seed)


def test_a_missing_fix_up_is_caught():
    circuit = revc.compile(SMALL[1], measure=True)
    gates = gates_of(circuit)
    assert with_gates(circuit, gates).verify().method == "exhaustive"
    fix_up = next(i for i, gate in enumerate(gates) if gate[0] == Gate.CZ and gate[4] >= 0)
    with pytest.raises(revc.VerificationError, match="values are right, but its phase is wrong"):
        with_gates(circuit, gates[:fix_up] + gates[fix_up + 1 :]).verify()


def test_a_failure_shows_input_expected_and_actual():
    circuit = revc.compile(SMALL[0])
    with pytest.raises(revc.VerificationError) as caught:
        with_gates(circuit, [*gates_of(circuit), (Gate.CX, 3, 2, -1, -1)]).verify()
    assert "input:    a=0 b=1\n  expected: a=1 b=1\n  actual:   a=5 b=1" in str(caught.value)


def test_the_conditional_of_the_thesis_is_rejected(saved, command):
    path = saved("a b;\nif a < b then\n  a += b;\nelse\n  a += 1;\nfi a > b;\n", "b15.j")
    with pytest.raises(revc.VerificationError) as caught:
        revc.compile(path).verify()
    a, b = caught.value.inputs.values()
    assert ((a + (b if a < b else 1)) % 16 > b) != (a < b)
    status, _, message = command("verify", path)
    assert status == 1
    assert "b15.j:6:4" in message
    assert "fi a > b;" in message


def test_it_says_how_it_checked():
    source = "procedure p(a, b: uint(n)) assert a < b; a += b end"
    narrow, wide = (revc.compile(source, defines={"n": n}).verify() for n in (4, 11))
    assert (narrow.method, narrow.inputs, narrow.skipped) == ("exhaustive", 120, 136)
    assert (wide.method, wide.inputs + wide.skipped) == ("sampled", 4096)
    assert "not a proof" in str(wide)


def test_an_assertion_further_down_is_a_failure():
    circuit = revc.compile("procedure p(a, b: u3)\n a += b\n assert a != 5\nend")
    with pytest.raises(revc.VerificationError, match=r"(?s)<source>:3:2.*assert a != 5"):
        circuit.verify()
    with pytest.raises(revc.VerificationError):
        circuit.run(a=2, b=3)


def test_skipping_every_input_is_no_pass():
    with pytest.raises(revc.RevcError, match="nothing was checked"):
        revc.compile("procedure p(a: u32) assert a == 123456789; a += 1 end").verify()
