"""Files as people save them, inputs at the limits, and outputs that fail."""

import os
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

import revc
from revc.files import write_whole
from revc.frontends.rev.parser import _parser

NETLISTS = sorted(Path(__file__).with_name("netlists").iterdir())
PROGRAM = "// Größe € “note”\nprocedure main(a, b: u3)\n  a += b +\n    1\nend\n"
SAVINGS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-be"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "blank lines": lambda text: ("\n" + text.replace("\nI", "  \n\nI") + "\n\n").encode(),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("sample", [None, *NETLISTS], ids=lambda path: path and path.name)
def test_however_it_is_saved(saved, saving, sample):
    text, name = (sample.read_text(), sample.name) if sample else (PROGRAM, "program.rev")
    clean = revc.compile(saved(text, name)).export()
    assert revc.compile(saved(SAVINGS[saving](text), f"my own {name.upper()}")).export() == clean


@pytest.mark.parametrize("sample", NETLISTS, ids=lambda path: path.name)
@pytest.mark.parametrize("case", [str.lower, str.upper])
def test_netlists_in_either_case(saved, sample, case):
    changed = revc.compile(saved(case(sample.read_text()), sample.name))
    assert changed.export().lower() == revc.compile(sample).export().lower()


def test_a_lut_netlist_may_leave_a_zero_output_out(saved):
    path = saved("INPUT(a)\nOUTPUT(y)\nOUTPUT(z)\ny = LUT 0x1 (a)\n", "zero.bench")
    with pytest.warns(UserWarning, match="nothing drives `z`"):
        assert revc.compile(path).run() == {"a": 0, "y": 1, "z": 0}


def test_an_import_cycle(saved):
    saved("import first\n", "second.rev")
    with pytest.raises(revc.RevcError, match="import cycle: first -> second -> first"):
        revc.compile(saved("import second\nprocedure p(a: bit) end", "first.rev"))


def test_source_text_is_never_evaluated():
    for path in Path(revc.__file__).parent.rglob("*.py"):
        assert not any(
            call in path.read_text() for call in (" eval(", "exec(", "sympify", "parse_expr")
        )


@pytest.mark.slow
def test_a_sum_of_10000_terms():
    terms = " + ".join(f"x[{i % 100}]" for i in range(10_000))
    circuit = revc.compile(f"procedure p(x: u4[100], total: u20) total += {terms} end")
    assert circuit.run(x=[3] * 100)["total"] == 30_000


def test_a_5000_bit_adder():
    assert revc.compile("procedure p(a, b: u5000) a += b end").run(a=2**5000 - 1, b=3)["a"] == 2


@pytest.mark.slow
def test_a_chain_of_100000_gates(saved):
    gates = "".join(
        f"g{i + 1} = {'NAND' if i % 50 == 0 else 'XOR'}(g{i}, x{i % 7})\n" for i in range(100_000)
    )
    inputs = "".join(f"INPUT({name})\n" for name in ["g0", *(f"x{i}" for i in range(7))])
    assert (
        revc.compile(saved(f"{inputs}OUTPUT(g100000)\n{gates}", "chain.bench")).verify().inputs
        == 256
    )


def test_a_limit_can_be_raised():
    source = f"procedure p(a, b: u2) a += {'(' * 700}b{')' * 700} end"
    with pytest.raises(revc.RevcError, match="--limit nesting=N"):
        revc.compile(source)
    assert revc.compile(source, limits={"nesting": 800}).run(b=1)["a"] == 1


@pytest.mark.parametrize("failure", [KeyboardInterrupt, OSError(28, "No space left on device")])
def test_a_write_that_fails_leaves_the_old_file(saved, failure):
    def pieces():
        yield "half"
        raise failure

    path = saved("precious", "out.qasm")
    with pytest.raises((KeyboardInterrupt, revc.RevcError)):
        write_whole(path, pieces())
    assert [(p.name, p.read_text()) for p in path.parent.iterdir()] == [("out.qasm", "precious")]


