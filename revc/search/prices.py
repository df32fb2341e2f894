"""What moves and plans cost in Toffolis, by building their blocks."""

from __future__ import annotations

from bisect import bisect_left
from math import inf
from typing import TYPE_CHECKING

from revc.circuit.block import Block
from revc.mdd.bits import TRUE, numbers
from revc.mdd.diagram import Node, Operation
from revc.mdd.operations import Call, Hadamard, LazyLookup, Permute, Turn, WithTemporary
from revc.mdd.rewrites.space.fold_temporaries import operations_in
from revc.planning.game.rules import Game, Plan, Score, Step
from revc.search.tuning import LARGE_BLOCK, SHALLOW_MOVE, WIDE_NODE
from revc.synthesis.builder import UNLIMITED, NoRoom
from revc.synthesis.emitter import block_for, block_for_settling, can_settle

if TYPE_CHECKING:
    from revc.search.library import RoutineLibrary


class Prices:
    def __init__(self, library: RoutineLibrary) -> None:
        self.library = library
        self._roomy: dict[tuple[Node, bool], Block] = {}
        self._cramped: dict[tuple[Node, bool, int, int], int] = {}
        self._settlings: dict[tuple[Node, int, int], int] = {}

    def of_move(
        self, node: Node, undoing: bool, spare: int = UNLIMITED, qubits: int = UNLIMITED
    ) -> int:
        if (node, undoing) not in self._roomy:
            block = block_for(self.library, node, undoing, UNLIMITED, 2 * UNLIMITED)
            self._roomy[node, undoing] = block
        block = self._roomy[node, undoing]
        if spare == UNLIMITED or (len(block.clean) <= spare and not block.borrowed):
            return block.toffoli
        key = node, undoing, spare, qubits
        if key not in self._cramped:
            self._cramped[key] = block_for(self.library, node, undoing, spare, qubits).toffoli
        return self._cramped[key]

    def of_plan(
        self, game: Game, plan: Plan, score: Score, load: int, qubits: int, bar: float
    ) -> float:
        """Infinite if a construction does not fit. From `bar` up it is only a lower bound."""
        moves, total, is_settled = [], score.cost, False
        for time, (step, position) in enumerate(plan):
            node, leaving = game.labels[position], step in (Step.REMOVE, Step.GHOST)
            assert isinstance(node, Node)
            load -= game.weight[position] * leaving
            settles, spare = is_settled, qubits - load - node.new_wires * (not is_settled)
            is_settled = (
                step is Step.UNGHOST
                and plan[time + 1 : time + 2] == [(Step.REMOVE, position)]
                and can_settle(node)
            )
            if is_settled:
                total -= game.place_cost[position]
            elif step is not Step.GHOST:
                moves.append((spare, node, leaving, settles))
            load += game.weight[position] * (not leaving)
        # The tightest moves go first, as they are the likeliest to rule the plan out.
        for spare, node, leaving, settles in sorted(moves, key=lambda move: move[0]):
            if total >= bar:
                break
            try:
                if settles:
                    total += self._of_settling(node, spare, qubits)
                else:
                    total += self.of_move(node, leaving, spare, qubits)
            except NoRoom:
                return inf
            total -= self.of_move(node, leaving)
        return total

    def _of_settling(self, node: Node, spare: int, qubits: int) -> int:
        if not self.of_move(node, True):
            return 0
        if (key := (node, spare, qubits)) not in self._settlings:
            self._settlings[key] = block_for_settling(self.library, *key).toffoli
        return self._settlings[key]

    def workspace(self, node: Node) -> int:
        """The clean qubits that a node cannot do without. Most operations can borrow."""
        operation = node.operation
        if not isinstance(operation, WithTemporary | Call | LazyLookup | Permute | Turn | Hadamard):
            return 0
        self.of_move(node, False)
        most = len(self._roomy[node, False].clean)
        if most and isinstance(operation, Call):
            routine, operands = operation.routine, operation.operands
            copies = len(operands) - len(numbers([tuple([x for x in operands if x > TRUE])]))
            fewest = self.library.callee(routine, operation.backward != node.backward).fewest_qubits
            return min(most, copies + fewest - len(routine.diagram.inputs))

        if isinstance(operation, WithTemporary) and _is_large(node, self._roomy[node, False]):
            return min(most, _held(operation))

        def fits(spare: int) -> bool:
            try:
                self.of_move(node, False, spare)
            except NoRoom:
                return False
            return True

        return 0 if fits(0) else bisect_left(range(most), True, key=fits)


def _is_large(node: Node, block: Block) -> bool:
    if operations_in(node.operation) > SHALLOW_MOVE:
        return True
    return block.size >= LARGE_BLOCK or len(node.reads) >= WIDE_NODE


def _held(operation: Operation) -> int:
    """The wires of its temporaries, if each gets its own."""
    if not isinstance(operation, WithTemporary):
        return 0
    return len(operation.held) + max(_held(operation.made), _held(operation.body))
