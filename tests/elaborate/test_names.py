"""Which declaration a name stands for."""

import pytest

import revc

AFTER_AN_EARLY_RETURN = {
    "if a == 0 then return 1 else let K = 2 fi; return a + K": lambda a: a + 5 if a else 1,
    "if a != 0 then let K = 2 else return 1 fi; return a + K": lambda a: a + 5 if a else 1,
    "if a == 0 then return K else var K: u2 = a; K += 1 fi; return K + a": lambda a: a + 5,
    "if a == 0 then return 1 else let t = 2 fi; let t = 3; return a + t": lambda a: (
        a + 3 if a else 1
    ),
    "if a == 0 then return 1 else let k = 2 fi; return sum([k for k in range(4)])": lambda a: (
        6 if a else 1
    ),
    """var v: u8 = 0
    if a == 0 then return 1 else v += K; let K = K + 1; v += K fi
    return v + K""": lambda a: 16 if a else 1,
    """if a == 0 then return 1 else let K = 2; if a == 1 then return K fi fi
    if a == 2 then return K else let K = 7; if a == 3 then return K fi fi
    return K + a""": lambda a: [1, 2, 5, 7][a] if a < 4 else a + 5,
    """var v: u8 = 0
    if a == 0 then return 1 else local K = a; v += K; delocal K = a; v += K fi
    return v + K""": lambda a: a + 10 if a else 1,
    "if a == 0 then return 1 else let max, K = 2, max(a, 1) fi; return max(a, K)": lambda a: (
        max(a, 5) if a else 1
    ),
}


def function(body):
    return f"const K = 5\nfunction f(a: u3) -> u8\n{body}\nend\n"


@pytest.mark.parametrize("body", AFTER_AN_EARLY_RETURN)
def test_the_names_of_a_branch_end_with_it(body):
    expected = [AFTER_AN_EARLY_RETURN[body](a) for a in range(8)]
    circuit = revc.compile(function(body))
    assert [circuit.run(a=a)["result"] for a in range(8)] == expected
    assert circuit.verify(prove=True).method == "proved"
    table = "procedure main(out t: u8[8]) t ^= [f(a) for a in range(8)] end"
    assert revc.compile(function(body) + table).run()["t"] == expected


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("else let t = 2 fi; return t", "`t` is not declared"),
        ("else local t = a fi; delocal t = a; return a", "`t` is not a local"),
        ("else let a = 2 fi; return a", "`a` is already declared"),
        ("else let K = 2; let K = 3 fi; return K", "`K` is already declared"),
    ],
)
def test_an_early_return_changes_no_rule_on_names(body, message):
    with pytest.raises(revc.RevcError, match=message):
        revc.compile(function(f"if a == 0 then return 1 {body}"))


@pytest.mark.parametrize(
    ("routine", "statement", "expected"),
    [
        ("procedure p(a: uint(m), const m = 4) a += m end", "call p(x)", 11),
        ("procedure p(a: uint(m), const m = 4) a += m end", "uncall p(x[:3], 3)", 4),
        ("procedure p(a: uint(n), b: uint(m), const m = n - 2) a += b end", "call p(x, 15)", 10),
        ("function p(a: u2[m], const m = 2) return m + a[1] end", "x += p([0, 1])", 10),
    ],
)
def test_a_width_may_be_a_constant_with_a_default(routine, statement, expected):
    circuit = revc.compile(f"{routine}\nprocedure main(x: u4) {statement} end")
    assert circuit.run(x=7)["x"] == expected
    circuit.verify()
