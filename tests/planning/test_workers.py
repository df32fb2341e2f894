"""Searches keep their plan through Ctrl-C, and through whatever happens to their workers."""

import os
import random
import signal
import subprocess
import sys
import threading
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import closing, suppress

import psutil
import pytest
from graphs import line, random_graph, solved

import revc
from revc.planning import workers
from revc.planning.workers import Workers

CHAIN = """function main(seed: u20) -> u20
  var x = seed
  for _ in range(26) do x = x & (x >>> 1) ^ (x <<< 2) end
  return x
end"""
GAME = random_graph(random.Random(1), 40)
posix_only = pytest.mark.skipif(os.name != "posix", reason="sends signals")


class Silent(Executor):
    def submit(self, *_):
        self.future = Future()
        return self.future


def annealed(**resources):
    return solved(GAME, "anneal", effort=0.01, **resources).plan


def test_an_executor_that_is_shut_down():
    with ThreadPoolExecutor() as executor:
        pass
    with pytest.warns(RuntimeWarning, match="the workers failed") as said:
        circuit = revc.compile(CHAIN, planner="anneal", executor=executor)
    assert len(said) == 1
    assert circuit.export() == revc.compile(CHAIN, planner="anneal").export()


def test_a_late_executor_gets_no_tasks_until_it_answers(monkeypatch):
    def allowed(_, seconds):
        return seconds

    monkeypatch.setattr(workers, "GRACE_SECONDS", 0)
    executor = Silent()
    pool = Workers(executor)
    with pytest.warns(RuntimeWarning, match="did not answer in time"):
        assert list(pool.map(allowed, "ab", 0.1)) == [0, 0]
    overdue = executor.future
    assert min(pool.map(allowed, "ab", 60)) > 0
    assert executor.future is overdue
    overdue.set_result(0)
    list(pool.map(allowed, "a", 0))
    assert executor.future is not overdue


def test_ctrl_c_takes_back_what_the_workers_have_not_begun(monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Future, "exception", interrupted)
    executor = Silent()
    assert solved(GAME, "anneal", executor=executor).resources.meter.stop == "interrupted"
    assert executor.future.cancelled()


def test_a_fault_in_a_task_is_not_hidden():
    with ThreadPoolExecutor() as pool, pytest.warns(), pytest.raises(ZeroDivisionError):
        list(Workers(pool).map(lambda task, _: 1 / task, [1, 0], 60))


@pytest.mark.parametrize("words", [["compile"], ["pareto", "--points", 5]])
def test_a_worker_that_dies(command, saved, monkeypatch, words):
    words = [*words, saved(CHAIN), "--planner", "anneal", "--no-cache"]
    alone = command(*words)
    monkeypatch.setattr("revc.cli.resources._start_worker", sys.exit)
    with pytest.warns(RuntimeWarning, match="the workers failed.*BrokenProcessPool"):
        assert command(*words, "--jobs", 2) == alone


@pytest.fixture
def scheduler():
    """On this machine, and with no workers."""
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    with closing(LocalCluster(n_workers=0, processes=False, **options)) as cluster:
        yield cluster


def test_a_scheduler_with_no_workers(command, saved, scheduler):
    words = ["compile", saved(CHAIN), "--planner", "anneal", "--no-cache"]
    with pytest.warns(RuntimeWarning, match="has no workers"):
        assert command(*words, "--scheduler", scheduler.scheduler_address) == command(*words)


def test_workers_that_join_late_are_used(scheduler):
    def where(*_):
        return threading.current_thread().name

    with scheduler.get_client() as client:
        pool = Workers(client.get_executor(pure=False))
        with pytest.warns(RuntimeWarning, match="has no workers"):
            assert list(pool.map(where, [0], 60)) == [where()]
        scheduler.scale(1)
        client.wait_for_workers(1)
        assert list(pool.map(where, [0], 60)) != [where()]


def test_a_scheduler_that_is_lost(scheduler):
    from distributed import Client

    with Client(scheduler.scheduler_address, timeout=1, set_as_default=False) as client:
        scheduler.close()
        with pytest.warns(RuntimeWarning, match="the workers failed"):
            assert annealed(executor=client.get_executor(pure=False)) == annealed()


@posix_only
@pytest.mark.parametrize("ending", ["terminate", "kill"])
def test_workers_end_with_their_parent(ending):
    script = """if True:
        import os, sys, time, revc.cli, revc.cli.resources
        def main():
            with revc.cli.resources._processes(1) as pool:
                worker, busy = pool.submit(os.getpid), pool.submit(time.sleep, 600)
                print(worker.result(), flush=True)
                busy.result()
        revc.cli.main = main
        revc.cli.start()
    """
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as parent:
        worker = psutil.Process(int(parent.stdout.readline()))
        try:
            getattr(parent, ending)()
            _, messages = parent.communicate(timeout=60)  # the worker holds these pipes too
        finally:
            with suppress(psutil.NoSuchProcess):
                worker.kill()
    assert ending == "kill" or (parent.returncode, messages) == (143, b"")


@posix_only
@pytest.mark.parametrize("call", ["pycard.encode_atmost", "pysolvers.glucose41_solve_lim"])
def test_ctrl_c_inside_pysat(monkeypatch, call):
    import pycard
    import pysolvers

    module, name = call.split(".")
    module = {"pycard": pycard, "pysolvers": pysolvers}[module]
    original, takes_the_signal = getattr(module, name), []

    def interrupted(*arguments):
        takes_the_signal.append(threading.current_thread() is threading.main_thread())
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        return original(*arguments)

    monkeypatch.setattr(module, name, interrupted)
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        search = solved(line(70), "sat", 7)
    finally:
        signal.signal(signal.SIGINT, usual)
    assert search.resources.meter.stop == "interrupted"
    assert search.plan
    assert takes_the_signal == [False]
