"""A call: its routine's circuit for the qubits that are free, used once or many times."""

from __future__ import annotations

from revc.circuit.block import Block, Use, refilled
from revc.mdd.bits import TRUE, Bits
from revc.mdd.operations import Call
from revc.synthesis.builder import Builder, NoRoom

RADIX = 16
"""A count is written in this base, with a block for each place."""


def run_call(b: Builder, call: Call, target: Bits) -> None:
    # The routine may work on its operands' wires, so each needs one of its own.
    seen, copied = set(), []
    for position, literal in enumerate(call.operands):
        if literal <= TRUE or literal >> 1 in seen:
            copied.append(position)
        seen.add(literal >> 1)
    with b.ancillas(len(copied)) as copies:
        operands = list(call.operands)
        gates = b.record(b.copy, [operands[position] for position in copied], copies)
        for position, wire in zip(copied, copies, strict=True):
            operands[position] = wire
        gates += b.record(b.fan_out, TRUE, [x for x in operands if x & 1])
        _run_on_wires(b, call, (*operands, *target))
        b.undo(gates)


def _run_on_wires(b: Builder, call: Call, wires: Bits) -> None:
    qubits = len(wires) + b.spare if b.is_cramped else None
    b.callee = b.library.compile_routine(call.routine, call.backward, qubits)
    b.only_for(time := b.library.objective.time_allowed, time + 1)
    if b.callee is None:
        raise NoRoom
    layout = b.callee.layout
    block, places = layout.top
    if call.data:
        block = refilled(block, dict(zip(call.routine.data, call.data(), strict=True)))
    with b.ancillas(layout.qubits - len(wires)) as ancillas:
        at = [0, *[x >> 1 for x in (*wires, *ancillas)]]
        b.append(Use(_repeated(block, len(places), call.times), [at[place] for place in places]))


def _repeated(block: Block, wires: int, times: int) -> Block:
    if times == 1:
        return block
    uses, same = [], range(wires)
    while times:
        times, digit = divmod(times, RADIX)
        uses += [Use(block, same)] * digit
        block = Block([Use(block, same)] * RADIX, block.measuring)
    return Block(uses, block.measuring)
