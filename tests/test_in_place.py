"""Assignment in place: what is a bijection compiles and verifies, and what is not is refused."""

import pytest
from checks import compiled

import revc

PRELUDE = """
const BOX = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2]
function mixed(v: uint(n)) -> uint(n)
  let w = v ^ v >> 2
  return w * 5
end
"""
BIJECTIONS = [
    ("x: u4, y: u4", "x = BOX[x]"),
    ("x: u2, y: u4", "x = x + 1 ^ y"),
    ("x: i12, y: u4", "x = -x"),
    ("x: u32, y: u4", "x ^= x >> 16; x *= 0x85ebca6b; x += x << 3"),
    ("x: u12, y: u4", "x *= 2 * y + 1"),
    ("x: u12, y: u4", "let k = 2 * y + 1; x *= k"),
    ("x: u12, y: u12", "x, y = y, x ^ (y & y <<< 1)"),
    ("x: u12, y: u4", "x = mixed(x); phase x[0]; apply t(x[1])"),
    ("x: u4[3], y: u2", "x[y] = BOX[x[y]]"),
    ("x: u4[3], y: u2", "x = [BOX[x[(i + 1) % 3]] for i in range(3)]"),
    ("x: u12, y: u4", "let t = mixed(x); x = t"),
    ("x: u12, y: u4", "var v = y; v *= 2; v ^= v; x, v = mixed(x) + v, y; x += v"),
    ("x: u12, y: u4", "x = mixed(x); apply h(y[0]); x *= 3"),
    ("x: u12, y: u4", "local t = y; t = BOX[t]; x += t; delocal t = BOX[y]"),
]


def program(parameters, body, call="uncall step(x, y)"):
    step = f"procedure step({parameters})\n{body}\nend"
    return f"{PRELUDE}{step}\nprocedure main({parameters}, c: bit)\n{call}\nend"


@pytest.mark.parametrize("inlining", ["all", "none"])
@pytest.mark.parametrize("call", ["call step(x, y)", "if c then uncall step(x, y) fi"])
@pytest.mark.parametrize(("parameters", "body"), BIJECTIONS)
def test_a_bijection_verifies(parameters, body, call, inlining):
    compiled(program(parameters, body, call), inlining).verify()


@pytest.mark.parametrize("body", ["x ^= x >> 3", "x = -x", "x[:4] = BOX[x[:4]]", "x *= 5"])
def test_an_uncalled_bijection_is_proved(body):
    assert revc.compile(program("x: u12, y: u4", body)).verify(prove=True).method == "proved"
