"""What routines are compiled once for: periodic passes, picked elements, and tables as data."""

from generator.draft import lines
from generator.expressions import run_time_index
from generator.scope import Variable
from generator.statements import STATEMENTS, block, low_bits, use


@STATEMENTS.add(2, compound=True)
def periodic_loop(scope):
    """Its passes see the loop's variable only in part."""
    draft, name = scope.draft, scope.draft.name("i")
    view = draft.pick([f"({name} % 2)", f"({name} / 3)", f"({name} >= 1)", f"({name} % 3 == 1)"])
    seen = Variable(view, "value")
    body = use(scope.adding(seen), seen)
    return lines(f"for {name} in range({draft.between(4, 7)}) do", body, "end")


@STATEMENTS.add(2, compound=True)
def loop_over_parts(scope):
    """Each pass changes one element, and may read the next."""
    whole = scope.target()
    if not whole or whole.kind == "var" or (count := whole.length or whole.width) < 2:
        return None
    draft, name = scope.draft, scope.draft.name("i")
    shape = {"length": 0} if whole.length else {"width": 1, "signed": False}
    this, following = (
        whole.as_register(whole.kind, name=f"{whole.name}[{index} % {count}]", **shape)
        for index in (name, f"({name} + 1)")
    )
    rest = scope.without([whole]).but(writable=(), facts=())
    rest = rest.reading([v for v in rest.readable if v.roots.isdisjoint(whole.roots)])
    if draft.chance(0.5):
        rest = rest.adding(following)
    body = block(rest.adding(this, writable=True))
    return lines(f"for {name} in range({draft.between(2, 4)}) do", body, "end")


@STATEMENTS.add(2, compound=True)
def tables_as_data(scope):
    """Calls of one procedure with different tables, which it may or may not look inside."""
    if not (target := scope.target()):
        return None
    draft, name = scope.draft, scope.draft.name("p")
    entry = draft.pick(
        ["factors[e % len(factors)] * e % modulus", "u2(e * k + 1)", "pow(k, e, modulus)", "e + k"]
    )
    more = draft.pick(["", "", "x ^= factors[0]", "x += k", "x ^= table[1]", "phase table[y] == 1"])
    if "phase" in more and not (scope.serving(target).effects and target.kind != "var"):
        more = ""
    in_loop = draft.chance(0.3)
    if in_loop:  # `k` also says which passes are alike
        entry = f"u2(e + (i {draft.pick(['<', '==', '%'])} (k + 1)))"
    reading = lines(
        f"let table = [{entry} for e in range({draft.pick(['4', '3', 'len(factors) + 2'])})]",
        f"x {draft.pick(['+=', '^='])} table[y]",
        more,
    )
    draft.declare(
        lines(
            f"procedure {name}(x: uint(n), y: u2, const factors, const k, const modulus)",
            lines("for i in range(8) do", reading, "end") if in_loop else reading,
            "end",
        )
    )
    operands, modulus = scope.feeding(target), draft.between(2, 7)

    def call():
        first, second, k = (draft.between(0, 5) for _ in range(3))
        factors = draft.pick([f"[{first}, {second}]", f"[{first} + j for j in range(2)]"])
        index = run_time_index(operands, 3) if operands.readable else "1"
        arguments = f"{low_bits(target, target.width)}, {index}, {factors}, {k}, {modulus}"
        return f"{draft.pick(['call', 'call', 'uncall'])} {name}({arguments})"

    return lines(call(), call())
