import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

PRODUCT = "function f(a, b: uint(n)) -> uint(n) assert n != 13; return a * b end"


@pytest.fixture
def pools(monkeypatch):
    """Threads in place of processes. For each pool, the sizes that it was sent."""
    sent = []

    class Pool(ThreadPoolExecutor):
        def submit(self, work, task, seconds):
            sent[-1].append(task.setting)
            return super().submit(work, task, seconds)

    @contextmanager
    def opened(_):
        sent.append([])
        with Pool(1) as pool:
            yield pool

    monkeypatch.setattr("revc.cli.resources._processes", opened)
    return sent


def test_one_pool_gets_all_sizes(command, saved, pools):
    words = "cost", saved(PRODUCT), "-D", "n=2..6:2", "--csv"
    assert command(*words, "--jobs", 2) == command(*words)
    assert pools == [["n=2", "n=4", "n=6"]]


def test_an_error_names_its_size(command, saved, pools):
    words = "cost", saved(PRODUCT), "-D", "n=12..14"
    alone = command(*words)
    assert "(at n=13)" in alone[2]
    assert command(*words, "--jobs", 2) == alone


def test_a_worker_with_another_file_is_not_believed(command, saved, pools, monkeypatch):
    words = "cost", saved(PRODUCT), "-D", "n=2..3"
    alone, digests = command(*words), iter("abc")
    monkeypatch.setattr("revc.cli.sweeps._digest", lambda _: next(digests))
    monkeypatch.setattr("revc.cli.sweeps._RECORDING", None)
    with warnings.catch_warnings(action="error"):
        assert command(*words, "--jobs", 2) == alone


def test_processes_pass_their_warnings_on(command, saved):
    source = "procedure p(a: uint(n)[3], x: uint(n), i: u2) a[i], x = x, a[i] end"
    with pytest.warns(UserWarning, match="does nothing"):
        assert command("cost", saved(source), "-D", "n=1..2", "--jobs", 2)[0] == 0


@pytest.mark.slow
@pytest.mark.parametrize("view", [["-D", "n=2..5", "--json"], ["--formula", "n"]])
def test_real_workers_give_the_same_output(command, saved, view):
    distributed = pytest.importorskip("distributed")
    words = "cost", saved("procedure add(a, b: uint(n)) a += b end"), *view
    alone = command(*words)
    assert alone[0] == 0
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "the workers")
        assert command(*words, "--jobs", 2) == alone
        with distributed.LocalCluster(
            n_workers=1, host="127.0.0.1", dashboard_address=None
        ) as dask:
            assert command(*words, "--scheduler", dask.scheduler_address) == alone
