"""The two ways a function is compiled.

Neither uses fast-math, which would reorder sums and assume that no value is NaN.
"""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

_FILES = sorted(Path(__file__).parent.rglob("*.py"))
_HASH_OF_FILES = hashlib.sha256(b"".join(path.read_bytes() for path in _FILES)).hexdigest()[:8]


def kernel(function: Callable[..., Any]) -> Any:
    """Compile an entry point and cache it on disk.

    Numba notices edits only to the file that defines a function, not to the helpers it calls.
    The name under which it is cached therefore carries a hash of every kernel file.
    """
    function.__qualname__ += f"_{_HASH_OF_FILES}"
    try:
        return numba.njit(cache=True, nogil=True, error_model="numpy")(function)
    except RuntimeError:  # neither the package's folder nor the user's cache can be written
        return numba.njit(nogil=True, error_model="numpy")(function)


def inline(function: Callable[..., Any]) -> Any:
    """Compile a helper into the kernels that call it. It must not allocate arrays.

    Reference counting is off, since an atomic count per array and call would dominate a loop.
    """
    return numba.njit(forceinline=True, error_model="numpy", _nrt=False)(function)
