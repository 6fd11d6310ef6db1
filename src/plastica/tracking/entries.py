"""What MLflow is to show of a stored job: a parent, and a run for each trial and search."""

import hashlib
import json
import math
import re
import statistics
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from plastica.measures.metrics import CHOSEN
from plastica.study.durations import Durations
from plastica.study.record import SUPERVISED, JobRecord, Store, Trial
from plastica.study.search_log import Candidate, winner

TUNED = "tuned"
"""A job's value for a setting in which its searches, or its trials, made their own choices."""

# MLflow's limits, and the characters that it refuses in a key.
LONGEST_VALUE = 6000
_LONGEST_KEY = 200
_UNSAFE_IN_A_KEY = re.compile(r"[^\w\-. /]|(?<![\w])[./]|[./](?![\w])")


class Point(NamedTuple):
    """One value of a metric."""

    key: str
    value: float
    step: int = 0


class NewRun(NamedTuple):
    """A finished run, with a ``status`` in MLflow's words."""

    name: str
    status: str
    params: Mapping[str, str]
    tags: Mapping[str, str]
    points: Sequence[Point]
    seconds: float = 0.0


class JobEntries:
    """The MLflow runs of one ``job``, which is among ``jobs``, as its files in ``store`` stand."""

    def __init__(self, store: Store, job: JobRecord, jobs: Sequence[JobRecord]) -> None:
        self.job = job
        self.name = _name(job, jobs)
        self.trials = [trial for trial in store.read_trials(job) if trial.status != "skipped"]
        self.good = [trial for trial in self.trials if trial.status == "ok"]
        self.searches = _finished_searches(store, job)
        self._winners = {number: winner(tried) for number, tried in self.searches.items()}
        self._seconds = Durations(store.out, job.folder).read()

    def parent(self, step: int) -> NewRun:
        """The run that holds the job's mean scores, at ``step``."""
        values: dict[str, list[float]] = {}
        for trial in self.good:
            for metric, value in trial.metrics.items():
                values.setdefault(metric, []).append(value)
        means = {metric: statistics.fmean(of_trials) for metric, of_trials in values.items()}
        means["n"] = len(self.good)

        has_failed = not self.good or any(trial.status == "failed" for trial in self.trials)
        return self._new_run(
            self.name,
            status=f"{len(self.good)} ok",
            has_failed=has_failed,
            params=self._tuned_params(),
            points=[Point(metric, value, step) for metric, value in means.items()],
            seconds=sum(self._seconds.values()),
        )

    def search(self, number: int) -> NewRun:
        """The settings and the loss of its winner, and each candidate's loss as a curve."""
        candidates = self.searches[number]
        best = self._winners[number]
        points = [Point("validation_loss", best.loss)]
        for place, candidate in enumerate(candidates):
            points.append(Point("curve/validation_loss", candidate.loss, place))
        statuses = Counter(candidate.status for candidate in candidates)
        points += [Point(f"candidates_{status}", count) for status, count in statuses.items()]
        return self._new_run(
            f"{self.name} search {number}",
            status=best.status,
            has_failed=best.status != "ok",
            params={**best.settings, "search": number},
            points=points,
            seconds=self._seconds["search", number],
            message=best.message,
        )

    def trial(self, trial: Trial) -> NewRun:
        """A trial, with the settings that it really ran with."""
        return self._new_run(
            f"{self.name} #{trial.number}",
            status=trial.status,
            has_failed=trial.status != "ok",
            params={**self.choices(trial), "trial": trial.number},
            points=_points(trial),
            seconds=self._seconds["trial", trial.number],
            message=trial.message,
        )

    def choices(self, trial: Trial) -> dict[str, Any]:
        """The settings that the winner of its search, or else its task, chose for ``trial``."""
        best = self._winners.get(self.job.search_of(trial.number))
        chosen = dict(best.settings) if best else {}
        for setting in trial.arrays.get(CHOSEN, ()):
            key, _, value = str(setting).partition("=")
            chosen[key] = value
        return chosen

    def _tuned_params(self) -> dict[str, Any]:
        """MLflow's params are final, so a value stands only where no later trial can differ."""
        tuned: dict[str, Any] = {key: TUNED for trial in self.trials for key in self.choices(trial)}
        has_one_search = self.job.searches == 1 and not self.job.trials_per_search
        if has_one_search and self._winners:
            tuned |= self._winners[0].settings
        return tuned

    def _new_run(
        self,
        name: str,
        status: str,
        has_failed: bool,
        params: Mapping[str, Any],
        points: Iterable[Point],
        seconds: float,
        **tags: str,
    ) -> NewRun:
        """In MLflow's terms, and within its limits. It would store infinity as 1.8e308."""
        job = self.job
        settings = {**job.settings, "dataset_hash": job.dataset_hash, **params}
        given = {key: str(value) for key, value in settings.items() if value != ""}
        tags = {**job.labels, "config": json.dumps(job.config), "status": status, **tags}
        if job.is_supervised:
            tags["supervised"] = "true"
        finite = [point for point in points if math.isfinite(point.value)]
        return NewRun(
            name,
            status="FAILED" if has_failed else "FINISHED",
            params={_safe_key(key): value[:LONGEST_VALUE] for key, value in given.items()},
            tags={key: value[:LONGEST_VALUE] for key, value in tags.items()},
            points=[point._replace(key=_safe_key(point.key)) for point in finite],
            seconds=seconds,
        )


def _finished_searches(store: Store, job: JobRecord) -> dict[int, list[Candidate]]:
    """By their numbers. One that may yet go on has no winner, and MLflow's params are final."""
    finished = {}
    for log in store.search_logs(job):
        candidates = log.read()
        if len(candidates) >= log.budget:
            finished[log.number] = candidates
    return finished


def _name(job: JobRecord, jobs: Sequence[JobRecord]) -> str:
    """What tells the job from the others comes first, as MLflow's list cuts a long name."""
    groups = job.groups
    varied = [key for key in groups if any(other.groups[key] != groups[key] for other in jobs)]
    telling = [groups[key] for key in dict.fromkeys(["rule", "task", *varied]) if key in varied]
    shared = [groups[key] for key in ("rule", "task") if key not in varied]

    swept = []
    if job.swept:  # even one key can fill the room, so the values stand before the keys
        swept = [", ".join(job.swept.values()), f"({', '.join(job.swept)})"]
    words = [job.label, *telling, *swept, *shared]
    if job.is_supervised:
        words.append(SUPERVISED)
    return " ".join(filter(None, words))


def _points(trial: Trial) -> Iterator[Point]:
    """The trial's metrics, and its curves with the epoch as the step."""
    for name, value in trial.metrics.items():
        yield Point(name, value)
    for name, values in trial.arrays.items():
        if name.startswith("curve/") and name != "curve/epoch":
            for epoch, value in zip(trial.arrays["curve/epoch"], values, strict=True):
                yield Point(name, float(value), int(epoch))


def _safe_key(name: str) -> str:
    """``name`` in the characters that MLflow allows. A changed name gets a hash, to stay unique."""
    safe = _UNSAFE_IN_A_KEY.sub("_", name)[:_LONGEST_KEY]
    if safe == name:
        return name
    return f"{safe}_{digest(name.encode(), length=6)}"


def digest(content: bytes, length: int = 16) -> str:
    """A short hash."""
    return hashlib.sha256(content).hexdigest()[:length]
