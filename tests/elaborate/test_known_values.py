"""A run-time value means the same whether or not the compiler happens to know it."""

import warnings

import pytest

import revc

PRELUDE = """const TWO = 2.0
const WHOLE = [1.0, 3.0, 5.0]
function typed(a: u3) -> u8 return a / 2.0 * 2 end
function untyped(a: u3) return a / 2.0 * 2 end
function chosen(a: u3) if a then return 3.0 else return 5.0 fi end
procedure reader(z: u8, a: u3) z ^= a / 2.0 * 2 end
"""
ROUNDING = {
    "z ^= x / 2.0 * 2": lambda x: x // 2 * 2,
    "z ^= x / TWO * 2": lambda x: x // 2 * 2,
    "z ^= (x + 1) / 2.0 * 2": lambda x: (x + 1) // 2 * 2,
    "z ^= -x / 2.0 * -2": lambda x: -x // 2 * -2,
    "z ^= x * 1.0 / 2 * 2": lambda x: x // 2 * 2,
    "z ^= (x + TWO) / 2 * 2": lambda x: (x + 2) // 2 * 2,
    "z ^= 7.0 / (x + 1) * (x + 1)": lambda x: 7 // (x + 1) * (x + 1),
    "z ^= 2.0 ** x / 3 * 3": lambda x: 2**x // 3 * 3,
    "z ^= x / 2.0 == 1": lambda x: x // 2 == 1,
    "z ^= x / 2.0 < 1.25": lambda x: x // 2 < 2,
    "z ^= (x[0] ? 3.0 : 5.0) / 2 * 2": lambda x: 2 if x % 2 else 4,
    "z ^= WHOLE[x % 3] / 2 * 2": lambda x: x % 3 * 2,
    "z ^= max(x + 0, 3.0) / 2 * 2": lambda x: max(x, 3) // 2 * 2,
    "z ^= sum([x, 1.0]) / 2 * 2": lambda x: (x + 1) // 2 * 2,
    "z ^= sum([y / 2.0 * 2 for y in [x + 0, x + 1]])": lambda x: 2 * x,
    "z ^= floor(x * 1.5) / 2.0 * 2": lambda x: x * 3 // 4 * 2,
    "z ^= typed(x)": lambda x: x // 2 * 2,
    "z ^= untyped(x)": lambda x: x // 2 * 2,
    "z ^= [typed(k) for k in range(8)][x]": lambda x: x // 2 * 2,
    "uncall reader(z, x)": lambda x: x // 2 * 2,
    "let t = x * 1.0; z ^= t / 2 * 2": lambda x: x // 2 * 2,
    "var t = x; z ^= t / 2.0 * 2": lambda x: x // 2 * 2,
    "local t = x; z ^= t / 2.0 * 2; delocal t = x": lambda x: x // 2 * 2,
    "for y in [x + 0] do z ^= y / 2.0 * 2 end": lambda x: x // 2 * 2,
}
UNWARNED = {
    "z ^= floor(x / 2.0 * 2)": lambda x: x,
    "z ^= x < 2.5": lambda x: x < 3,
    "z ^= x * 0.5 == 1": lambda x: x == 2,
    "z ^= (x * 0.5 + z0) / 4 > 0": lambda x: x > 0,
    "z ^= x / 2 * 2.0": lambda x: x // 2 * 2,
    "z ^= x % 2.0 + (x << 1.0)": lambda x: x % 2 + 2 * x,
    "z ^= 5 / (x + 0) + 5 % (x + 0)": lambda x: 5 // x + 5 % x if x else 4,
    "z ^= x + width(x) / 2.0 * 2": lambda x: x + 3,
    "z ^= x + u3(3) / 2.0 * 2 + untyped(3)": lambda x: x + 6,
    "z ^= chosen(x) / 2 * 2": lambda x: 2 if x else 4,
    "let y, h = x, 3.0; z ^= y + h / 2 * 2": lambda x: x + 3,
}
OUT_OF_RANGE = {
    "z ^= [4, 5, 6][x] + 1": lambda x: x + 5 if x < 3 else 1,
    "z ^= ~[u2(1), u3(2)][x]": lambda x: [6, 5, 7][min(x, 2)],
    "z ^= [[1, 2], [3, 4]][x - 1][1]": lambda x: 2 * x if x in (1, 2) else 0,
    "z[x + 3] ^= 1": lambda x: 8 << x & 255,
}


