"""A run's jobs with their trials loaded, and ways to pick among them."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from plastica.measures.errors import higher_is_better
from plastica.report.statistics import Summary, summarise
from plastica.results import Candidate, JobRecord, Store, Trial

Selector = Mapping[str, Any]
"""Config keys and groups, each with the value, or a list of the values, that a job must have.

The key ``metric`` names a metric, ``baseline`` its prefix, and ``label`` is for display. A row or
column of a published table may also have ``values``, a ``role`` and ``calibrated``.
"""

_NOT_SETTINGS = ("metric", "baseline", "label", "values", "role", "calibrated")


@dataclass(frozen=True, eq=False)
class JobResult:
    """A job with all its trials, whatever their status, and what its tuning tried."""

    record: JobRecord
    trials: list[Trial]
    candidates: Sequence[Candidate] = ()

    @cached_property
    def settings(self) -> dict[str, Any]:
        """Its groups and settings, under dotted keys."""
        return self.record.settings

    @cached_property
    def metrics(self) -> list[str]:
        """The headline metrics, then all others that a trial has."""
        found = (name for trial in self.trials for name in trial.metrics)
        return list(dict.fromkeys([*self.record.headline, *found]))

    @cached_property
    def good(self) -> list[Trial]:
        """The trials whose status is ``ok``."""
        return [trial for trial in self.trials if trial.status == "ok"]

    @cached_property
    def observed(self) -> list[Trial]:
        """The trials that have curves over epochs, even if they diverged at the end."""
        return [trial for trial in self.trials if "curve/epoch" in trial.arrays]

    def values(self, metric: str) -> np.ndarray:
        """One value for each trial, NaN unless it is ``ok``."""
        return np.array(
            [t.metrics.get(metric, np.nan) if t.status == "ok" else np.nan for t in self.trials]
        )

    def scores(self, metric: str) -> np.ndarray:
        """:meth:`values` for ranking: a diverged trial is infinitely bad.

        Its matched control is another network, and keeps its own score if it got one.
        """
        worst = -np.inf if higher_is_better(metric) else np.inf
        apart = metric.startswith("control_")
        lost = [trial.metrics.get(metric, worst) if apart else worst for trial in self.trials]
        return np.where([t.status == "diverged" for t in self.trials], lost, self.values(metric))

    def summary(self, metric: str) -> Summary:
        """The statistics of a metric over the good trials."""
        return summarise(self.values(metric))

    def stack(self, array: str) -> np.ndarray:
        """One of the good trials' arrays, with the trial as a new first axis."""
        return np.stack([trial.arrays[array] for trial in self.good])

    @property
    def was_run(self) -> bool:
        """Whether any trial was started."""
        return any(trial.status != "skipped" for trial in self.trials)

    def curve(self, metric: str) -> tuple[np.ndarray, np.ndarray]:
        """The epochs at which ``metric`` was measured, and a row of it for each observed trial."""
        samples = np.stack([trial.arrays[f"curve/{metric}"] for trial in self.observed])
        return self.observed[0].arrays["curve/epoch"], samples

    @property
    def losses(self) -> str:
        """The trials that are not ``ok``, in words such as ``2 diverged``."""
        counts = Counter(trial.status for trial in self.trials if trial.status != "ok")
        return ", ".join(f"{count} {status}" for status, count in counts.items())

    def matches(self, selector: Selector) -> bool:
        """Whether it has the settings that ``selector`` asks for."""
        return all(
            self.settings.get(key) in (wanted if isinstance(wanted, list) else [wanted])
            for key, wanted in selector.items()
            if key not in _NOT_SETTINGS
        )


def load_jobs(store: Store, records: Iterable[JobRecord]) -> list[JobResult]:
    """Read the trials of each job."""
    return [
        JobResult(record, store.read_trials(record), store.read_candidates(record.folder))
        for record in records
    ]


def select(jobs: Iterable[JobResult], selector: Selector) -> list[JobResult]:
    """The jobs that match ``selector``."""
    return [job for job in jobs if job.matches(selector)]


def metric_of(selector: Selector) -> str:
    """The metric that ``selector`` names."""
    return "_".join(selector[key] for key in ("baseline", "metric") if key in selector)


def group_by(jobs: Iterable[JobResult], key: str) -> dict[Any, list[JobResult]]:
    """The jobs under each value of a setting, in order of first appearance."""
    groups: dict[Any, list[JobResult]] = {}
    for job in jobs:
        groups.setdefault(job.settings.get(key), []).append(job)
    return groups


def paired_differences(
    subject: JobResult, metric: str, reference: JobResult, reference_metric: str
) -> np.ndarray:
    """Subject minus reference, for each trial that both ran.

    A diverged trial counts as infinitely bad, and two of them as a tie.
    """

    pairs = zip(subject.scores(metric), reference.scores(reference_metric), strict=False)
    differences = np.array([0.0 if ours == theirs else ours - theirs for ours, theirs in pairs])
    return differences[~np.isnan(differences)]
