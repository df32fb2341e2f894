"""Calls in a graph of XORs and ANDs."""

import pytest

from revc.limits import Limits
from revc.loading.load import load_program
from revc.mdd.gate_graph import Graph
from revc.mdd.operations import Call

SOURCE = """
function mix(a, b: u4) -> u4 return a & (b >>> 1) ^ ~(a >>> 1) & b & (a >>> 2) ^ ~b end
function main(x, y: u4) -> u4 return {} end"""


@pytest.mark.parametrize(
    "value", ["mix(x, y) ^ mix(y, x ^ y >>> 1)", "mix(mix(x, y), y)", "mix(~x, y) ^ mix(y, x)"]
)
def test_a_call_has_the_gates_of_its_routine_on_its_own_operands(value, monkeypatch):
    [diagram] = load_program(
        SOURCE.format(value), "main", {}, None, Limits(), inlining="none"
    ).diagrams
    assert sum(isinstance(node.operation, Call) for node in diagram.nodes) == 2

    def built():
        graph = Graph()
        changes = [graph.add(node) for node in diagram.nodes]
        return changes, graph.levels, [(list(xs), origin) for xs, origin in graph.gates]

    from_patterns = built()
    monkeypatch.setattr(Graph, "_called", lambda g, call, xs: g._opened(call.routine.diagram, xs))
    assert from_patterns == built()
