"""Each routine is compiled once, and that changes neither values nor Toffolis."""

import pytest
from judging import compiled

import revc
from revc.mdd.operations import Call, LazyLookup


def operations(diagram, kind):
    """Those in a diagram and in the routines under it, each routine once."""
    diagrams, found = [diagram], []
    for diagram in diagrams:
        for node in diagram.nodes:
            found += [node.operation] * isinstance(node.operation, kind)
            if isinstance(node.operation, Call) and node.operation.routine.diagram not in diagrams:
                diagrams.append(node.operation.routine.diagram)
    return found


def routines(circuit, name):
    calls = operations(circuit._emitted.diagram, Call)
    return {call.routine for call in calls if call.routine.name == name}


def both(source, **options):
    inlined, as_nodes = (compiled(source, way, **options) for way in ("all", "none"))
    assert as_nodes.verify().inputs == inlined.verify().inputs
    return inlined, as_nodes


def test_calls_on_other_wires_share_a_routine():
    source = """
        procedure mix(x, y: u3) x += y * y; y ^= x end
        procedure main(a, b, c: u3) call mix(a, b); call mix(c, a); uncall mix(b, c) end"""
    inlined, as_nodes = both(source, measure=True)
    assert len(routines(as_nodes, "mix")) == 1
    assert as_nodes.cost.toffoli == inlined.cost.toffoli


def test_a_constant_counts_only_as_far_as_the_routine_can_tell():
    source = """
        procedure step(w: u2[3], const i) w[i % 3] += w[(i + 1) % 3] end
        procedure main(w: u2[3])
          call step(w, 0); call step(w, 4); call step(w, 3); call step(w, 7); call step(w, 9)
        end"""
    assert len(routines(both(source)[1], "step")) == 2


TABLES = """
    procedure add_multiple(x, y: u3, const factors, const modulus)
      x += [e * factors[e % len(factors)] % modulus for e in range(8)][y]
      MORE
    end
    procedure main(x, y: u3)
      call add_multiple(x, y, [1, 2], 7)
      call add_multiple(y, x, [3, 0], 7)
      uncall add_multiple(x, y, [k + 4 for k in range(2)], 7)
    end"""


@pytest.mark.parametrize("measure", [False, True])
@pytest.mark.parametrize("qubits", [None, "min"])
def test_constants_that_only_fill_tables_are_data(measure, qubits):
    as_nodes = both(TABLES.replace("MORE", ""), measure=measure, qubits=qubits)[1]
    assert len(routines(as_nodes, "add_multiple")) == 1
    assert len(operations(as_nodes._emitted.diagram, LazyLookup)) == 1


@pytest.mark.parametrize("more", ["x ^= factors[0]", "x ^= [f + 1 for f in factors][0]"])
def test_a_constant_that_is_looked_at_is_no_data(more):
    assert len(routines(both(TABLES.replace("MORE", more))[1], "add_multiple")) == 3


def test_a_mistake_in_an_unread_table_is_reported_when_it_is_read():
    source = "procedure main(x, y: u2) x += [u2(6 / (2 - e)) for e in range(4)][y] end"
    with pytest.raises(revc.RevcError, match=r"<source>:1:\d+: error: division by zero"):
        compiled(source, "none").export()


def test_passes_that_are_alike_are_counted_and_not_unrolled():
    source = (
        "procedure main(a, b: u4, const passes) for _ in range(passes) do a += b; b ^= a end end"
    )
    one, many = (revc.compile(source, defines={"passes": n}).cost for n in (1, 10**30))
    assert (many.qubits, many.toffoli) == (one.qubits, 10**30 * one.toffoli)


def test_a_long_repeat_gives_the_right_value():
    circuit = revc.compile(
        "procedure main(a, b: u16) for _ in range(4321) do a += b; a <=> b end end"
    )
    a, b = 1, 2
    for _ in range(4321):
        a, b = b, (a + b) % 2**16
    assert circuit.run(a=1, b=2) == {"a": a, "b": b}


def test_a_period_is_found_between_a_start_and_an_end():
    source = """procedure main(a, b: u3)
        for i in range(50) do a += b * (i % 3); if 2 <= i < 49 then b ^= a fi end
    end"""
    calls = operations(both(source)[1]._emitted.diagram, Call)
    assert max(call.times for call in calls) == 15


