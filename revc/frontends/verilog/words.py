"""A design's word-level cells as a `.rev` function, so that each gets revc's own construction."""

from __future__ import annotations

from itertools import groupby

from revc.errors import Source
from revc.frontends.rev import tree
from revc.frontends.rev.rev import parse_rev
from revc.frontends.verilog.cells import TABLE, Cell, Net, cone, ordered
from revc.frontends.verilog.tables import tabulated
from revc.frontends.verilog.top import Top
from revc.limits import Limits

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
WORTH_KEEPING = {
    *ARITHMETIC,
    "$shift",
    "$neg",
    "$div",
    "$mod",
    "$shl",
    "$sshl",
    "$shr",
    "$sshr",
    TABLE,
}
KNOWN = {*FORMS, *WORTH_KEEPING, "$pmux"}
SUMS = {"$add", "$sub", "$mul"}
SMALL_DESIGN, SMALL_TABLE = 600, 64
LONGEST_CHAIN = 64
SPARSENESS = 4
"""A table may be padded with zeros to so many times its length."""


def word_cells(top: Top) -> list[Cell] | None:
    """Those for the outputs, in order. None for bitwise logic, whose ANDs are better minimised."""
    cells = ordered(cone(top.cells, top.outputs))
    if cells is None:
        return None
    cells = tabulated(cells, top.outputs)
    kinds = {cell.kind for cell in cells}
    return cells if kinds <= KNOWN and not kinds.isdisjoint(WORTH_KEEPING) else None


def gates_may_win(cells: list[Cell]) -> bool:
    """A small design often has much to share between its cells, unless it only sums.

    And logic of any size is better as gates, unless it is outweighed by tables.
    """
    tables = sum(_size(cell) for cell in cells if cell.kind == TABLE)
    others = [cell for cell in cells if cell.kind not in (TABLE, "$pos")]
    kinds, size = {cell.kind for cell in others}, sum(map(_size, others))
    if not others:
        return tables <= SMALL_TABLE
    if kinds.isdisjoint(WORTH_KEEPING) and size > tables:
        return True
    is_mixed = bool(tables) or (len(others) > 1 and not kinds <= SUMS)
    return is_mixed and size + tables <= SMALL_DESIGN


def _size(cell: Cell) -> int:
    """In operations on bits, roughly."""
    if cell.entries is not None:
        return len(cell.entries) * len(cell.driven) // 4
    rows = len(cell.nets["B"]) if cell.kind in ("$mul", "$div", "$mod") else 1
    return rows * max(map(len, cell.nets.values()))


def as_module(top: Top, cells: list[Cell], limits: Limits) -> tree.Module:
    """Its one function has a `let` for each cell, which stands where the cell does in the Verilog."""
    words = _Words()
    inputs = [
        f"{words.new(nets)}: uint({len(nets)})" for register, nets in top.ports if not register.out
    ]
    lines = []
    for cell in cells:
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
    for statement, cell in zip(function.body, cells, strict=False):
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
        if cell.entries is not None:
            return self._looked_up(cell.entries, cell.nets["A"])
        operands = {
            port: self.word(cell.nets[port], bool(cell.number(f"{port}_SIGNED")))
            for port in "ABS"
            if port in cell.nets
        }
        width = max(
            len(cell.nets[port]) for port in ("ABY" if cell.kind in ("$div", "$mod") else "AY")
        )
        wide = f"uint({width})({operands['A']})"
        if cell.kind == "$shift":
            amount = operands["B"]
            if not cell.number("B_SIGNED"):
                return f"{wide} >> {amount}"
            return f"{amount} < -{width} ? 0 : {wide} << {width} >> max({amount} + {width}, 0)"
        parity = (
            _xor_of([self.word([net]) for net in cell.nets["A"]]) if "reduce_x" in cell.kind else ""
        )
        return FORMS[cell.kind].format(width=width, wide=wide, parity=parity, **operands)

    def _chosen(self, cell: Cell) -> str:
        """At most one of the conditions holds."""
        default, width = self.word(cell.nets["A"]), len(cell.driven)
        cases = [
            f"({self.word([condition])} ? {default} ^ {self.word(cell.nets['B'][i * width :][:width])} : 0)"
            for i, condition in enumerate(cell.nets["S"])
        ]
        return _xor_of([default, *cases])

    def _looked_up(self, entries: dict[int, int], address: list[Net]) -> str:
        """Entries that lie far from 0 are found by the address's low bits, block by block."""
        if not entries:
            return "0"
        bits = len(address)
        if max(entries) >= SPARSENESS * len(entries):
            bits = min(bits, (SPARSENESS * len(entries)).bit_length() - 1)
        blocks: dict[int, dict[int, int]] = {}
        for index, entry in entries.items():
            blocks.setdefault(index >> bits, {})[index % (1 << bits)] = entry
        low, high, parts = self.word(address[:bits]), self.word(address[bits:]), []
        for number, block in sorted(blocks.items()):
            table = [block.get(i, 0) for i in range(max(block) + 1)]
            lookup = (
                f"{table}[{low}]"
                if len(block) > 1
                else f"({low} == {max(block)} ? {table[-1]} : 0)"
            )
            parts.append(f"({high} == {number} ? {lookup} : 0)" if address[bits:] else lookup)
        return _xor_of(parts)


def _xor_of(terms: list[str]) -> str:
    """Balanced, as a long chain would nest too deeply."""
    if len(terms) <= LONGEST_CHAIN:
        return " ^ ".join(terms)
    half = len(terms) // 2
    return f"({_xor_of(terms[:half])}) ^ ({_xor_of(terms[half:])})"
