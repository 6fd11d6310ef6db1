"""How long each trial and search took.

The times are kept apart from ``jobs/``, whose bytes must be the same in every run.
"""

import contextlib
import json
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from plastica.core import files

Kind = Literal["trial", "search"]


@dataclass(frozen=True)
class Durations:
    """The times of the job ``folder``, in the run that wrote to ``out``."""

    out: Path
    folder: str

    @property
    def _path(self) -> Path:
        return self.out / "durations" / f"{self.folder}.jsonl"

    @contextlib.contextmanager
    def timing(self, kind: Kind, number: int) -> Iterator[None]:
        """Add the time of the block to that of one trial or search."""
        began = time.perf_counter()
        yield
        seconds = time.perf_counter() - began
        files.append_lines(self._path, [json.dumps([kind, number, round(seconds, 4)])])

    def read(self) -> defaultdict[tuple[Kind, int], float]:
        """The seconds by kind and number. They are 0 where none were kept."""
        found: defaultdict[tuple[Kind, int], float] = defaultdict(float)
        if not self._path.exists():
            return found
        for line in self._path.read_bytes().splitlines():
            with contextlib.suppress(ValueError, TypeError):  # a kill can tear a line
                kind, number, seconds = json.loads(line)
                found[kind, number] += seconds
        return found
