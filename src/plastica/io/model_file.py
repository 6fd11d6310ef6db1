"""The file of a saved model: a NumPy ``.npz`` archive with a JSON header, and no pickle."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from plastica.core import files
from plastica.core.settings import InputError
from plastica.core.storage import Arrays, pack, unpack
from plastica.networks.contract import Network

FORMAT = 5
"""What each format added. A reader of an earlier one would misread it, and so refuses.

2. The classes of the network and the readout, which until then were always the same.
3. More parts, such as a blend.
4. The time step in the schema, and the blend of a classifier of steps.
5. A rule that stays on, a leak for each neuron, the place of a stream, models of a system, known
   inputs and usual levels in a forecaster, and a network alone.
"""

PLACE = "place"
"""The name of the arrays in which a stream says where it stands."""

_SIGNATURE = "plastica model"
_NETWORK = "network"
_SCHEMA_OF_A_NETWORK = {"kind": _NETWORK}
_KINDS_OF_FORMAT_1 = {"reservoir/__kind__": "Reservoir", "readout/__kind__": "FittedReadout"}


def write(path: str | Path, schema: Mapping[str, Any], arrays: Arrays) -> None:
    """Write a model, atomically."""
    header = {"signature": _SIGNATURE, "format": FORMAT, "schema": schema}
    files.write_arrays(Path(path), header, arrays)


def write_network(path: str | Path, network: Network) -> None:
    """Write a network alone, with no readout."""
    write(path, _SCHEMA_OF_A_NETWORK, pack(_NETWORK, network))


def holds_network(path: str | Path) -> bool:
    """Whether :func:`write_network` wrote the file."""
    try:
        header, _ = files.read_arrays(Path(path))
    except OSError:
        return False
    return header.get("schema") == _SCHEMA_OF_A_NETWORK


def read_network(path: str | Path) -> Network:
    """Read what :func:`write_network` wrote."""
    with reading(path) as (_, arrays):
        return unpack(_NETWORK, arrays)


def read_place(path: str | Path) -> tuple[Any, ...] | None:
    """Where the stream stood that wrote the file. None if a model wrote it."""
    with reading(path) as (_, arrays):
        return unpack(PLACE, arrays)


@contextmanager
def reading(path: str | Path) -> Iterator[tuple[dict[str, Any], Arrays]]:
    """Yield the schema and the arrays. If the block finds them unusable, the file is blamed."""
    if not Path(path).is_file():
        raise InputError(f"{path}: no such model file")
    try:
        header, arrays = files.read_arrays(Path(path))
        if header["signature"] == _SIGNATURE and header["format"] > FORMAT:
            raise InputError(
                f"{path} has model format {header['format']}, and this version reads up to "
                f"{FORMAT}: upgrade plastica"
            )
        if header["format"] == 1:
            arrays |= {key: np.array(kind) for key, kind in _KINDS_OF_FORMAT_1.items()}
        yield header["schema"], arrays
    except InputError:
        raise
    except (OSError, KeyError, TypeError, ValueError):
        problem = "is truncated, damaged or not a plastica model: copy or save it again"
        raise InputError(f"{path} {problem}") from None