def test_a_value_that_all_passes_share_is_computed_once():
    source = """procedure main(a, b, c: u3, d: u3[4])
        for _ in range(9) do a += b * c; a <<<= 1 end
        for i in range(4) do d[i] += b * b end
    end"""
    inlined, as_nodes = (compiled(source, way) for way in ("all", "none"))
    assert as_nodes.cost.toffoli == inlined.cost.toffoli


@pytest.mark.parametrize(
    "main",
    [
        "let t = a; call both(a, b, t)",
        "var v = a; call both(v, b, 1)",
        "var v = a; call signed(v); b ^= v",
        "let t = a & b; call spread(a, c); b[0] ^= t[1] & 0; phase t",
    ],
)
def test_a_call_that_cannot_be_one_node_is_inlined(main):
    source = f"""
        procedure both(x, y, z: u2) y += z; x += 1 end
        procedure signed(x: u2) x += 1; phase x == 2 end
        procedure spread(x: u2, y: bit) x += 1; apply h(y) end
        procedure main(a, b: u2, c: bit) {main} end"""
    both(source)


def test_a_function_keeps_its_ands_until_it_is_erased():
    source = """
        function f(x: u4) -> u4 let t = x & (x <<< 1); return (t & (x <<< 2)) ^ (t <<< 1) ^ x end
        procedure main(x, y: u4) y += f(f(x)) end"""
    inlined, as_nodes = both(source, measure=True)
    assert inlined.cost.toffoli <= as_nodes.cost.toffoli == 16 + 3


def test_temporaries_from_a_registers_past_are_erased_in_one_rewind():
    source = """procedure main(a, b: u3, out y: u3[N])
        var h: u3[N] = 0
        for i in range(N) do h[i] = a & b; a += b end
        for i in range(N) do y[i] ^= h[i] + a end
    end"""
    short, long = (revc.compile(source, defines={"N": n}) for n in (10, 20))
    assert long.cost.toffoli == 2 * short.cost.toffoli
    assert short.verify().inputs == 64


@pytest.mark.parametrize("call", ["call p(a, a)", "call p(a[:2], a[1:])", "call q(a, a)"])
def test_overlapping_arrays_are_refused(call):
    source = f"""
        procedure p(x, y: u2[n]) x[0] += 1; y[0] += 1 end
        procedure q(x, y: u2[n]) x[0] += y[1] end
        procedure main(a: u2[3]) {call} end"""
    with pytest.raises(revc.RevcError, match=r"twice over|reads the bits"):
        revc.compile(source)


def test_a_deep_tree_of_calls_is_read_once_for_each_routine():
    levels = [
        f"procedure p{i}(a, b: u4) call p{i + 1}(a, b); call p{i + 1}(b, a) end" for i in range(40)
    ]
    source = "\n".join([*levels, "procedure p40(a, b: u4) a += b end"])
    assert revc.compile(source, entry="p0").cost.toffoli > 2**40


@pytest.mark.parametrize(
    "body",
    [
        "w[i % 3] += w[(i + 1) % 3]",
        "if i >= 7 && 2 * i != 30 then w[0] += w[1] fi; w[2] -= w[0] + (i & 5)",
        "if 20 - i > 0 then w[0] ^= w[2] else w[1] += [3, 1, 2][(5 * i - 1) % 3] fi; w[2] += w[1]",
        "call step(w, 3 * i + 1)",
    ],
)
def test_the_passes_of_a_long_loop_are_found_alike_by_algebra(body, monkeypatch):
    monkeypatch.setattr("revc.elaborate.sharing.repeats.MOST_PASSES_COMPARED", 100)
    source = f"""procedure step(w: u3[3], const k) w[k % 2] += w[2] + (k < 40); w[2] ^= w[0] end
        procedure main(w: u3[3], const count) for i in range(2, count) do {body} end end"""
    assert revc.compile(source, defines={"count": 400}).verify().method == "exhaustive"
    assert revc.compile(source, defines={"count": 10**15}).cost.toffoli > 10**14
