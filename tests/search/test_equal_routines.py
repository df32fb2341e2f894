"""The searches for called routines."""

from dataclasses import replace

from revc.limits import Limits
from revc.loading.load import load_program
from revc.planning.resources import Resources
from revc.search.library import RoutineLibrary
from revc.search.request import Request

SOURCE = """
procedure step(a, b: u8, const k) a += b + k end
procedure main(a, b: u8) call step(a, b, 3); call step(a, b, 5) end"""


def test_routines_that_are_the_same_share_one_search():
    [diagram] = load_program(SOURCE, "main", {}, None, Limits(), inlining="none").diagrams
    three, five = (node.operation.routine for node in diagram.nodes)
    library = RoutineLibrary(Request(qubits=30), Resources())
    assert library.callee(replace(three), False) is library.callee(three, False)
    assert library.callee(five, False) is not library.callee(three, False)
    assert library.callee(three, True) is not library.callee(three, False)
