"""`cost --explain`, and what an error says after the clock or Ctrl-C has ended a search."""

import json

import pytest
from search.test_cache import SOURCE

import revc
from revc.search import plans

OPTIONS = [
    [],
    ["--qubits", 120],
    ["--qubits", "min", "--routines"],
    ["--objective", "depth", "--measure"],
]


@pytest.mark.parametrize("options", OPTIONS, ids=str)
def test_it_names_the_winner_and_changes_no_figure(command, saved, options):
    words = ["cost", saved(SOURCE), *options, "--json"]
    plain, told = (json.loads(command(*words, *more)[1]) for more in ([], ["--explain"]))
    why = told.pop("explain")
    assert told == plain
    entry, *called = why["routines"]
    assert (entry["routine"], entry["qubits"], entry["toffoli"]) == (
        "main",
        plain["qubits"],
        plain["toffoli"],
    )
    assert ("--routines" in options) == any(row["routine"] == "step" for row in called)
    figure = "toffoli_depth" if "depth" in options else "toffoli"
    if options and "min" not in options:
        assert entry["runners_up"]
    assert all(rival[figure] >= entry[figure] for rival in entry["runners_up"])
    assert all(rival["recipe"] != entry["recipe"] for rival in entry["runners_up"])
    assert why["stopped"] == "finished"


def test_it_prints_tables_and_why_it_stopped(command, saved):
    printed = command("cost", saved(SOURCE), "--qubits", 999, "--explain", "--time-limit", 1e-6)[1]
    assert "routine  recipe  planner" in printed
    assert printed.endswith("The time limit ended the search\n")


@pytest.mark.parametrize("more", [["--csv"], ["-D", "SHIFT=1..3"], ["--by", "line"]])
def test_it_describes_one_circuit(command, saved, more):
    assert command("cost", saved(SOURCE), "--explain", *more)[0] == 2


@pytest.mark.parametrize("options", [{"qubits": 120}, {"depth": 1}])
def test_an_error_blames_the_clock(options):
    with pytest.raises(revc.RevcError, match="within the time limit") as raised:
        revc.compile(SOURCE, time_limit=1e-9, **options)
    assert raised.value.hint == "raise `--time-limit`"


def test_ctrl_c_leaves_the_best_so_far_and_keeps_no_answer(command, saved, monkeypatch):
    def interrupted(task, resources):
        if task.strategy not in allowed:
            raise KeyboardInterrupt
        return run(task, resources)

    run, allowed, words = plans._run, [], ["cost", saved(SOURCE), "--json", "--qubits"]
    with monkeypatch.context() as patched:
        patched.setattr(plans, "_run", interrupted)
        status, _, said = command(*words, 120)
        assert (status, "before Ctrl-C" in said, "--qubits" in said) == (1, True, False)
        allowed.append("checkpoints")
        status, printed, said = command(*words, 140)
        assert (status, "best plan so far" in said) == (0, True)
        assert json.loads(printed)["qubits"] <= 140
    assert command(*words, 140)[1] == command(*words, 140, "--no-cache")[1]
