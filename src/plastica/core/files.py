"""Files that are whole or absent, never half written, with the same bytes for the same content."""

import json
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

_HEADER = "__header__"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path that becomes ``path`` if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        yield temporary
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text."""
    with replacing(path) as temporary:
        temporary.write_bytes(text.encode())


def write_arrays(path: Path, header: Mapping[str, Any], arrays: Mapping[str, np.ndarray]) -> None:
    """Write an ``.npz`` file of named arrays and a JSON header. It holds no pickles."""
    encoded = np.frombuffer(json.dumps(header).encode(), dtype=np.uint8)
    members: dict[str, Any] = {_HEADER: encoded, **arrays}
    with replacing(path) as temporary, temporary.open("wb") as file:
        np.savez(file, allow_pickle=False, **members)


def read_arrays(path: Path) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    """Read what :func:`write_arrays` wrote. A missing or damaged file raises ``OSError``."""
    with path.open("rb") as file:
        try:
            arrays = dict(np.load(file))
            return json.loads(arrays.pop(_HEADER).tobytes()), arrays
        except Exception as error:  # the zip, NumPy and JSON readers each have their own kinds
            raise OSError(f"{path} is damaged: {error}") from error
