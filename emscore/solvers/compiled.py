"""Numba kernels. Numba is slow to load, so import their modules only where they are needed.

A kernel compiles on its first use and is cached on disk after that. It cannot see the clock or the
stop switch, so it must do a small piece of work and return.
"""

from collections.abc import Callable
from threading import Lock
from typing import ParamSpec, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable

from emscore.solvers.kernel_cache import folder_for

P = ParamSpec("P")
R = TypeVar("R")
_NAMING_A_FOLDER = Lock()

# For counters that start at a constant: given a bare 0, Numba compiles each callee a second time.
whole = cast(Callable[[int], int], np.int64)


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compiled without the interpreter's lock, so that threads can use every core."""
    folder = folder_for(function.__module__)
    with _NAMING_A_FOLDER:  # Numba reads the setting here, once for each function
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
        try:
            compiled: Callable[P, R] = numba.njit(cache=bool(folder), nogil=True)(function)
        finally:
            numba.config.CACHE_DIR = usual
    return compiled


def inner(function: Callable[P, R]) -> Callable[P, R]:
    """For a function that only kernels call. It needs no way in from Python, so compiles faster."""
    compiled: Callable[P, R] = register_jitable(error_model="numpy")(function)
    return compiled


def inlined(function: Callable[P, R]) -> Callable[P, R]:
    """An inner function that is given many arrays and makes none.

    Numba would count a reference to each at every call, which doubles the simulation's time.
    """
    options = {"error_model": "numpy", "forceinline": True, "_nrt": False}
    compiled: Callable[P, R] = register_jitable(**options)(function)
    return compiled
