"""Procedures and functions, each written where it is first called and then there to call again."""

import re
from dataclasses import dataclass, replace

from generator.constants import any_number, number, number_list, type_of
from generator.draft import either, lines
from generator.expressions import EXPRESSIONS, condition, expression, index, operand, typed
from generator.scope import Effects, Scope, Variable, new_variable, roots_of
from generator.statements import STATEMENTS, block, local, low_bits, update, use


@dataclass(frozen=True)
class Routine:
    name: str
    changed: list
    given: list
    """The parameters after those that it changes. Their kinds say what to pass."""
    body: str | None
    """What could stand in for a call, if anything."""
    effects: Effects = Effects.NONE
    result: str | None = None


def _given(draft, least):
    """Parameters that are only read."""
    given = [new_variable(draft, "value") for _ in range(max(least, draft.pick([0, 1, 1])))]
    for kind, probability in (("const", 0.2), ("table", 0.12)):
        given += [Variable(draft.name("c"), kind)] * draft.chance(probability)
    return given


def _scope_of(draft, changed, given, **settings):
    readable = (*changed, *(v for v in given if v.kind != "table"))
    tables = tuple(v.name for v in given if v.kind == "table")
    return Scope(draft, readable, tuple(changed), tables=tables, **settings)


def signature(draft, parameters):
    def declared(v):
        if v.kind in ("const", "table", "depth"):
            return f"const {v.name}"
        element = f"uint(n{v.name})" if v.kind == "generic" else type_of(draft, v)
        return f"{'out ' * (v.kind == 'out')}{v.name}: {element}"

    return ", ".join(map(declared, parameters))


def _argument(scope, parameter):
    draft = scope.draft
    match parameter.kind:
        case "const":
            return any_number(draft)
        case "depth":
            return number(draft, draft.between(0, 2))
        case "table":
            handed_on = scope.tables and draft.chance(0.5)
            return (
                draft.pick(scope.tables) if handed_on else number_list(draft, draft.between(2, 3))
            )
        case "generic":
            return typed(scope)
    return expression(scope, draft.chance(0.4))


def _recursion(draft, given):
    """A parameter to recurse on, the test for going deeper, and the arguments to do so with."""
    onward = [f"{v.name} + 1" if v.kind == "const" else v.name for v in given]
    if draft.chance(0.6):
        on = Variable(draft.name("v"), "generic")
        return on, f"n{on.name} > 1", [*onward, f"{on.name}[1:]"]
    on = Variable(draft.name("c"), "depth")
    return on, f"{on.name} > 0", [*onward, f"{on.name} - 1"]


def _inlined(routine, places, arguments, *ending):
    """A block that binds the parameters as a call would, and runs the body."""
    names = {v.name: place for v, place in zip(routine.changed, places, strict=True)}
    bindings = [
        f"let {v.name}{f': {v.type}' * bool(v.width)} = {argument}"
        for v, argument in zip(routine.given, arguments, strict=True)
    ]
    body = re.sub(r"\bv\d+", lambda found: names.get(found[0], found[0]), routine.body)
    return lines("if 1 then", *bindings, body, *ending, "fi")


def _new_procedure(draft, shapes, effects):
    name, given = draft.name("p"), _given(draft, len(shapes) == 1)
    changed = [
        v.as_register("out" if v.kind == "out" else "register", name=draft.name("v"))
        for v in shapes
    ]
    if draft.chance(0.25) and all(v.kind != "out" for v in changed):
        on, deeper, onward = _recursion(draft, given)
        given.append(on)
        arguments = ", ".join([v.name for v in changed] + onward)
        again = f"if {deeper} then {draft.pick(['call', 'call', 'uncall'])} {name}({arguments}) fi"
        # The call changes every register, so a local in its life may read none of them.
        scope = _scope_of(draft, changed[:1], given, effects=effects)

        def middle(inside, read):
            return lines(*draft.random.sample([again, use(inside, read)], 2))

        if on.kind == "generic" and draft.chance(0.5):  # each level's local has its own width
            copy = Variable(draft.name("v"), "value")
            life = middle(scope.adding(copy), copy)
            body = lines(f"local {copy.name} = {on.name}", life, f"delocal {copy.name} = {on.name}")
        else:
            body = local(scope, middle) if draft.chance(0.6) else middle(scope, on)
        inline = None
    else:
        body = inline = block(_scope_of(draft, changed, given, effects=effects))
    draft.declare(lines(f"procedure {name}({signature(draft, changed + given)})", body, "end"))
    return Routine(name, changed, given, inline, effects)


