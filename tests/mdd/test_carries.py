"""A comparison and a subtraction of the same two numbers share their carries."""

import pytest
from judging import compiled

import revc


def program(body, n, verb="call"):
    return f"""
        procedure step(x, y, z: u{n}, c, g: bit)
          {body.replace("; ", chr(10))}
        end
        procedure main(x, y, z: u{n}, c, g: bit)
          {verb} step(x, y, z, c, g)
        end
    """


# Toffolis for each bit, with measurement and without.
PAIRS = [
    ("c ^= x < y; x -= y", 1, 2),
    ("c ^= y <= x; x -= y", 1, 2),
    ("c ^= ~x < y; x += y", 1, 2),
    ("x += y; c ^= x < y", 1, 2),
    ("c ^= x > 4; x -= 5", 1, 2),
    ("c ^= x >= y; if c then x -= y fi", 2, 3),
    ("c ^= x < y; if !c then x -= y fi", 2, 3),
    ("c ^= x >= 5; if c then x -= 5 fi", 2, 3),
    ("if c then x += y fi; c ^= x >= y", 2, 3),
    ("concat(x, c) -= y; if c then x += y fi", 2, 3),
    ("if g then c ^= x < y; x -= y fi", 2, 3),
]


@pytest.mark.parametrize("verb", ["call", "uncall"])
@pytest.mark.parametrize("measure", [True, False])
@pytest.mark.parametrize(("body", "measuring", "unitary"), PAIRS)
def test_a_pair_has_one_chain(body, measuring, unitary, measure, verb):
    revc.compile(program(body, 3, verb), measure=measure).verify()
    cost = revc.compile(program(body, 32, verb), measure=measure).cost
    assert cost.toffoli <= 32 * (measuring if measure else unitary) + 2


@pytest.mark.parametrize("test", ["x >= y", "g && x >= y"])
@pytest.mark.parametrize("inlining", ["all", "none"])
def test_a_conditional_with_an_assertion(test, inlining):
    source = """
        procedure reduce(x, y: uint(n), g: bit)
          if TEST then x -= y fi g && !x[0]
        end
        procedure main(x, y: uint(n), g: bit)
          assert x[0] && y[0] && (g || x < y)
          call reduce(x, y, g)
        end
    """.replace("TEST", test)
    compiled(source, inlining, defines={"n": 4}, measure=True).verify()
    assert compiled(source, inlining, defines={"n": 32}, measure=True).cost.toffoli <= 2 * 32 + 2


@pytest.mark.parametrize("pair", ["let t = x < y; x -= y", "x += y; let t = x < y"])
def test_a_temporary_borrow_is_erased_by_measuring(pair):
    body = f"{pair}; c ^= t && x[0]"
    revc.compile(program(body, 3), measure=True).verify()
    assert revc.compile(program(body, 32), measure=True).cost.toffoli <= 32 + 1


@pytest.mark.parametrize("between", ["y += z", "x ^= z", "c ^= x[0]"])
def test_a_pair_with_a_change_between_stays_right(between):
    body = f"c ^= x >= y; {between}; if c then x -= y fi"
    revc.compile(program(body, 3), measure=True).verify()


@pytest.mark.parametrize("modulus", ["y", "5"])
def test_a_reduction_fits_the_fewest_qubits(modulus):
    circuit = revc.compile(
        program(f"c ^= x >= {modulus}; if c then x -= {modulus} fi", 3), qubits="min"
    )
    circuit.verify()
    assert circuit.cost.qubits == 11


def test_a_wide_reduction_is_proved():
    circuit = revc.compile(program("c ^= x >= y; if c then x -= y fi", 32), measure=True)
    assert circuit.verify(prove=True).method == "proved"
