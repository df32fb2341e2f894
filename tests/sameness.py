"""Holding one circuit against another by simulation alone: values, ancillas and phase."""

import itertools

import numpy as np

from revc.checks.states import States, differing, named, simulate
from revc.lanes import Lanes

GUARD_HOLDS, GUARD_FAILS = 2, 3


def _every_input(circuit):
    values = [range(1 if r.out else 1 << r.size) for r in circuit._layout.registers]
    return [np.array(column, object) for column in zip(*itertools.product(*values), strict=True)]


def _results(circuit, inputs):
    """The last column, which tells of dirty ancillas, is checked and left off."""
    found = simulate(circuit._layout, inputs, Lanes.separate(len(inputs[0])))
    assert not found.columns[-1].any(), "an ancilla is left dirty"
    return States(found.lanes, found.columns[:-1])


def _assert_equal(circuit, inputs, first, second):
    wrong = differing(first, second)
    assert not len(wrong), f"they differ on {named(circuit._layout.registers, inputs, wrong[0])}"


def assert_same_action(first, second):
    inputs = _every_input(first)
    _assert_equal(first, inputs, _results(first, inputs), _results(second, inputs))


def assert_same_where_known(plain, known, name, value):
    """The second asserts that a register holds a value."""
    inputs = _every_input(plain)
    holds = inputs[[r.name for r in plain._layout.registers].index(name)] == value
    inputs = [column[holds] for column in inputs]
    _assert_equal(plain, inputs, _results(plain, inputs), _results(known, inputs))


def assert_same_where_guard_holds(plain, guarded):
    """The second has one more register, the guard. Where that fails it must do nothing."""
    inputs = _every_input(plain)
    count = len(inputs[0])
    unchanged = States(Lanes.separate(count), inputs)
    for guard, expected in ((GUARD_HOLDS, _results(plain, inputs)), (GUARD_FAILS, unchanged)):
        given = [*inputs, np.full(count, guard, object)]
        found = _results(guarded, given)
        assert (found.columns.pop() == guard).all(), "the guard has changed"
        _assert_equal(guarded, given, expected, found)
