"""Compiling inner loops with Numba. Importing this module loads Numba, which takes a while."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack
from functools import partial
from hashlib import sha256
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, TypeVar, cast

import numba
from numba.core import cgutils, event, types
from numba.core.imputils import impl_ret_borrowed
from numba.extending import intrinsic, register_jitable

from revc.progress import stage

Kernel = TypeVar("Kernel", bound=Callable[..., Any])


class _Compilations(event.Listener):
    """Numba compiles one function at a time, and those that it calls meanwhile."""

    def __init__(self) -> None:
        self._open: list[ExitStack] = []

    def on_start(self, _: object) -> None:
        self._open.append(stages := ExitStack())
        stages.enter_context(stage("compiling revc's inner loops, which is only done once"))

    def on_end(self, _: object) -> None:
        if self._open:
            self._open.pop().close()


event.register("numba:compile", _Compilations())


def compiled(function: Kernel, calling: Iterable[Callable[..., Any]] = ()) -> Kernel:
    """Machine code that lets other threads run, and is kept on disk if there is a place for it.

    The plain functions that it is `calling` are compiled into it, and may not allocate. That spares
    counting references to the arrays that they are handed.
    """
    helpers = [helper for helper in calling if helper is not function]
    for helper in helpers:
        register_jitable(error_model="numpy", _nrt=False)(helper)
    # Numba names its files by this. It would not notice a change outside the function's own file.
    function.__qualname__ = f"{function.__name__}_{_fingerprint([function, *helpers])}"
    jit = partial(numba.njit, function, nogil=True, error_model="numpy")
    try:
        return cast(Kernel, jit(cache=True))
    except RuntimeError:  # neither the installation nor the home folder can be written
        return cast(Kernel, jit())


def _as_pointers(_: Any, arrays: Any) -> Any:
    """A named tuple of arrays, with each of one dimension as a pointer, which has no length.

    An array is seven values to pass, so helpers that take many are slow to compile. Numba cannot
    read booleans through a pointer.
    """
    kinds = [types.CPointer(array.dtype) if array.ndim == 1 else array for array in arrays]
    result = types.BaseTuple.from_types(kinds, arrays.instance_class)

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        values = [
            context.make_array(array)(context, builder, value).data if array.ndim == 1 else value
            for array, value in zip(arrays, cgutils.unpack_tuple(builder, *arguments), strict=True)
        ]
        return impl_ret_borrowed(
            context, builder, result, context.make_tuple(builder, result, values)
        )

    return result(arrays), generate


as_pointers: Any = intrinsic(_as_pointers)


def functions_of(*modules: ModuleType) -> list[FunctionType]:
    return [
        value
        for module in modules
        for value in vars(module).values()
        if isinstance(value, FunctionType) and value.__module__ == module.__name__
    ]


def _fingerprint(functions: list[Callable[..., Any]]) -> str:
    """Of their files, and of the numbers that they name, which may be imported."""
    digest = sha256()
    for path in sorted({function.__code__.co_filename for function in functions}):
        digest.update(Path(path).read_bytes())
    for function in functions:
        named = map(function.__globals__.get, _names_in(function.__code__))
        digest.update(repr([x for x in named if isinstance(x, int | float)]).encode())
    return digest.hexdigest()[:12]


def _names_in(code: CodeType) -> list[str]:
    inner = [part for part in code.co_consts if isinstance(part, CodeType)]
    return [*code.co_names, *(name for part in inner for name in _names_in(part))]
