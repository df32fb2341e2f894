"""Telling constants apart only as far as the code that gets them can."""

from __future__ import annotations

from revc.elaborate.expressions.compile_time import as_key, sealed
from revc.elaborate.expressions.dispatch import evaluate, evaluate_lazily
from revc.elaborate.state.context import Context, Frame
from revc.elaborate.state.values import Item, LazyTable, length_of
from revc.errors import RevcError
from revc.frontends.rev import tree
from revc.frontends.rev.views import View, Viewer, declared_in

Parameter = tuple[tree.Routine, tree.Module, str]


def views_of(context: Context, parameter: Parameter, skips_tables: bool) -> list[View]:
    routine, home, name = parameter
    known = context.shared.views
    if (parameter, skips_tables) not in known:
        fixed = frozenset(home.constants.keys() - declared_in([routine]))
        viewer = Viewer(name, home, fixed, skips_tables)
        known[parameter, skips_tables] = list(viewer.views(routine.children()))
    return known[parameter, skips_tables]


def seen_by_parameter(
    context: Context,
    parameter: Parameter,
    item: Item,
    skips_tables: bool,
    callers: tuple[Parameter, ...] = (),
) -> object:
    """A key that is equal for the values that a `const` parameter treats alike."""
    routine, home, name = parameter
    if parameter in callers:
        return as_key(context.load(item))
    views = views_of(context, parameter, skips_tables)
    if not views:
        return ()
    # A number that is handed down a tree of calls is looked at once in each routine.
    known = context.shared.call_keys
    is_kept = isinstance(item, int) and any(view.passed_to for view in views)
    if is_kept and (parameter, item, skips_tables) in known:
        return known[parameter, item, skips_tables]
    inner = sealed(context.shared, Frame(home), routine.span).with_constant(
        name, item, routine.span
    )
    seen = seen_through(inner, views, item, skips_tables, (*callers, parameter))
    if is_kept:
        seen = known[parameter, item, skips_tables] = known.setdefault(seen, object())
    return seen


def seen_through(
    context: Context,
    views: list[View],
    item: Item,
    skips_tables: bool = False,
    callers: tuple[Parameter, ...] = (),
) -> object:
    """The context has the item under the name that the views use."""

    def seen(view: View) -> object:
        if view.is_counted and isinstance(item, list | range | LazyTable):
            return "length", length_of(item)
        if view.passed_to is None:
            return as_key(evaluate(context, view.expression))
        passed = evaluate_lazily(context, view.expression)
        return seen_by_parameter(context, view.passed_to, passed, skips_tables, callers)

    try:
        return ("views", *map(seen, views))
    except RevcError:  # in a branch that this value does not take, or else it comes up again
        return as_key(context.load(item))
