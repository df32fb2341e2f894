"""Each file in diagnostics/ holds bad inputs, each followed by its expected message.

After a deliberate change, rewrite the messages with `python tests/frontends/test_diagnostics.py`.
"""

import ast
import contextlib
import io
import re
import sys
import tempfile
from pathlib import Path

import pytest

import revc
from revc.cli import main

FILES = sorted(Path(__file__).with_name("diagnostics").glob("*.txt"))
CASE = re.compile(r"^=== (.*?)\n(.*?)^---\n(.*?)\n(?====|\Z)", re.S | re.M)
CASES = [case for path in FILES for case in CASE.findall(path.read_text(encoding="utf-8"))]
# One needs several files, and is in test_files.py. The other needs a fault, in test_sharing.py.
TESTED_ELSEWHERE = ("import cycle", "do not correspond")


def message_for(heading, text):
    name, *options = heading.split()
    messages = io.StringIO()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        Path(name).write_text(text, encoding="utf-8")
        with contextlib.redirect_stderr(messages):
            assert main(["cost", name, *options]) in (1, 2), heading
    return messages.getvalue()


@pytest.mark.parametrize(("heading", "text", "expected"), CASES, ids=[case[0] for case in CASES])
def test_message(heading, text, expected):
    assert message_for(heading, text) == expected
    assert "hint: " in expected


def test_every_diagnostic_of_the_front_end_has_a_case(monkeypatch):
    reached, construct = set(), revc.RevcError.__init__

    def noting(*arguments, **options):
        caller = sys._getframe(1)
        reached.add((Path(caller.f_code.co_filename), caller.f_lineno))
        construct(*arguments, **options)

    monkeypatch.setattr(revc.RevcError, "__init__", noting)
    for heading, text, _ in CASES:
        message_for(heading, text)
    written = {
        (path, node.lineno)
        for package in ("frontends/rev", "elaborate", "mdd", "frontends/netlist")
        for path in (Path(revc.__file__).parent / package).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call)
        and getattr(node.func, "id", "") in ("RevcError", "UsageError")
        and not any(text in ast.unparse(node) for text in TESTED_ELSEWHERE)
    }
    assert len(written) > 80
    assert written - reached == set()


if __name__ == "__main__":
    for path in FILES:
        cases = CASE.findall(path.read_text(encoding="utf-8"))
        parts = [f"=== {h}\n{text}---\n{message_for(h, text)}\n" for h, text, _ in cases]
        path.write_text("".join(parts), encoding="utf-8")
