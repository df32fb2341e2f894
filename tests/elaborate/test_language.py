"""What programs mean, against values worked out in Python."""

import itertools
import math

import pytest

import revc


def signed(value, width):
    return (value + 2 ** (width - 1)) % 2**width - 2 ** (width - 1)


EXPRESSIONS = {
    "a + b > 7": lambda a, b, s: a + b > 7,
    "a - b * s": lambda a, b, s: a - b * s,
    "-a ** 2": lambda a, b, s: -(a**2),
    "2 ** b": lambda a, b, s: 2**b,
    "a / b": lambda a, b, s: a // b if b else 7,
    "a % b": lambda a, b, s: a % b if b else a,
    "a / s": lambda a, b, s: a // s if s else 7,
    "s / b": lambda a, b, s: s // b if b else -1,
    "(a + 1) % s": lambda a, b, s: (a + 1) % s if s else a + 1,
    "s >> b": lambda a, b, s: s >> b,
    "a << b": lambda a, b, s: a << b,
    "a >>> b": lambda a, b, s: (a * 9 >> b % 3) % 8,
    "a <<< 1": lambda a, b, s: (a * 9 >> 2) % 8,
    "~a": lambda a, b, s: 7 - a,
    "~s": lambda a, b, s: ~s,
    "~(b ^ a)": lambda a, b, s: 7 - (a ^ b),
    "a & s | b ^ 1": lambda a, b, s: a & s | b ^ 1,
    "a & 1 == 1": lambda a, b, s: a & 1 == 1,
    "!a == b || s < 0 && b": lambda a, b, s: a != b or (s < 0 and b != 0),
    "s < b <= a": lambda a, b, s: s < b <= a,
    "a > 3 ? s : b ? 5 : -7": lambda a, b, s: s if a > 3 else 5 if b else -7,
    "i2(a) + u2(s)": lambda a, b, s: signed(a, 2) + s % 4,
    "min(a, s) + max(a, b, 2) * abs(s)": lambda a, b, s: min(a, s) + max(a, b, 2) * abs(s),
    "concat(b, a[1:3], s[2])": lambda a, b, s: b + 4 * (a >> 1) + 16 * (s < 0),
    "[5, -3, 9][a] + a[b]": lambda a, b, s: [5, -3, 9, 0, 0, 0, 0, 0][a] + (a >> b & 1),
    "[a, b, s][s]": lambda a, b, s: [a, b, s][s] if 0 <= s < 3 else 0,
    "sum([a * i for i in range(width(a))])": lambda a, b, s: 3 * a,
    "all([a, b, s < 0]) + 2 * any([a & 4, s, 0])": lambda a, b, s: (
        all([a, b, s < 0]) + 2 * any([a & 4, s])
    ),
    "all([]) + 2 * any([]) + 4 * ~any([a == k for k in [3, 6]])": lambda a, b, s: (
        1 + 4 * (a not in (3, 6))
    ),
    "sum([a[i] * b[j] << i for i in range(3) if i != 1 for j in range(i)])": lambda a, b, s: (
        (a & 4) * b.bit_count()
    ),
    "[k for k in range(9) if k % 2 if k > 1][b]": lambda a, b, s: [3, 5, 7, 0][b],
    "a + round(atan(2 ** -1) * 2 ** 6)": lambda a, b, s: a + round(math.atan(0.5) * 64),
    "a * floor(log2(8)) + ceil(pi / 2)": lambda a, b, s: 3 * a + 2,
    "0x10 + 0b11 + 1_0 /* note */ +\n a": lambda a, b, s: 29 + a,
}


@pytest.mark.parametrize("text", EXPRESSIONS)
def test_expressions_are_exact(text):
    circuit = revc.compile(f"function f(a: u3, b: u2, s: i3) -> i9\n return {text}\nend")
    assert circuit.verify().inputs == 256
    for a, b, s in itertools.product((0, 3, 6, 7), range(4), (-4, -1, 0, 2)):
        assert circuit.run(a=a, b=b, s=s)["result"] == EXPRESSIONS[text](a, b, s)