def _fits(variable, parameter):
    if parameter.length or parameter.signed:
        return variable.type == parameter.type
    return variable.width >= parameter.width


def _shape(draft, variable):
    """A parameter that a variable, or a part of it, can be passed for."""
    if draft.chance(0.7):
        return replace(variable, kind="register")
    return Variable("", "register", draft.between(1, variable.width))


def call_on(scope, target, out=None):
    """A procedure with its arguments, and the same call inlined if it can be."""
    draft, scope = scope.draft, scope.serving(target)
    partners = scope.partners(target)
    targets = [target, *draft.random.sample(partners, bool(partners) and draft.chance(0.3))]
    fitting = [
        p
        for p in draft.procedures
        if not out and len(p.changed) == len(targets) and p.effects <= scope.effects
        if all(map(_fits, targets, p.changed))
    ]
    if fitting and draft.chance(0.8):
        procedure = draft.pick(fitting)
    elif out:
        targets = [out]
        procedure = _new_procedure(draft, [replace(out, kind="out")], scope.effects)
    else:
        procedure = _new_procedure(draft, [_shape(draft, v) for v in targets], scope.effects)
        draft.procedures.append(procedure)

    operands = scope.without(targets)
    places = [
        v.name if v.type == p.type else low_bits(v, p.width)
        for v, p in zip(targets, procedure.changed, strict=True)
    ]
    arguments = [_argument(operands, parameter) for parameter in procedure.given]
    inlined = procedure.body and _inlined(procedure, places, arguments)
    first, chosen = procedure.changed[0], targets[0]
    if chosen.length and not first.length and first.width == chosen.width:
        places[0], inlined = f"{chosen.name}[{index(operands, chosen.length)}]", None
    return f"{procedure.name}({', '.join(places + arguments)})", inlined


@STATEMENTS.add(10, compound=True)
def calls(scope):
    if not (target := scope.target()):
        return None
    found = []
    for _ in range(scope.draft.pick([1, 1, 2])):
        call, inlined = call_on(scope, target)
        if scope.draft.chance(0.4):
            found.append(f"uncall {call}")
        else:
            found.append(either("inlined", f"call {call}", inlined or f"call {call}"))
    return lines(*found)


@STATEMENTS.add(2, compound=True)
def call_into_a_local(scope):
    if not (target := scope.target()):
        return None
    scope = scope.serving(target)
    new, reads = scope.new_local(), scope.sources(target)
    call, _ = call_on(scope.reading(reads).but(writable=()).at_most(Effects.PHASE), new, out=new)
    return lines(
        f"local {new.name}: {new.type} = 0",
        f"call {call}",
        use(scope.pinning(reads).adding(new), new),
        f"uncall {call}",
        f"delocal {new.name} = 0",
    )


@STATEMENTS.add(1, compound=True)
def call_from_the_library(scope):
    if not scope.draft.chance(0.15) or not (target := scope.target()):
        return None
    scope.draft.declare("import gray")
    keyword = scope.draft.pick(["call", "uncall"])
    return f"{keyword} gray.increment({low_bits(target, target.width)})"


def function_body(draft, given):
    """Statements, and the scope in which to write what is returned."""
    scope = _scope_of(draft, [], given, only_temporaries=True)
    if draft.chance(0.15):
        return "", scope
    state = new_variable(draft, "var")
    declaration = f"var {state.name}: {state.type} = {operand(scope)}"
    scope = scope.adding(state, writable=True)
    return lines(declaration, block(scope)), scope


