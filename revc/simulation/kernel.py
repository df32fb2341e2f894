"""The compiled simulator: it runs a tape on one tile of lanes. Importing this loads Numba."""

from typing import Any

import numpy as np

from revc.circuit.gates import ROW, Gate
from revc.jit import compiled
from revc.simulation.outcomes import outcome_word
from revc.simulation.tape import CALL, FRAME, RETURN

X, CX, CCX, AND, UNAND = map(int, (Gate.X, Gate.CX, Gate.CCX, Gate.AND, Gate.UNAND))
SWAP, CSWAP = int(Gate.SWAP), int(Gate.CSWAP)
MEASURE, UNAND_BY_MEASURING = int(Gate.MEASURE), int(Gate.UNAND_BY_MEASURING)
ZERO = np.uint64(0)
unsigned = np.uint64
"""Numba tests a signed index for counting from the end, which keeps loops from being vectorised."""

_outcome_word = compiled(outcome_word)


@compiled
def _draw(outcome: Any, measurement: int, source: Any) -> None:
    key, flip, words, first_word = source
    start = unsigned(measurement) * words + first_word
    for k in range(len(outcome)):
        outcome[k] = _outcome_word(key, flip, start + unsigned(k))


@compiled
def run_tile(
    tile: Any, code: Any, wires: Any, row: int, stack: Any, measured: int, source: Any
) -> int:
    """Runs from `row` to its `RETURN`, and returns how many measurements there have been by then.

    Row 0 of the tile is all ones, so a missing control always holds. The last two are the signs and
    the misused lanes. The stack has a frame for each open call, with the tile's row for each of the
    callee's wires, and starts with the frame of the whole circuit.
    """
    width = tile.shape[1]
    sign, misused = unsigned(len(tile) - 2), unsigned(len(tile) - 1)
    outcome, drawn = np.empty(width, np.uint64), -1
    frame, top = 0, len(tile)
    while True:
        at = row * ROW
        row += 1
        kind, back = code[unsigned(at)], code[unsigned(at + 4)]
        a, b, c = code[unsigned(at + 1)], code[unsigned(at + 2)], code[unsigned(at + 3)]
        if kind == CALL:
            stack[top], stack[top + 1] = row, frame
            top += FRAME
            for k in range(c):
                stack[unsigned(top + k)] = stack[unsigned(frame + wires[unsigned(b + k)])]
            row, frame, top = a, top, top + c
            continue
        if kind == RETURN:
            if frame == 0:
                return measured
            top = frame - FRAME
            row, frame = stack[top], stack[top + 1]
            continue

        a, b, c = stack[unsigned(frame + a)], stack[unsigned(frame + b)], stack[unsigned(frame + c)]
        is_conditional = 0 < back <= measured
        if kind <= UNAND and not is_conditional:
            if kind == CX:
                for k in range(width):
                    tile[b, k] ^= tile[a, k]
            elif kind == X:
                for k in range(width):
                    tile[a, k] ^= tile[0, k]
            else:
                if kind == AND:
                    for k in range(width):
                        tile[misused, k] |= tile[c, k]
                for k in range(width):
                    tile[c, k] ^= tile[a, k] & tile[b, k]
                if kind == UNAND:
                    for k in range(width):
                        tile[misused, k] |= tile[c, k]
        elif kind in (MEASURE, UNAND_BY_MEASURING):
            # The fix-up cancels the sign of what the AND explains. Only the rest needs an outcome.
            target, left = a, ZERO
            if kind == MEASURE:
                left = ~ZERO
            else:
                target = c
                for k in range(width):
                    rest = tile[c, k] ^ tile[a, k] & tile[b, k]
                    tile[c, k] = rest
                    left |= rest
            if left:
                _draw(outcome, measured, source)
                drawn = measured
                for k in range(width):
                    tile[sign, k] ^= outcome[k] & tile[target, k]
                    tile[target, k] = ZERO
            measured += 1
        else:
            if is_conditional and drawn != measured - back:
                drawn = measured - back
                _draw(outcome, drawn, source)
            always = ZERO if is_conditional else ~ZERO
            if kind <= UNAND:
                if kind == X:
                    a, c = c, a
                elif kind == CX:
                    b, c = c, b
                for k in range(width):
                    tile[c, k] ^= outcome[k] & tile[a, k] & tile[b, k]
            elif kind in (SWAP, CSWAP):
                if kind == SWAP:
                    a, c = c, a
                for k in range(width):
                    differing = (outcome[k] | always) & tile[a, k] & (tile[b, k] ^ tile[c, k])
                    tile[b, k] ^= differing
                    tile[c, k] ^= differing
            else:
                for k in range(width):
                    tile[sign, k] ^= (outcome[k] | always) & tile[a, k] & tile[b, k] & tile[c, k]
