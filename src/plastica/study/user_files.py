"""The data files that a user's code reads, such as the weights of a model of their own.

Nothing declares these, so they are found as the trials run: each file that the code opens for
reading, and each that its settings or its source name. A ledger in the run's folder keeps the hash
that each had when it was first seen. A job whose files now differ from those is another job.
"""

import contextlib
import functools
import importlib.util
import json
import os
import sys
import threading
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from plastica.core import files, provenance
from plastica.study.job import Job
from plastica.study.user_code import file_digest, is_installed

_SYSTEM_FOLDERS = tuple(map(Path, ("/proc", "/sys", "/dev", "/etc")))
_COMPILED_KERNELS = (".nbi", ".nbc")
_WRITING = os.O_WRONLY | os.O_RDWR


@dataclass(frozen=True)
class Ledger:
    """The files that one job has relied on.

    It has a small file for each of them, as several workers add to it at once.

    Attributes:
        folder: Where it is kept.
        cwd: The run's working folder. Paths within it are kept relative, so that it may be moved.
    """

    folder: Path
    cwd: Path

    def add(self, path: Path, was_opened: bool) -> None:
        """Enter ``path`` with its present content, unless it is there already."""
        name = str(path.relative_to(self.cwd) if path.is_relative_to(self.cwd) else path)
        entry = self.folder / f"{provenance.hash_data(name)}.json"
        if not entry.exists():
            fields = {"path": name, "digest": file_digest(path), "was_opened": was_opened}
            files.write_text(entry, json.dumps(fields))

    def changes(self, only_opened: bool = False) -> dict[str, str]:
        """The present hash of each file that is no longer as it was entered."""
        changed = {}
        for entry in sorted(self.folder.glob("*.json")):
            fields = json.loads(entry.read_bytes())
            digest = file_digest(self.cwd / fields["path"])
            if digest != fields["digest"] and (fields["was_opened"] or not only_opened):
                changed[fields["path"]] = digest
        return changed


@dataclass
class _Opened:
    """The paths that some code has opened."""

    read: set[str] = field(default_factory=set)
    written: set[str] = field(default_factory=set)


# By the user's code, for the life of the process: it may read a file once and remember it.
_OPENED_BY: dict[tuple[object, ...], _Opened] = {}
_WATCHED_THREADS: dict[int, _Opened] = {}


class FileWatch:
    """Finds the files that the user's part of ``job`` relies on, and enters them in ``ledger``.

    Files in the folder ``ignored`` are the run's own.
    """

    def __init__(self, job: Job, ledger: Ledger, ignored: Path | None = None) -> None:
        self._code = job.user_code
        self._ledger = ledger
        self._ignored = [*_SYSTEM_FOLDERS, ignored] if ignored else _SYSTEM_FOLDERS
        self._has_object = job.rule_object is not None
        self._is_needed = job.has_user_code
        self._entered: set[Path] = set()
        owner = job.rule_object.fingerprint if job.rule_object else ""
        self._opened = _OPENED_BY.setdefault((owner, *self._code.modules.values()), _Opened())

        # These cover what is read on import, or by a compiled library behind Python's back.
        named = [ledger.cwd / os.path.expanduser(text) for text in job.user_texts()]  # noqa: PTH111
        for text, module_folder in self._code.texts():
            named += [ledger.cwd / text, module_folder / text]
        self._named = {_normal(path) for path in named if _is_file(path)}

    @contextlib.contextmanager
    def watching(self) -> Iterator[None]:
        """Note the files that this thread opens within the block."""
        if not self._is_needed:
            yield
            return
        _install_hook()
        _WATCHED_THREADS[threading.get_ident()] = self._opened
        try:
            yield
        finally:
            del _WATCHED_THREADS[threading.get_ident()]

    def record(self) -> bool:
        """Bring the ledger up to date. Returns whether the job relies on any file."""
        if not self._is_needed:
            return False
        read = {_source_of(Path(path)) for path in self._opened.read}
        # What the code writes, such as a log, is no input.
        written = {Path(path) for path in self._opened.written}
        for path in (read | self._named) - written - self._entered:
            if self._is_input(path):
                self._ledger.add(path, was_opened=path in read)
                self._entered.add(path)
        if not self._has_object:
            self._code.relies_on(self._entered)
        return bool(self._entered)

    def _is_input(self, path: Path) -> bool:
        if is_installed(path) or path.suffix in _COMPILED_KERNELS or not _is_file(path):
            return False
        if path in self._code.modules.values():  # in the job's hash already, less its comments
            return False
        return not any(path.is_relative_to(folder) for folder in self._ignored)


@functools.cache
def _install_hook() -> None:
    """Python cannot remove an audit hook, so there is one, and only once it is needed."""
    sys.addaudithook(_note_opening)


def _note_opening(event: str, arguments: tuple[Any, ...]) -> None:
    if event != "open":
        return
    opened = _WATCHED_THREADS.get(threading.get_ident())
    path, _, flags = arguments
    if opened is None or not isinstance(path, str | bytes | os.PathLike):
        return
    paths = opened.written if flags & _WRITING else opened.read
    paths.add(str(_normal(Path(os.fsdecode(path)))))


def _source_of(path: Path) -> Path:
    """A module that is imported by a computed name may be read from its bytecode alone."""
    if path.suffix == ".pyc":
        with contextlib.suppress(ValueError):
            return Path(importlib.util.source_from_cache(str(path)))
    return path


def _normal(path: Path) -> Path:
    """An absolute path that follows no link, as a link may later point to other data."""
    return Path(os.path.normpath(path.absolute()))


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except (OSError, ValueError):  # text that is too long for a path, or has a null in it
        return False
