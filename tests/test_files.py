"""Files as people save them, inputs at the limits, and outputs that fail."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import revc
from revc.files import write_whole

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


def test_a_sum_of_10000_terms():
    terms = " + ".join(f"x[{i % 100}]" for i in range(10_000))
    circuit = revc.compile(f"procedure p(x: u4[100], total: u20) total += {terms} end")
    assert circuit.run(x=[3] * 100)["total"] == 30_000


def test_a_5000_bit_adder():
    assert revc.compile("procedure p(a, b: u5000) a += b end").run(a=2**5000 - 1, b=3)["a"] == 2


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


def run_into(output):
    words = [sys.executable, "-m", "revc", "compile", "sha256", "--entry", "round"]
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
