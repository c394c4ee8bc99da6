"""Compiles the dynamic programmes to machine code, which runs outside the interpreter's lock."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., object])

# Kernels allocate nothing, so they need no reference counts, which are slow to compile and run.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def compiled(function: F) -> F:
    """For a kernel that Python calls. Its machine code is kept on disk for later processes."""
    try:
        return cast(F, numba.jit(nogil=True, cache=True, **_OPTIONS)(function))
    except RuntimeError:  # there is nowhere to keep it
        return cast(F, numba.jit(nogil=True, **_OPTIONS)(function))


def inlined(function: F) -> F:
    """For a function that only kernels call. Calling it from Python would crash."""
    return cast(F, numba.jit(**_OPTIONS | {"no_cpython_wrapper": True})(function))
