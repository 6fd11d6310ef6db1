"""A run's jobs with their trials loaded, and ways to pick among them."""

import json
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from plastica.measures.cautions import Caution
from plastica.measures.metrics import ONLINE, Metric
from plastica.report.statistics import Summary, summarise
from plastica.study.record import Candidate, JobRecord, Store, Trial, by_search

Selector = Mapping[str, Any]
"""Config keys and groups, each with the value, or a list of the values, that a job must have.

The key ``metric`` names a metric, ``baseline`` its prefix, and ``label`` is for display. A row or
column of a published table may also have ``values``, a ``role`` and ``calibrated``.
"""

BASELINES = {
    "naive": "last value",
    "mean": "training mean",
    "seasonal": "seasonal naive",
    "theta": "Theta",
    "majority": "training majority",
    "constant": "best constant, in hindsight",
    "previous": "previous label, which sees past labels",
    "linear": "linear, no reservoir",
    "blend": "same forecaster, no reservoir",
    "control": "matched control",
    "train": "training span",
}
NOT_SETTINGS = ("metric", "baseline", "label", "values", "role", "calibrated")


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
    def problem(self) -> str:
        """What jobs share if they were set the same problem: the data, the task and the seed."""
        record, config = self.record, self.record.config
        return json.dumps(
            [record.groups["task"], record.dataset_hash, config.get("task"), config["seed"]]
        )

    def metric(self, name: str) -> Metric:
        """What the task says of a metric, or of the one that this is a baseline's score on."""
        for own in self.record.metrics.values():
            if name in (own.name, *(f"{prefix}_{own.name}" for prefix in BASELINES)):
                return own
        return Metric(name, name, None)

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
        worst = self.metric(metric).worst
        apart = any(metric == f"control_{name}" for name in self.record.metrics)
        lost = [trial.metrics.get(metric, worst) if apart else worst for trial in self.trials]
        return np.where([t.status == "diverged" for t in self.trials], lost, self.values(metric))

    def summary(self, metric: str) -> Summary:
        """The statistics of a metric over the good trials."""
        return summarise(self.values(metric))

    def stack(self, array: str) -> np.ndarray:
        """One of the good trials' arrays, with the trial as a new first axis."""
        return np.stack([trial.arrays[array] for trial in self.good])

    @cached_property
    def searches(self) -> list[Sequence[Candidate]]:
        """The candidates of each of its searches."""
        return by_search(self.candidates, self.record.config["tune"]) if self.candidates else []

    @cached_property
    def cautions(self) -> list[Caution]:
        """All that its trials raised, in the order of the trials."""
        return [caution for trial in self.trials for caution in trial.cautions]

    @property
    def learnt_online(self) -> bool:
        """Whether its readout went on learning through the test span."""
        return ONLINE in self.metrics

    @property
    def was_run(self) -> bool:
        """Whether any trial was started."""
        return any(trial.status != "skipped" for trial in self.trials)

    def curve(self, metric: str) -> tuple[np.ndarray, np.ndarray]:
        """The epochs at which ``metric`` was measured, and a row of it for each observed trial."""
        curves = [(t.arrays["curve/epoch"], t.arrays[f"curve/{metric}"]) for t in self.observed]
        epochs = np.unique(np.concatenate([own for own, _ in curves]))
        # A rule that stopped early stays where it stopped.
        held = [values[np.searchsorted(own, epochs, side="right") - 1] for own, values in curves]
        return epochs, np.stack(held)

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
            if key not in NOT_SETTINGS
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


def by_dataset(jobs: Iterable[JobResult]) -> dict[str, list[JobResult]]:
    """The jobs of each task. Where one task has several datasets, those are numbered from 2."""
    groups: dict[str, list[JobResult]] = {}
    for task, own in group_by(jobs, "task").items():
        hashes = list(dict.fromkeys(job.record.dataset_hash for job in own if job.was_run))
        for job in own:
            index = hashes.index(job.record.dataset_hash) if job.was_run else 0
            groups.setdefault(f"{task}_{index + 1}" if index else task, []).append(job)
    return groups


def with_unfit_data(jobs: Sequence[JobResult]) -> set[JobResult]:
    """The jobs whose problem can decide nothing, as a trial of any job on that problem found."""
    problems = {
        job.problem
        for job in jobs
        for caution in job.cautions
        if caution.withholds_verdict and caution.about_data
    }
    return {job for job in jobs if job.problem in problems}


def without_verdict(jobs: Sequence[JobResult]) -> set[JobResult]:
    """The jobs whose scores are too weak a basis for a verdict, for a cause in data or network."""
    cautioned = {job for job in jobs if any(caution.withholds_verdict for caution in job.cautions)}
    return cautioned | with_unfit_data(jobs)


def paired_differences(
    subject: JobResult, metric: str, reference: JobResult, reference_metric: str
) -> np.ndarray:
    """Subject minus reference, for each trial that both ran.

    A diverged trial counts as infinitely bad, and two of them as a tie.
    """

    pairs = zip(subject.scores(metric), reference.scores(reference_metric), strict=False)
    differences = np.array([0.0 if ours == theirs else ours - theirs for ours, theirs in pairs])
    return differences[~np.isnan(differences)]
