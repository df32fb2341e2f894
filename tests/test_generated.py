"""Whole random programs: the interpreter, the simulator, the cost and Cirq must all agree."""

from checks import assert_cost_is_cirqs
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from programs import generate

import revc


@settings(max_examples=150)
@given(st.randoms(use_true_random=False), st.sampled_from(["eager", "bennett"]), st.booleans())
def test_generated_programs(random, planner, measure):
    try:
        circuit = revc.compile(generate(random, widest=3), planner=planner, measure=measure)
    except revc.RevcError:
        assume(False)
    circuit.verify()
    assert_cost_is_cirqs(circuit)
