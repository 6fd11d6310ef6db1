"""Files that are whole or absent, never half written, with the same bytes for the same content."""

import errno
import json
import os
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

_HEADER = "__header__"
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def is_out_of_room(error: BaseException) -> bool:
    """Whether ``error`` comes from a full disk, a quota or a limit on the size of files."""
    return isinstance(error, OSError) and error.errno in _NO_ROOM


def no_room_message(error: OSError) -> str:
    """What to tell the user of an error for which :func:`is_out_of_room` holds."""
    what = error.filename or "a file"
    return f"there is no room to write {what} ({error.strerror}). Free some disk space"


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    """Make a lack of room name ``path``. By itself it names no file, or a temporary one."""
    try:
        yield
    except OSError as error:
        if is_out_of_room(error):
            raise OSError(error.errno, error.strerror, str(path)) from None
        raise


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path that becomes ``path`` if the block succeeds."""
    temporary = path.with_name(f".{uuid.uuid4().hex}.tmp")
    with _naming(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield temporary
            temporary.replace(path)
        finally:
            temporary.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text."""
    with replacing(path) as temporary:
        temporary.write_bytes(text.encode())


def append_lines(path: Path, lines: Iterable[str]) -> None:
    """Add lines of UTF-8 text. If the last line was left unfinished, they begin on a new one."""
    content = "".join(f"{line}\n" for line in lines).encode()
    with _naming(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a+b") as file:
            if file.tell():
                file.seek(-1, os.SEEK_END)
                if file.read(1) != b"\n":
                    content = b"\n" + content
            file.write(content)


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
