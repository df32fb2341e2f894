"""One meaning for each cell that Yosys leaves open, so that the words and the gates agree."""

from __future__ import annotations

from revc.frontends.verilog.cells import Builder, Cell, Net, constant

EQUALITIES = {"$eq": "0", "$eqx": "0", "$nex": "1"}
"""What each gives when an undefined bit is compared with a 0 or a 1."""


def defined(nets: list[Net]) -> list[Net]:
    return ["0" if net in ("x", "z") else net for net in nets]


def add_defined(builder: Builder, cell: Cell) -> None:
    """Adds cells with no undefined bits, of the kinds that Yosys can turn into gates."""
    if cell.kind in EQUALITIES and _cannot_be_equal(cell):
        builder.connect([EQUALITIES[cell.kind]], cell.driven, cell.span)
        return
    cell = cell._replace(nets={port: defined(nets) for port, nets in cell.nets.items()})
    if cell.kind == "$pow":
        builder.connect(_power(builder, cell), cell.driven, cell.span)
    elif cell.kind in ("$buf", "$barrier"):
        builder.connect(cell.nets["A"], cell.driven, cell.span)
    elif cell.kind == "$dlatch":
        builder.connect(cell.nets["D"], cell.driven, cell.span)
    elif cell.kind == "$initstate":
        builder.connect(["1"], cell.driven, cell.span)
    elif cell.kind == "$shiftx":
        parameters = cell.parameters | {"A_SIGNED": 0}
        builder.cells.append(cell._replace(kind="$shift", parameters=parameters))
    else:
        builder.cells.append(cell)


def _cannot_be_equal(cell: Cell) -> bool:
    a, b = cell.nets["A"], cell.nets["B"]
    a, b = a + ["0"] * (len(b) - len(a)), b + ["0"] * (len(a) - len(b))
    return any(x != y and not {x, y}.isdisjoint("xz") for x, y in zip(a, b, strict=True))


def _power(builder: Builder, cell: Cell) -> list[Net]:
    """By squaring and multiplying, each product only as wide as it can be."""
    base, exponent, width = cell.nets["A"], cell.nets["B"], len(cell.driven)
    signed, span = bool(cell.number("A_SIGNED")), cell.span

    def times(a: list[Net], b: list[Net]) -> list[Net]:
        return builder.add("$mul", min(width, len(a) + len(b)), span, signed, A=a, B=b)

    def wide(nets: list[Net], to: int = width) -> list[Net]:
        return (nets + [nets[-1] if signed else "0"] * to)[:to]

    one = constant(1, 2)
    product, square, squarings = one, base, 0
    for position, bit in enumerate(exponent):
        if bit == "0":
            continue
        # After as many squarings as it has bits, a number is 0 or 1 for good.
        while squarings < min(position, width):
            square, squarings = times(square, square), squarings + 1
        factor = square
        if bit != "1":
            size = max(2, len(square))
            factor = builder.add(
                "$mux", size, span, A=wide(one, size), B=wide(square, size), S=[bit]
            )
        product = factor if product is one else times(product, factor)
    if not cell.number("B_SIGNED") or exponent[-1] == "0":
        return wide(product)
    # Of the negative powers only those of 1 and -1 are not 0, and they go by the parity.
    is_unit = builder.add("$eq", 1, span, signed, A=base, B=one)
    if signed:
        is_minus_one = builder.add("$reduce_and", 1, span, A=base)
        is_unit = builder.add("$or", 1, span, A=is_unit, B=is_minus_one)
    is_zero = builder.add("$mux", 1, span, A=exponent[-1:], B=["0"], S=is_unit)
    return builder.add("$mux", width, span, A=wide(product), B=constant(0, width), S=is_zero)
