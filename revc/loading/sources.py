"""Finding a file, and telling its kind."""

import os
from contextlib import suppress
from pathlib import Path

from revc.errors import RevcError, Source, UsageError, did_you_mean
from revc.files import decode, read_bytes
from revc.frontends.netlist import SUFFIXES
from revc.frontends.rev.modules import STDLIB, library_modules
from revc.frontends.rev.rev import parse_rev
from revc.limits import Limits

NETLISTS, VERILOG = SUFFIXES, (".v", ".sv")
KINDS = (".rev", ".j", *NETLISTS, *VERILOG, ".cnf")


def locate(name: str | os.PathLike[str]) -> Path:
    """A file, or failing that a library module."""
    path = Path(name)
    if os.path.exists(path) and not os.path.isdir(path):
        return path
    modules = library_modules()
    if str(name) in modules:
        return STDLIB / f"{name}.rev"
    if os.path.isdir(path):
        raise UsageError(f"{path} is a folder", hint="name a file in it")
    nearby = [str(p) for p in path.parent.glob("*.*")] if os.path.isdir(path.parent) else []
    hint = did_you_mean(str(name), modules + nearby, f"the library has {', '.join(modules)}")
    raise UsageError(f"there is no file or library module `{name}`", hint=hint)


def is_text(given: str | os.PathLike[str]) -> bool:
    """Whether a string is a program, and not the name of one."""
    return isinstance(given, str) and ("\n" in given or "(" in given) and not os.path.exists(given)


def kind_of(path: Path, limits: Limits) -> str:
    """Its suffix. A `.rev` program may have any but those of Janus and the netlists."""
    suffix = path.suffix.lower()
    if suffix in (*VERILOG, ".cnf") and path.is_file():
        with suppress(RevcError), limits.stack():
            if parse_rev(read_source(path, limits), limits).routines:
                return ".rev"
    return suffix


def read_source(path: Path, limits: Limits) -> Source:
    name = f"stdlib/{path.name}" if path.parent == STDLIB else str(path)
    return decode(name, read_bytes(path, limits))
