"""The two ways a function is compiled.

Neither uses fast-math, which would reorder sums and assume that no value is NaN.
"""

import functools
import hashlib
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

_SOURCE_ROOT = Path(__file__).parents[2]
_FROM_IMPORT = re.compile(r"from (plastica\.[\w.]+) import (\([^)]*\)|.*)")


def kernel(function: Callable[..., Any]) -> Any:
    """Compile an entry point and cache it on disk.

    Numba notices edits only to the file that defines a function, not to the helpers it calls.
    The name under which it is cached therefore carries a hash of all the files that it imports.
    """
    function.__qualname__ += f"_{_hash_of_sources(function.__module__)}"
    try:
        return numba.njit(cache=True, nogil=True, error_model="numpy")(function)
    except RuntimeError:  # neither the package's folder nor the user's cache can be written
        return numba.njit(nogil=True, error_model="numpy")(function)


def inline(function: Callable[..., Any]) -> Any:
    """Compile a helper into the kernels that call it. It must not allocate arrays.

    Reference counting is off, since an atomic count per array and call would dominate a loop.
    """
    return numba.njit(forceinline=True, error_model="numpy", _nrt=False)(function)


def sources_of(module: str) -> list[Path]:
    """The file of a kernel ``module``, and those that it imports, directly or through others."""
    found = set()
    waiting = [module]
    while waiting:
        path = _SOURCE_ROOT.joinpath(*waiting.pop().split(".")).with_suffix(".py")
        if path not in found and path.is_file():
            found.add(path)
            waiting += _imported_by(path)
    return sorted(found)


@functools.cache
def _hash_of_sources(module: str) -> str:
    contents = b"".join(path.read_bytes() for path in sources_of(module))
    return hashlib.sha256(contents).hexdigest()[:8]


@functools.cache
def _imported_by(path: Path) -> list[str]:
    """The dotted names that the file's ``from`` statements mention, whether modules or not."""
    names = []
    for module, imported in _FROM_IMPORT.findall(path.read_text(encoding="utf-8")):
        names.append(module)
        names += [f"{module}.{name}" for name in re.findall(r"\w+", imported)]
    return names
