"""Pickling what a circuit holds. Tables that are read late are closures, so it takes cloudpickle."""

from __future__ import annotations

import io
import pickle
import sys
from functools import cache
from importlib.metadata import version
from typing import Any
from weakref import WeakKeyDictionary

from cloudpickle import Pickler

from revc.errors import RevcError
from revc.planning.resources import Resources

_CACHED_FUNCTION = type(cache(len))


class _Pickler(Pickler):  # type: ignore[misc]
    def reducer_override(self, item: Any) -> Any:
        """What only saves time is left behind, and so are the search's workers and clock."""
        if isinstance(item, WeakKeyDictionary):
            return WeakKeyDictionary, ()
        if isinstance(item, Resources):
            return Resources, (item.seed,)
        if type(item) is _CACHED_FUNCTION and not _has_a_name(item):
            return cache, (item.__wrapped__,)
        return super().reducer_override(item)


def _has_a_name(function: Any) -> bool:
    module = sys.modules.get(getattr(function, "__module__", ""))
    return getattr(module, getattr(function, "__qualname__", ""), None) is function


def packed(state: dict[str, Any]) -> tuple[str, bytes]:
    data = io.BytesIO()
    _Pickler(data).dump(state)
    return _maker(), data.getvalue()


def unpacked(maker: str, data: bytes) -> dict[str, Any]:
    if maker != _maker():
        message = f"this circuit was pickled by {maker}, and this is {_maker()}"
        raise RevcError(message, hint="compile it again")
    state: dict[str, Any] = pickle.loads(data)
    return state


def _maker() -> str:
    return f"revc {version('revc')} on Python {sys.version_info.major}.{sys.version_info.minor}"
