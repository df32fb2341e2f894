"""Doing what a hint says leads to a program that compiles."""

import pytest

import revc

# A mistake, what its hint says, and the same body after following that.
CASES = [
    ("let f = a != b; apply z(f)", "`phase c`", "let f = a != b; phase f"),
    ("apply s(a & b)", "into a `local`", "local t = a & b; apply s(t); delocal t = a & b"),
    (
        "b += floor(a * pi)",
        "round it to a fraction",
        "b += floor(a * (round(pi * 2 ** 16) * 2 ** -16))",
    ),
    ("b += floor(a * 3 / 2)", "leave `floor` out", "b += a * 3 / 2"),
    ("b += ceil(a / 3)", "a fraction like `3.0`", "b += ceil(a / 3.0)"),
    ("b += 1.5", "`round`", "b += round(1.5)"),
    ("phase a & !b", "`&&`", "phase a && !b"),
    ("phase a == !b", "`(!b)`", "phase a == (!b)"),
    ("let t = a + b; t += 1", "`var t: u8 = …`", "var t: u8 = a + b; t += 1"),
    ("N += 1", "`var copy: u8 = N`", "var copy: u8 = N; copy += 1"),
    ("a += bump", "`call bump(…)`", "call bump(a)"),
    ("a += bump(b)", "as a statement of its own", "call bump(b)"),
    ("call encode(a)", "`gray.encode`", "call gray.encode(a)"),
    ("a += 3 ** b", "[3 ** k for k in range(16)][e]", "a += [3 ** k for k in range(16)][b]"),
    ("a += 1 << u64(b * b ** 9)", "`u6(k)`", "a += 1 << u6(b)"),
    ("a += b << i2(b)", "unsigned type", "a += b << u2(i2(b))"),
    ("a += ~(b + 1)", "with a cast", "a += ~u3(b + 1)"),
    (
        "for i in range(b) do a += 1 end",
        "`while c max K",
        "var i = b; while i max 7 do a += 1; i -= 1 end",
    ),
    (
        "if a < 4 then a[2] ^= 1; a += 4 fi",
        "`fi assertion`",
        "if a < 4 then a[2] ^= 1; a += 4 fi a < 4",
    ),
    ("var t = ~a; t <=> a", "`delocal`", "local t = ~a; t <=> a; delocal t = ~a"),
    ("local t = a; b += t", "make it a `var`", "var t = a; b += t"),
    ("a = a & b", "a copy declared with `var`", "var t = a; t = t & b; phase t"),
    ("const k = 3", "write `let`", "let k = 3; a += k"),
]


def compiled(body):
    return revc.compile(f"""import gray
        const N = 2
        procedure bump(x: u3) x += 1 end
        procedure main(a, b: u3)
          {body}
        end""")


def hint_for(body):
    try:
        compiled(body).verify()
    except revc.RevcError as error:
        return error.hint
    return None


@pytest.mark.parametrize(("mistake", "advice", "mended"), CASES)
def test_following_a_hint(mistake, advice, mended):
    assert advice in hint_for(mistake)
    assert hint_for(mended) is None


def test_stating_an_inverse_as_the_hint_shows():
    source = "procedure main(x: i9[2], t: bit) {} end".format
    involution = "(x[0] < x[1]) != t ? [~x[1], ~x[0]] : x"
    with pytest.raises(revc.RevcError, match="cannot tell") as refusal:
        revc.compile(source(f"x = {involution}"))
    form = refusal.value.hint.split("`")[1]
    revc.compile(source(form.replace("NEW", involution).replace("OLD", involution))).verify()
