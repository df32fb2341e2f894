"""Lowering to Clifford+T, on the same qubits.

A Toffoli is a CCZ between two H gates. A CCZ is a 4-T core times a controlled-S on its controls,
which takes 3 more. Where two Toffolis have the same controls, holding the same values, one takes
the controlled-S and the other its inverse; these cancel, so neither is emitted (Selinger, 2013).
"""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import MutableMapping
from dataclasses import replace
from functools import cache
from itertools import count
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np

from revc.circuit.block import Block, DeferredBlock, Part, Use
from revc.circuit.flat import Layout, as_tuples
from revc.circuit.gates import ROW, Gate, inverses
from revc.circuit.nesting import is_table, uses_in

if TYPE_CHECKING:
    from revc.circuit.flat import Rows

A, B, C = 1, 2, 3
MOST_TRACKED = 12
Recipe = list[tuple[Gate, int, int]]


def _recipe(text: str) -> Recipe:
    steps = [step.split() for step in text.split(",")]
    wires = {"a": A, "b": B, "c": C}
    return [
        (Gate[gate.upper()], wires[on[0]], wires[on[1]] if on[1:] else 0) for gate, *on in steps
    ]


def _inverse(recipe: Recipe) -> Recipe:
    opposite = inverses(measuring=False)
    return [(opposite.get(gate, gate), a, b) for gate, a, b in reversed(recipe)]


# The phase is 4abc - 2ab eighths of a turn.
CORE = _recipe("t c, cx a c, tdg c, cx b c, t c, cx a c, tdg c, cx b c")
CONTROLLED_S = _recipe("t a, t b, cx a b, tdg b, cx a b")
TURN = _recipe("h c")
CCZ = CORE + CONTROLLED_S
# Gidney, 2018: on a zero target, what the core leaves is an S.
AND = [*TURN, *CORE, *TURN, *_recipe("s c")]
RECIPES = {
    Gate.CCZ: CCZ,
    Gate.CCX: [*TURN, *CCZ, *TURN],
    Gate.CSWAP: [*_recipe("cx c b"), *TURN, *CCZ, *TURN, *_recipe("cx c b")],
    Gate.AND: AND,
    Gate.UNAND: _inverse(AND),
}
FIRST_OF_PAIR = [*TURN, *CORE, *TURN]
SECOND_OF_PAIR = _inverse(FIRST_OF_PAIR)
SINGLY_CONTROLLED = {Gate.H: _recipe("s b, h b, t b, cx a b, tdg b, h b, sdg b")}
# It contains each form of a Toffoli, and so bounds one whose partner depends on an unread table.
ANY_TOFFOLI = [*TURN, *_recipe("cx b c"), *CCZ, *TURN]

FORMS: dict[int, Recipe] = {int(gate): recipe for gate, recipe in RECIPES.items()}
"""The recipe for each kind of row that has one. Kinds past the gates are for special cases."""


def _form(recipe: Recipe) -> int:
    kind = max(*Gate, *FORMS) + 1
    FORMS[kind] = recipe
    return kind


FIRST, SECOND, UNDECIDED = _form(FIRST_OF_PAIR), _form(SECOND_OF_PAIR), _form(ANY_TOFFOLI)
WITH_CONTROL = {gate: _form(recipe) for gate, recipe in SINGLY_CONTROLLED.items()}
USE = max(FORMS) + 1
"""A row of this kind holds the place of a `Use`."""
_USE_ROW = array("i", [USE, 0, 0, 0, 0])


def in_forms(block: Block, is_unread: bool) -> Rows:
    """A block's own rows, each with the kind that names its recipe."""
    data = bytearray().join([_USE_ROW if isinstance(part, Use) else part for part in block.parts])
    rows = np.frombuffer(data, np.int32).reshape(-1, ROW)
    kinds = rows[:, 0]
    if block.counts[Gate.CCX] > 1 and len(toffolis := np.flatnonzero(kinds == Gate.CCX)) > 1:
        if is_unread:
            kinds[toffolis] = UNDECIDED
        else:
            firsts, seconds = _shared_controls(rows[: toffolis[-1] + 1], uses_in(block))
            kinds[firsts], kinds[seconds] = FIRST, SECOND
    return _with_single_controls(rows) if block.counts[Gate.CONTROL] else rows


