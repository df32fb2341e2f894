"""Threads get what each would get alone, and leave the process as they found it."""

import gc
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

import revc
from revc.files import write_whole
from revc.limits import Limits, collector_paused

ADD = "procedure add(a, b: uint(n)) a += b end"
CHAIN = "procedure p(x: u6, y: bit) y ^= (x[0] & x[1] | x[2]) & (x[3] | x[4] & x[5]) end"


def in_threads(work, items):
    """They take turns far more often than usual."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            return list(pool.map(work, items))
    finally:
        sys.setswitchinterval(usual)


def test_overlapping_writes_in_one_folder(tmp_path):
    halfway = threading.Barrier(4, timeout=60)

    def pieces(name):
        yield name
        halfway.wait()
        yield name

    in_threads(lambda name: write_whole(tmp_path / name, pieces(name)), "abcd")
    assert {p.name: p.read_text() for p in tmp_path.iterdir()} == {c: 2 * c for c in "abcd"}


def test_the_recursion_limit_stays_up_until_the_last_user_leaves():
    usual = sys.getrecursionlimit()
    with ExitStack() as first, ExitStack() as second:
        first.enter_context(Limits(nesting=usual).stack())
        second.enter_context(Limits(nesting=usual).stack())
        first.close()
        assert sys.getrecursionlimit() > usual
    assert sys.getrecursionlimit() == usual


def test_a_stream_of_compiles_does_not_keep_the_collector_off():
    with ExitStack() as first, ExitStack() as second:
        first.enter_context(collector_paused())
        second.enter_context(collector_paused())
        assert not gc.isenabled()
        first.close()
        assert gc.isenabled()
    assert gc.isenabled()


def test_a_long_number_leaves_the_limit_on_digits_alone(monkeypatch):
    usual, set_limit = sys.get_int_max_str_digits(), sys.set_int_max_str_digits
    monkeypatch.delattr(sys, "set_int_max_str_digits")
    set_limit(640)
    try:
        circuit = revc.compile(f"procedure p(a: u8) a += 1_{'0' * 5000} % 251 end")
    finally:
        set_limit(usual)
    assert circuit.run() == {"a": 10**5000 % 251}


def test_the_whole_interface_from_threads():
    shared = revc.compile(ADD, defines={"n": 3}, measure=True)

    def use(n):
        circuit = revc.compile(ADD, defines={"n": n})
        with pytest.raises(revc.RevcError) as refusal:
            revc.compile("\n" * n + "procedure p(a: bit) a +")
        searched = revc.compile(CHAIN, planner=("sat", "anneal")[n % 2], seed=n)
        return [
            (str(refusal.value), searched.export(), circuit.export(), circuit.to_cirq()),
            (circuit.verify(prove=True), shared.verify(), shared.run(a=n, b=1)),
            (shared.cost.as_dict(), shared.to_cirq()),
        ]

    limit = sys.getrecursionlimit()
    together = in_threads(use, range(1, 5))
    assert (sys.getrecursionlimit(), gc.isenabled()) == (limit, True)
    assert together == [use(n) for n in range(1, 5)]


def test_real_constants_from_threads(monkeypatch):
    import mpmath

    def constant(n):
        source = f"procedure p(a: u999) a ^= floor(asin(1.0 / {n}) * 2**{80 * n}) end"
        return revc.compile(source).run()

    def asin_after_a_turn_for_the_others(x):
        time.sleep(0.002)
        return asin(x)

    asin, precision = mpmath.asin, mpmath.mp.prec
    monkeypatch.setattr(mpmath, "asin", asin_after_a_turn_for_the_others)
    together = in_threads(constant, range(3, 11))
    assert together == [constant(n) for n in range(3, 11)]
    assert mpmath.mp.prec == precision


def test_pictures_from_threads():
    from matplotlib import rcParams

    circuit, salt = revc.compile("procedure p(a, b: bit) a ^= b end"), rcParams["svg.hashsalt"]
    alone = circuit._repr_html_()
    assert set(in_threads(lambda _: circuit._repr_html_(), range(8))) == {alone}
    assert rcParams["svg.hashsalt"] == salt


def test_endless_recursion_is_reported_on_a_small_stack():
    script = """if True:
        import revc, threading
        endless = "function f(const n) -> u2 return f(n + 1) end\\nprocedure main(a: u2) a += f(0) end"
        threading.stack_size(512 * 1024)
        threading.Thread(target=revc.compile, args=[endless]).start()
    """
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0
    assert "--limit nesting=N" in done.stderr
