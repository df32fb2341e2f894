"""Valid programs whose temporaries and locals are hard to erase."""

import pytest

import revc

PLANNERS = pytest.mark.parametrize("planner", ["eager", "bennett", "incremental"])


@PLANNERS
def test_a_local_that_overlaps_only_a_later_local_is_kept_too(planner):
    """The loop's own counter starts before `n` is first changed, and ends before `y` is."""
    source = """procedure main(c: bit, y: u2)
      if c then
        local n: u2 = 0
        from n == 0 loop n += 1; y ^= n ^ n until n == 3 max 3
        y += n
        delocal n = 3
      fi
    end"""
    circuit = revc.compile(source, planner=planner)
    assert circuit.run(c=1, y=2) == {"c": 1, "y": 1}
    assert circuit.verify().inputs == 8


@PLANNERS
def test_a_var_in_use_can_trade_places_with_a_local(planner):
    source = """procedure triple(x: u3)
      local t: u3 = 3 * x
      t <=> x
      delocal t = 3 * x
    end
    procedure main(a, y, z: u3)
      var v = a
      v += 1
      y += v
      call triple(v)
      z += v
    end"""
    circuit = revc.compile(source, planner=planner)
    assert circuit.run(a=1) == {"a": 1, "y": 2, "z": 6}
    assert circuit.verify().inputs == 512


@PLANNERS
def test_erasing_rewinds_past_a_var_that_is_gone(planner):
    """`w` is erased first, yet stands between `v` and the old value of `w` that it read."""
    source = """procedure main(a, b, c: bit, y, z: u2)
      var v = a
      if b then
        var w: u2 = 2
        if a != v + c then w ^= a; v -= w[0] ^ c; w ^= a else w[a] += a fi
        y ^= w
      fi
      z ^= v
    end"""
    circuit = revc.compile(source, planner=planner)
    assert circuit.run(b=1, c=1) == {"a": 0, "b": 1, "c": 1, "y": 2, "z": 1}
    assert circuit.verify().inputs == 128


@pytest.mark.slow
def test_a_chain_of_steps_by_locals_erases_only_its_last_ones():
    defines = {"n": 8, "m": 16, "base": 7, "modulus": 251, "window": 2}
    circuit = revc.compile("modular", entry="power", defines=defines, measure=True)
    assert circuit.cost.toffoli <= 1558
    assert circuit.verify().method == "exhaustive"