STATEMENTS = {
    "x += y; y -= 3; z ^= x": lambda x, y, z: (x + y, y - 3, z ^ (x + y)),
    "x <=> y; z >>>= 1": lambda x, y, z: (y, x, z * 9 >> 1),
    "x <<<= y": lambda x, y, z: (x * 9 >> -y % 3, y, z),
    "concat(x, y) += z": lambda x, y, z: (x + z, y + (x + z > 7), z),
    "x[1:] += x[0]": lambda x, y, z: (x + 2 * (x & 1), y, z),
    "x[y] ^= 1": lambda x, y, z: (x ^ 1 << y, y, z),
    "let t = x & y; x += y; z += t ^ x": lambda x, y, z: (x + y, y, z + (x & y ^ (x + y))),
    "let old = x; x += y; z += old * x": lambda x, y, z: (x + y, y, z + x * (x + y)),
    "var t = x; var u = y; t += u; u += t * t; z ^= u": lambda x, y, z: (
        x,
        y,
        z ^ (y + (x + y) ** 2),
    ),
    "var t = x; var u = y; if z[0] then t, u = u, t fi; z[1:] += t": lambda x, y, z: (
        x,
        y,
        z + 2 * (y if z & 1 else x),
    ),
    "local t: u3 = x; t += y; z ^= t; delocal t = x + y": lambda x, y, z: (x, y, z ^ (x + y)),
    "if x < y\n then z += 1\n else z -= x\n fi": lambda x, y, z: (x, y, z + 1 if x < y else z - x),
    "if x[0] then x += 1; y ^= 7 else x -= 1 fi !x[0]": lambda x, y, z: (
        (x + 1, 7 - y, z) if x & 1 else (x - 1, y, z)
    ),
    "for i in reversed(range(1, 3)) do x <<<= 1; x += i end": lambda x, y, z: (
        (((x * 9 >> 2) + 2) % 8 * 9 >> 2) + 1,
        y,
        z,
    ),
    "var t = x; while t >= 3 max 2 do t -= 3; z += 1 end": lambda x, y, z: (x, y, z + x // 3),
    "if z > 3 then x += y; z[0] ^= x[2]; x -= y fi z > 3": lambda x, y, z: (
        x,
        y,
        z ^ (z > 3) * ((x + y) >> 2 & 1),
    ),
}


@pytest.mark.parametrize("text", STATEMENTS)
@pytest.mark.parametrize("planner", ["eager", "bennett"])
def test_statements_and_their_inverses(text, planner):
    source = f"""
        procedure forth(x, y, z: u3) {text} end
        procedure back(x, y, z: u3) uncall forth(x, y, z) end
    """
    forth, back = (revc.compile(source, entry=e, planner=planner) for e in ("forth", "back"))
    assert forth.verify().inputs == back.verify().inputs == 512
    for start in itertools.product((0, 3, 6), (1, 2, 7), (2, 5)):
        end = dict(zip("xyz", (v % 8 for v in STATEMENTS[text](*start)), strict=True))
        assert forth.run(**dict(zip("xyz", start, strict=True))) == end
        assert tuple(back.run(**end).values()) == start


def test_generics_recursion_and_tuples():
    source = """
        const BASE = 2
        function ones(x: uint(n)) -> uint(bit_length(n))
          if n == 1 then return x fi
          return ones(x[:n / 2]) + ones(x[n / 2:])
        end
        function main(x: uint(n), const k = 1) -> (u8, i4[2])
          return ones(x) * BASE, [k, -k]
        end
    """
    circuit = revc.compile(source, defines={"n": 11, "BASE": 3})
    assert circuit.run(x=0b10110110001) == {"x": 1457, "result0": 18, "result1": [1, -1]}


def test_arrays_take_run_time_indices():
    circuit = revc.compile("procedure p(a: u2[3], i, j: u2) a[i] <=> a[j]; a[j] += i end")
    assert circuit.run(a=[1, 2, 3], i=2, j=0)["a"] == [1, 2, 1]
    assert circuit.run(a=[1, 2, 3], i=1, j=3)["a"] == [1, 2, 3]
    assert circuit.verify().method == "exhaustive"


def test_imports_come_from_beside_the_file_first(saved):
    saved("const STEP = 3\nprocedure add(a, b: u4) a += STEP end", "adders.rev")
    path = saved(
        "import adders\nprocedure main(a, b: u4) call adders.add(a, b); b ^= adders.STEP end"
    )
    assert revc.compile(path).run(a=1, b=8) == {"a": 4, "b": 11}


def test_the_janus_dialect(saved):
    path = saved(
        "a b = 5;\nloop i = 0\n a += i\nuntil 4;\nt = a & 6 ^ b * 3; t = t + 1\nif t = 0 then b += 0 fi t = 0",
        "p.j",
    )
    assert revc.compile(path, width=5).run(a=30, b=1) == {"a": 8, "b": 4}
    path = saved("a b c\nc += (a + b) / 2 >>> 1 & 7 | 8", "q.j")
    assert revc.compile(path).run(a=12, b=9)["c"] == 13


def test_keywords_can_name_registers():
    circuit = revc.compile("procedure p(in, max, then: u4) in += max(max, then) end")
    assert circuit.run(**{"in": 1, "max": 2, "then": 5})["in"] == 6


def test_a_negative_index_means_the_same_whether_or_not_it_folds_to_a_constant():
    """Shrunk from a generated program, in which the compiler counted it from the end."""
    source = "procedure p(a, b, c: u2) var i: i2 = {}; a += b[i] end"
    assert revc.compile(source.format("c")).run(b=3, c=3)["a"] == 0
    with pytest.warns(UserWarning, match="out of range"):
        assert revc.compile(source.format("c | 3")).run(b=3)["a"] == 0


@pytest.mark.parametrize(
    "text",
    [
        "[3, a][ZERO] / b",
        "[[3, 1], [a, b]][ZERO][0] / b",
        "~[b, a][ZERO]",
        "either(a, ZERO) / b",
        "round(pi * (ZERO + 1))",
        "size(ZERO + 5)",
    ],
)
def test_widths_do_not_depend_on_what_folds_to_a_constant(text):
    """Shrunk from a generated program. The compiler knows `a >> 3` is 0; the interpreter does not."""
    source = f"""
        function either(x: u3, k: bit) if k then return 1 else return x fi end
        function size(x: uint(n)) -> u4 return n end
        function main(a: u3, b: u2) -> i6 return {text.replace("ZERO", "((a >> 3) + 0)")} end
    """
    assert revc.compile(source).verify().inputs == 32


def test_new_words_take_no_names_away():
    circuit = revc.compile("""function any(by: u2) -> u2 return by + 1 end
        function main(x: u2) -> u3 let all = any(x); return all + all([all, x]) end""")
    assert [circuit.run(x=x)["result"] for x in range(4)] == [1, 3, 4, 0]
    circuit.verify()
