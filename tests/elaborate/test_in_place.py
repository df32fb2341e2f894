"""Assignment in place: what is a bijection compiles and verifies, and what is not is refused."""

import ast
import random
import re

import pytest
from fuzzing import try_bijection
from generator.bijections import invertible_rows, linear_map
from judging import compiled

import revc

PRELUDE = """
const BOX = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2]
function mixed(v: uint(n)) -> uint(n)
  let w = v ^ v >> 2
  return w * 5
end
function times(a: u20, const c) -> u20
  var r: u40 = 0
  for i in range(20) do r ^= a[i] * (c << i) end
  for i in reversed(range(20, 40)) do if r[i] then r ^= 0x100009 << i - 20 fi end
  return r
end
function quarter(s: u8[3]) -> u8[3]
  var a = s[0]; var b = s[1]; var c = s[2]
  a += b; c ^= a; c <<<= 3
  if a[0] then b <=> c fi
  return [b, c, a]
end
procedure add(x, y: u20) x = x + y end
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
    ("x: u20, y: u4", "x = x <<< y"),
    ("x: u20, y: u4", "x = u20(x + y) ^ u20(x + y) >> 3"),
    ("x: u20, y: u4", "let t = x <<< 1 ^ x <<< 7; x ^= t; y += t"),
    ("x: u20, y: u4", "x = times(x, 0x35)"),
    ("x: u8[3], y: u4", "let t = quarter(x); x = t"),
    ("x: u20, y: u4", "x = ~x + (x << 15); x = (x + 77) + (x << 2); x = y - 7 * x"),
    ("x: u20, y: u4", "x = (x + 0x2646c) ^ x << 9"),
    ("x: u20, y: u4", "x = (y[0] ? x * 3 : x ^ x >> 1) + y"),
    ("x: u20, y: u20", "var v = x; v += 1; let w = v; call add(v, w); y ^= v"),
    ("x: u8, y: u4", "local s: u8 = 5; let t = 3 * s; s = t; x += s; delocal s = 15"),
    (
        "x: u8, y: u4",
        "var v = x; local i: bit = 0; from !i loop i ^= 1; v *= 3 until i max 1; delocal i = 1; y ^= v",
    ),
]


def program(parameters, body, call="uncall step(x, y)"):
    step = f"procedure step({parameters})\n{body}\nend"
    return f"{PRELUDE}{step}\nprocedure main({parameters}, c: bit)\n{call}\nend"


@pytest.mark.parametrize(
    ("call", "inlining"), [("call step(x, y)", "all"), ("if c then uncall step(x, y) fi", "none")]
)
@pytest.mark.parametrize(("parameters", "body"), BIJECTIONS)
def test_a_bijection_verifies(parameters, body, call, inlining):
    compiled(program(parameters, body, call), inlining).verify()


@pytest.mark.parametrize("body", ["x ^= x >> 3", "x = -x", "x[:4] = BOX[x[:4]]", "x *= 5"])
def test_an_uncalled_bijection_is_proved(body):
    assert revc.compile(program("x: u12, y: u4", body)).verify(prove=True).method == "proved"


def test_random_chains_on_wide_places():
    for seed in range(40):
        try_bijection(random.Random(seed))


def test_a_wrong_guess_is_not_believed(monkeypatch):
    circuit = revc.compile(program("x: u12, y: u4", "x *= 5"))
    monkeypatch.setattr("revc.elaborate.guesser.run_diagram", lambda _, bits, one: bits)
    with pytest.raises(revc.VerificationError, match="no input leads here"):
        circuit.verify()


def test_adding_a_shifted_copy_takes_one_chain_of_carries():
    assert revc.compile("procedure p(x: u32) x += x << 3 end", measure=True).cost.toffoli == 28


def test_subtracting_from_another_value_takes_one_adder():
    cost = revc.compile("procedure p(x, y: u16) x = y - x end", measure=True).cost
    assert cost.toffoli == 15


def applied(rows, x):
    return sum((row & x).bit_count() % 2 << i for i, row in enumerate(rows))


@pytest.mark.parametrize(("width", "additions"), [(2, 3), (5, 20), (17, 90), (256, 300)])
def test_a_random_matrix_takes_only_cnots(width, additions):
    generator = random.Random(width)
    rows, x = invertible_rows(generator, width, additions), generator.getrandbits(width)
    circuit = revc.compile(f"procedure p(x: u{width}) x = {linear_map(rows, 'x')} end")
    circuit.verify()
    assert (circuit.cost.qubits, circuit.cost.toffoli) == (width, 0)
    assert circuit.run(x=x) == {"x": applied(rows, x)}


@pytest.mark.parametrize("width", range(1, 9))
def test_a_random_permutation(width):
    table = random.Random(width).sample(range(1 << width), 1 << width)
    circuit = revc.compile(f"procedure p(x: u{width}) x = {table}[x] end")
    assert circuit.verify().method == "exhaustive"
    assert circuit.run(x=1) == {"x": table[1]}


def bad_link(generator, width):
    """An expression in `v` and `y`, and the same in Python."""
    kind = generator.choice(["table", "matrix", "even", "and", "operand", "square"])
    if kind == "table":
        size = generator.randint(1, min(width, 8))
        table = generator.sample(range(1 << size), 1 << size)
        first, second = generator.sample(range(1 << size), 2)
        table[first] = table[second]
        text = f"v >> {size} << {size} | {table}[v % {1 << size}]"
    elif kind == "matrix":
        rows = invertible_rows(generator, width)
        rows[0] = rows[1] ^ rows[-1]
        return linear_map(rows, "v"), lambda v, y: applied(rows, v)
    else:
        text = {
            "even": f"v * {2 * generator.getrandbits(width)}",
            "and": f"v & (v >> 1 | {generator.getrandbits(width - 1)})",
            "operand": "v * (y + 3)",
            "square": "v * v + y",
        }[kind]
    return text, lambda v, y: eval(text)


def good_link(generator, width):
    shift = generator.randint(1, width)
    text = generator.choice([f"v ^ v >> {shift}", f"v * {2 * shift + 1}", "v + y", "-v"])
    return text, lambda v, y: eval(text)


@pytest.mark.parametrize("seed", range(40))
def test_a_chain_with_one_bad_link_is_refused_with_a_true_collision(seed):
    generator = random.Random(seed)
    width = generator.choice([3, 4, 8, 13, 24, 32, 64])
    links = [good_link(generator, width) for _ in range(generator.randint(0, 3))]
    links.insert(generator.randint(0, len(links)), bad_link(generator, width))
    steps = "; ".join(f"v = {text}" for text, _ in links)
    with pytest.raises(revc.RevcError, match="loses information") as refusal:
        revc.compile(f"""function f(x: u{width}, y: u3) -> u{width} var v = x; {steps}; return v end
            procedure main(x: u{width}, y: u3) x = f(x, y) end""")
    first, second, image, y = map(ast.literal_eval, re.findall(r"=(\w+)", refusal.value.message))
    assert first != second
    for v in (first, second):
        for _, link in links:
            v = link(v, y) % 2**width
        assert v == image


@pytest.mark.parametrize(
    ("body", "collision"),
    [
        ("s ^= s >> 1", "s=3 and s=-4 both become s=2"),
        ("r = 5", "r=0 and r=1 both become r=5"),
        ("if y == 2 then r *= y fi", "r=0 and r=4 both become r=0, where y=2"),
        ("a[y] = a[y] & 1", "a[y]=0 and a[y]=2 both become a[y]=0, where y=0"),
        ("var v = s; v += s; s = v", "s=0 and s=-4 both become s=0"),
        ("s, y = y, y", "s=0 y=0 and s=1 y=0 both become s=0 y=0"),
    ],
)
def test_a_collision_is_one_that_can_happen(body, collision):
    with pytest.raises(revc.RevcError) as refusal:
        revc.compile(f"procedure p(s: i3, a: u2[2], y: u2, out r: u3) {body} end")
    assert refusal.value.message == f"this assignment loses information: {collision}"


def test_a_column_of_a_table_that_never_varies_is_not_read_from_the_old_bits():
    source = "procedure main(a, b, c: bit) if c then a, b = b, ~a - (a << 1) - [5, 3][b] fi end"
    assert revc.compile(source).verify().method == "exhaustive"