def test_the_source_is_never_overwritten(command, saved):
    path = saved(PROGRAM)
    assert command("compile", path, "-o", path)[0] == 2
    assert path.read_text(encoding="utf-8") == PROGRAM


def run_into(output, *options):
    words = [sys.executable, "-m", "revc", "compile", "sha256", "--entry", "round", *options]
    done = subprocess.run(words, stdout=output, stderr=subprocess.PIPE, text=True, check=False)
    return done.returncode, done.stderr


def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer) as pipe:
        assert run_into(pipe) == (141, "")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_is_reported():
    with open("/dev/full", "w") as full:
        assert run_into(full) == (1, "error: cannot write the output: No space left on device\n")


@pytest.mark.skipif(not Path("/proc/self/fd").exists(), reason="needs Linux's names for open files")
@pytest.mark.parametrize("mode", ["a", "w"])
@pytest.mark.parametrize("name", ["/dev/fd/{}", "/proc/self/fd/{}", "/proc/thread-self/fd/{}"])
def test_an_open_file_is_added_to(tmp_path, name, mode):
    with (tmp_path / "log").open(mode) as log:
        print("before", file=log, flush=True)
        (tmp_path / "link").symlink_to(name.format(log.fileno()))
        (tmp_path / "second link").symlink_to("link")
        write_whole(Path(name.format(log.fileno())), ["named\n"])
        write_whole(tmp_path / "second link", ["linked\n"])
        print("after", file=log)
    assert (tmp_path / "log").read_text().split() == ["before", "named", "linked", "after"]


@pytest.mark.skipif(not Path("/dev/stdout").exists(), reason="needs a name for standard output")
def test_standard_output_by_name_keeps_a_log(saved):
    log = saved("precious\n", "log")
    with log.open("a") as output:
        assert run_into(output, "-o", "/dev/stdout") == (0, "")
    assert log.read_text().startswith("precious\nOPENQASM")


def test_a_read_only_file_is_refused(command, saved):
    path = saved("precious", "out.qasm")
    path.chmod(0o444)
    status, _, message = command("compile", saved(PROGRAM), "-o", path)
    assert (status, "out.qasm: it is read-only" in message) == (1, True)
    with pytest.raises(revc.RevcError, match="read-only"):
        revc.compile(PROGRAM).write(path)
    assert path.read_text() == "precious"


@pytest.mark.skipif(os.name != "posix", reason="needs links and permissions")
def test_a_private_file_stays_private_and_its_link_a_link(saved, tmp_path):
    def pieces():
        yield " ".join(f"{p.stat().st_mode & 0o777:o}" for p in tmp_path.iterdir())

    path = saved("old", "out.qasm")
    path.chmod(0o600)
    (tmp_path / "link").symlink_to(path)
    write_whole(tmp_path / "link", pieces())
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("600 600 600", 0o600)
    assert (tmp_path / "link").is_symlink()


def test_a_kernel_runs_with_nowhere_to_cache_it(saved, monkeypatch):
    from revc.jit import compiled

    path = saved("def double(x): return 2 * x", "kernel.py")
    blocked = saved("a file, where not even the superuser can make a folder", "__pycache__")
    monkeypatch.setenv("HOME", str(blocked))
    monkeypatch.setenv("XDG_CACHE_HOME", str(blocked))
    assert compiled(runpy.run_path(str(path))["double"])(21) == 42


def test_the_parser_survives_a_damaged_cache_and_none(tmp_path, monkeypatch):
    def compiled_afresh():
        _parser.cache_clear()
        return revc.compile(PROGRAM).run(b=2)["a"]

    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert compiled_afresh() == 3
    [tables] = (tmp_path / "revc").iterdir()
    tables.write_bytes(tables.read_bytes()[:1000])
    assert compiled_afresh() == 3
    mended = tables.stat()
    assert mended.st_size > 1000
    assert (compiled_afresh(), tables.stat().st_ino) == (3, mended.st_ino)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tables))
    assert compiled_afresh() == 3
