"""A run's jobs with their trials loaded, and ways to pick among them."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from plastica.measures.cautions import Caution
from plastica.measures.metrics import ONLINE, Metric
from plastica.study.baselines import BASELINES, CONTROL
from plastica.study.record import JobRecord, Store, Trial
from plastica.study.search_log import Candidate
from plastica.study.statistics import Summary, summarise

Selector = Mapping[str, Any]
"""Config keys and groups, each with the value, or a list of the values, that a job must have.

The key ``metric`` names a metric, ``baseline`` its prefix, and ``label`` is for display. A row or
column of a published table may also have ``values``, a ``role`` and ``calibrated``.
"""

NOT_SETTINGS = ("metric", "baseline", "label", "values", "role", "calibrated")


@dataclass(frozen=True, eq=False)
class JobResult:
    """A job with all its trials, whatever their status, and what its tuning tried.

    Trial n is at index n. It shares its random streams with trial n of every other job, which is
    what makes the two a pair. ``searches`` has the candidates of each search, if it was tuned.
    ``aliases`` is the run's ``report.names``: what a reader is shown in place of a name.
    """

    record: JobRecord
    trials: list[Trial]
    searches: Sequence[Sequence[Candidate]] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def settings(self) -> dict[str, Any]:
        """Its groups and settings, under dotted keys."""
        return self.record.settings

    @cached_property
    def choices(self) -> dict[str, str]:
        """Its groups and swept keys, with their values as they were typed."""
        return {**self.record.groups, **self.record.swept}

    @cached_property
    def problem(self) -> str:
        """What jobs share if they were set the same problem: the data, the task and the seed."""
        return self.record.problem

    @property
    def has_rule(self) -> bool:
        """Whether anything adapts its network."""
        return not self.record.is_plain

    def metric(self, column: str) -> Metric:
        """What the task says of a metric, or of the one that ``column`` is a baseline's score on.

        One that the task does not declare only describes.
        """
        for metric in self.record.metrics.values():
            of_baselines = [baseline.column(metric.name) for baseline in BASELINES.values()]
            if column == metric.name or column in of_baselines:
                return self._with_alias(metric)
        return self._with_alias(Metric(column, column, None))

    def _with_alias(self, metric: Metric) -> Metric:
        if metric.name in self.aliases:
            return replace(metric, label=self.aliases[metric.name])
        return metric

    @property
    def main_metric(self) -> Metric:
        """The one by which the task ranks networks."""
        return self.metric(self.record.ranked_by)

    @cached_property
    def metrics(self) -> list[str]:
        """The names of the headline metrics, then of all others that a trial has."""
        reported = [name for trial in self.trials for name in trial.metrics]
        return list(dict.fromkeys([*self.record.headline, *reported]))

    @cached_property
    def good(self) -> list[Trial]:
        """The trials whose status is ``ok``."""
        return [trial for trial in self.trials if trial.status == "ok"]

    @cached_property
    def observed(self) -> list[Trial]:
        """The trials that have curves over epochs, even if they diverged at the end."""
        return [trial for trial in self.trials if "curve/epoch" in trial.arrays]

    @cached_property
    def cautions(self) -> list[Caution]:
        """All that its trials raised, in the order of the trials."""
        return [caution for trial in self.trials for caution in trial.cautions]

    @property
    def candidates(self) -> list[Candidate]:
        """Those of all its searches."""
        return [candidate for search in self.searches for candidate in search]

    @property
    def learnt_online(self) -> bool:
        """Whether its readout went on learning through the test span."""
        return ONLINE in self.metrics

    @property
    def was_run(self) -> bool:
        """Whether any trial was started."""
        return any(trial.status != "skipped" for trial in self.trials)

    @property
    def lost_trials(self) -> int:
        """How many of its trials are not ``ok``."""
        return len(self.trials) - len(self.good)

    @property
    def losses(self) -> str:
        """The trials that are not ``ok``, by status, as in ``2 diverged, 1 failed``."""
        counts = Counter(trial.status for trial in self.trials if trial.status != "ok")
        return ", ".join(f"{count} {status}" for status, count in counts.items())

    def values(self, column: str) -> np.ndarray:
        """A metric's value in each trial, shape (trials,). It is NaN unless the trial is ``ok``."""
        values = np.full(len(self.trials), np.nan)
        for place, trial in enumerate(self.trials):
            if trial.status == "ok":
                values[place] = trial.metrics.get(column, np.nan)
        return values

    def scores(self, column: str) -> np.ndarray:
        """:meth:`values` for ranking: a diverged trial is infinitely bad.

        Its matched control is another network, and keeps its own score if it got one.
        """
        metric = self.metric(column)
        is_of_control = column == CONTROL.column(metric.name)
        scores = self.values(column)
        for place, trial in enumerate(self.trials):
            if trial.status == "diverged":
                has_score = is_of_control and column in trial.metrics
                scores[place] = trial.metrics[column] if has_score else metric.worst
        return scores

    def summary(self, column: str) -> Summary:
        """The statistics of a metric over the good trials."""
        return summarise(self.values(column))

    def stack(self, array: str) -> np.ndarray:
        """One of the good trials' arrays, with the trial as a new first axis."""
        return np.stack([trial.arrays[array] for trial in self.good])

    def curve(self, metric: str) -> tuple[np.ndarray, np.ndarray]:
        """The epochs at which ``metric`` was measured, and its values: (observed trials, epochs).

        A rule that stopped early stays where it stopped.
        """
        epochs_of_each = [trial.arrays["curve/epoch"] for trial in self.observed]
        epochs = np.unique(np.concatenate(epochs_of_each))
        rows = []
        for trial, measured in zip(self.observed, epochs_of_each, strict=True):
            latest = np.searchsorted(measured, epochs, side="right") - 1
            rows.append(trial.arrays[f"curve/{metric}"][latest])
        return epochs, np.stack(rows)

    def matches(self, selector: Selector) -> bool:
        """Whether it has the settings that ``selector`` asks for."""
        for key, wanted in selector.items():
            allowed = wanted if isinstance(wanted, list) else [wanted]
            if key not in NOT_SETTINGS and self.settings.get(key) not in allowed:
                return False
        return True


