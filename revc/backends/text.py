"""Spelling out a whole chunk of gates at once, from tables of fragments."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

from revc.backends.definitions import FIRST_KIND
from revc.circuit.flat import Layout
from revc.circuit.gates import Gate

GATES = list(Gate)
CONTROL = int(Gate.CONTROL)
Special = Callable[[Gate, list[str], int], str]
"""The text for a gate, given its wires (controls first) and its row's last field."""


def spell(
    layout: Layout,
    wires: list[str],
    mnemonics: Mapping[Gate, str],
    between: str,
    end: str,
    special: Special,
    defined: Sequence[str] = (),
) -> Iterator[str]:
    """`special` gets gates that have no mnemonic, or a condition, or `CONTROL`s before them.

    `defined` names the kinds that come after the gates.
    """
    heads = np.array([mnemonics.get(gate, "") + " " for gate in Gate] + [*defined], object)
    has_mnemonic = np.array([gate in mnemonics for gate in Gate] + [False] * len(defined))
    first = np.array([*wires, ""], object)
    further = np.array([*(between + wire for wire in wires), ""], object)
    controls: list[str] = []
    for rows in layout.chunks():
        kinds = rows[:, 0]
        parts = np.empty((len(rows), 5), object)
        parts[:, 0], parts[:, 1], parts[:, 4] = heads[kinds], first[rows[:, 1]], end
        parts[:, 2:4] = further[rows[:, 2:4]]
        odd = ~has_mnemonic[kinds] | (rows[:, 4] >= 0)
        odd[1:] |= kinds[:-1] == Gate.CONTROL
        odd[0] |= bool(controls)
        lines = []
        for kind, a, b, c, bit in rows[odd].tolist():
            controls += [wires[wire] for wire in (a, b, c) if wire >= 0]
            if kind == CONTROL:
                lines.append("")
                continue
            if kind < FIRST_KIND:
                lines.append(special(GATES[kind], controls, bit))
            else:
                lines.append(f"{heads[kind]} {between.join(controls)}{end}")
            controls = []
        parts[odd] = ""
        parts[odd, 0] = np.array(lines, object)
        yield "".join(parts.ravel().tolist())
