"""Constants and compile-time calls mean the same wherever they are first used."""

import pytest

import revc

ROUTINES = """
procedure bump(x: u4) x += 1 end
procedure fill(x: u4, out y: u4) y += x * x end
procedure mix(x, y: u4) x += y * y / 3 + [3, 1, 4, 1][y[:2]]; if x < 9 then y <<<= x fi; y ^= x % 5 end
function by_local(x: u4) -> u4 local t: u4 = 1; t += x; let r = t; delocal t = x + 1; return r end
function by_uncall(x: u4) -> u4 var v = x; uncall bump(v); return v end
function unmixed(x: u4) -> u4 var v = x; var w: u4 = 7; call mix(v, w); uncall mix(v, w); return v end
function by_from(x: u4) -> u4
  var v: u4 = 0
  from v == 0 loop v += 1 until v == x max 9
  return v
end
function by_fi(x: u4) -> u4 var v = x; if v[0] then v += 1 else v -= 1 fi !v[0]; return v end
function small(x: u4) -> u4 assert x < 4; return x end
function halvings(x: u4) -> u4
  var v = x; var k: u4 = 0
  while v > 1 max 2 do v = v >> 1; k += 1 end
  return k
end
function bad_delocal(x: u4) -> u4 local t = x; delocal t = 0; return 3 end
function bad_fi(x: u4) -> u4 var v = x; if v[0] then v += 2 fi !v[0]; return v end
function bad_out(x: u4) -> u4 var v = x; call fill(1, v); return v end
function bad_uncall(x: u4) -> u4 var v = x; uncall fill(1, v); return 3 end
"""
THREES = ["by_local(2)", "by_uncall(4)", "unmixed(3)", "by_from(3)", "by_fi(4)", "halvings(7) + 1"]
BROKEN = {
    "small(9)": "assertion fails",
    "halvings(8)": "needs more passes",
    "by_from(12)": "needs more passes",
    "bad_delocal(1)": "does not hold this value",
    "bad_fi(1)": "which branch ran",
    "bad_out(1)": "is not zero",
    "bad_uncall(2)": "no input leads here",
}
USES = {
    "constant": "a += K",
    "width": "a += uint(CALL)(-1) / 2",
    "range": "for i in range(CALL) do a += 1 end",
    "bound": "var v = a; while v != v max CALL do v += 1 end; a += 3",
    "slice": "a += u4(15)[1:CALL]",
    "const argument": "call add(a, CALL)",
}


def program(use, call):
    return f"""{ROUTINES}
        const K = {call}
        procedure add(x: u4, const k) x += k end
        procedure use(a: u4) {use.replace("CALL", call)} end
        procedure main(c: bit, a, b, d: u4)
          if c then call use(a); uncall use(d) fi
          call use(b)
        end"""


@pytest.mark.parametrize("call", THREES)
@pytest.mark.parametrize("use", USES.values(), ids=USES)
def test_a_first_use_under_a_condition_leaves_no_trace(use, call):
    circuit = revc.compile(program(use, call))
    assert circuit.run(c=0) == {"c": 0, "a": 0, "b": 3, "d": 0}
    assert circuit.run(c=1) == {"c": 1, "a": 3, "b": 3, "d": 13}


@pytest.mark.parametrize("call", THREES)
def test_a_first_use_inside_an_uncall_leaves_no_trace(call):
    source = f"""{ROUTINES}const K = {call}
        procedure add(a: u4) a += K end
        procedure main(a, b: u4) uncall add(a); b += K end"""
    assert revc.compile(source).run(a=9) == {"a": 6, "b": 3}


@pytest.mark.parametrize("call", BROKEN)
@pytest.mark.parametrize("use", USES.values(), ids=USES)
def test_a_broken_assertion_is_an_error_under_any_condition(use, call):
    source = program(use, call).replace("call use(b)", "")
    with pytest.raises(revc.RevcError, match=BROKEN[call]):
        revc.compile(source)


@pytest.mark.parametrize("call", BROKEN)
def test_an_operand_that_breaks_an_assertion_only_matters_where_it_is_reached(call):
    with pytest.raises(revc.RevcError, match=BROKEN[call]):
        revc.compile(f"{ROUTINES}procedure main(a: u4) a += {call} end")
    source = f"{ROUTINES}procedure main(c: bit, a: u4) if c then a += {call} fi; a += 1 end"
    with pytest.warns(UserWarning, match=BROKEN[call]):
        circuit = revc.compile(source)
    assert circuit.run(c=0, a=2)["a"] == 3
    with pytest.raises(revc.VerificationError):
        circuit.verify()


def test_a_list_and_a_typed_number_are_different_arguments():
    source = """
        function first(const x) return x[0] end
        function main() -> u4[2] return [first(u2(3)), len(first([[1, 1], 3, 3, [2, 0]]))] end
    """
    assert revc.compile(source).run()["result"] == [1, 2]
