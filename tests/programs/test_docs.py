"""The manual's examples run, and print what it says.

A `rev` block whose first line is `// name.rev` is saved under that name, a `console` block is run
command by command, and Python goes through doctest. `python tests/programs/test_docs.py` rewrites the outputs.
"""

import contextlib
import doctest
import io
import re
import shlex
import shutil
import tempfile
from importlib import import_module
from pathlib import Path

import pytest

import revc
from revc.cli import COMMANDS, main

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FILE = re.compile(r"```rev\n(// (\w+\.(?:rev|j))\n.*?)```", re.S)
COMMAND = re.compile(r"^\$ revc (.*)\n(?:(?!\$ |```).*\n)*", re.M)


@contextlib.contextmanager
def files_of(text):
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copytree(ROOT / "examples", "examples")
        for source, name in FILE.findall(text):
            Path(name).write_text(source, encoding="utf-8")
        yield


def with_real_outputs(text):
    def run(command):
        shown = io.StringIO()
        with contextlib.redirect_stdout(shown), contextlib.redirect_stderr(shown):
            main(shlex.split(command[1]))
        return f"$ revc {command[1]}\n{shown.getvalue()}"

    with files_of(text):
        return COMMAND.sub(run, text)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page):
    text = page.read_text(encoding="utf-8")
    assert with_real_outputs(text) == text
    with files_of(text):
        examples = doctest.DocTestParser().get_doctest(
            text.replace("```", ""), {}, page.name, None, 0
        )
        assert doctest.DocTestRunner().run(examples).failed == 0
    for link in re.findall(r"\]\(([^)#]+)", text):
        assert (page.parent / link).exists()


@pytest.mark.parametrize("module", ["revc.api", "revc.simulation.cirq_sampler"])
def test_docstrings(module):
    failed, attempted = doctest.testmod(import_module(module))
    assert (failed, attempted > 0) == (0, True)


def test_the_public_interface_is_all_listed():
    text = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    members = [name for name in dir(revc.Circuit) if not name.startswith("_")]
    assert [
        name for name in (*revc.__all__, *members) if not re.search(rf"[`.]{name}\b", text)
    ] == []


@pytest.mark.parametrize("name", COMMANDS)
def test_every_option_is_listed(command, name):
    text = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    options = set(re.findall(r"--[a-z-]+", command(name, "--help")[1])) - {"--help", "--output"}
    assert [option for option in options if option not in text] == []


@pytest.mark.parametrize(
    "words",
    [
        "fibonacci.rev",
        "average.j",
        "chain.rev",
        "distance.rev -D n=5",
        "factors.rev -D n=4 -D number=35",
    ],
)
def test_the_examples_verify(command, words):
    name, *options = words.split()
    assert command("verify", ROOT / "examples" / name, *options)[0] == 0


if __name__ == "__main__":
    for page in PAGES:
        page.write_text(with_real_outputs(page.read_text(encoding="utf-8")), encoding="utf-8")
