"""Bits that are known to be constant for a while hold no qubits."""

import pytest
from judging import compiled

import revc

MOVING = """
    procedure move(x: u4, out kept: u4)
      kept ^= x
      x -= kept
      INSIDE
    end
    procedure work(y, z: u4)
      local t: u4 = y + 3
      z ^= t
      z += t
      z ^= t
      delocal t = y + 3
    end
    procedure main(x, y, z: u4, out kept: u4)
      call move(x, kept)
      BETWEEN
      call work(y, z)
      uncall move(x, kept)
    end
"""


def moving(inside="", between=""):
    return MOVING.replace("INSIDE", inside).replace("BETWEEN", between)


@pytest.mark.parametrize("inlining", ["all", "none"])
@pytest.mark.parametrize("where", ["inside", "between"])
@pytest.mark.parametrize(
    ("claim", "freed"),
    [
        ("x == 0", 4),
        ("x[1:] == 0", 3),
        ("x < 4", 2),
        ("x <= 4", 1),
        ("!x[0] && !x[2]", 2),
        ("x != 1", 0),
    ],
)
def test_an_asserted_zero_lends_its_wires(claim, freed, where, inlining):
    lending = compiled(moving(**{where: f"assert {claim}"}), inlining)
    lending.verify()
    assert lending.cost.qubits == compiled(moving(), inlining).cost.qubits - freed


def test_a_circuit_that_lends_is_proved():
    assert revc.compile(moving(between="assert x == 0")).verify(prove=True).method == "proved"


def test_an_assertion_in_a_branch_says_nothing_of_the_other():
    source = """
        procedure main(x, y: u3)
          if x < 1 then
            assert x == 0
            y += 1
          fi
          y += x
        end
    """
    revc.compile(source).verify()


def test_a_false_assertion_is_blamed_and_not_the_circuit():
    with pytest.raises(revc.VerificationError, match="assertion") as caught:
        revc.compile(moving(between="assert y == 0")).verify()
    assert caught.value.span


def test_a_stated_value_makes_no_error_of_code_that_is_not_reached():
    source = """
        procedure main(i: u2, y: u3)
          assert i == 3 && y % 3 == 1
          if y == 3 then y[0] ^= [1, 0, 1][i] fi y == 3
        end
    """
    revc.compile(source).verify()


def test_a_long_loop_that_asserts_a_zero_is_still_one_node():
    source = """
        procedure main(x, y: u3, out t: u3)
          for i in range(2 ** 40) do
            t ^= x
            y += t
            t -= x
            assert t == 0
          end
        end
    """
    assert revc.compile(source).cost.toffoli % 2**40 < 100
    compiled(source.replace("2 ** 40", "20"), "none").verify()


SHRINKING = """
    procedure drain(x: uint(n), y: uint(n))
      local t: uint(n) = 0
      local u: uint(n) = 0
      t ^= x
      for i in range(n) do
        u[i] ^= t[i]
        y[i] ^= t[i]
        t[i] ^= u[i]
      end
      y += u + t
      delocal u = x
      delocal t = 0
    end
    procedure main(x, y: uint(n))
      VERB drain(x, y)
    end
"""


@pytest.mark.parametrize("inlining", ["all", "none"])
@pytest.mark.parametrize("verb", ["call", "uncall"])
def test_a_local_shrinks_while_another_grows(verb, inlining):
    source = SHRINKING.replace("VERB", verb)
    compiled(source, inlining, defines={"n": 4}).verify()
    assert compiled(source, inlining, defines={"n": 16}).cost.qubits <= 3 * 16 + 1


@pytest.mark.parametrize("measure", [False, True])
def test_a_call_that_asserts_its_result_grows_on_the_wires_that_it_frees(measure):
    source = """
        procedure pour(t: uint(n), out u: uint(n))
          for i in range(n) do
            u[i] ^= t[i]
            t[i] ^= u[i]
          end
          assert t == 0
        end
        procedure main(x, y: uint(n))
          local u: uint(n) = 0
          call pour(x, u)
          y ^= u
          uncall pour(x, u)
          delocal u = 0
        end
    """
    compiled(source, "none", defines={"n": 4}, measure=measure).verify()
    assert compiled(source, "none", defines={"n": 16}, measure=measure).cost.qubits <= 2 * 16 + 2
