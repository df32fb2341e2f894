"""Finding and loading modules, and choosing the entry point."""

from __future__ import annotations

from pathlib import Path

from revc.errors import RevcError, Source, Span, UsageError, did_you_mean
from revc.files import decode, read_bytes
from revc.frontends.rev import tree
from revc.frontends.rev.rev import parse_rev
from revc.limits import Limits

_PACKAGE = Path(__file__).parents[2]
# A wheel carries the library inside the package; a checkout has it alongside.
STDLIB = _PACKAGE / "stdlib" if (_PACKAGE / "stdlib").is_dir() else _PACKAGE.parent / "stdlib"


def library_modules() -> list[str]:
    return sorted(path.stem for path in STDLIB.glob("*.rev"))


def load(source: Source, path: Path | None, limits: Limits) -> tree.Module:
    """Parse a source and all that it imports. Text without a path imports from the cwd."""
    loaded: dict[Path, tree.Module] = {}

    def visit(source: Source, path: Path | None, importers: tuple[Path, ...]) -> tree.Module:
        module = parse_rev(source, limits)
        for wanted in module.imports:
            found = _locate(wanted, path)
            if found in importers:
                cycle = [p.stem for p in importers[importers.index(found) :]] + [wanted.name]
                hint = "move what they share to a module of its own"
                raise RevcError(f"import cycle: {' -> '.join(cycle)}", wanted.span, hint)
            if found not in loaded:
                text = decode(_shown(found), read_bytes(found, limits))
                loaded[found] = visit(text, found, (*importers, found))
            module.imported[wanted.name] = loaded[found]
        return module

    return visit(source, path, (path.resolve(),) if path else ())


def _shown(path: Path) -> str:
    if path.parent == STDLIB.resolve():
        return f"stdlib/{path.name}"
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def _locate(wanted: tree.Import, importer: Path | None) -> Path:
    file = f"{wanted.name[:200]}.rev"
    beside = (importer.parent if importer else Path()) / file
    found = [path.resolve() for path in (beside, STDLIB / file) if path.is_file()]
    if len(found) == 2 and importer and found[0] == importer.resolve():
        return found[1]  # a user's own sha256.rev may import the library's
    if found:
        return found[0]
    known = library_modules()
    hint = did_you_mean(wanted.name, known, f"the library has {', '.join(known)}")
    raise RevcError(f"there is no {file} beside this file or in the library", wanted.span, hint)


def entry_point(module: tree.Module, name: str | None) -> tree.Routine:
    routines = module.routines
    if not routines:
        hint = "write `procedure main(a, b: u8) a += b end`"
        raise RevcError(f"{module.source.name} has no procedure or function", hint=hint)
    public = [name for name in routines if not name.startswith("_")] or list(routines)
    choices = f"choose one with `--entry`: {', '.join(public)}"
    if name is not None:
        if name not in routines:
            hint = did_you_mean(name, routines, choices)
            raise UsageError(f"{module.source.name} has no routine `{name}`", hint=hint)
        return routines[name]
    if "main" not in routines and len(public) > 1:
        raise UsageError(f"{module.source.name} has several routines and no `main`", hint=choices)
    return routines.get("main") or routines[public[0]]


def home_of(name: tree.Name, module: tree.Module) -> tree.Module:
    """The module in which a name is to be looked up."""
    if name.module is None:
        return module
    if name.module not in module.imported:
        span = Span(name.span.source, name.span.start, name.span.start + len(name.module))
        raise RevcError(f"`{name.module}` is not imported", span, f"add `import {name.module}`")
    if name.name.startswith("_"):
        hint = "a name that starts with an underscore is for its own module only"
        raise RevcError(f"`{name.name}` is private to `{name.module}`", name.span, hint)
    return module.imported[name.module]


def in_an_import(name: tree.Name, module: tree.Module) -> str | None:
    """A hint for a name that is only missing its module."""
    for prefix, imported in module.imported.items():
        is_there = name.name in imported.constants or name.name in imported.routines
        if is_there and not name.module and not name.name.startswith("_"):
            return f"write `{prefix}.{name.name}`"
    return None
