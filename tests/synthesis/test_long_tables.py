"""A long table is costed from blocks that are each built once."""

import pytest
from library.test_library import outputs

import revc
from revc.circuit.nesting import counted, inside_out
from revc.synthesis.looking_up import lazy_lookup

SOURCE = """procedure main(i: uint(k), t: uint(w), const length)
  t += [(j * j + 5) % 2 ** w for j in range(length)][i]
end"""


def lookup(k, w, length, **options):
    defines = {"k": k, "w": w, "length": length}
    return revc.compile(SOURCE, defines=defines, routines=True, **options)


@pytest.mark.parametrize(("k", "length"), [(7, 128), (7, 65), (9, 100)])
@pytest.mark.parametrize("options", [{}, {"measure": True}, {"measure": True, "qubits": 100}])
def test_sharing_changes_no_toffoli_and_the_true_gates_still_fit(monkeypatch, k, length, options):
    def figures(circuit):
        block = circuit._layout.top.block
        return circuit._layout.qubits, block.toffoli, block.measurements

    plain = lookup(k, 40, length, **options)
    monkeypatch.setattr(lazy_lookup, "LONG_TABLE", 4)
    shared = lookup(k, 40, length, **options)
    assert figures(shared) == figures(plain)
    assert outputs(shared, range(length))[1] == [j * j + 5 for j in range(length)]


def test_few_gates_are_written_to_cost_a_long_table():
    top = lookup(16, 512, 2**16, measure=True)._layout.top.block
    written = sum(len(list(block.items())) for block in inside_out(counted(top)))
    assert top.size > 2**25 > 100 * written