def results(statement):
    """For each `x`: as an input, and made known in each way."""

    def compiled(heading, before, after=""):
        source = f"procedure main({heading}out z: u8, z0: bit)\n{before}\n{statement}\n{after}\nend"
        with warnings.catch_warnings(record=True, action="always") as caught:
            circuit = revc.compile(PRELUDE + source)
        assert any("rounds down" in str(w.message) for w in caught) == (statement in ROUNDING)
        return circuit

    unknown = compiled("x: u3, ", "")
    assert unknown.verify(prove=True).method == "proved"
    for x in range(8):
        yield x, unknown.run(x=x)["z"]
        yield x, compiled("out x: u3, ", f"x ^= {x}").run()["z"]
    yield 3, compiled("x: u3, ", "assert x == 3").run(x=3)["z"]
    local = compiled("", "local x: u3 = 3", "delocal x = 3")
    assert local.verify(prove=True).method == "proved"
    yield 3, local.run()["z"]


@pytest.mark.parametrize("statement", ROUNDING | UNWARNED | OUT_OF_RANGE)
def test_a_value_means_the_same_once_it_is_known(statement):
    model = (ROUNDING | UNWARNED | OUT_OF_RANGE)[statement]
    for x, z in results(statement):
        assert z == model(x) % 256, x


def test_the_warning_names_the_place_and_both_spellings():
    with pytest.warns(UserWarning, match=r":2:8: .*`x / 2`.*`floor\(x / 2.0 \* y\)`"):
        revc.compile("procedure main(x, z: u4)\n  z ^= x / 2.0\nend")


def test_a_known_index_out_of_range_is_a_warning_and_a_constant_one_an_error():
    with pytest.warns(UserWarning, match="this index is out of range"):
        revc.compile("procedure main(a: u2[3], out i: u2) i ^= 3; a[i] += 1 end")
    with pytest.raises(revc.RevcError, match="there is no index 3"):
        revc.compile("procedure main(a: u2[3]) let i = u2(3); a[i] += 1 end")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("routine", "expected"),
    [
        ("function f(k: u4) return k == 0 ? 1.0 : f(k - 1) / 2 end", 6),
        ("function f(k: u4) return 1.0 / k end", 16),
        ("function f(const k) -> u8 var s: u4 = k; return s / 2.0 * 2 end", 144),
        ("function f(k: u4) -> u8 let half = k * 0.5; return round(half / 2 * 4) end", 144),
        ("function f(k: u4) -> u8 return [0.5, 1, 2, 3.0][k] / 2 * 2 end", 144),
    ],
)
def test_mathematics_on_constants_stays_exact(routine, expected):
    circuit = revc.compile(f"{routine}\nprocedure main(z: u8) z ^= f(3) * 48 end")
    assert circuit.run(z=0)["z"] == expected
    circuit.verify()


@pytest.mark.parametrize(
    ("value", "expected"),
    [("[0.5, 1.5][k] * 2", 3), ("max(k + 0, 1.5) * 2", 3), ("2.0 ** -k * 4", 2)],
)
def test_a_known_value_may_meet_any_fraction(value, expected):
    circuit = revc.compile(f"procedure main(z: u3, out k: u2) k ^= 1; z ^= {value} end")
    assert circuit.run(z=0)["z"] == expected
    assert circuit.verify().method == "exhaustive"


def test_a_routine_named_like_a_built_in_keeps_its_own_result():
    source = """function min(a, b: u3) return 3.0 end
        procedure main(x, z: u3) z ^= min(x, x) / 2 * 2 end"""
    assert revc.compile(source).run(x=1)["z"] == 3
