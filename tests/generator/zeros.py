"""Registers that are zero for a while, and locals that end a bit at a time."""

from generator.draft import lines
from generator.expressions import operand
from generator.statements import STATEMENTS, block, low_bits, update


def _register(scope):
    options = [v for v in scope.writable if v.kind != "var" and not (v.signed or v.length)]
    return scope.draft.pick(options) if options and not scope.only_temporaries else None


def _emptying(draft, source, target, width):
    """Moves the bits of one place onto the zeros of another, with no swap that would show it."""
    if draft.chance(0.5):
        return lines(f"{target} ^= {source}", f"{source} {draft.pick('^-')}= {target}")
    pairs = [(f"{source}[{i}]", f"{target}[{i}]") for i in range(width)]
    return lines(*(lines(f"{new} ^= {old}", f"{old} ^= {new}") for old, new in pairs))


@STATEMENTS.add(2, compound=True)
def asserted_constant(scope):
    if not (target := _register(scope)):
        return None
    draft, name, width = scope.draft, target.name, target.width
    keeper, value = draft.name("v"), draft.pick([0, 0, 1])
    claims = [f"{name} == {value}", f"{name} <= {value}", f"{name} < {value + 1}"]
    claims += [f"{name}[0] == {value} && {name} < 2", f"{name}[{width - 1}] <= {value}"]
    return lines(
        f"local {keeper}: {target.type} = 0",
        _emptying(draft, name, keeper, width),
        f"{name} ^= {value}",
        f"assert {draft.pick(claims)}",
        block(scope.pinning([target])),
        f"{name} ^= {value}",
        _emptying(draft, keeper, name, width),
        update(scope, target) if draft.chance(0.5) else None,
        f"delocal {keeper} = 0",
    )


@STATEMENTS.add(2, compound=True)
def local_that_ends_early(scope):
    if not (target := _register(scope)):
        return None
    draft, new = scope.draft, scope.new_local(width=target.width, signed=False)
    reads, last = scope.sources(target), draft.between(0, 2**target.width - 1)
    value = f"u{new.width}({operand(scope.reading(reads))})"
    inner = scope.pinning(reads).adding(new)
    steps = [
        lines(
            f"{new.name}[{i}] ^= ({value} ^ {last}) >> {i}",
            f"{low_bits(target, target.width)} {draft.pick('+-^')}= {new.name}",
        )
        for i in range(new.width)
    ]
    return lines(
        f"local {new.name}: {new.type} = {value}",
        *steps,
        block(inner) if draft.chance(0.5) else None,
        f"delocal {new.name} = {last}",
    )
