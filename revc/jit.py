"""Compiling inner loops with Numba. Importing this module loads Numba, which takes a while."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

Kernel = TypeVar("Kernel", bound=Callable[..., Any])


def compiled(
    function: Kernel, calling: Iterable[Callable[..., Any]] = (), inline: bool = False
) -> Kernel:
    """Machine code that lets other threads run, and is kept on disk if there is a place for it.

    The plain functions that it is `calling` are compiled into it, and may not allocate. That spares
    counting references to the arrays that they are handed.
    """
    for helper in calling:
        register_jitable(inline="always" if inline else "never", error_model="numpy", _nrt=False)(
            helper
        )
    jit = partial(numba.njit, function, nogil=True, error_model="numpy")
    try:
        return cast(Kernel, jit(cache=True))
    except RuntimeError:  # neither the installation nor the home folder can be written
        return cast(Kernel, jit())
