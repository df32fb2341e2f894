"""What statements may change, read off the syntax alone."""

from collections.abc import Iterable, Iterator

from revc.frontends.rev import tree
from revc.frontends.rev.modules import home_of


def roots(place: tree.Expression) -> set[str]:
    """The variables that a place is made of."""
    match place:
        case tree.Name(name=name, module=None):
            return {name}
        case tree.Index(base=base) | tree.Slice(base=base):
            return roots(base)
        case tree.Invoke(function=tree.Name(name="concat"), arguments=parts):
            return set().union(*map(roots, parts))
        case tree.ListOf(items=parts):
            return set().union(*map(roots, parts))
    return set()


def names_in(syntax: tree.Syntax) -> set[str]:
    return {node.name for node in syntax.walk() if isinstance(node, tree.Name)}


def statements_in(body: Iterable[tree.Statement]) -> Iterator[tree.Statement]:
    for statement in body:
        yield statement
        yield from statements_in(c for c in statement.children() if isinstance(c, tree.Statement))


def assigned(body: tree.Block) -> set[str]:
    """Variables that are the target of an assignment with `=`."""
    assignments = [s for s in statements_in(body) if isinstance(s, tree.Assign)]
    return {name for s in assignments for target in s.targets for name in roots(target)}


def _assigned_from_temporaries(body: tree.Block) -> set[str]:
    values: dict[str, tree.Expression] = {}
    found: set[str] = set()
    for statement in statements_in(body):
        match statement:
            case tree.Declare(keyword="let" | "var", names=names, value=value):
                values |= dict.fromkeys(names, value)
            case tree.Assign(value=value) if values and values.keys() & names_in(value):
                found |= assigned([statement])
            case tree.Update(target=target, value=value) if values:
                sources = [values[name] for name in values.keys() & names_in(value)]
                alike = (n for x in sources for n in x.walk() if type(n) is type(target))
                if target.form() in [node.form() for node in alike]:
                    found |= roots(target)
    return found - values.keys()


class Effects:
    """Answers that follow calls, remembered for each routine."""

    def __init__(self) -> None:
        self._changed: dict[tree.Routine, set[str]] = {}
        self._assigned: dict[tree.Statement, set[str]] = {}
        self._unfinished: dict[tree.Routine, bool] = {}
        """The routines being worked out, and whether each has been asked for meanwhile."""

    def assigned_from_temporaries(self, body: tree.Block) -> set[str]:
        """Variables that are given a value by way of the block's own temporaries."""
        if body[0] not in self._assigned:
            self._assigned[body[0]] = _assigned_from_temporaries(body)
        return self._assigned[body[0]]

    def changed_parameters(self, routine: tree.Routine, module: tree.Module) -> set[str]:
        if routine in self._unfinished:
            self._unfinished[routine] = True
        if routine not in self._changed:
            known = self._changed[routine] = {p.name for p in routine.parameters if p.out}
            registers = {p.name for p in routine.parameters if p.type}
            earlier, self._unfinished[routine] = len(self._changed), False
            while True:
                found = (self.updated(routine.body, module) | assigned(routine.body)) & registers
                is_provisional = self._unfinished[routine] and not found <= known
                known |= found
                if not is_provisional:
                    break
                # A recursive call was given too few, and so were the answers that rest on it.
                while len(self._changed) > earlier:
                    self._changed.popitem()
            del self._unfinished[routine]
        return self._changed[routine]

    def updated(self, body: tree.Block, module: tree.Module) -> set[str]:
        """Variables that are changed in place."""
        places: list[tree.Expression] = []
        for statement in statements_in(body):
            match statement:
                case tree.Update(target=target) | tree.Apply(target=target):
                    places.append(target)
                case tree.Swap(left=left, right=right):
                    places += [left, right]
                case tree.Call(procedure=name, arguments=arguments):
                    home = home_of(name, module)
                    if callee := home.routines.get(name.name):
                        changed = self.changed_parameters(callee, home)
                        pairs = zip(callee.parameters, arguments, strict=False)
                        places += [place for parameter, place in pairs if parameter.name in changed]
        return set().union(*map(roots, places))


def reachable(body: tree.Block, module: tree.Module) -> Iterator[tree.Syntax]:
    """All syntax in a block and in the routines that it calls."""
    seen = set()
    pending = [(body, module)]
    while pending:
        statements, module = pending.pop()
        for statement in statements:
            for node in statement.walk():
                yield node
                if isinstance(node, tree.Call | tree.Invoke):
                    name = node.procedure if isinstance(node, tree.Call) else node.function
                    home = home_of(name, module)
                    if (callee := home.routines.get(name.name)) and callee not in seen:
                        seen.add(callee)
                        pending.append((callee.body, home))


def erases_by_assertion(body: tree.Block, module: tree.Module) -> bool:
    """Whether it may leave an ancilla dirty on a state that the source never gives it."""
    return any(
        isinstance(node, tree.Delocal | tree.From) or (isinstance(node, tree.If) and node.assertion)
        for node in reachable(body, module)
    )
