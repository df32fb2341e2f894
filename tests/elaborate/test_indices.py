"""Assignments to places that run-time indices pick."""

import itertools

import pytest

import revc

A, B, X = [1, 2, 3], [4, 5, 6, 7], 9


def compiled(statement, verb="call", width=4, **options):
    parameters = f"a: u{width}[3], b: u{width}[4], x: u{width}, i: u2, j: i2"
    source = f"""function next(i: u2) -> u2 var k = i; k += 1; return k end
        procedure step({parameters})\n{statement}\nend
        procedure main({parameters}) {verb} step(a, b, x, i, j) end"""
    return revc.compile(source, **options)


def get(items, index):
    return items[index] if 0 <= index < len(items) else 0


def put(items, index, value):
    return [value if k == index else old for k, old in enumerate(items)]


MODELS = {
    "a[i], x = a[i] + 1, x + 1": lambda i, j: (put(A, i, get(A, i) + 1), B, X + 1),
    "x, a[j] = x + a[j], a[j] * 3": lambda i, j: (put(A, j, get(A, j) * 3), B, X + get(A, j)),
    "a[i], b[j] = a[i] + b[j], b[j] + 1": lambda i, j: (
        put(A, i, get(A, i) + get(B, j)),
        put(B, j, get(B, j) + 1),
        X,
    ),
    "a[i], b[i] = a[i] + 1, b[i] + 2": lambda i, j: (
        put(A, i, get(A, i) + 1),
        put(B, i, B[i] + 2),
        X,
    ),
    "a[i][0:2], x = a[i][0:2] ^ 1, x + 1": lambda i, j: (put(A, i, get(A, i) ^ 1), B, X + 1),
    "b[i][j], x = ~b[i][j], x + 1": lambda i, j: (A, put(B, i, B[i] ^ (1 << j + 2) >> 2), X + 1),
    "var v: u2 = 0; a[i], v = a[i] + 1, 2; x += v": lambda i, j: (
        put(A, i, get(A, i) + 1),
        B,
        X + 2,
    ),
    "var v: u2[3] = 0; v[i], x = 2, x + 1; b[0] += v[1]": lambda i, j: (
        A,
        put(B, 0, 4 + 2 * (i == 1)),
        X + 1,
    ),
    "a[i], b[:3][i] = b[:3][i], a[i]": lambda i, j: (
        put(A, i, B[i]),
        put(B, i, A[i]) if i < 3 else B,
        X,
    ),
    "if i < 3 then a[i], x = x, a[i] fi": lambda i, j: (put(A, i, X), B, A[i] if i < 3 else X),
    "if i != 3 && j then a[i], x = x, a[i] fi j && i != 3": lambda i, j: (
        (put(A, i, X), B, A[i]) if i < 3 and j else (A, B, X)
    ),
    "a[i % 3], x = x, a[i % 3]": lambda i, j: (put(A, i % 3, X), B, A[i % 3]),
    "a[i] <=> x": lambda i, j: (put(A, i, X), B, A[i] if i < 3 else X),
    "a[i] = a[(i)] * 3": lambda i, j: (put(A, i, get(A, i) * 3), B, X),
    "let k = i; a[i] = a[k] * 3": lambda i, j: (put(A, i, get(A, i) * 3), B, X),
    "a[i + j] = a[j + i] * 3": lambda i, j: (put(A, i + j, get(A, i + j) * 3), B, X),
    "a[next(i)] = (a)[next((i))] * 3": lambda i, j: (
        put(A, (i + 1) % 4, get(A, (i + 1) % 4) * 3),
        B,
        X,
    ),
    "a[i][1:] = a[i][1:] + a[i[:]][0]": lambda i, j: (put(A, i, get([3, 2, 5], i)), B, X),
    "a[i] *= [3, 5, 1][i]": lambda i, j: (put(A, i, get([3, 10, 3], i)), B, X),
    "let t = (x) >> 1; x ^= t": lambda i, j: (A, B, X ^ X >> 1),
    "let t = b[1 + 1] >> 1; b[2] ^= t": lambda i, j: (A, put(B, 2, 5), X),
}


