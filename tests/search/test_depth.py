"""Depth as an objective, as a bound, and as a use for spare qubits."""

import json

import kickmix
import pytest

import revc
from revc.reports.critical_path import toffolis_on_critical_path

ADD = "procedure add(a, b: uint(n)) a += b end"
FOUR = "procedure add(a, b: u32[4]) a += b end"
LOPSIDED = "procedure main(a, b, c: u24, x, y: u8) a += b; c += a; a += c; x += y end"
LOOP = """
procedure step(a, b: u12) a += b; b += a >> 1 end
procedure main(c: bit, a, b: u12)
  for i in range(40) do call step(a, b) end
  if c then uncall step(a, b) fi
end"""


def figures(circuit):
    return circuit.cost.qubits, circuit.cost.toffoli, circuit.cost.toffoli_depth


def test_qubits_left_over_keep_adders_from_queueing():
    depths = [figures(revc.compile(FOUR, measure=True, qubits=q)) for q in (286, 316, 400)]
    assert depths == [(286, 124, 124), (316, 124, 62), (376, 124, 31)]


def test_qubits_that_buy_no_time_are_not_taken():
    assert figures(revc.compile(ADD, defines={"n": 32}, measure=True, qubits=999)) == (94, 31, 31)


@pytest.mark.parametrize("measure", [False, True])
def test_a_looser_bound_never_costs_more(measure):
    options = {"defines": {"n": 32}, "measure": measure}
    fastest = revc.compile(ADD, objective="depth", **options).cost
    bounds = range(fastest.toffoli_depth, 66, 4)
    costs = [revc.compile(ADD, depth=depth, **options).cost for depth in bounds]
    assert all(cost.toffoli_depth <= depth for cost, depth in zip(costs, bounds, strict=True))
    counts = [cost.toffoli for cost in costs]
    assert counts == sorted(counts, reverse=True)
    assert (counts[0], counts[-1]) == (fastest.toffoli, revc.compile(ADD, **options).cost.toffoli)
    assert len(set(counts)) > 2


def test_columns_that_make_no_carry_cost_less():
    sources = [f"procedure p(a, b: u64) a += {addend} end" for addend in ("b", "b[:8]", "1")]
    full, short, one = (revc.compile(s, measure=True, objective="depth") for s in sources)
    assert one.cost.toffoli < short.cost.toffoli < 0.7 * full.cost.toffoli
    assert short.verify(prove=True).method == one.verify(prove=True).method == "proved"


def test_only_the_critical_path_pays():
    whole = revc.compile(LOPSIDED, measure=True, objective="depth")
    path = revc.compile(LOPSIDED.replace("; x += y", ""), measure=True, objective="depth")
    assert whole.cost.toffoli_depth == path.cost.toffoli_depth < 40
    assert whole.cost.toffoli == path.cost.toffoli + 7
    assert whole.verify().method == "sampled"


@pytest.mark.parametrize("qubits", [64, 80, 110, 160])
def test_the_budget_holds_under_the_depth_objective(qubits):
    options = {"defines": {"n": 32}, "measure": True, "qubits": qubits}
    fast, usual = revc.compile(ADD, objective="depth", **options), revc.compile(ADD, **options)
    assert fast.cost.qubits <= qubits
    assert fast.cost.toffoli_depth <= usual.cost.toffoli_depth - 10 * (qubits > 100)
    assert fast.verify().method == "sampled"


@pytest.mark.parametrize("measure", [False, True])
def test_routines_are_hurried_too(measure):
    options = {"measure": measure, "routines": True}
    fast, usual = revc.compile(LOOP, objective="depth", **options), revc.compile(LOOP, **options)
    assert fast.cost.toffoli_depth < usual.cost.toffoli_depth
    assert fast.verify().method == "sampled"


def test_a_depth_out_of_reach_is_refused_with_the_least():
    least = revc.compile(ADD, defines={"n": 16}, objective="depth").cost.toffoli_depth
    with pytest.raises(revc.RevcError, match=f"the least reached is {least}"):
        revc.compile(ADD, defines={"n": 16}, depth=least - 1)


@pytest.mark.parametrize("options", [{"objective": "width"}, {"depth": -1}, {"depth": 2.5}])
def test_bad_options_are_refused(options):
    with pytest.raises(revc.RevcError, match=next(iter(options))):
        revc.compile(ADD, defines={"n": 4}, **options)


