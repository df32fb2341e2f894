"""Lowering to Clifford+T, on the same qubits.

A Toffoli is a CCZ between two H gates. A CCZ is a 4-T core times a controlled-S on its controls,
which takes 3 more. Where two Toffolis have the same controls, holding the same values, one takes
the controlled-S and the other its inverse; these cancel, so neither is emitted (Selinger, 2013).
"""

from __future__ import annotations

from collections.abc import Iterator, MutableMapping
from dataclasses import replace
from weakref import WeakKeyDictionary

from revc.circuit.block import Block, DeferredBlock, Row, Use
from revc.circuit.flat import Layout
from revc.circuit.gates import Gate, inverses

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
SINGLY_CONTROLLED = {
    Gate.H: _recipe("s b, h b, t b, cx a b, tdg b, h b, sdg b"),
    Gate.S: CONTROLLED_S,
    Gate.SDG: _inverse(CONTROLLED_S),
}


def lowered(layout: Layout) -> Layout:
    """H and S with several controls, and a controlled T, have no such form and stay as they are."""
    done: MutableMapping[Block, Block] = WeakKeyDictionary()

    def lower(block: Block) -> Block:
        if isinstance(block, DeferredBlock):
            return block.mapped(lower, lower(block.stand_in))
        if block not in done:
            items = [
                Use(lower(item.block), item.wires) if isinstance(item, Use) else item
                for item in _lowered_items(list(block.items()))
            ]
            done[block] = Block(items, block.measuring, block.clean, block.borrowed)
        return done[block]

    return replace(layout, top=Use(lower(layout.top.block), layout.top.wires))


def _lowered_items(items: list[Row | Use]) -> Iterator[Row | Use]:
    partners = _shared_controls(items)
    controls: list[Row] = []
    for position, item in enumerate(items):
        if isinstance(item, Use):
            yield item
            continue
        kind, a, b, c, condition = item
        recipe, wires = partners.get(position) or RECIPES.get(kind), (0, a, b, c)  # type: ignore[call-overload]
        if kind == Gate.CONTROL:
            controls.append(item)
            continue
        if len(controls) == 1 and kind in SINGLY_CONTROLLED:
            recipe, wires = SINGLY_CONTROLLED[Gate(kind)], (0, controls.pop()[1], a, 0)
        if recipe:
            yield from [(gate, wires[x], wires[y], 0, condition) for gate, x, y in recipe]
        else:
            yield from (*controls, item)
            controls.clear()


def _shared_controls(items: list[Row | Use]) -> dict[int, Recipe]:
    """Pair up Toffolis whose controls hold the same values, by tracking each wire's history.

    A value is a set of unknowns XORed together, so that a gate and its undoing cancel.
    """
    value: dict[int, frozenset[object]] = {}
    products: dict[frozenset[frozenset[object]], int] = {}
    unpaired: dict[int, int] = {}
    recipes: dict[int, Recipe] = {}

    def of(wire: int) -> frozenset[object]:
        return value.setdefault(wire, frozenset({("first", wire)}))

    def xor(wire: int, change: frozenset[object], position: int) -> None:
        new = of(wire) ^ change
        value[wire] = new if len(new) <= MOST_TRACKED else frozenset({(position, wire)})

    if sum(not isinstance(item, Use) and item[0] == Gate.CCX for item in items) < 2:
        return recipes
    for position, item in enumerate(items):
        if isinstance(item, Use):
            value.update({wire: frozenset({(position, wire)}) for wire in item.wires})
            continue
        kind, a, b, c, _ = item
        if kind == Gate.X:
            xor(a, frozenset({"one"}), position)
        elif kind == Gate.CX:
            xor(b, of(a), position)
        elif kind in (Gate.CCX, Gate.AND, Gate.UNAND, Gate.UNAND_BY_MEASURING):
            product = products.setdefault(frozenset({of(a), of(b)}), position)
            xor(c, frozenset({product}), position)
            if kind == Gate.CCX and product in unpaired:
                recipes[unpaired.pop(product)] = FIRST_OF_PAIR
                recipes[position] = SECOND_OF_PAIR
            elif kind == Gate.CCX:
                unpaired[product] = position
        elif kind in (Gate.SWAP, Gate.CSWAP, Gate.H, Gate.MEASURE):
            value.update({wire: frozenset({(position, wire)}) for wire in (a, b, c)})
    return recipes
