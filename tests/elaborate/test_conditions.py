"""Code that is left uncontrolled under a condition still does nothing where the condition fails."""

import pytest

import revc


def test_a_conjugating_rotation_keeps_its_own_condition():
    source = """procedure main(a, b, k: bit, x: u2, out y: u2)
        if a then var v = x; if b then v <<<= k; y ^= v; v >>>= k fi fi
    end"""
    circuit = revc.compile(source)
    assert [circuit.run(a=1, b=1, k=k, x=1)["y"] for k in (0, 1)] == [1, 2]
    assert circuit.verify().inputs == 32


def test_a_conjugating_call_keeps_the_conditions_inside_it():
    source = """
        procedure add_if(v: u2, k: bit) if k then v += 1 fi end
        procedure main(a, b, k: bit, x: u2, out y: u2)
          if a then var v = x; if b then call add_if(v, k); y ^= v; uncall add_if(v, k) fi fi
        end"""
    circuit = revc.compile(source)
    assert [circuit.run(a=1, b=1, k=k, x=1)["y"] for k in (0, 1)] == [1, 2]


def test_the_same_text_with_another_meaning_is_no_conjugation():
    source = "const K = 1\nprocedure main(c: bit, x: u3) if c then x += K; let K = 3; x -= K fi end"
    circuit = revc.compile(source)
    assert [circuit.run(c=c, x=4)["x"] for c in (0, 1)] == [4, 2]


def test_a_return_between_two_statements_makes_them_no_conjugation():
    source = """function main(c: bit, x: u3) -> u3
        var v = x
        if c then v += 1; for i in range(1) do return v end; v -= 1 else return v fi
    end"""
    circuit = revc.compile(source)
    assert [circuit.run(c=c, x=4)["result"] for c in (0, 1)] == [4, 5]


@pytest.mark.parametrize("undoing", ["x -= f(y) + 2", "x[:] -= f(y[:8]) + 1 + 1"])
def test_a_conjugation_is_found_however_it_is_spelled(undoing):
    def toffolis(body):
        function = "function f(y: u8) -> u8 var v = y; v += 5; return v end"
        source = f"{function}\nprocedure main(c: bit, x, y, z: u8) {body} end"
        return revc.compile(source).cost.toffoli

    by_hand = toffolis(f"x += f(y) + 2; if c then z ^= x fi; {undoing}")
    assert toffolis(f"if c then x += f(y) + 2; z ^= x; {undoing} fi") == by_hand


@pytest.mark.parametrize(
    "body",
    [
        "if x[0] then x[1:] += 1 fi",
        "let t = x; if c then y += t; x += 1 fi",
        "let t = x & y; if c then x += 1 fi; phase t",
        "uncall inner(x)",
    ],
)
def test_a_branch_that_cannot_be_swapped_is_controlled(body):
    source = f"""
        procedure inner(x: u2) if x[0] then x[1] ^= 1 fi end
        procedure main(c: bit, x, y: u2) {body} end"""
    assert revc.compile(source, conditionals="swap").verify().inputs == 32


def test_the_other_branches_are_still_swapped():
    source = "procedure main(c: bit, x, y: u2) if x[0] then x[1] ^= 1 fi; if c then y += x fi end"
    assert "\nh " in revc.compile(source, conditionals="swap").export()


def test_a_phase_between_an_h_and_its_undoing_counts():
    source = """
        procedure spread(t: bit) apply h(t) end
        procedure main(out t: bit) call spread(t); phase t; uncall spread(t) end"""
    assert revc.compile(source).run() == {"t": 1}
