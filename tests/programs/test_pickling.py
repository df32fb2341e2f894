import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import revc

LATE = """procedure step(i: u4, x: u8, const k)
      let table = [u8(k * j * j % 251) for j in range(16)]
      x += table[i]; x ^= i; i += x
    end
    procedure main(i: u4, x: u8) for k in range(3) do call step(i, x, 2**300 + k) end end"""
SOURCES = {
    "square.rev": ("procedure p(a, b: u8) a += b * b end", {"measure": True, "qubits": 20}),
    "fast.rev": ("function f(a, b: u4) -> u4 return a * b + a end", {"objective": "depth"}),
    "late.rev": (LATE, {"routines": True, "measure": True}),
    "late_lowered.rev": (
        LATE.replace("range(3)", "range(1)"),
        {"routines": True, "gates": "clifford+t"},
    ),
    "angles.rev": ("procedure p(x: u3) apply h(x); phase x by pi / 7 + sqrt(2) end", {}),
    "undone.rev": (
        "procedure m(x: u12) x ^= x >> 3; x *= 5 end\nprocedure main(x: u12) uncall m(x) end",
        {},
    ),
    "imports.rev": (
        "import part\nprocedure main(a, b: u4) call part.add(a, b) end",
        {},
    ),
    "sum.j": ("a b\na += b\n", {}),
    "clauses.cnf": ("p cnf 3 2\n1 -2 0\n2 3 0\n", {}),
    "gates.bench": ("INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = NAND(a, b)\n", {}),
    "design.v": (
        '`include "part.vh"\nmodule top(input [`W:0] a, b, output [`W:0] y); assign y = a * b; endmodule',
        {},
    ),
}


@pytest.fixture
def orphan(saved):
    """A circuit whose files are gone."""

    def compiled(name):
        text, options = SOURCES[name]
        parts = (
            saved("procedure add(a, b: u4) a += b end", "part.rev"),
            saved("`define W 7", "part.vh"),
        )
        with ThreadPoolExecutor(1) as pool:
            circuit = revc.compile(path := saved(text, name), executor=pool, **options)
        data = pickle.dumps(circuit)
        for file in (path, *parts):
            file.unlink()
        return circuit, data

    return compiled


@pytest.mark.parametrize("name", SOURCES)
def test_a_copy_does_all_that_the_circuit_does(orphan, monkeypatch, name):
    circuit, data = orphan(name)
    monkeypatch.setattr("revc.search.entry.EntrySearch.answer", None)
    monkeypatch.setattr("revc.frontends.verilog.yosys.Design.run", None)
    copy = pickle.loads(pickle.dumps(pickle.loads(data)))
    assert copy.export() == circuit.export()
    assert copy.cost.as_dict() == circuit.cost.as_dict()
    assert copy.evolve([({}, 1)]) == circuit.evolve([({}, 1)])
    assert copy.verify().inputs


def test_late_tables_are_read_in_another_process(orphan):
    circuit, data = orphan("late.rev")
    assert circuit._layout.top.block.is_bounded
    script = "import pickle, sys; print(pickle.load(sys.stdin.buffer).run(i=3, x=5))"
    done = subprocess.run(
        [sys.executable, "-c", script], input=data, capture_output=True, check=True
    )
    assert done.stdout.decode().strip() == str(circuit.run(i=3, x=5))


def test_another_version_is_refused(orphan, monkeypatch):
    _, data = orphan("gates.bench")
    monkeypatch.setattr("revc.pickling.version", lambda _: "99")
    with pytest.raises(revc.RevcError, match="this is revc 99"):
        pickle.loads(data)
