"""Compiling with Numba, with the machine code cached outside the installed package."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use. The cache is in NUMBA_CACHE_DIR, or else the user's cache folder."""
    chosen = numba.config.CACHE_DIR
    folder = Path(chosen) if chosen else user_cache_path("evokelet")
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    # Numba fixes the place when it decorates, so other code's setting is left as it was.
    numba.config.CACHE_DIR = str(folder)
    try:
        compiled = numba.njit(
            function,
            cache=os.access(folder, os.W_OK),
            fastmath={"contract", "reassoc"},
            error_model="numpy",
        )
    finally:
        numba.config.CACHE_DIR = chosen
    return cast(Function, compiled)
