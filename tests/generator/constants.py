"""Roundabout ways to write a number that is known at compile time."""

from generator.draft import either

# Each function's source after its name, and its value in Python, or None where it has none.
FUNCTIONS = {
    "by_var": ("(x: u4) -> u4 var v = x; v += 1; return v end", lambda x: (x + 1) % 16),
    "by_assert": ("(x: u4) -> u4 assert x > 0; return x - 1 end", lambda x: x - 1 if x else None),
    "by_local": (
        "(x: u4) -> u4 local t: u4 = 1; t ^= x; let r = t; delocal t = x ^ 1; return r end",
        lambda x: x ^ 1,
    ),
    "by_delocal": (
        "(x: u4) -> u4 local t = x; delocal t = x & 7; return x end",
        lambda x: x if x < 8 else None,
    ),
    "by_uncall": (
        "(x: u4) -> u4 var v = x; uncall bump(v); return v end\nprocedure bump(x: u4) x += 3 end",
        lambda x: (x - 3) % 16,
    ),
    "by_while": (
        "(x: u4) -> u4 var v = x; while v > 4 max 2 do v -= 5 end; return v end",
        lambda x: x % 5 if x < 15 else None,
    ),
    "by_from": (
        "(x: u4) -> u4 var v: u4 = 1; from v == 1 loop v += 1 until v == x max 2; return v end",
        lambda x: x if 1 <= x <= 3 else None,
    ),
    "by_fi": (
        "(x: u4) -> u4 var v = x; if v[0] then v += 1 else v += 3 fi !v[0]; return v end",
        lambda x: (x + (1 if x % 2 else 3)) % 16,
    ),
    "by_recursion": (
        "(const k) -> u4 return k < 2 ? k : by_recursion(k - 2) + 1 end",
        lambda k: (k + 1) // 2,
    ),
}


def number(draft, value, roundabout=0.04):
    """Source for a number from 0 to 15: a literal, a constant or a compile-time call."""
    if draft.known and draft.chance(0.2):
        name, known, written_out = draft.pick(draft.known)
        same = either("written-out", name, written_out)
        return (
            same
            if known == value
            else f"({same} {'+' if value > known else '-'} {abs(value - known)})"
        )
    if not draft.chance(roundabout):
        return str(value)
    text, written_out = _call(draft, value) if draft.chance(0.8) else (str(value), str(value))
    if draft.chance(0.7):
        name, is_list = draft.name("K"), draft.chance(0.2)
        draft.declare(f"const {name} = " + (f"[{text}, 1]" if is_list else text))
        text = name + "[0]" * is_list
        draft.known.append((text, value, written_out))
    return either("written-out", text, written_out)


def any_number(draft):
    if draft.unknown and draft.chance(0.4):
        return draft.pick(draft.unknown)
    if draft.known and draft.chance(0.4):
        name, _, written_out = draft.pick(draft.known)
        return either("written-out", name, written_out)
    return number(draft, draft.between(0, draft.pick([1, 3, 3, 8, 15])), 0.08)


def number_list(draft, length):
    """A list of numbers, written out or by the name of a constant."""
    text = f"[{', '.join(str(draft.between(0, 7)) for _ in range(length - 1))}"
    text += f"{', ' * (length > 1)}{any_number(draft)}]"
    if not draft.chance(0.3):
        return text
    name = draft.name("K")
    draft.declare(f"const {name} = {text}")
    return either("written-out", name, text)


def type_of(draft, variable):
    """A variable's type, whose width and length may have to be worked out."""
    if not draft.chance(0.04):
        return variable.type
    element = f"{'int' if variable.signed else 'uint'}({number(draft, variable.width, 1)})"
    return element + (f"[{number(draft, variable.length)}]" if variable.length else "")


def broken_call(draft):
    """A compile-time call that fails an assertion, or overruns a loop's bound."""
    failing = {
        name: arguments
        for name, (_, meaning) in FUNCTIONS.items()
        if (arguments := [x for x in range(16) if meaning(x) is None])
    }
    name = draft.pick(list(failing))
    draft.declare(f"function {name}{FUNCTIONS[name][0]}")
    return f"{name}({draft.pick(failing[name])})"


def _call(draft, value):
    name = draft.pick(list(FUNCTIONS))
    source, meaning = FUNCTIONS[name]
    arguments = [x for x in range(16) if meaning(x) == value]
    if not arguments:
        return str(value), str(value)
    draft.declare(f"function {name}{source}")
    argument = draft.between(0, 15) if draft.takes_a_risk() else draft.pick(arguments)
    return f"{name}({argument})", f"u4({value})"
