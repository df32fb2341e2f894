import pytest
from judging import assert_right_in_cirq, gates_of, with_gates

import revc
from revc.checks.inputs import choose_inputs
from revc.checks.proof import preconditions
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
    assert (wide.method, wide.inputs) == ("sampled", 4096)
    assert wide.skipped > 0
    assert "not a proof" in str(wide)


def test_an_assertion_further_down_is_a_failure():
    circuit = revc.compile("procedure p(a, b: u3)\n a += b\n assert a != 5\nend")
    with pytest.raises(revc.VerificationError, match=r"(?s)<source>:3:2.*assert a != 5"):
        circuit.verify()
    with pytest.raises(revc.VerificationError):
        circuit.run(a=2, b=3)


@pytest.mark.parametrize("width", [4, 32])
def test_skipping_every_input_is_no_pass(width):
    circuit = revc.compile(f"procedure p(a: u{width}) assert a > 9; assert a < 5; a += 1 end")
    with pytest.raises(revc.RevcError, match="nothing was checked: no input meets"):
        circuit.verify()


def chosen(parameters, precondition):
    circuit = revc.compile(f"procedure p({parameters}) assert {precondition} end")
    inputs = choose_inputs(circuit._layout.registers, circuit._program.reference, seed=0)
    return [row for batch in inputs.batches for row in zip(*batch, strict=True)]


@pytest.mark.parametrize(
    ("parameters", "precondition", "holds"),
    [
        ("a, b: u11", "1", lambda a, b: True),
        ("a, b: u32", "a < 1000 && b < 1000", lambda a, b: a < 1000 and b < 1000),
        ("a, b: u256", "a == b + 1", lambda a, b: a == b + 1),
        pytest.param(
            "a, b: u20",
            "a ^ b >> 1 == 0xdecaf",
            lambda a, b: a ^ b >> 1 == 0xDECAF,
            marks=pytest.mark.slow,
        ),
    ],
)
def test_the_sample_is_full_and_varied(parameters, precondition, holds):
    rows = chosen(parameters, precondition)
    assert len(set(rows)) == len(rows) == 4096
    assert all(holds(*row) for row in rows)
    assert all(len(set(column)) > 800 for column in zip(*rows, strict=True))


def test_the_sample_has_the_edges_of_a_precondition():
    bound = 2**255 - 19
    assert {(0,), (bound - 1,)} <= set(chosen("x: u256", f"x < {bound}"))


@pytest.mark.parametrize(
    ("precondition", "count"), [("a == 123456789", 1), ("123456789 <= a < 123457089", 300)]
)
def test_fewer_inputs_than_a_sample_are_all_checked(precondition, count):
    result = revc.compile(f"procedure p(a: u32) assert {precondition}; a += 1 end").verify()
    assert (result.method, result.inputs, result.skipped) == ("exhaustive", count, 2**32 - count)
    assert f"verified on all {count} input" in str(result)


def test_a_fault_behind_a_narrow_precondition_is_found():
    source = "procedure p(a, b: u64) assert a - b == 0xdecafbad; a += 1; assert a % 64 != 7 end"
    with pytest.raises(revc.VerificationError) as caught:
        revc.compile(source).verify()
    a, b = caught.value.inputs.values()
    assert (a - b, a % 64) == (0xDECAFBAD, 6)


def test_it_says_when_the_solver_runs_out_of_time(monkeypatch):
    monkeypatch.setattr(preconditions, "SECONDS", -1)
    with pytest.raises(revc.RevcError, match=r"nothing was checked: .* no input in time"):
        revc.compile("procedure p(a: u32) assert a == 123456789 end").verify()
    result = revc.compile("procedure p(a: u32) assert a < 3 end").verify()
    assert (result.method, result.inputs) == ("sampled", 3)
    assert "no more inputs in time" in str(result)


@pytest.mark.parametrize("prove", [False, True])
def test_a_precondition_covers_the_lets_before_it(prove):
    source = """
        function f(x: u4) -> u4 assert x < 5; return x end
        procedure main(a, b: u4) let t = f(a); assert a < 5; b += t end"""
    assert revc.compile(source).verify(prove=prove).inputs == (256 if prove else 80)


def test_a_long_source_gets_a_smaller_sample_and_says_so(monkeypatch):
    monkeypatch.setattr("revc.checks.verify.MOST_NODES_FOR_FULL_SAMPLE", 10)
    source = "procedure main(a, b: u16) for _ in range(15) do a += b; b ^= a >> 1 end end"
    verdict = revc.compile(source).verify()
    assert (verdict.method, verdict.inputs) == ("sampled", 1024)
    assert "not checked: the rest of the usual sample" in str(verdict)
