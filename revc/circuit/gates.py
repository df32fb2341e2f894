"""The gate set.

A gate is a row of five integers: its kind, up to three wires (controls first), and a condition.
In a block, wires count from 1 and a condition says how many measurements back to look, so that the
block can be used anywhere. Once flattened, both count from 0 and -1 means none.
A gate with an angle has no condition, and in its place a field of the `AngleTable`, below -1.
"""

from enum import IntEnum
from functools import cache

ROW = 5


class Gate(IntEnum):
    X = 0
    CX = 1
    CCX = 2
    AND = 3
    """A Toffoli onto a wire that is zero."""
    UNAND = 4
    """A Toffoli that leaves its target zero."""
    UNAND_BY_MEASURING = 5
    """Flattening turns this into `MEASURE` and a conditional `CZ` (Gidney, 2018)."""
    SWAP = 6
    CSWAP = 7
    Z = 8
    CZ = 9
    CCZ = 10
    H = 11
    S = 12
    SDG = 13
    T = 14
    TDG = 15
    MEASURE = 16
    """Measuring out: H, a measurement, and a reset."""
    CONTROL = 17
    """Not a gate by itself: it adds a control to the H, S, T or P that follows."""
    P = 18
    """A phase on 1 that is no multiple of π/4."""
    GLOBAL_PHASE = 19
    """It has no wire, and no figure counts it."""


TOFFOLIS = (Gate.CCX, Gate.AND, Gate.UNAND, Gate.CSWAP, Gate.CCZ)
SIGNS = (Gate.Z, Gate.CZ, Gate.CCZ)
ANGLED = (Gate.P, Gate.GLOBAL_PHASE)
BEYOND_SIGNS = (Gate.H, Gate.S, Gate.SDG, Gate.T, Gate.TDG, *ANGLED)
EIGHTHS = {Gate.T: 1, Gate.S: 2, Gate.Z: 4, Gate.SDG: 6, Gate.TDG: 7}
NAMES = {gate: gate.name.lower() for gate in Gate} | dict.fromkeys((Gate.AND, Gate.UNAND), "ccx")


@cache
def inverses(measuring: bool) -> dict[int, Gate]:
    """The gates that are not their own inverse."""
    unand = Gate.UNAND_BY_MEASURING if measuring else Gate.UNAND
    pairs = [(Gate.AND, unand), (Gate.S, Gate.SDG), (Gate.T, Gate.TDG)]
    return {a: b for pair in pairs for a, b in (pair, pair[::-1])}
