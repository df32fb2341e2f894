import sys
import time
from contextlib import contextmanager

import pytest

from revc import progress
from revc.cli import spinner

ADD = "procedure add(a, b: uint(n)) a += b end"


@pytest.fixture
def lines(monkeypatch):
    """The line as each stage begins."""
    seen = []

    class Watched(list):
        def append(self, stage):
            super().append(stage)
            seen.append(progress._line())

    monkeypatch.setattr(progress, "_stages", Watched())
    return seen


@pytest.mark.parametrize(
    ("verb", "last"),
    [("compile", "writing"), ("run", "simulating"), ("verify", "simulating"), ("cost", "counting")],
)
def test_each_stage_is_named(command, saved, lines, verb, last):
    assert command(verb, saved(ADD), "-D", "n=3")[0] == 0
    assert {"elaborating", "planning", last} <= set(lines)


def test_a_sweep_says_how_far_it_is(command, saved, lines):
    command("cost", saved(ADD), "-D", "n=3..5")
    assert "n=4, size 2 of 3: elaborating" in lines


def test_numba_says_when_it_compiles(lines):
    import numba

    import revc.jit  # noqa: F401

    assert numba.njit(lambda x: x + 1)(1) == 2
    assert "only done once" in lines[0]
    assert not progress._line()


@pytest.mark.parametrize("is_terminal", [True, False])
def test_it_goes_to_a_terminal_and_never_to_the_output(command, saved, monkeypatch, is_terminal):
    words = "compile", saved(ADD), "-D", "n=3"
    quiet, usual = command(*words), spinner._spinner

    @contextmanager
    def once_it_shows(line):
        asked = []
        with usual(lambda: asked.append(line()) or line()):
            while not asked:
                time.sleep(0.01)
            yield

    monkeypatch.setattr(spinner, "_spinner", once_it_shows)
    monkeypatch.setattr(spinner, "QUIET_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    monkeypatch.setenv("TERM", "xterm")
    status, output, messages = command(*words)
    assert (status, output) == quiet[:2]
    assert ("writing" in messages) == is_terminal
