"""Arithmetic on words too wide for the few qubits that are left beside them."""

VALUES = [
    "{k}",
    "b",
    "d",
    "i5(d)",
    "(c ? {k} : 0)",
    "(c ? b : {k})",
    "(b & (b >>> {turn}))",
    "i{part}(~(b & (b >> {turn})) ^ {k})",
    "b / {small}",
    "b % {small}",
    "b / d",
    "b % ~d",
    "{k} % d",
    "concat(d, u2(2), b[:{part}]) % {small}",
    "b + {k}",
    "d * {small}",
]
TESTS = [
    "c",
    "!c",
    "b < {k}",
    "b >= {k}",
    "b > d",
    "b % {small} == 1",
    "c && b <= {k}",
    "b < ({value})",
]
UPDATES = [
    "a += {value}",
    "a -= {value}",
    "a ^= uint({n})({value})",
    "a[0] ^= {test}",
    "phase {test}",
]
CONTEXTS = [
    "{update}",
    "{update}",
    "{update}; {other}",
    "if {test} then {update} fi",
    "if {test} then {update} else {other} fi",
    "local t: bit = {test}; if t then {update} fi; delocal t = {test}",
]


def cramped_program(random):
    """The source, and the qubits of its registers."""
    n = random.randint(9, 30)

    def filled(forms, **parts):
        ones = 2**n - 1
        return random.choice(forms).format(
            n=n,
            k=random.choice(
                [random.randint(1, ones), ones - random.getrandbits(4), 2 ** (n - 2) + 5]
            ),
            small=random.choice([3, 7, 10, 13, 100]),
            turn=random.randint(1, 7),
            part=random.randint(3, n),
            **parts,
        )

    def test():
        return filled(TESTS, value=filled(VALUES))

    def update():
        return filled(UPDATES, value=filled(VALUES), test=test())

    registers = f"a, b: u{n}, d: u5, c: bit"
    source = f"""
        procedure step({registers}) {filled(CONTEXTS, update=update(), other=update(), test=test())} end
        procedure main({registers}) {random.choice(["call", "uncall"])} step(a, b, d, c) end"""
    return source, 2 * n + 6
