"""What a job's searches have tried: one log for each search, which is only ever appended to.

A log has a line of JSON for each candidate. A process that is killed while it writes leaves a torn
line. Readers pass over that, and the candidate is scored again.

Format 1 was a single file for all searches of a job, ``tuning.json``, written whole each time. It
is still read, and a search that it leaves unfinished goes on in a log.
"""

import dataclasses
import json
import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, Literal, get_args

from plastica.core import files
from plastica.core.settings import InputError
from plastica.study.migrations import require_known_format

FORMAT = 2
_FILE_OF_FORMAT_1 = "tuning.json"

Status = Literal["ok", "diverged", "failed", "skipped"]


@dataclasses.dataclass(frozen=True)
class Candidate:
    """Settings that a search tried, and their loss on validation data. Lower is better.

    The loss is infinite unless the status is ``ok``, and ``message`` then says why. A candidate
    that ``is_final`` is what its search settled on, whatever luck the others had.
    """

    settings: dict[str, Any]
    loss: float
    status: Status
    message: str = ""
    is_final: bool = False


def winner(candidates: Iterable[Candidate]) -> Candidate:
    """The final candidate with the least loss, or else the best of all. Of equals, the first."""

    def rank(candidate: Candidate) -> tuple[bool, float]:
        is_preferred = candidate.is_final and candidate.status == "ok"
        return not is_preferred, candidate.loss

    return min(candidates, key=rank)


@dataclasses.dataclass(frozen=True)
class SearchLog:
    """The log of one search.

    Attributes:
        folder: The folder of its job.
        number: Which of the job's searches it is, from 0.
        budget: How many candidates each of those has when it is finished.
    """

    folder: Path
    number: int
    budget: int

    @property
    def path(self) -> Path:
        """The file that it appends to."""
        return self.folder / f"search-{self.number:03d}.jsonl"

    def read(self) -> list[Candidate]:
        """The candidates so far, in order. A log that is not ours raises an ``InputError``."""
        candidates = self._from_format_1()
        for place, candidate in _read_lines(self.path):
            if place != len(candidates):
                raise _damaged(self.path, f"candidate {len(candidates)} is missing")
            candidates.append(candidate)
        return candidates

    def count(self) -> int:
        """About how many candidates it has. This is cheap enough to show progress with."""
        try:
            lines = self.path.read_bytes().count(b"\n")
        except FileNotFoundError:
            lines = 0
        return min(len(self._from_format_1()) + lines, self.budget)

    def append(self, first_place: int, candidates: Sequence[Candidate]) -> None:
        """Add ``candidates``, which follow the ``first_place`` that the search already has."""
        lines = []
        for place, candidate in enumerate(candidates, start=first_place):
            fields = {"format": FORMAT, "place": place, **dataclasses.asdict(candidate)}
            if not math.isfinite(candidate.loss):
                fields["loss"] = None  # JSON has no infinity
            lines.append(json.dumps(fields))
        files.append_lines(self.path, lines)

    def _from_format_1(self) -> list[Candidate]:
        first = self.number * self.budget
        return _read_format_1(self.folder / _FILE_OF_FORMAT_1)[first : first + self.budget]


def read_all(folder: Path) -> list[Candidate]:
    """The candidates of all searches of the job in ``folder``, one search after another."""
    candidates = _read_format_1(folder / _FILE_OF_FORMAT_1)
    for path in sorted(folder.glob("search-*.jsonl")):
        candidates += [candidate for _, candidate in _read_lines(path)]
    return candidates


def _read_lines(path: Path) -> list[tuple[int, Candidate]]:
    """Each candidate of a log, with its place in the search."""
    try:
        lines = path.read_bytes().splitlines()
    except FileNotFoundError:
        return []
    found = []
    for line in lines:
        try:
            fields = json.loads(line)
        except ValueError:
            continue  # a torn line
        try:
            require_known_format(path, fields["format"], FORMAT)
            found.append((fields["place"], _candidate(fields)))
        except (KeyError, TypeError):
            raise _damaged(path, "a line of it is no candidate") from None
    return found


def _read_format_1(path: Path) -> list[Candidate]:
    try:
        record = json.loads(path.read_bytes())
    except FileNotFoundError:
        return []
    except ValueError:
        raise _damaged(path, "it is not JSON") from None
    try:
        require_known_format(path, record["format"], 1)
        if not isinstance(record["candidates"], list):
            raise TypeError
        return [_candidate(fields) for fields in record["candidates"]]
    except (KeyError, TypeError):
        raise _damaged(path, "it holds no list of candidates") from None


def _candidate(fields: Any) -> Candidate:
    """The candidate that was stored as ``fields``. Raises a ``KeyError`` or ``TypeError``."""
    loss = math.inf if fields["loss"] is None else fields["loss"]
    has_settings = isinstance(fields["settings"], dict)
    if not has_settings or not isinstance(loss, int | float):
        raise TypeError
    if fields["status"] not in get_args(Status):
        raise TypeError
    message = fields.get("message", "")
    is_final = bool(fields.get("is_final"))
    return Candidate(fields["settings"], loss, fields["status"], message, is_final)


def _damaged(path: Path, reason: str) -> InputError:
    fix = "Delete it and repeat the run's command, which then searches again"
    return InputError(f"{path} is not the log of a search: {reason}. {fix}")
