"""The file of a saved model: a NumPy ``.npz`` archive with a JSON header, and no pickle."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from plastica.core import files
from plastica.core.settings import InputError
from plastica.core.storage import Arrays

FORMAT = 4
_SIGNATURE = "plastica model"
# Format 4 adds the time step to the schema, and may name classes that format 3 did not have.
# Format 3 may hold more parts, such as a blend, which a reader of format 2 would pass over.
# Format 2 names the classes of the network and the readout. In format 1 they were always these.
_KINDS_OF_FORMAT_1 = {"reservoir/__kind__": "Reservoir", "readout/__kind__": "FittedReadout"}


def write(path: str | Path, schema: Mapping[str, Any], arrays: Arrays) -> None:
    """Write a model, atomically."""
    header = {"signature": _SIGNATURE, "format": FORMAT, "schema": schema}
    files.write_arrays(Path(path), header, arrays)


@contextmanager
def reading(path: str | Path) -> Iterator[tuple[dict[str, Any], Arrays]]:
    """Yield the schema and the arrays. If the block finds them unusable, the file is blamed."""
    if not Path(path).is_file():
        raise InputError(f"{path}: no such model file")
    try:
        header, arrays = files.read_arrays(Path(path))
        if header["signature"] == _SIGNATURE and header["format"] > FORMAT:
            problem = f"has model format {header['format']}, and this version reads up to {FORMAT}"
            raise InputError(f"{path} {problem}: upgrade plastica")
        if header["format"] == 1:
            arrays |= {key: np.array(kind) for key, kind in _KINDS_OF_FORMAT_1.items()}
        yield header["schema"], arrays
    except InputError:
        raise
    except (OSError, KeyError, TypeError, ValueError):
        problem = "is truncated, damaged or not a plastica model: copy or save it again"
        raise InputError(f"{path} {problem}") from None
