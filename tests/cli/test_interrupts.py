"""Ctrl-C, sent by the process to itself at the worst moments."""

import subprocess
import sys

import pytest

SCRIPT = """
import signal, sys, weakref
from importlib import import_module
from revc.cli import start

def press(*_):
    signal.raise_signal(signal.SIGINT)

class Finalised:
    __del__ = press

def in_a_finaliser():
    Finalised()

def in_a_callback():
    kept = weakref.ref(doomed := set(), press)
    del doomed

def swallowed():
    try:
        press()
    except BaseException:
        pass

def disguised():
    try:
        press()
    except BaseException:
        raise ImportError from None

def in_an_import():
    import pressing
    assert pressing.is_whole

def before_endless_work():
    swallowed()
    while True:
        pass

signal.signal(signal.SIGINT, signal.default_int_handler)
home, _, name = sys.argv.pop(1).partition(":")
module, moment = import_module(home), globals()[sys.argv.pop(1)]
owner, _, name = name.rpartition(".")
owner = getattr(module, owner) if owner else module
usual = getattr(owner, name)
setattr(owner, name, lambda *a, **k: (moment(), usual(*a, **k))[1])
sys.exit(start())
"""
MOMENTS = [
    "in_a_finaliser",
    "in_a_callback",
    "swallowed",
    "disguised",
    "in_an_import",
    "before_endless_work",
]


@pytest.fixture
def interrupted(saved):
    saved("import signal\nsignal.raise_signal(signal.SIGINT)\nis_whole = True", "pressing.py")
    program = saved("function f(a, b: u4) -> u4 return (a * b + a) * b end")

    def run(where, moment, *options):
        words = [saved(SCRIPT, "script.py"), where, moment, "compile", program, *options]
        return subprocess.run([sys.executable, *words], capture_output=True, text=True, timeout=60)

    return run


@pytest.mark.parametrize("moment", MOMENTS)
def test_ctrl_c_keeps_the_old_output(interrupted, saved, moment):
    output = saved("precious", "out.qasm")
    done = interrupted("revc.files:_write", moment, "-o", output)
    assert (done.returncode, done.stderr) == (130, "interrupted\n")
    assert output.read_text() == "precious"
    assert not list(output.parent.glob(".revc*"))


@pytest.mark.parametrize("moment", ["press", "disguised", "before_endless_work"])
def test_a_search_settles(interrupted, moment):
    done = interrupted("revc.search.entry:EntrySearch._find", moment, "--qubits", "100")
    assert (done.returncode, done.stderr) == (0, "interrupted: this is the best plan so far\n")
    assert done.stdout.startswith("OPENQASM")
