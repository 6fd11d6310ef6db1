"""Epoch counts that a paper does not give, read from the curves of separate trials."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from plastica.report.jobs import JobResult, select
from plastica.report.statistics import summarise
from plastica.report.tables import Table
from plastica.report.values import Phrase


class Choice(NamedTuple):
    """The epochs of each part of a rule, the mean there, and the trials kept and lost."""

    epochs: tuple[int, ...]
    value: float
    trials: int
    lost: int


def choose(jobs: Sequence[JobResult], metric: str, aim: float) -> Choice | None:
    """The point of the jobs' curves whose mean is nearest to ``aim``, after some learning.

    Only the points that lost the fewest trials compete. A chain's curve runs on from its synaptic
    part, and only the points after that are candidates.
    """
    choices = []
    for job in (job for job in jobs if job.observed):
        epochs, samples = job.curve(metric)
        first = job.settings.get("rule.synaptic.epochs", 0)
        for epoch, values in zip(epochs.tolist(), samples.T, strict=True):
            kept = summarise(values)
            if epoch > first and kept.n:
                parts = (first, epoch - first) if first else (epoch,)
                choices.append(Choice(parts, kept.mean, kept.n, len(job.trials) - kept.n))
    return min(choices, key=lambda c: (c.lost, abs(c.value - aim)), default=None)


def calibration_tables(published: Mapping[str, Any], jobs: Sequence[JobResult]) -> Iterator[Table]:
    """The table under ``calibration``, if any.

    Each row picks ``jobs``, and may have an ``aim`` other than 0 and a ``factor`` on its epochs.
    """
    if layout := published.get("calibration"):
        metric, rows = layout["metric"], []
        for row in layout["rows"]:
            choice = choose(select(jobs, row["jobs"]), metric, row.get("aim", 0))
            found: list[object] = ["not run", "", ""]
            if choice:
                counts = [count * row.get("factor", 1) for count in choice.epochs]
                lost = Phrase("({} more diverged)", choice.lost) if choice.lost else ""
                epochs = Phrase(" + ".join(["{}"] * len(counts)), *counts)
                found = [epochs, choice.value, Phrase.joining(choice.trials, lost)]
            rows.append([*map(str, row["label"]), *found])
        header = [*layout["row_header"], "epochs", f"mean {metric} there", "trials"]
        yield Table("calibration", layout["title"], header, rows, layout["note"])
