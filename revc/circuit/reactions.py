"""Reaction depth: when the Pauli corrections that each wire is owed become known.

A Toffoli is run by teleportation, and the basis of its measurements depends on its wires' corrections.
So does a measurement's meaning. Clifford gates only pass corrections on. This is `kickmix`'s model.
"""

from typing import Any

from revc.circuit.clifford_t import FIRST, SECOND, UNDECIDED, WITH_CONTROL
from revc.circuit.gates import Gate

FLIP, SIGN = 3, 4
"""Where, among a wire's times, those of its X and Z corrections are."""
X, CX, UNAND, Z, CZ, CCZ = map(int, (Gate.X, Gate.CX, Gate.UNAND, Gate.Z, Gate.CZ, Gate.CCZ))
SWAP, CSWAP, H, S, SDG = map(int, (Gate.SWAP, Gate.CSWAP, Gate.H, Gate.S, Gate.SDG))
OTHER_TOFFOLIS = (CCZ, CSWAP, int(FIRST), int(SECOND), int(UNDECIDED))
CONTROLLED = tuple(map(int, WITH_CONTROL.values()))


def latest(x: int, y: int, z: int) -> int:
    """Python calls this faster than `max`."""
    return (x if x > z else z) if x > y else y if y > z else z


def pass_on(ready: Any, control: int, target: int) -> None:
    """A CNOT with no condition."""
    if ready[control + FLIP] > ready[target + FLIP]:
        ready[target + FLIP] = ready[control + FLIP]
    if ready[target + SIGN] > ready[control + SIGN]:
        ready[control + SIGN] = ready[target + SIGN]


def react(ready: Any, kind: int, a: int, b: int, c: int, condition: int) -> None:
    """One gate. `a`, `b` and `c` say where its wires' times are, and `condition` is a time."""
    if kind == X:
        ready[a + FLIP] = max(ready[a + FLIP], condition)
    elif kind == CX:
        ready[b + FLIP] = max(ready[b + FLIP], ready[a + FLIP], condition)
        ready[a + SIGN] = max(ready[a + SIGN], ready[b + SIGN], condition)
    elif kind <= UNAND or kind in OTHER_TOFFOLIS:
        reads, writes = (FLIP, SIGN) if kind == CCZ else (SIGN, FLIP)
        if kind == CSWAP:  # a Fredkin gate is a Toffoli between two CNOTs
            pass_on(ready, c, b)
        x, y, z = ready[a + FLIP] + 1, ready[b + FLIP] + 1, ready[c + reads] + 1
        if condition:
            x, y = max(x, condition + 1), max(y, condition + 1)
        ready[a + SIGN] = latest(ready[a + SIGN], y, z)
        ready[b + SIGN] = latest(ready[b + SIGN], x, z)
        ready[c + writes] = latest(ready[c + writes], x, y)
        if kind == CSWAP:
            pass_on(ready, c, b)
    elif kind == Z:
        ready[a + SIGN] = max(ready[a + SIGN], condition)
    elif kind == CZ:
        ready[a + SIGN] = max(ready[a + SIGN], ready[b + FLIP], condition)
        ready[b + SIGN] = max(ready[b + SIGN], ready[a + FLIP], condition)
    elif kind == SWAP:
        for at in (FLIP, SIGN):
            ready[a + at], ready[b + at] = (
                max(ready[b + at], condition),
                max(ready[a + at], condition),
            )
    elif kind == H:
        ready[a + FLIP], ready[a + SIGN] = (
            max(ready[a + SIGN], condition),
            max(ready[a + FLIP], condition),
        )
    elif kind in CONTROLLED:
        join(ready, a, b)
    else:  # a phase gate, which unless it is an S is teleported too
        delay = 0 if kind in (S, SDG) else 1
        ready[a + SIGN] = max(ready[a + SIGN], max(ready[a + FLIP], condition) + delay)


def join(ready: Any, control: int, target: int) -> None:
    """A control of an H or a phase gate, taken as one step that waits for everything."""
    time = max(ready[control + FLIP], ready[target + FLIP], ready[target + SIGN]) + 1
    ready[control + SIGN] = max(ready[control + SIGN], time)
    ready[target + FLIP] = ready[target + SIGN] = time


def measure(ready: Any, wire: int) -> int:
    """When the outcome is known. The last of `ready` keeps the latest such time."""
    time: int = ready[wire + SIGN] + 1
    ready[wire + FLIP] = ready[wire + SIGN] = 0
    ready[-1] = max(ready[-1], time)
    return time
