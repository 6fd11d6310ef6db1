"""Epoch counts that a paper does not give, read from the curves of separate trials."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from plastica.report.tables import Table
from plastica.report.values import Phrase
from plastica.study.results import JobResult, select
from plastica.study.statistics import summarise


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
    choices = [choice for job in jobs if job.observed for choice in _points(job, metric)]
    return min(choices, key=lambda choice: (choice.lost, abs(choice.value - aim)), default=None)


def _points(job: JobResult, metric: str) -> Iterator[Choice]:
    epochs, samples = job.curve(metric)
    synaptic_epochs = job.settings.get("rule.synaptic.epochs", 0)
    for epoch, values in zip(epochs.tolist(), samples.T, strict=True):
        summary = summarise(values)
        if epoch <= synaptic_epochs or not summary.n:
            continue
        parts = (synaptic_epochs, epoch - synaptic_epochs) if synaptic_epochs else (epoch,)
        yield Choice(parts, summary.mean, summary.n, lost=len(job.trials) - summary.n)


def calibration_tables(published: Mapping[str, Any], jobs: Sequence[JobResult]) -> Iterator[Table]:
    """The table under ``calibration``, if any.

    Each row picks ``jobs``, and may have an ``aim`` other than 0 and a ``factor`` on its epochs.
    """
    layout = published.get("calibration")
    if not layout:
        return
    metric = layout["metric"]
    rows = []
    for row in layout["rows"]:
        choice = choose(select(jobs, row["jobs"]), metric, row.get("aim", 0))
        rows.append([*map(str, row["label"]), *_cells(choice, row.get("factor", 1))])
    header = [*layout["row_header"], "epochs", f"mean {metric} there", "trials"]
    yield Table("calibration", layout["title"], header, rows, layout["note"])


def _cells(choice: Choice | None, factor: float) -> list[object]:
    if choice is None:
        return ["not run", "", ""]
    counts = [count * factor for count in choice.epochs]
    epochs = Phrase(" + ".join("{}" for _ in counts), *counts)
    if not choice.lost:
        return [epochs, choice.value, choice.trials]
    return [epochs, choice.value, Phrase("{} ({} more diverged)", choice.trials, choice.lost)]
