"""The cache only saves time."""

import json
import os
from concurrent.futures import ThreadPoolExecutor

import pytest

import revc
from revc import cache
from revc.cache import Cache
from revc.search import plans

SOURCE = """
function step(x: u20) -> u20 return x & (x >>> 1) ^ (x <<< SHIFT) end
function main(seed: u20) -> u20
  var x = seed
  for _ in range(7) do x = step(x) end
  return x
end
const SHIFT = 2
"""
REQUESTS = [
    {"qubits": 120},
    {"qubits": "min", "measure": True},
    {"qubits": 130, "routines": True},
    {"qubits": 200, "objective": "depth"},
]


def exported(source=SOURCE, **options):
    return revc.compile(source, **options).export()


@pytest.mark.parametrize("options", REQUESTS, ids=str)
def test_the_same_request_is_not_searched_again(options, monkeypatch):
    uncached, first = exported(cache=False, **options), exported(**options)
    monkeypatch.setattr("revc.search.job.Job.ever_cheaper", None)
    assert uncached == first == exported(**options)


def test_another_budget_uses_the_same_plans(monkeypatch):
    uncached = exported(qubits=125, cache=False)
    exported(qubits=120)
    monkeypatch.setattr(plans, "_run", lambda *_, **__: pytest.fail("searched"))
    assert exported(qubits=125) == uncached


@pytest.mark.parametrize(
    "other",
    [{"measure": True}, {"planner": "incremental"}, {"defines": {"SHIFT": 1}}, {"qubits": 140}],
    ids=str,
)
def test_an_answer_serves_only_its_own_request(other):
    exported(qubits=120)
    options = {"qubits": 120} | other
    assert exported(**options) == exported(cache=False, **options)


def test_it_can_be_left_out(command, saved, empty_cache):
    exported(qubits=120, cache=False)
    assert command("cost", saved(SOURCE), "--qubits", 120, "--no-cache")[0] == 0
    assert not empty_cache.exists()


@pytest.mark.parametrize("damage", [lambda b: b[: len(b) // 2], lambda b: b.replace(b",1", b",2")])
def test_damage_changes_nothing(damage, empty_cache):
    first = exported(qubits=120)
    for path in (paths := list(empty_cache.iterdir())):
        path.write_bytes(damage(path.read_bytes()))
    assert paths
    assert exported(qubits=120) == first


@pytest.mark.parametrize(
    "forge",
    [
        lambda text: text.replace(b"[1,", b"[0,"),
        lambda text: text.replace(b"[0,1]", b"[0,-1]"),
        lambda _: b'{"not": "a plan"}',
    ],
)
def test_a_forged_plan_does_not_pass_the_referee(forge, empty_cache):
    first = exported(qubits=120)
    for path in empty_cache.iterdir():
        text = forge(path.read_bytes().partition(b"\n")[2])
        path.write_bytes(cache._checksum(path, text) + b"\n" + text)
    assert exported(qubits=120) == first


def test_a_folder_that_cannot_be_made_changes_nothing(saved, monkeypatch):
    monkeypatch.setenv("REVC_CACHE_DIR", str(saved("a file", "blocked") / "plans"))
    assert exported(qubits=120) == exported(qubits=120, cache=False)


def test_it_can_be_shared():
    with ThreadPoolExecutor(3) as pool:
        circuits = set(pool.map(lambda _: exported(qubits=120), range(3)))
    assert circuits == {exported(qubits=120, cache=False)}


def test_it_stays_under_its_size_and_keeps_what_was_used_last(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "MOST_BYTES", 20 * cache.FILE_OVERHEAD)
    (own := tmp_path / "notes.plan").write_text("the user's own")
    for key in range(60):
        Cache(tmp_path).put(key, [key])
        os.utime(tmp_path / cache._name(key), (key, key))
        assert Cache(tmp_path).get(0) == [0]
        assert len(list(tmp_path.iterdir())) <= 20
    assert Cache(tmp_path).get(1) is None
    assert Cache(tmp_path).get(59) == [59]
    assert own.exists()


def test_it_holds_only_data(empty_cache):
    exported(qubits=120, routines=True)
    entries = [json.loads(path.read_text().split("\n")[1]) for path in empty_cache.iterdir()]
    assert len(entries) > 2
