import pytest
from judging import gates_of, with_gates

import revc
from revc.circuit.gates import Gate
from revc.synthesis.multiplying import sums

ADD = "procedure p(a, b: u64) a += b end"


@pytest.mark.parametrize("measure", [False, True])
@pytest.mark.parametrize(
    ("source", "options"),
    [
        (ADD, {}),
        ("sha256", {"entry": "round"}),
        ("sha256", {"entry": "round", "qubits": 320}),
        ("modular", {"entry": "add", "defines": {"n": 32, "modulus": 2**32 - 5}}),
        ("function f(a, b: i32) -> u32 return a > b ? a - b : b - a end", {}),
    ],
)
def test_proved(source, options, measure):
    assert revc.compile(source, measure=measure, **options).verify(prove=True).method == "proved"


def test_an_assertion_that_fails_on_one_input_alone(command, saved):
    path = saved("procedure p(a: u32)\n  a += 0x1234\n  assert u32(a * 3) != 0xdeadbeef\nend")
    assert command("verify", path)[0] == 0
    status, _, message = command("verify", path, "--prove")
    assert status == 1
    assert f"a={(0xDEADBEEF * pow(3, -1, 2**32) - 0x1234) % 2**32}" in message
    assert "program.rev:3:3" in message


def test_an_ancilla_freed_dirty_on_one_input_alone():
    source = "procedure p(a, b: u32) local t: bit = a == 77777777; b += t; delocal t = 0 end"
    with pytest.raises(revc.VerificationError) as caught:
        revc.compile(source).verify(prove=True)
    assert caught.value.inputs["a"] == 77777777


def test_a_missing_fix_up_in_a_wide_adder():
    circuit = revc.compile(ADD, measure=True)
    gates = gates_of(circuit)
    del gates[next(i for i, gate in enumerate(gates) if gate[0] == Gate.CZ)]
    with pytest.raises(revc.VerificationError, match="phase is wrong"):
        with_gates(circuit, gates).verify(prove=True)


def test_a_blocks_claim_is_not_trusted(monkeypatch):
    def faulty(b, operation, target, zeros):
        add_terms(b, operation, target, zeros)
        b.gate(Gate.CCX, *target[:2], target[-1])

    add_terms = sums.add_terms
    monkeypatch.setattr(sums, "add_terms", faulty)
    with pytest.raises(revc.VerificationError, match="differs from the source"):
        revc.compile(ADD).verify(prove=True)


def test_unknown_is_not_called_proved():
    product = revc.compile("function f(a, b: u24) -> u48 return a * b end")
    with pytest.raises(revc.RevcError, match=r"unknown: .* the time ran out"):
        product.verify(prove=True, time_limit=0.5)
    with pytest.raises(revc.RevcError, match=r"unknown: .* `apply h`"):
        revc.compile("procedure p(a: bit) apply h(a) end").verify(prove=True)


def test_impossible_preconditions_prove_nothing():
    with pytest.raises(revc.RevcError, match="nothing was proved"):
        revc.compile("procedure p(a: u20) assert a > 9; assert a < 5; a += 1 end").verify(
            prove=True
        )
