"""Erasing a flag by measuring it (Luongo et al., arXiv 2407.20167).

Only the outcome 1 leaves a phase, so the flag's predicate is worked out half of the time.
"""

from __future__ import annotations

from collections.abc import Callable

from revc.circuit.gates import Gate
from revc.mdd.bits import Bits
from revc.mdd.diagram import Operation
from revc.synthesis.builder import Builder, NoRoom
from revc.synthesis.logic.controls import flip_sign

NOWHERE = 1 << 30
"""A wire that stands for the flag in its predicate's construction, and gets no gate."""
TOGGLES = {Gate.X: 0, Gate.CX: 1, Gate.CCX: 2, Gate.AND: 2}
"""The gates that change their last wire, with how many controls each has."""
Synthesis = Callable[[Builder, Operation, Bits, int], None]


def erase_flag(b: Builder, predicate: Operation, flag: Bits, run: Synthesis) -> None:
    """Each gate that would toggle the flag gives a sign instead, and so needs a control less."""
    outcome = b.measure_out(flag[0])
    with b.lending(flag), b.only_if(outcome):
        negated = False
        for row in b.withdrawn(b.call, run, predicate, (2 * NOWHERE,), 1):
            kind, *wires, _ = row
            if NOWHERE not in wires:
                b.extend([row])
            elif kind not in TOGGLES or wires.index(NOWHERE) != TOGGLES[Gate(kind)]:
                raise NoRoom
            elif kind == Gate.X:
                negated = not negated
            else:
                flip_sign(b, [2 * wire for wire in wires[: TOGGLES[Gate(kind)]]])
        if negated:
            flip_sign(b, ())
