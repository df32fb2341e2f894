import json

import pytest
from fuzzing import brief_searches
from judging import assert_right_in_cirq, compiled

import revc
from revc.planning.game.rules import Step

CHAIN = """
function main(seed: uint(n), const steps = 12) -> uint(n)
  var x = seed
  for i in range(steps) do
    x = (x & (x >>> 1)) ^ (x <<< 1) ^ uint(n)(i)
  end
  return x
end
"""
UPDATES = """
function main(a, b: u4) -> u4
  var x = a
  var y = b
  for i in range(5) do
    let carry = x & y
    x += y ^ (carry >>> 1)
    y = y * x + carry
  end
  return x ^ y
end
"""


pytestmark = pytest.mark.usefixtures("small_functions_whole")


def ghosts(circuit):
    return sum(event.step is Step.GHOST for event in circuit._emitted.events)


@pytest.mark.parametrize(
    ("planner", "qubits", "measure"),
    [
        ("auto", 28, False),
        ("auto", 16, True),
        ("incremental", 36, False),
        ("anneal", 36, False),
        ("anneal", 36, True),
        ("sat", 36, False),
        pytest.param("spooky", 32, False, marks=pytest.mark.slow),
    ],
)
def test_each_planner_fits_a_chain(planner, qubits, measure):
    circuit = revc.compile(CHAIN, defines={"n": 4}, planner=planner, qubits=qubits, measure=measure)
    assert circuit.cost.qubits <= qubits
    assert circuit.verify().method == "exhaustive"


@pytest.mark.parametrize("planner", ["auto", "incremental", "anneal"])
def test_budgets_serve_updates_in_place(planner):
    roomy = revc.compile(UPDATES, planner="bennett")
    qubits = roomy.cost.qubits * 3 // 4
    circuit = revc.compile(UPDATES, planner=planner, qubits=qubits)
    assert circuit.cost.qubits <= qubits
    assert circuit.verify().method == "exhaustive"


def test_a_large_budget_costs_no_more_than_none():
    assert revc.compile(UPDATES, qubits=999).cost.toffoli <= revc.compile(UPDATES).cost.toffoli


def test_ghosts_give_the_right_state_in_cirq():
    circuit = revc.compile(CHAIN, defines={"n": 3, "steps": 7}, qubits=12, measure=True)
    assert ghosts(circuit) > 0
    for seed in range(3):
        assert_right_in_cirq(circuit, seed=seed)


def test_when_nothing_fits_it_says_which():
    defines = {"n": 4, "steps": 9}
    with pytest.raises(revc.RevcError, match=r"proved impossible with .*; the smallest budget"):
        revc.compile(CHAIN, defines=defines, qubits=20)
    with pytest.raises(revc.RevcError, match="the registers alone take 8"):
        revc.compile(CHAIN, defines=defines, qubits=7)
    with pytest.raises(revc.RevcError, match=r"not found; the smallest budget"):
        revc.compile(CHAIN, defines=defines, qubits=30, planner="eager")


def test_pareto(command, saved, tmp_path):
    arguments = [saved(CHAIN), "-D", "n=4", "-D", "steps=8", "--measure"]
    picture = tmp_path / "front.svg"
    points = json.loads(command("pareto", *arguments, "--json", "--points", 5, "-o", picture)[1])
    assert [p["qubits"] for p in points] == sorted({p["qubits"] for p in points})
    assert [p["toffoli"] for p in points] == sorted({p["toffoli"] for p in points}, reverse=True)
    assert points[0]["ghosts"] > 0 == points[-1]["ghosts"]
    assert "Toffolis" in picture.read_text()
    cost = json.loads(command("cost", *arguments, "--qubits", points[1]["budget"], "--json")[1])
    assert cost["toffoli"] == points[1]["toffoli"]
    assert points[1]["qubits"] <= cost["qubits"] <= points[1]["budget"]  # the rest lower the depth
    assert command("pareto", *arguments, "--csv", "--points", 2)[1].startswith("qubits,toffoli,")


@pytest.mark.slow
def test_workers_do_not_change_the_result(command, saved):
    from distributed import LocalCluster

    arguments = ["compile", saved(CHAIN), "-D", "n=4", "--planner", "anneal", "--qubits", 36]
    arguments.append("--no-cache")
    alone = command(*arguments)[:2]
    assert alone[0] == 0
    assert command(*arguments, "--jobs", 2)[:2] == alone
    with LocalCluster(
        n_workers=2, host="127.0.0.1", dashboard_address=None, threads_per_worker=1
    ) as cluster:
        assert command(*arguments, "--scheduler", cluster.scheduler_address)[:2] == alone


def test_one_long_lived_bit_does_not_hold_its_whole_word():
    roomy = revc.compile("integers", entry="sqrt", defines={"n": 32})
    with brief_searches():
        circuit = revc.compile(
            "integers", entry="sqrt", defines={"n": 32}, qubits=130, measure=True
        )
    assert roomy.cost.qubits > 200
    assert circuit.verify().method == "sampled"


def test_a_budget_that_the_plain_circuit_meets_is_not_searched(monkeypatch):
    monkeypatch.setattr("revc.search.plans.advance", lambda *_: pytest.fail("searched"))
    plain = revc.compile(CHAIN, defines={"n": 4}).cost
    assert revc.compile(CHAIN, defines={"n": 4}, qubits=plain.qubits).cost.toffoli == plain.toffoli


def test_with_no_time_the_refusal_names_the_plain_circuit():
    qubits = revc.compile(CHAIN, defines={"n": 4}).cost.qubits
    with pytest.raises(
        revc.RevcError, match=f"not found within the time limit; .* did work is {qubits}"
    ):
        revc.compile(CHAIN, defines={"n": 4}, qubits=30, time_limit=1e-9)


def test_a_long_conjunction_is_regrouped():
    clauses = [f"(x[{i % 8}] || !x[{(i + 1) % 8}] || x[{(i + 2 + i // 8) % 8}])" for i in range(24)]
    source = f"procedure p(x: u8) phase {' && '.join(clauses)} end"
    with brief_searches():
        circuit = revc.compile(source, qubits=19, planner="incremental")
    assert circuit.verify().method == "exhaustive"


@pytest.mark.parametrize("measure", [False, True])
def test_a_function_can_erase_its_temporaries_at_once(measure):
    source = """
    function inner(x: u4) -> u4
      let a = x & (x >>> 1)
      let b = (a ^ x) & (a >>> 1)
      let c = (b ^ a) & (x >>> 2)
      return (c ^ (x >>> 3)) & (b >>> 1) ^ (c >>> 2)
    end
    function outer(x: u4) -> u4
      return inner(x) ^ inner(~x >>> 1) ^ x
    end
    function main(x: u4) -> u4
      return outer(outer(x) ^ 5) + x
    end
    """
    roomy = compiled(source, "none", measure=measure).cost.qubits
    circuit = compiled(source, "none", measure=measure, planner="eager", qubits=roomy * 3 // 4)
    assert circuit.verify().method == "exhaustive"


def test_sums_are_erased_and_the_products_among_them_stay():
    options = {"entry": "multiply", "defines": {"n": 128}}
    roomy = revc.compile("karatsuba", **options).cost
    circuit = revc.compile("karatsuba", qubits=roomy.qubits * 3 // 4, **options)
    assert circuit.cost.toffoli < 1.12 * roomy.toffoli
    assert circuit.verify().method == "sampled"
