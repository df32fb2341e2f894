"""The entry point."""

from generator.constants import any_number, broken_call
from generator.draft import either, lines
from generator.routines import early_return, function_body, returned, signature
from generator.scope import Effects, Scope, new_variable
from generator.statements import low_bits, statement


def entry_point(draft, quantum, total):
    if not (total or quantum or draft.standing == "broken") and draft.chance(0.15):
        return _function(draft)
    return _procedure(draft, Effects.HADAMARD if quantum else Effects.PHASE, total)


def _function(draft):
    given = [new_variable(draft, "input", 4) for _ in range(draft.between(1, 2))]
    body, scope = function_body(draft, given)
    results = [(new_variable(draft, "value", 4).type, returned(scope))]
    results += [("u2", returned(scope))] * draft.chance(0.15)
    types, values = (", ".join(column) for column in zip(*results, strict=True))
    early = len(results) == 1 and draft.chance(0.2) and early_return(scope)
    heading = f"function main({signature(draft, given)}) -> ({types})"
    return lines(heading, body, early, f"return {values}", "end")


def _procedure(draft, effects, total):
    # An `input` never trades bits with an `out` register, whose zeros would fold.
    kind, count = draft.pick(["input", "input", "register"]), draft.pick([2, 2, 3])
    inputs = [new_variable(draft, kind, 3, arrays=True).as_register(kind) for _ in range(count)]
    outputs = [new_variable(draft, "out", arrays=True)] * draft.chance(0.3)
    variables = (*inputs, *(v.as_register() for v in outputs))
    scope = Scope(draft, variables, variables, effects)
    precondition = None
    if not total and draft.chance(0.08):
        tested = draft.pick(inputs)
        holds = f"({low_bits(tested, tested.width)} {draft.pick(['!=', '==', '<=', '>='])} 1)"
        precondition = f"assert {holds}"
        scope = scope.knowing(holds, [tested]) if draft.chance(0.6) else scope

    body = [_broken(draft, *inputs[:2]) if draft.standing == "broken" else statement(scope)]
    while draft.fuel > 0 and len(body) < 3:
        body.append(statement(scope))
    if (draft.known or draft.unknown) and draft.chance(0.6):  # a constant, far from its first use
        target = scope.target()
        again = draft.pick([*draft.unknown, *(name for name, *_ in draft.known), any_number(draft)])
        body.append(f"{low_bits(target, target.width)} += {again}")
    return lines(
        f"procedure main({signature(draft, inputs + outputs)}{either('guarded', '', ', guard: u2')})",
        precondition,
        either("known", "", _stating_a_value(draft.pick(inputs), draft))
        + either("guarded", "", "if guard == 2 then\n")
        + lines(*body)
        + either("guarded", "", "\nfi"),
        "end",
    )


def _stating_a_value(register, draft):
    """The compiler takes the bits that an assertion states for constants."""
    value = draft.between(0, (1 << register.width * max(1, register.length)) - 1)
    return f"assert concat({register.name}) == {value}\n"


def _broken(draft, tested, target):
    """A statement whose constant, width or bound has no value, whatever condition it is under."""
    call, name, place = broken_call(draft), draft.name("K"), low_bits(target, 1)
    if draft.chance(0.2):
        return f"{place} += {call}"
    if draft.chance(0.4):
        draft.declare(f"const {name} = {call}")
        text = f"{place} += {name}"
    else:
        text = draft.pick(
            [
                f"{place} += uint({call} + 1)(1)",
                f"for {name} in range({call}) do {place} += 1 end",
                f"var {name}: bit = 1; while {name} max {call} + 1 do {name} = 0 end",
            ]
        )
    return f"if {low_bits(tested, 1)} then {text} fi" if draft.chance(0.6) else text