def returned(scope):
    """An expression that reads the function's `var`, if it has one."""
    if not scope.writable:
        return expression(scope)
    state = scope.writable[0].name
    return (
        f"{state} {scope.draft.pick('+^*')} {operand(scope)}" if scope.draft.chance(0.4) else state
    )


def early_return(scope):
    """The other side may declare a name that means something else afterwards."""
    draft = scope.draft
    holds, result = condition(scope, 0), expression(scope)
    if draft.chance(0.5):
        return f"if {holds} then return {result} fi"
    name = draft.name("K")
    draft.declare(f"const {name} = 1")
    inner = f"let {either('written-out', name, draft.name('v'))} = {operand(scope)} + 2"
    sides = [f"return {result}", inner]
    draft.random.shuffle(sides)
    return lines(f"if {holds} then {' else '.join(sides)} fi", f"if {name} != 1 then return 0 fi")


def _new_function(draft):
    name, given, result = draft.name("f"), _given(draft, 1), new_variable(draft, "value").type
    recursion = draft.chance(0.2) and _recursion(draft, given)
    given += [recursion[0]] if recursion else []
    body, scope = function_body(draft, given)
    value, early = returned(scope), None
    if recursion:
        _, deeper, onward = recursion
        early = f"if {deeper} then return {name}({', '.join(onward)}) + ({value}) fi"
    elif draft.chance(0.15):
        early = early_return(scope)
    heading = f"function {name}({signature(draft, given)}) -> {result}"
    draft.declare(lines(heading, body, early, f"return {value}", "end"))
    return Routine(name, [], given, None if early else body, result=f"{result}({value})")


def _function(draft):
    if not (draft.functions and draft.chance(0.7)):
        draft.functions.append(_new_function(draft))
        return draft.functions[-1]
    return draft.pick(draft.functions)


def _invoked(function, arguments):
    return f"{function.name}({', '.join(arguments)})"


@EXPRESSIONS.add(4, compound=True)
def function_call(scope, _):
    function = _function(scope.draft)
    return _invoked(function, [_argument(scope, parameter) for parameter in function.given])


@EXPRESSIONS.add(6)
def function_call_again(scope, _):
    if not scope.draft.functions:
        return None
    function = scope.draft.pick(scope.draft.functions)
    return _invoked(function, [_argument(scope, parameter) for parameter in function.given])


@STATEMENTS.add(3, compound=True)
def update_by_a_function(scope):
    if not (target := scope.target()):
        return None
    draft, function = scope.draft, _function(scope.draft)
    operands = scope.feeding(target) if draft.chance(0.7) else Scope(draft)
    arguments = [_argument(operands, parameter) for parameter in function.given]
    change = f"{low_bits(target, target.width)} {draft.pick(['+=', '^='])} "
    usual = change + _invoked(function, arguments)
    if function.body is None:
        return usual
    return either("inlined", usual, _inlined(function, [], arguments, change + function.result))


@STATEMENTS.add(3, compound=True)
def constant_from_a_function(scope):
    """It is first used wherever this stands, and likely again elsewhere."""
    if not (target := scope.target()):
        return None
    draft, function = scope.draft, _function(scope.draft)
    name, arguments = draft.name("K"), [_argument(Scope(draft), p) for p in function.given]
    draft.declare(f"const {name} = {_invoked(function, arguments)}")
    draft.unknown.append(name)
    return f"{low_bits(target, target.width)} {draft.pick(['+=', '^='])} {name}"


@STATEMENTS.add(1, compound=True)
def results_of_a_tuple(scope):
    draft, reads = scope.draft, scope.sources()
    draft.declare("function split(x: i3) -> (u2, i2) return x, x >> 1 end")
    first = Variable(draft.name("v"), "value", 2, roots=roots_of(reads))
    second = replace(first, name=draft.name("v"), signed=True)
    inside = scope.holding(reads).adding(first).adding(second)
    return lines(
        f"let {first.name}, {second.name} = split({expression(scope.reading(reads))})",
        use(inside, first),
        update(inside),
    )
