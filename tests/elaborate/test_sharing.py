"""Calls share a routine only if nothing but their tables' entries tells them apart."""

import pytest
from elaborate.test_routines import both, routines
from judging import compiled

import revc
from revc.checks.routines.verify import verify_by_routine
from revc.elaborate.sharing import call_nodes, outlines, repeats

ACCUMULATE = """
    procedure step(total: u8, x: u2, const i, const k)
      total += [u4(j + (i < k)) for j in range(4)][x]
    end
    procedure accumulate(total: u8, x: u2, const k)
      for i in range(12) do BODY end
    end
    procedure main(x: u2, z, w: u8)
      call accumulate(z, x, FIRST)
      call accumulate(w, x, SECOND)
    end"""


def accumulating(body, first, second):
    source = ACCUMULATE.replace("BODY", body)
    return compiled(source.replace("FIRST", str(first)).replace("SECOND", str(second)), "none")


def adding(term):
    return f"total += [u4(j + ({term})) for j in range(4)][x]"


@pytest.mark.parametrize(("first", "second"), [(1, 11), (11, 2), (6, 3)])
@pytest.mark.parametrize(
    ("body", "term"),
    [
        (adding("i < k"), lambda i, k: i < k),
        (adding("i % k"), lambda i, k: i % k),
        ("call step(total, x, i, k)", lambda i, k: i < k),
    ],
)
def test_a_constant_in_a_table_may_say_which_passes_are_alike(body, term, first, second):
    z, w = (sum(1 + term(i, k) for i in range(12)) for k in (first, second))
    assert accumulating(body, first, second).run(x=1) == {"x": 1, "z": z, "w": w}


@pytest.mark.slow
@pytest.mark.parametrize("routines", [False, True])
@pytest.mark.parametrize("k", [25, 49])
def test_the_same_at_the_sizes_where_calls_are_shared_by_default(k, routines):
    source = f"""
        procedure accumulate(total: u32, x: u8, const k)
          for i in range(50) do total += [u32(j + (i < k)) for j in range(256)][x] end
        end
        procedure main(x: u8, z, w: u32) call accumulate(z, x, 1); call accumulate(w, x, {k}) end"""
    assert revc.compile(source, routines=routines).run(x=1) == {"x": 1, "z": 51, "w": 50 + k}


def test_a_constant_that_leaves_the_passes_alike_is_still_data():
    circuit = accumulating(adding("k"), 1, 11)
    assert len(routines(circuit, "accumulate")) == 1
    assert circuit.run(x=1) == {"x": 1, "z": 24, "w": 144}


@pytest.mark.parametrize(("first", "second"), [(1, 11), (6, 3)])
def test_tables_that_do_not_correspond_are_never_filled(monkeypatch, first, second):
    monkeypatch.setattr(repeats, "in_tables", lambda _: set())
    with pytest.raises(revc.RevcError, match="do not correspond"):
        accumulating(adding("i < k"), first, second).run(x=1)


def test_the_check_by_routine_finds_tables_that_do_not_correspond(monkeypatch):
    monkeypatch.setattr(repeats, "in_tables", lambda _: set())
    for module in (call_nodes, outlines):
        monkeypatch.setattr(module, "sockets_of", lambda _: ())
    layout, program = (circuit := accumulating(adding("i < k"), 1, 11))._layout, circuit._program
    with pytest.raises(revc.VerificationError, match="in `accumulate`"):
        verify_by_routine("main", layout, layout, program.reference, 0, program.limits)


def test_a_constant_is_followed_down_a_tree_of_calls_once_for_each_routine():
    levels = [
        f"procedure p{i}(a, b: u4, const k) call p{i - 1}(a, b, k); call p{i - 1}(b, a, k) end"
        for i in range(1, 41)
    ]
    first = "procedure p0(a, b: u4, const k) a += b; a ^= k % 4 end"
    main = "procedure main(a, b: u4) call p40(a, b, 1); call p40(a, b, 5); call p40(a, b, 2) end"
    assert len(routines(compiled("\n".join([first, *levels, main]), "none"), "p40")) == 2


@pytest.mark.parametrize("factors", [("3", "3 ** 200"), ("3 ** 200", "3")])
def test_the_size_of_a_constant_does_not_change_when_a_table_is_read(factors):
    source = """
        procedure look(a: u4, i: u4, const k)
          a += [j * k % 13 for j in range(16)][i]; a <<<= 1; a ^= i; a += i
        end
        procedure main(a, i: u4) call look(a, i, {}); call look(i, a, {}) end"""
    assert revc.compile(source.format(*factors), routines=True).verify().inputs == 2**8


@pytest.mark.parametrize(
    ("function", "entry", "over"),
    [
        ("len(const t) -> u2 return 1", "u2(e + 1)", "t"),
        ("len(const t) -> u2 return t[0]", "u2(e + len(t))", "range(4)"),
        ("width(const t) -> u2 return t[0]", "u2(e + width(t))", "range(4)"),
        ("pow(const a, const b, const c) return a + b + c", "pow(e, t[0], 2)", "range(4)"),
        ("range(const n) return [n, 2, n, 1]", "u2(e)", "range(t[0])"),
    ],
)
def test_a_function_may_have_the_name_of_a_built_in(function, entry, over):
    both(f"""
        function {function} end
        procedure look(a: u3, i: u2, const t) a += [{entry} for e in {over}][i] end
        procedure main(a, b: u3, i: u2) call look(a, i, [1, 2]); call look(b, i, [2, 0, 1, 1]) end""")


@pytest.mark.parametrize("wrong", [1, 2, 3])
def test_the_check_by_routine_runs_the_gates_of_later_calls(monkeypatch, wrong):
    """One call is taken for the first, though it has a constant of its own outside the table."""
    calls = [f"call look(a, i, {k + 10}, {1 + (k == wrong)})" for k in range(4)]
    source = f"""
        procedure look(a: u16, i: u8, const k, const step)
          a += [u16(j * k) for j in range(256)][i]; a += step; a <<<= 1; a ^= i
        end
        procedure main(a: u16, i: u8) {"; ".join(calls)} end"""
    options = {"routines": True, "limits": {"simulated": 40_000}}
    assert revc.compile(source, **options).verify().method == "by routine"
    monkeypatch.setattr(call_nodes, "seen_by_parameter", lambda *_: ())
    with pytest.raises(revc.VerificationError, match="in `look`"):
        revc.compile(source, **options).verify()


@pytest.mark.parametrize("body", ["phase 1 by 0.3", "phase 1 by pi / 5; phase 1 by 0.3"])
@pytest.mark.parametrize("use", ["call turn(a)", "for _ in range(101) do uncall turn(a) end"])
def test_a_routine_that_is_only_a_global_phase(body, use):
    source = f"procedure turn(a: bit) {body} end\nprocedure main(a: bit) {use}; a ^= 1 end"
    inlined, as_nodes = compiled(source, "all"), revc.compile(source, routines=True)
    assert as_nodes.to_cirq().unitary() == pytest.approx(inlined.to_cirq().unitary())
    assert "gphase" in as_nodes.export()