def _with_single_controls(rows: Rows) -> Rows:
    """Joins an H that has one control into one row."""
    is_control = rows[:, 0] == Gate.CONTROL
    joined = []
    for at in np.flatnonzero(is_control & ~np.roll(is_control, 1)):
        kind, target = rows[at + 1, :2].tolist()
        if kind in WITH_CONTROL:
            rows[at + 1, :3] = WITH_CONTROL[kind], rows[at, 1], target
            joined.append(at)
    return np.delete(rows, joined, axis=0)


def lowered(layout: Layout) -> Layout:
    """An H with several controls, and a controlled phase, have no such form and stay as they are."""
    done: tuple[MutableMapping[Block, Block], ...] = WeakKeyDictionary(), WeakKeyDictionary()

    def lower(block: Block, is_unread: bool = False) -> Block:
        if isinstance(block, DeferredBlock):
            return block.mapped(lower, lower(block.stand_in, is_table(block)))
        if block not in done[is_unread]:
            rows = _expanded(in_forms(block, is_unread))
            ends = [*np.flatnonzero(rows[:, 0] == USE).tolist(), len(rows)]
            parts: list[Part] = []
            start = 0
            for end, use in zip(ends, [*uses_in(block), None], strict=True):
                parts += [array("i", rows[start:end].tobytes())] if end > start else []
                parts += [Use(lower(use.block, is_unread), use.wires)] if use else []
                start = end + 1
            done[is_unread][block] = block.with_items(parts)
        return done[is_unread][block]

    return replace(layout, top=Use(lower(layout.top.block), layout.top.wires))


@cache
def _steps() -> tuple[Rows, Rows]:
    """All recipes end to end, as a kind and the columns of three wires, and where each starts."""
    recipes = [
        [(int(gate), a, b, 0) for gate, a, b in FORMS.get(kind, [])] or [(kind, A, B, C)]
        for kind in range(USE + 1)
    ]
    steps = np.array([step for recipe in recipes for step in recipe], np.int32)
    return steps, np.cumsum([0, *map(len, recipes)], dtype=np.int32)


def _expanded(rows: Rows) -> Rows:
    steps, starts = _steps()
    firsts, lengths = starts[rows[:, 0]], np.diff(starts)[rows[:, 0]]
    offsets = np.repeat(firsts - (np.cumsum(lengths) - lengths), lengths)
    chosen = steps[np.arange(len(offsets)) + offsets]
    expanded = np.repeat(rows, lengths, axis=0)
    expanded[:, 0] = 0  # column 0 stands for no wire
    expanded[:, 1:4] = np.take_along_axis(expanded, chosen[:, 1:], axis=1)
    expanded[:, 0] = chosen[:, 0]
    return expanded


def _shared_controls(rows: Rows, uses: list[Use]) -> tuple[list[int], list[int]]:
    """Pair up Toffolis whose controls hold the same values, by tracking each wire's history.

    A value is a set of unknowns XORed together, so that a gate and its undoing cancel.
    """
    unknowns = (frozenset([number]) for number in count())
    value: dict[int, frozenset[int]] = defaultdict(unknowns.__next__)
    products: dict[frozenset[frozenset[int]], frozenset[int]] = defaultdict(unknowns.__next__)
    unpaired: dict[tuple[frozenset[int], int], int] = {}
    """By the product, and the measurement that the gate depends on."""
    firsts, seconds, measured = [], [], 1
    one, next_use = next(unknowns), iter(uses).__next__
    x, cx, ccx = int(Gate.X), int(Gate.CX), int(Gate.CCX)
    multiplying = {Gate.CCX, Gate.AND, Gate.UNAND, Gate.UNAND_BY_MEASURING}
    measuring = {int(Gate.MEASURE), int(Gate.UNAND_BY_MEASURING)}
    scrambling = {Gate.SWAP, Gate.CSWAP, Gate.H, Gate.MEASURE}
    for position, (kind, a, b, c, back) in enumerate(as_tuples(rows)):
        measured += kind in measuring
        if kind == cx:
            target, change = b, value[a]
        elif kind == x:
            target, change = a, one
        elif kind in multiplying:
            target, change = c, products[frozenset((value[a], value[b]))]
            key = change, back and measured - back
            if kind == ccx and key in unpaired:
                firsts.append(unpaired.pop(key))
                seconds.append(position)
            elif kind == ccx:
                unpaired[key] = position
        else:
            use = next_use() if kind == USE else None
            measured += use.block.measurements if use else 0
            for wire in use.wires if use else (a, b, c) * (kind in scrambling):
                value.pop(wire, None)
            continue
        new = value[target] ^ change
        value[target] = new if len(new) <= MOST_TRACKED else next(unknowns)
    return firsts, seconds
