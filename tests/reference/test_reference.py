"""The interpreter, against values worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest

import revc
from revc.checks.states import interpret, named
from revc.errors import Source
from revc.frontends.rev.modules import load
from revc.limits import Limits
from revc.reference import statements
from revc.reference.program import Program

NEXT = "function next(x: u4) -> u4 var v = x; v += 1; return v end\n"
SMALL = "function small(x: u4) -> u4 assert x < 3; return x end\n"


def undone(body, parameters="x, y: u4"):
    return f"procedure p({parameters}) {body} end\nprocedure main({parameters}) uncall p(x, y) end"


CASES = {
    "a constant first met under a condition": (
        NEXT
        + "const K = next(5)\nprocedure main(c: bit, x, y: u4) if c then x += K fi; y += K end",
        {"c": 0},
        {"x": 0, "y": 6},
    ),
    "a width from a call under a condition": (
        NEXT + "procedure main(c: bit, x: u4) if c then x[:next(1)] += 1 fi end",
        {"c": 1, "x": 7},
        {"x": 4},
    ),
    "a width from a var under a condition": (
        "procedure main(c: bit, x: u4) if c then var k: u2 = 1; k += 1; x[:k] += 1 fi end",
        {"c": 1, "x": 7},
        {"x": 4},
    ),
    "a shift that is negative only where its branch is not taken": (
        "procedure main(c: bit, x, y: u4) if c then var k: i3 = -1; k = 2; y += x << k fi end",
        {"c": 1, "x": 3},
        {"y": 12},
    ),
    "a loop on constants where no input goes": (
        """procedure main(c: bit, x: u4)
             if c then if !c then
               var k: u2 = 0; while k < 2 max 3 do k += 1 end; x[:k] += 1
             fi fi
           end""",
        {"c": 1, "x": 7},
        {"x": 7},
    ),
    "the least of a variable and a whole real": (
        "procedure main(x, y: u4) y += min(x, 2.0) end",
        {"x": 9},
        {"y": 2},
    ),
    "reals that are whole, or nearly": (
        """procedure main(x, y, z: u4)
             x += floor(sin(1) ** 2 + cos(1) ** 2); y += floor(3 - exp(-200)); z += round(-2.5) + ceil(pi)
           end""",
        {},
        {"x": 1, "y": 2, "z": 2},
    ),
    "locals of each level of a recursion": (
        """procedure p(x: uint(n), y: u4)
             local t = x; if n > 1 then call p(x[1:], y) fi; y += ~t; delocal t = x
           end
           procedure main(x: u3, y: u4) uncall p(x, y) end""",
        {"x": 2, "y": 9},
        {"y": 9 - 5 - 2 - 1},
    ),
    "a local as wide as one that has ended": (
        undone("local a = x[:2]; local b = a; delocal a = x[:2]; y += ~b; delocal b = x[:2]"),
        {"x": 1, "y": 9},
        {"y": 7},
    ),
    "a let that shadows a constant": (
        "const K = 1\n" + undone("x += K; let K = x; y += K; x += 2"),
        {"x": 8, "y": 9},
        {"x": 5, "y": 3},
    ),
    "a local that shadows a constant": (
        "const K = 3\n" + undone("local K: u4 = K; y += K; delocal K = 3"),
        {"y": 9},
        {"y": 6},
    ),
    "a let of a local that ends first": (
        undone("local a = x; let t = a + 1; delocal a = x; y += t"),
        {"x": 2, "y": 9},
        {"y": 6},
    ),
    "a local that starts while a let is in use": (
        undone("let t = x; x += 1; local a = t; y += a; delocal a = x - 1"),
        {"x": 3, "y": 9},
        {"x": 2, "y": 7},
    ),
    "a local whose width is a let": (
        undone("let w = 2; local t: uint(w) = x; y += t; x += 1; delocal t = x - 1"),
        {"x": 7, "y": 9},
        {"x": 6, "y": 7},
    ),
    "a var in a from loop": (
        undone("var i: u2 = 0; from i == 0 do y += i + x loop i += 1 until i == 2 max 2"),
        {"x": 1, "y": 9},
        {"y": 3},
    ),
    "a var in the assertion of a conditional": (
        undone("var v = x[:1]; if x[1] then v ^= 1 fi v != x[0]; y += v"),
        {"x": 2, "y": 9},
        {"y": 8},
    ),
    "a var that a loop carries": (
        undone("var v: u4 = 0; for i in range(4) do v += x[i]; y += v end"),
        {"x": 5, "y": 9},
        {"y": 3},
    ),
    "a while loop": (
        undone("var v = x; while v > 0 max 4 do v = v >> 1; y += 1 end; x += 1"),
        {"x": 6, "y": 9},
        {"x": 5, "y": 6},
    ),
}


def interpreted(circuit, *rows):
    registers = circuit._layout.registers
    columns = [np.array([row.get(r.name, 0) for row in rows], object) for r in registers]
    states, broken = interpret(circuit._program.reference, columns, len(rows))
    assert not broken
    return named(registers, states.columns, len(rows) - 1)


@pytest.mark.parametrize("name", CASES)
def test_by_hand(name):
    source, given, wanted = CASES[name]
    circuit = revc.compile(source)
    assert interpreted(circuit, given).items() >= wanted.items()
    assert interpreted(circuit, {}, given).items() >= wanted.items()
    assert circuit.verify().method == "exhaustive"
    assert circuit.verify(prove=True).method == "proved"


@pytest.mark.parametrize(
    "body",
    [
        "let t = x; y ^= t; apply h(x)",
        "let t = x; x += 1; phase t == 2",
        "apply h(x); let t = x; y ^= t",
        "let t = y; y += 1; let u = x; phase u == 1; apply h(x); phase t == 2",
        "var v = y; v += 1; for i in range(2) do if v[i] then apply h(x[i]) fi; v += 1 end",
        "local t = y; if t[0] then apply h(x); apply s(x) else apply y(x) fi; delocal t = y",
    ],
)
def test_gates_are_undone_among_temporaries(body):
    assert revc.compile(undone(body, "x, y: u2")).verify().inputs == 16


def test_a_constant_call_breaks_its_assertion_wherever_it_is_reached():
    source = "procedure main(c: u2, x: u4) if c == 1 then x += small(5) fi; x += c == 2 ? small(5) : 0 end"
    with pytest.warns(UserWarning, match="wherever the call"):
        circuit = revc.compile(SMALL + source)
    inputs = [np.arange(4).astype(object), np.zeros(4, object)]
    broken = interpret(circuit._program.reference, inputs, 4)[1]
    assert [origins.tolist() for _, origins in broken] == [[1], [2]]
    assert circuit.run(c=3) == {"c": 3, "x": 0}
    with pytest.raises(revc.VerificationError, match="assert x < 3"):
        circuit.run(c=2)


def test_an_assertion_inside_a_guess_is_reported_for_the_true_state_alone():
    circuit = revc.compile(undone("let t = x; assert t != 3; x += 1; y += t"))
    assert circuit.run(x=3, y=5) == {"x": 2, "y": 3}
    with pytest.raises(revc.VerificationError, match="assert t != 3"):
        circuit.run(x=4)


def test_a_define_reaches_other_routines_and_may_be_shadowed():
    source = """const N = 1
        function f() return N end
        procedure main(x: u4) for N in range(2) do x += N end; x += N + f() end"""
    assert interpreted(revc.compile(source, defines={"N": 5}), {}) == {"x": 11}


def test_a_register_of_the_wrong_type_is_noticed():
    circuit = revc.compile("procedure p(x: u3) x += 1 end")
    module = load(Source("wider", "procedure p(x: u4) x += 1 end"), None, Limits())
    wider = Program(module, module.routines["p"], {}, circuit._layout.registers, Limits())
    with pytest.raises(revc.VerificationError, match="another type"):
        type(circuit)(replace(circuit._program, reference=wider), circuit._emitted, 0).verify()


def test_undoing_a_recursion_runs_each_level_once(monkeypatch):
    source = """procedure p(x: uint(n), y: u4)
          let t = x[0]
          if n > 1 then call p(x[1:], y) fi
          y += t
        end
        procedure main(x: u12, y: u4) uncall p(x, y) end"""
    circuit, updates = revc.compile(source), []
    update = statements.Interpreter.update
    monkeypatch.setattr(statements.Interpreter, "update", lambda *a: updates.append(update(*a)))
    assert interpreted(circuit, {"x": 0b1011, "y": 9})["y"] == 6
    assert len(updates) == 12