@pytest.mark.parametrize("statement", MODELS)
@pytest.mark.parametrize("width", [4, pytest.param(18, marks=pytest.mark.slow)])
def test_each_target_is_what_its_indices_pick(statement, width):
    forwards, backwards = (compiled(statement, verb, width) for verb in ("call", "uncall"))
    for i, j in itertools.product(range(4), range(-2, 2)):
        start = {"a": A, "b": B, "x": X, "i": i, "j": j}
        end = start | dict(zip("abx", MODELS[statement](i, j), strict=True))
        assert forwards.run(**start) == end
        assert backwards.run(**end) == start


@pytest.mark.parametrize(
    "before",
    ["", "assert i < 4", "assert j < 1", "if x then assert i < 3 fi", "assert i < 3; i += 1"],
)
def test_an_assignment_that_would_lose_a_target_does_nothing(before):
    with pytest.warns(UserWarning, match="whole assignment does nothing"):
        circuit = compiled(f"{before}\na[i], x = x, a[i]")
    end = circuit.run(a=A, i=2 if "+=" in before else 3)
    assert (end["a"], end["x"], end["i"]) == (A, 0, 3)


@pytest.mark.parametrize("verb", ["call", "uncall"])
@pytest.mark.parametrize("width", [4, 18])
def test_only_the_misses_that_lose_information_do_nothing(verb, width):
    with pytest.warns(UserWarning, match="does nothing"):
        circuit = compiled("a[i], b[j], x = x, ~b[j], a[i]", verb, width)
    for i, j in itertools.product(range(4), range(-2, 2)):
        end = circuit.run(a=A, b=B, x=X, i=i, j=j)
        swapped = put(A, i, X), put(B, j, ~get(B, j) % 2**width), get(A, i)
        assert (end["a"], end["b"], end["x"]) == (swapped if i < 3 else (A, B, X))
    circuit.verify()


@pytest.mark.parametrize("argument", ["i", "3"])
def test_it_does_nothing_at_compile_time_too(argument):
    source = f"""procedure trade(a: u2[3], x: u2, i: u2) a[i], x = x, a[i] end
        function f(i: u2) -> u2
          var a: u2[3] = 1; var x: u2 = 2; call trade(a, x, i); return x
        end
        function main(i: u2) -> u2 return f({argument}) end"""
    with pytest.warns(UserWarning) as caught:
        circuit = revc.compile(source)
    assert any("does nothing" in str(warning.message) for warning in caught)
    assert circuit.run(i=3)["result"] == 2
    circuit.verify()


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_a_statement_means_the_same_in_every_call(order):
    source = """procedure step(a: u2[3], x: u2, i: u2, const trades)
          a[i], x = trades ? x : a[i] + 1, trades ? a[i] : x + 1
        end
        procedure main(a: u2[3], x: u2, i: u2) call step(a, x, i, %d); call step(a, x, i, %d) end"""
    with pytest.warns(UserWarning, match="does nothing"):
        circuit = revc.compile(source % order)
    assert circuit.run(a=A, x=1, i=3)["x"] == 1
    circuit.verify()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("before", ["assert i < 3", "assert i != 3 && x", "assert i * i <= 4"])
def test_an_assertion_keeps_an_index_in_range(before):
    circuit = compiled(f"{before}\na[i], x = x, a[i]")
    assert circuit.run(a=A, x=X, i=2)["a"] == [1, 2, X]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("condition", ["i < 3", "i <= 2", "3 > i && x[0] < 2"])
def test_a_condition_keeps_a_wide_index_in_range(condition):
    source = f"procedure main(a: u4[3], x: u4, i: u32) if {condition} then a[i], x = x, a[i] fi end"
    assert revc.compile(source).run(a=A, x=X, i=2)["x"] == 3


def test_an_index_that_is_spelled_alike_may_be_another():
    source = """const K = 0
        procedure main(a, b: u4[3], i: bit)
          a[i + K] = a[i + K] + sum([b[i + K] for K in [1]])
        end"""
    assert revc.compile(source).run(a=A, b=A, i=1)["a"] == [1, 5, 3]
