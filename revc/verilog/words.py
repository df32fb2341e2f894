"""A design's word-level cells as a `.rev` function, so that each gets revc's own construction."""

from __future__ import annotations

from itertools import groupby

from revc.errors import Source
from revc.limits import Limits
from revc.syntax import tree
from revc.syntax.rev import parse_rev
from revc.verilog.top import Cell, Net, Top

ARITHMETIC = {
    "$add": "+",
    "$sub": "-",
    "$mul": "*",
    "$lt": "<",
    "$le": "<=",
    "$gt": ">",
    "$ge": ">=",
}
BINARY = ARITHMETIC | {
    **{"$and": "&", "$or": "|", "$xor": "^", "$logic_and": "&&", "$logic_or": "||"},
    **{"$eq": "==", "$eqx": "==", "$ne": "!=", "$nex": "!="},
}
FORMS = {kind: f"{{A}} {symbol} {{B}}" for kind, symbol in BINARY.items()} | {
    "$pos": "{A}",
    "$neg": "-{A}",
    "$not": "~{wide}",
    "$xnor": "~uint({width})({A} ^ {B})",
    "$logic_not": "!{A}",
    "$reduce_or": "{A} != 0",
    "$reduce_bool": "{A} != 0",
    "$reduce_and": "~{A} == 0",
    "$reduce_xor": "{parity}",
    "$reduce_xnor": "1 ^ {parity}",
    "$mux": "{S} ? {B} : {A}",
    "$shl": "{B} < {width} ? {wide} << uint(bit_length({width}))({B}) : 0",
    "$sshl": "{B} < {width} ? {wide} << uint(bit_length({width}))({B}) : 0",
    "$shr": "{wide} >> {B}",
    "$sshr": "{A} >> {B}",
    # Verilog rounds towards zero.
    "$div": "(({A} < 0) != ({B} < 0) ? -1 : 1) * (uint({width})(abs({A})) / abs({B}))",
    "$mod": "({A} < 0 ? -1 : 1) * (uint({width})(abs({A})) % abs({B}))",
}
SHIFTS = ("$shift", "$shiftx")
WORTH_KEEPING = {
    *ARITHMETIC,
    *SHIFTS,
    "$neg",
    "$div",
    "$mod",
    "$shl",
    "$sshl",
    "$shr",
    "$sshr",
    "$mem_v2",
}
KNOWN = {*FORMS, *WORTH_KEEPING, "$pmux"}
SUMS = {"$add", "$sub", "$mul"}
SMALL_DESIGN = 600


def suits_words(top: Top) -> bool:
    """Plain logic does better as gates, whose ANDs are minimised."""
    kinds = {cell.kind for cell in top.cells}
    return top.is_ordered and kinds <= KNOWN and not kinds.isdisjoint(WORTH_KEEPING)


def gates_may_win(top: Top) -> bool:
    """Between the cells of a small design there is often much to share, unless it only sums."""
    is_mixed = len(top.cells) > 1 and not {cell.kind for cell in top.cells} <= SUMS
    return is_mixed and sum(map(_size, top.cells)) <= SMALL_DESIGN


def _size(cell: Cell) -> int:
    """In operations on bits, roughly."""
    if cell.kind == "$mem_v2":
        return cell.number("SIZE") * cell.number("WIDTH") // 4
    rows = len(cell.nets["B"]) if cell.kind in ("$mul", "$div", "$mod") else 1
    return rows * max(map(len, cell.nets.values()))


