"""Random programs over the whole language.

`generate` takes any source of randomness, so Hypothesis can shrink what it finds. Most programs
are valid by construction; the rest are refused with a diagnostic, which is an answer too.
"""

from dataclasses import dataclass, replace

OPERATORS = ["+", "-", "*", "&", "|", "^", "+", "-", "&", "^", "/", "%"]
COMPARISONS = ["==", "!=", "<", "<=", ">", ">="]

PRELUDE = {
    "gray.": "import gray\n",
    "folded(": """function folded(x: uint(n), const k = 1) -> uint(n)
  if n == 1 then return x fi
  return folded(x[1:], k + 1) + k * x[0]
end
""",
    "split(": "function split(x: i4) -> (u2, i3) return x, x / 3 end\n",
    "fill(": "procedure fill(x: u2, out y: u3) y += x * x; y[1:] ^= x end\n",
}


@dataclass(frozen=True)
class Variable:
    name: str
    width: int
    signed: bool = False
    length: int = 0
    kind: str = "parameter"

    @property
    def type(self):
        element = f"{'i' if self.signed else 'u'}{self.width}"
        return f"{element}[{self.length}]" if self.length else element


class Generator:
    def __init__(self, random, widest, quantum):
        self.random = random
        self.widest = widest
        self.quantum = quantum
        self.count = 0
        self.routines = []
        self.functions = []
        self.procedures = []

    def chance(self, probability):
        return self.random.random() > 1 - probability

    def pick(self, options):
        return self.random.choice(list(options))

    def variable(self, kind="parameter", arrays=True):
        self.count += 1
        length = self.random.randint(2, 3) if arrays and self.chance(0.12) else 0
        width = self.random.randint(1, 2 if length else self.widest)
        return Variable(f"v{self.count}", width, self.chance(0.25), length, kind)

    def constant(self):
        return str(self.random.randint(0, self.pick([1, 3, 8, 2**self.widest])))

    def amount(self, scope):
        return (
            f"u2({self.expression(scope, 0)})"
            if self.chance(0.3)
            else str(self.random.randint(0, 4))
        )

    def part(self, variable, scope):
        """A place in a variable, and its width."""
        name, width = variable.name, variable.width
        if variable.length:
            dynamic = scope and self.chance(0.4)
            index = (
                self.expression(scope, 0, constants=False)
                if dynamic
                else self.random.randrange(variable.length)
            )
            return f"{name}[{index}]", width
        if self.chance(0.15):
            low = self.random.randrange(width)
            high = self.random.randint(low + 1, width)
            return f"{name}[{low}:{high}]", high - low
        if self.chance(0.1):
            dynamic = scope and self.chance(0.3)
            return (
                f"{name}[{self.expression(scope, 0, constants=False) if dynamic else self.random.randrange(width)}]",
                1,
            )
        return name, width

    def typed(self, scope, depth):
        if scope and not self.chance(0.4):
            chosen = self.pick(scope)
            if chosen.kind != "loose":
                return self.part(chosen, [])[0]
        return f"{self.variable(arrays=False).type}({self.expression(scope, depth - 1)})"

    def condition(self, scope, depth=1):
        if depth and self.chance(0.3):
            parts = [self.condition(scope, depth - 1) for _ in range(self.random.randint(2, 3))]
            return f"({self.pick([' && ', ' || ']).join(parts)})"
        if self.chance(0.2):
            return f"({self.pick(['', '!'])}{self.expression(scope, 0)})"
        return f"({self.expression(scope, depth)} {self.pick(COMPARISONS)} {self.expression(scope, 0)})"

    def expression(self, scope, depth=2, constants=True):
        if depth <= 0 or not self.chance(0.75):
            if not scope or (constants and self.chance(0.2)):
                return self.constant()
            chosen = self.pick(scope)
            return (
                chosen.name
                if chosen.kind == "loose"
                else self.part(chosen, [v for v in scope if not v.length])[0]
            )

        def inner():
            return self.expression(scope, depth - 1)

        def table():
            entries = ", ".join(self.constant() for _ in range(self.random.randint(1, 9)))
            return f"[{entries}][{self.expression(scope, 0, constants=False)}]"

        def call():
            name, arity = self.pick(self.functions)
            return f"{name}({', '.join(inner() for _ in range(arity))})"

        forms = [
            *[lambda: f"({inner()} {self.pick(OPERATORS)} {inner()})"] * 8,
            *[lambda: f"({inner()} {self.pick('+^&|')} {inner()} {self.pick('-^&|')} {inner()})"]
            * 2,
            *[lambda: self.condition(scope, depth - 1)] * 2,
            *[lambda: self.typed(scope, depth)] * 2,
            *[call] * (2 * bool(self.functions)),
            lambda: f"(~{self.typed(scope, depth)})",
            lambda: f"(-{inner()})",
            lambda: f"({inner()} {self.pick(['<<', '>>'])} {self.amount(scope)})",
            lambda: (
                f"({self.typed(scope, depth)} {self.pick(['<<<', '>>>'])} {self.amount(scope)})"
            ),
            lambda: f"({self.condition(scope, 0)} ? {inner()} : {inner()})",
            lambda: f"{self.pick(['min', 'max'])}({inner()}, {inner()})",
            lambda: f"abs({inner()})",
            lambda: f"({self.expression(scope, 0)} ** {self.random.randint(2, 3)})",
            lambda: f"concat({self.typed(scope, depth)}, {self.typed(scope, depth)})",
            table,
            lambda: (
                f"sum([{self.expression(scope, 0)} << k for k in range({self.random.randint(0, 3)})])"
            ),
            lambda: f"round({self.constant()} * 0.75 + 2 ** -{self.random.randint(0, 2)})",
            lambda: f"(2 ** {self.amount(scope)})",
            lambda: f"({self.expression(scope, 0)} < {inner()} <= {self.expression(scope, 0)})",
            lambda: f"folded({self.typed(scope, depth)})",
            lambda: f"[{inner()}, {inner()}][{self.expression(scope, 0, constants=False)}]",
            lambda: f"width({self.typed(scope, depth)})",
        ]
        return self.pick(forms)()

    def update(self, scope, target):
        others = [v for v in scope if v.name != target.name]
        place, _ = self.part(target, others)
        if self.chance(0.1):
            return f"{place} {self.pick(['<<<=', '>>>='])} {self.amount(others)}"
        return f"{place} {self.pick(['+=', '-=', '^='])} {self.expression(others)}"

    def block(self, scope, writable, depth, pure, least=1):
        scope, writable, lines = list(scope), list(writable), []
        for _ in range(self.random.randint(least, 2 + depth)):
            lines.append(self.statement(scope, writable, depth, pure))
        return "\n".join(lines)

    def statement(self, scope, writable, depth, pure):
        temporaries = [v for v in writable if v.kind == "var"]
        target = self.pick(writable) if writable else None
        others = [v for v in scope if v is not target]

        def declare():
            keyword = self.pick(["let", "let", "var"])
            new = self.variable(keyword, arrays=False)
            value = self.expression(scope)
            if keyword == "let" and self.chance(0.5):
                scope.append(replace(new, kind="loose"))
                return f"let {new.name} = {value}"
            scope.append(new)
            writable.extend([new] * (keyword == "var"))
            return f"{keyword} {new.name}: {new.type} = {value}"

        def inside(reads=(), extra=()):
            allowed = [v for v in writable if v not in reads or v.kind == "var"]
            return self.block([*scope, *extra], allowed, depth - 1, pure)

        def conditional():
            reads = self.random.sample(scope, min(len(scope), 2))
            otherwise = f"\nelse\n{inside(reads)}" if self.chance(0.5) else ""
            return f"if {self.condition(reads)} then\n{inside(reads)}{otherwise}\nfi"

        def janus():
            test = f"{target.name}[0]"
            body = self.block(others, [v for v in writable if v is not target], depth - 1, pure)
            return (
                f"if {test} then\n{target.name} += 1\n{body}\nelse\n{target.name} -= 3\nfi !{test}"
            )

        def local():
            new, value = self.variable("local", arrays=False), self.expression(others, 1)
            step = self.expression(others, 1)
            use = self.update([*scope, new], target)
            return (
                f"local {new.name}: {new.type} = {value}\n{new.name} += {step}\n"
                f"{use}\ndelocal {new.name} = {value} + {step}"
            )

        def counted():
            index = replace(self.variable(), kind="loose", length=0)
            return f"for {index.name} in range({self.random.randint(1, 3)}) do\n{inside(extra=[index])}\nend"

        def while_loop():
            counter = Variable(self.variable().name, 2, kind="let")
            body = self.block([*scope, counter], writable, depth - 1, pure)
            return (
                f"var {counter.name}: u2 = {self.expression(others, 0)}\n"
                f"while {counter.name} != 0 max 3 do\n{counter.name} -= 1\n{body}\nend"
            )

        def from_loop():
            counter, last = (
                Variable(self.variable().name, 2, kind="local"),
                f"u2({self.expression(others, 0)})",
            )
            first = f"do\n{self.update([*scope, counter], target)}\n" * self.chance(0.5)
            return (
                f"local {counter.name}: u2 = 0\nfrom {counter.name} == 0 {first}loop\n{counter.name} += 1\n"
                f"{self.update([*scope, counter], target)}\nuntil {counter.name} == {last} max 3\n"
                f"delocal {counter.name} = {last}"
            )

        def swap():
            alike = [v for v in writable if (v.kind == "var") == (target.kind == "var")]
            other = self.pick(writable if self.chance(0.15) else alike)
            if other is target or other.length or target.length:
                return self.update(scope, target)
            width = min(target.width, other.width)
            if self.chance(0.4):
                rest = [v for v in others if v is not other]
                return f"concat({target.name}, {other.name}) += {self.expression(rest, 1)}"
            return f"{target.name}[0:{width}] <=> {other.name}[{other.width - width}:]"

        def call():
            name, first, second = self.pick(self.procedures)
            fitting = [
                v for v in writable if v.width >= max(first.width, second.width) and not v.length
            ]
            if len(fitting) < 2:
                return self.update(scope, target)
            a, b = self.random.sample(fitting, 2)
            rest = self.expression([v for v in scope if v not in (a, b)], 1)
            keyword = self.pick(["call", "uncall"])
            return f"{keyword} {name}({a.name}[:{first.width}], {b.name}[:{second.width}], {rest})"

        def mirrored():
            first = self.expression(others, 1)
            middle = self.block(scope, [v for v in writable if v is not target], 0, pure)
            holds = self.condition(others, 0)
            return (
                f"if {holds} then\n{target.name} += {first}\n{middle}\n{target.name} -= {first}\nfi"
            )

        def assign():
            return f"{self.part(self.pick(temporaries), scope)[0]} = {self.expression(scope)}"

        def gate():
            name = self.pick(["h", "h", "x", "y", "z", "s", "sdg", "t", "tdg"])
            return f"apply {name}({target.name}[0]{'[0]' * bool(target.length)})"

        def together():
            a, b = self.pick(temporaries), self.pick(temporaries)
            return f"{a.name}, {b.name} = split({self.expression(scope, 1)})"

        def whole():
            if target.length:
                items = ", ".join(self.expression(others, 1) for _ in range(target.length - 1))
                return f"{target.name}[1:] {self.pick(['+=', '^='])} [{items}]"
            return f"{self.pick(['call', 'uncall'])} gray.increment({target.name})"

        def through_local():
            """Swaps a local into the register, and erases what comes out by assertion."""
            name, step = self.variable().name, self.expression(others, 1)
            return (
                f"local {name}: {target.type} = {target.name} + {step}\n{name} <=> {target.name}\n"
                f"delocal {name} = {target.name} - {step}"
            )

        def into_out():
            new = Variable(self.variable().name, 3, kind="local")
            fill = f"fill({self.expression(others, 1)}, {new.name})"
            use = self.update([*scope, new], target)
            return f"local {new.name}: u3 = 0\ncall {fill}\n{use}\nuncall {fill}\ndelocal {new.name} = 0"

        forms = [declare] * 3 + [together] * bool(temporaries) + [assign] * (3 * bool(temporaries))
        if not pure:
            forms.append(lambda: f"phase {self.condition(scope)}")
        if target:
            forms += (
                [lambda: self.update(scope, target)] * 8
                + [swap]
                + [call] * (3 * bool(self.procedures) * (not pure))
            )
            forms += [gate] * (3 * self.quantum * (target.kind != "var") * (not pure))
        if target and depth:
            forms += [conditional] * 3 + [local, counted, while_loop, from_loop]
            forms += [whole, into_out] + [janus, mirrored, through_local] * (not target.length)
        return self.pick(forms)()

    def signature(self, variables):
        return ", ".join(f"{v.name}: {v.type}" for v in variables)

    def function(self, name):
        parameters = [self.variable("let", arrays=False) for _ in range(self.random.randint(1, 2))]
        state = self.variable("var", arrays=False)
        scope = [*parameters, state]
        early = (
            f"if {self.condition(scope, 0)} then return {self.expression(scope, 1)} fi\n"
            * self.chance(0.2)
        )
        self.routines.append(
            f"function {name}({self.signature(parameters)}) -> {self.variable(arrays=False).type}\n"
            f"var {state.name}: {state.type} = {self.expression(parameters, 1)}\n"
            f"{self.block(scope, [state], 1, True)}\n{early}return {self.expression(scope, 1)}\nend"
        )
        self.functions.append((name, len(parameters)))

    def program(self):
        if self.chance(0.25):
            self.function("helper")
        if self.chance(0.4):
            variables = [self.variable(arrays=False) for _ in range(3)]
            variables[:2] = [replace(v, width=(v.width + 1) // 2) for v in variables[:2]]
            body = self.block(variables, variables[:2], 1, False)
            self.routines.append(f"procedure step({self.signature(variables)})\n{body}\nend")
            self.procedures.append(("step", *variables[:2]))
        if self.chance(0.2):
            self.function("main")
        else:
            variables = [self.variable() for _ in range(self.random.randint(2, 3))]
            results = [self.variable()] * self.chance(0.3)
            signature = ", out ".join(
                [self.signature(variables), *(self.signature([r]) for r in results)]
            )
            body = self.block(variables + results, variables + results, 2, False)
            body = f"assert {self.condition(variables, 0)}\n" * self.chance(0.1) + body
            self.routines.append(f"procedure main({signature})\n{body}\nend")
        text = "\n\n".join(self.routines) + "\n"
        return "".join(source for used, source in PRELUDE.items() if used in text) + text


def generate(random, widest=4, quantum=False):
    return Generator(random, widest, quantum).program()
