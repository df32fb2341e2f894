"""Packages that only some users need."""

from importlib import import_module
from typing import Any

from revc.errors import RevcError


def extra(module: str, name: str, purpose: str) -> Any:
    """A module that comes with the optional extra of this name."""
    package = module.partition(".")[0]
    try:
        return import_module(module)
    except ModuleNotFoundError as error:
        if (error.name or "").partition(".")[0] != package:
            raise
        hint = f"run `pip install '.[{name}]'` in revc's folder, or `pip install {package.replace('_', '-')}`"
        raise RevcError(f"{purpose} needs the package `{package}`", hint=hint) from None