def as_module(top: Top, limits: Limits) -> tree.Module:
    """Its one function has a `let` for each cell, which stands where the cell does in the Verilog."""
    words = _Words()
    inputs = [
        f"{words.new(nets)}: uint({len(nets)})" for register, nets in top.ports if not register.out
    ]
    lines = []
    for cell in top.cells:
        value = f"uint({len(cell.driven)})({words.value_of(cell)})"
        lines.append(f"let {words.new(cell.driven)} = {value}")
    outputs = [nets for register, nets in top.ports if register.out]
    types = ", ".join(f"uint({len(nets)})" for nets in outputs)
    lines = [
        f"function main({', '.join(inputs)}) -> ({types})",
        *lines,
        f"return {', '.join(map(words.word, outputs))}",
        "end",
    ]
    module = parse_rev(Source(f"<the cells of {top.name}>", "\n".join(lines)), limits)
    function = module.routines["main"]
    function.name = top.name
    for statement, cell in zip(function.body, top.cells, strict=False):
        statement.span = cell.span or statement.span
    return module


class _Words:
    def __init__(self) -> None:
        self._homes: dict[Net, tuple[str, int]] = {}
        """For each net, the variable that has it, and at which bit."""

    def new(self, nets: list[Net]) -> str:
        name = f"w{len(self._homes)}"
        self._homes |= {net: (name, position) for position, net in enumerate(nets)}
        return name

    def word(self, nets: list[Net], signed: bool = False) -> str:
        def run_of(item: tuple[int, Net]) -> tuple[str, int]:
            name, position = self._homes.get(item[1], ("", item[0]))
            return name, position - item[0]

        parts = []
        for (name, offset), run in groupby(enumerate(nets), run_of):
            positions, bits = zip(*run, strict=True)
            digits = "".join("1" if bit == "1" else "0" for bit in reversed(bits))
            start = positions[0] + offset
            parts.append(
                f"{name}[{start}:{start + len(bits)}]" if name else f"uint({len(bits)})(0b{digits})"
            )
        return f"{'int' if signed else 'uint'}({max(1, len(nets))})(concat({', '.join(parts) or 'bit(0)'}))"

    def value_of(self, cell: Cell) -> str:
        if cell.kind == "$pmux":
            return self._chosen(cell)
        if cell.kind == "$mem_v2":
            return self._looked_up(cell)
        operands = {
            port: self.word(cell.nets[port], bool(cell.number(f"{port}_SIGNED")))
            for port in "ABS"
            if port in cell.nets
        }
        width = max(
            len(cell.nets[port]) for port in ("ABY" if cell.kind in ("$div", "$mod") else "AY")
        )
        wide = f"uint({width})({operands['A']})"
        if cell.kind in SHIFTS:
            wide, amount = (
                wide if cell.kind == "$shift" else self.word(cell.nets["A"]),
                operands["B"],
            )
            if not cell.number("B_SIGNED"):
                return f"{wide} >> {amount}"
            return f"{amount} < -{width} ? 0 : {wide} << {width} >> max({amount} + {width}, 0)"
        parity = (
            " ^ ".join(self.word([net]) for net in cell.nets["A"])
            if "reduce_x" in cell.kind
            else ""
        )
        return FORMS[cell.kind].format(width=width, wide=wide, parity=parity, **operands)

    def _chosen(self, cell: Cell) -> str:
        """At most one of the conditions holds."""
        default, width = self.word(cell.nets["A"]), len(cell.driven)
        cases = [
            f"({self.word([condition])} ? {default} ^ {self.word(cell.nets['B'][i * width :][:width])} : 0)"
            for i, condition in enumerate(cell.nets["S"])
        ]
        return " ^ ".join([default, *cases])

    def _looked_up(self, cell: Cell) -> str:
        width, address, contents = cell.number("WIDTH"), cell.number("ABITS"), cell.number("INIT")
        table = [0] * cell.number("OFFSET") + [
            contents >> i * width & (1 << width) - 1 for i in range(cell.number("SIZE"))
        ]
        indices = [
            cell.nets["RD_ADDR"][i * address :][:address] for i in range(cell.number("RD_PORTS"))
        ]
        return (
            f"concat({', '.join(f'uint({width})({table}[{self.word(nets)}])' for nets in indices)})"
        )
