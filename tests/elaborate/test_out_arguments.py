"""The argument of an `out` parameter is known to be zero."""

import pytest

import revc

CALLEES = """procedure product(a, b: u4, out y: u8) y += a * b end
    procedure both(a: u4, out y: u4[2]) y[0] += a; y[1] += a * a end
    procedure idle(a: u4, out y: u8) a += y end"""


def compiled(body, **options):
    return revc.compile(
        f"{CALLEES}\nprocedure main(a, b: u4, y: u8, w: u4[2]) {body} end", **options
    )


@pytest.mark.parametrize("options", [{}, {"routines": True}, {"measure": True}])
@pytest.mark.parametrize(
    ("before", "zero", "call"),
    [
        ("", "y == 0", "product(a, b, y)"),
        ("y -= b;", "y == 0", "product(a, b, y)"),
        ("", "w[0] == 0 && w[1] == 0", "both(a, w)"),
        ("", "w[1] == 0 && y[4:] == 0", "product(a, b, concat(w[1], y[4:]))"),
    ],
)
def test_it_needs_no_assertion(before, zero, call, options):
    bare = compiled(f"{before} call {call}", **options)
    stated = compiled(f"{before} assert {zero}; call {call}", **options)
    assert (bare.cost.toffoli, bare.cost.qubits) == (stated.cost.toffoli, stated.cost.qubits)
    inputs = {"a": 7, "b": 5, "y": 5 if before else 0}
    assert bare.run(**inputs) == stated.run(**inputs)


def test_an_argument_that_is_not_zero_is_still_found():
    with pytest.raises(revc.VerificationError, match="`y` is not zero"):
        compiled("call product(a, b, y)").run(y=1)


@pytest.mark.parametrize(
    "body",
    [
        "assert a > 7 || y == 0; if a <= 7 then call product(a, b, y) fi",
        "assert y == b; y -= b; call idle(a, y)",
        "assert y == b; let t = y * a; y -= b; call product(a, b, y); w[0] += t",
        "assert y == b; for _ in range(20) do y -= b; call product(a, b, y); y -= a * b - b end",
        "local t: u8 = b; t -= b; call product(a, b, t); y += t; uncall product(a, b, t); delocal t = 0",
        "var t: u8 = b; t -= b; call product(a, b, t); y += t",
    ],
)
def test_it_is_right_wherever_the_call_is(body):
    assert compiled(body).verify().inputs