TIMED = [
    (ADD.replace("uint(n)", "u12"), {}),
    (LOPSIDED, {"objective": "depth"}),
    ("function f(a, b: u6) -> u12 return a * b end", {"objective": "depth"}),
    ("procedure p(c: bit, a, b: u4) if c then a <=> b fi; phase a == 7; apply t(b) end", {}),
    (LOOP, {"routines": True}),
    ("procedure p(x: u16) x += 54321 end", {"qubits": 19}),
]


@pytest.mark.parametrize("measure", [False, True])
@pytest.mark.parametrize(("source", "options"), TIMED)
def test_reaction_depth_is_kickmixs(source, options, measure):
    circuit = revc.compile(source, measure=measure, **options | {"routines": False})
    assert (
        circuit.cost.reaction_depth
        == kickmix.Circuit(circuit.export("kickmix")).reaction_depth()
        > 0
    )


def test_no_depth_is_bought_with_a_chain_of_fix_ups():
    for depth in range(11, 64, 13):
        cost = revc.compile(ADD, defines={"n": 64}, measure=True, depth=depth).cost
        assert cost.reaction_depth <= 2.5 * cost.toffoli_depth


@pytest.mark.parametrize("measure", [False, True])
@pytest.mark.parametrize(("source", "options"), TIMED)
def test_the_critical_path_adds_up_to_the_depth(source, options, measure):
    circuit = revc.compile(source, measure=measure, **options)
    assert toffolis_on_critical_path(circuit._emitted).total() == circuit.cost.toffoli_depth


def test_the_critical_path_names_its_lines(command, tmp_path):
    (path := tmp_path / "sums.rev").write_text(LOPSIDED.replace("; ", "\n"))
    parts = json.loads(command("cost", path, "--by", "line", "--critical", "--json")[1])["parts"]
    assert [(p["toffoli"], p["toffoli_depth"] > 0) for p in parts] == [
        *[(45, True)] * 3,
        (13, False),
    ]


def test_the_front_has_all_three_figures(command, tmp_path):
    (path := tmp_path / "add.rev").write_text(ADD)
    words = "pareto", path, "-D", "n=24", "--measure", "--points", "6", "--json"
    rows = json.loads(command(*words, "--objective", "depth", "-o", tmp_path / "front.svg")[1])
    [marked] = [row for row in rows if row["least"]]
    assert marked["depth_x_width"] == min(row["qubits"] * row["toffoli_depth"] for row in rows)
    assert rows[0]["qubits"] == 48
    assert min(row["toffoli"] for row in rows) == 23
    assert min(row["toffoli_depth"] for row in rows) <= 10
    assert "least depth" in (tmp_path / "front.svg").read_text()
    assert all(
        row["toffoli_depth"] <= 20 for row in json.loads(command(*words, "--depth", "20")[1])
    )


@pytest.mark.parametrize(
    ("source", "depth"),
    [
        ("function f(c: bit, a, b: u32) -> u32 return c ? a : b end", 1),
        ("procedure p(c: bit, a, b: u32) if c then a <=> b fi end", 1),
        ("function f(i: u8) -> u8 return [k * k % 251 for k in range(256)][i] end", 3),
        (
            "function f(x: u32) -> bit var t: bit = 1; for i in range(32) do t = t && x[i] end; return t end",
            5,
        ),
        ("function f(a: u2[8]) -> u2 return max(a) end", 9),
        ("procedure p(x, y, z: u32) y += x; z += x end", 9),
        ("import aes\nfunction f(x: u8) -> u8 return aes.sbox(x) end", 4),
    ],
)
def test_independent_gates_run_side_by_side(source, depth):
    circuit = revc.compile(source, measure=True, objective="depth")
    assert circuit.cost.toffoli_depth == depth
    circuit.verify()


def test_a_product_in_a_tree_costs_little_more_than_a_slow_one():
    source = "function product(a, b: u16) -> u32 return a * b end"
    slow, quick = (revc.compile(source, measure=True, depth=depth) for depth in (None, 100))
    assert quick.cost.toffoli_depth <= 100 < slow.cost.toffoli_depth
    assert quick.cost.toffoli < 1.2 * slow.cost.toffoli
    assert quick.verify().method == "sampled"


def test_a_slow_adder_that_overlaps_its_tree_gives_the_least_depth():
    source = "procedure main(x, a, b: u12) x += a * b end"
    assert revc.compile(source, measure=True, objective="depth").cost.toffoli_depth == 12
