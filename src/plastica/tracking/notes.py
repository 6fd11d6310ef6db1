"""The description of a job's MLflow run, in Markdown."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from plastica.study.meanings import meaning_of
from plastica.study.record import JobRecord, Store
from plastica.tracking.entries import LONGEST_VALUE, TUNED

SUPERSEDED = "This job is no longer part of the run in its folder. Its files are under `earlier/`."

_MARKUP = re.compile(r"([\\`*_\[\]<>|#])")
_LEFT_OUT = "The rest does not fit here. See the report."


class Answer(NamedTuple):
    """What a run's report says: its opening paragraphs, and lines on each job, by its folder."""

    paragraphs: Sequence[str]
    findings: Mapping[str, Sequence[str]]

    @classmethod
    def read(cls, store: Store, good_trials: Mapping[str, float]) -> "Answer | None":
        """None if there is no report, or it is not of as many ``good_trials`` for each job."""
        try:
            stored = json.loads((store.out / "answer.json").read_bytes())
        except (OSError, ValueError):
            return None
        if any(stored["trials"].get(folder) != count for folder, count in good_trials.items()):
            return None
        return cls(stored["paragraphs"], stored["findings"])


def description(
    job: JobRecord,
    metrics: Iterable[str],
    params: Mapping[str, str],
    answer: Answer | None,
    report_link: str,
) -> str:
    """What the job found, where its report is, and what its ``metrics`` and ``params`` mean."""
    blocks = []
    if answer:
        blocks.append(f"**[Open the report, with its figures and tables]({report_link})**")
        blocks += map(_escaped, answer.paragraphs[:1])
        blocks.append("\n".join(f"- {_escaped(line)}" for line in answer.findings[job.folder]))
    if TUNED in params.values():
        blocks.append(f"A parameter marked `{TUNED}` has its value in each trial below this run.")

    blocks.append("Each metric here is a mean over the `n` trials that ended well.")
    meanings = {name: meaning_of(name, job.metrics) for name in metrics}
    names = sorted(filter(meanings.get, meanings), key=lambda name: name not in job.headline)
    blocks.append("\n".join(f"- `{name}`: {_escaped(meanings[name])}." for name in names))
    if answer:
        blocks += map(_escaped, answer.paragraphs[1:])
    return _cut("\n\n".join(filter(None, blocks)))


def _escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\1", text)


def _cut(text: str) -> str:
    """At the end of a line, to what MLflow takes."""
    if len(text) <= LONGEST_VALUE:
        return text
    room = LONGEST_VALUE - len(_LEFT_OUT) - len("\n\n")
    kept = text[:room].rpartition("\n")[0]
    return f"{kept}\n\n{_LEFT_OUT}"
