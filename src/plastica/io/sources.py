"""A file's bytes, unpacked if need be, and within the limits."""

import bz2
import contextlib
import gzip
import io
import lzma
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

from plastica.core.settings import InputError
from plastica.io.cells import ReadOptions, folded, listed

LARGEST_FILE = 500 * 2**20
LARGEST_UNPACKED = 4 * LARGEST_FILE

_OPENERS: dict[str, Callable[..., Any]] = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}
_GZIP_MARK = b"\x1f\x8b\x08"
_ZIP_MARK = b"PK"
_PIECE = 2**24  # bytes that are unpacked at a time
_NOT_DATA = ("readme", "license", "licence")


class Source(NamedTuple):
    """``path`` is for messages. ``name`` is that of the unpacked file, and tells its format."""

    path: str
    name: PurePosixPath
    content: bytes

    @property
    def suffix(self) -> str:
        """The ending of its name, in lower case."""
        return self.name.suffix.lower()

    def open(self) -> io.BytesIO:
        """The content as a stream."""
        return io.BytesIO(self.content)


def existing(path: str, key: str = "path") -> Path:
    """``path``, if it is a file that is small enough to read. ``task.<key>`` gave it."""
    file = Path(path).expanduser()
    if not file.is_file():
        hint = f"If the name has a comma, quote it: \"task.{key}='a,b.csv'\""
        raise InputError(f"task.{key}={path}: no such file. {hint}")
    require_size(path, file.stat().st_size, LARGEST_FILE)
    return file


def require_size(path: str, size: int, limit: int) -> None:
    """Refuse ``size`` bytes of data if they are above ``limit``."""
    if size > limit:
        problem = f"holds too much data: the limit is {limit // 2**20:,} MiB"
        raise InputError(f"{path} {problem}. Keep fewer rows or columns")


@contextlib.contextmanager
def readable(path: str, kind: str) -> Iterator[None]:
    """Blame the file for whatever a format's library raises."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # each library has its own kinds
        raise InputError(f"{path} is not a readable {kind} file: {str(error)[:200]}") from None


@contextlib.contextmanager
def at_line(path: str, line: int) -> Iterator[None]:
    """Blame that line of the file for a ``ValueError``."""
    try:
        yield
    except ValueError as error:
        raise InputError(f"{path}, line {line}: {str(error)[:200]}. Correct the line") from None


def load(path: str, options: ReadOptions) -> tuple[Source, ReadOptions]:
    """The file, and the options that are left for its format. A packed file is the one it holds."""
    file = existing(path)
    source = Source(path, PurePosixPath(file.name), file.read_bytes())
    if source.suffix == ".zip":
        source, options = _unzipped(source, options)
    elif source.suffix in _OPENERS:
        source = _decompressed(source, _OPENERS[source.suffix], source.name.with_suffix(""))
    elif source.content.startswith(_GZIP_MARK):
        source = _decompressed(source, gzip.open, source.name)
    if source.suffix in (".zip", ".tar", ".tgz", *_OPENERS):
        raise InputError(f"{path} holds an archive. Unpack it, and give one of its files")
    if source.content.startswith(_ZIP_MARK):  # workbooks and .npz files are zip archives
        with contextlib.suppress(zipfile.BadZipFile), zipfile.ZipFile(source.open()) as archive:
            require_size(path, sum(item.file_size for item in archive.infolist()), LARGEST_UNPACKED)
    return source, options


def _decompressed(source: Source, opener: Callable[..., Any], name: PurePosixPath) -> Source:
    with readable(source.path, "compressed"), opener(source.open()) as stream:
        return Source(source.path, name, _within_limit(source.path, stream))


def _within_limit(path: str, stream: IO[bytes]) -> bytes:
    """Counted while it is unpacked, as the size that an archive declares may be wrong."""
    pieces = []
    size = 0
    while piece := stream.read(_PIECE):
        pieces.append(piece)
        size += len(piece)
        require_size(path, size, LARGEST_FILE)
    return b"".join(pieces)


def _unzipped(source: Source, options: ReadOptions) -> tuple[Source, ReadOptions]:
    """The file that ``options.sheet`` names, or else the only one that could be data.

    If ``sheet`` names no file, it is left for a workbook or an array file inside.
    """
    with readable(source.path, "zip"), zipfile.ZipFile(source.open()) as archive:
        files = {
            item.filename: PurePosixPath(item.filename)
            for item in archive.infolist()
            if not item.is_dir() and not PurePosixPath(item.filename).name.startswith(".")
        }
        wanted = folded(str(options.sheet))
        chosen = [key for key, file in files.items() if wanted in (folded(key), folded(file.name))]
        if chosen:
            options = replace(options, sheet=None)
        else:
            chosen = [key for key, file in files.items() if folded(file.stem) not in _NOT_DATA]
        if len(chosen) != 1:
            have = listed(list(files)) or "none"
            raise InputError(f"{source.path}: choose a file with task.sheet. It has {have}")
        with archive.open(chosen[0]) as stream:
            content = _within_limit(source.path, stream)
    return Source(source.path, files[chosen[0]], content), options