def load_jobs(
    store: Store, records: Iterable[JobRecord], aliases: Mapping[str, str] | None = None
) -> list[JobResult]:
    """Read the trials and the candidates of each job."""
    return [
        JobResult(record, store.read_trials(record), store.read_searches(record), aliases or {})
        for record in records
    ]


def select(jobs: Iterable[JobResult], selector: Selector) -> list[JobResult]:
    """The jobs that match ``selector``."""
    return [job for job in jobs if job.matches(selector)]


def metric_of(selector: Selector) -> str:
    """The column that ``selector`` names: a metric, or a baseline's score on it."""
    if "baseline" in selector:
        return f"{selector['baseline']}_{selector['metric']}"
    return str(selector["metric"])


def differing_keys(jobs: Sequence[JobResult]) -> list[str]:
    """The groups and swept keys that were given more than one value among ``jobs``."""
    values: dict[str, set[str]] = {}
    for job in jobs:
        for key, value in job.choices.items():
            values.setdefault(key, set()).add(value)
    return [key for key, given in values.items() if len(given) > 1]


def group_by(jobs: Iterable[JobResult], key: str) -> dict[Any, list[JobResult]]:
    """The jobs under each value of a setting, in order of first appearance."""
    groups: dict[Any, list[JobResult]] = {}
    for job in jobs:
        groups.setdefault(job.settings.get(key), []).append(job)
    return groups


def by_dataset(jobs: Iterable[JobResult]) -> dict[str, list[JobResult]]:
    """The jobs of each task. Where one task has several datasets, those are numbered from 2."""
    groups: dict[str, list[JobResult]] = {}
    for task, of_task in group_by(jobs, "task").items():
        hashes = list(dict.fromkeys(job.record.dataset_hash for job in of_task if job.was_run))
        for job in of_task:
            # A job that was skipped has no data, and goes with the task's first dataset.
            number = hashes.index(job.record.dataset_hash) + 1 if job.was_run else 1
            dataset = task if number == 1 else f"{task}_{number}"
            groups.setdefault(dataset, []).append(job)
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
    subject: JobResult, column: str, reference: JobResult, reference_column: str
) -> np.ndarray:
    """Subject minus reference, for each trial that both ran.

    A diverged trial counts as infinitely bad, and two of them as a tie.
    """
    pairs = zip(subject.scores(column), reference.scores(reference_column), strict=False)
    differences = np.array([0.0 if ours == theirs else ours - theirs for ours, theirs in pairs])
    return differences[~np.isnan(differences)]
