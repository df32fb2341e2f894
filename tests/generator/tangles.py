"""Bit-level functions whose ANDs are many levels deep."""


def tangle(generator, name):
    """A function of four bits, with ANDs of parities of ANDs, many levels deep."""
    values, lines = [f"x[{i}]" for i in range(4)], []

    def parity():
        return " ^ ".join([*generator.sample(values, 2), str(generator.randrange(2))])

    for i in range(generator.randint(4, 6)):
        lines.append(f"let t{i} = ({values[-1]} ^ {parity()}) & ({parity()})")
        values.append(f"t{i}")
    outputs = ", ".join(f"{value} ^ {parity()}" for value in values[-4:])
    return f"function {name}(x: u4) -> u4 {'; '.join(lines)}; return concat({outputs}) end\n"


USES = [
    "y ^= g(f(x[:4] ^ x[4:]) ^ x[4:])",
    "if x[7] then y ^= f(x[:4]) & g(x[3:7]) fi",
    "y += f(x[:4] ^ 5) ^ f(concat(x[5:], u1(1)))",
    "x[4:] ^= f(x[:4]); y ^= g(x[4:]); phase f(y)[0]",
]


def tangled_program(generator):
    functions = tangle(generator, "f") + tangle(generator, "g")
    return functions + f"procedure main(x: u8, y: u4) {generator.choice(USES)} end"
