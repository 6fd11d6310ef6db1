"""A run's files as MLflow runs: one for each trial and search, under a parent for each job.

Importing this takes seconds, so :mod:`plastica.tracking.sender` does it on first use.
"""

import hashlib
import json
import logging
import math
import re
import statistics
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import yaml
from mlflow import MlflowClient
from mlflow.entities import Metric, Param, Run, RunTag
from mlflow.exceptions import MlflowException

from plastica.core import provenance
from plastica.study.record import JobRecord, Store, Trial
from plastica.study.search_log import Candidate, winner
from plastica.tracking import bulk
from plastica.tracking.bulk import NewRun, Point

FORMAT = 2
"""Format 1 had a run for each candidate, where this has one for each search."""

# MLflow's limits, and the characters that it refuses in a key.
_LONGEST_VALUE = 6000
_LONGEST_KEY = 200
_UNSAFE_IN_A_KEY = re.compile(r"[^\w\-. /]|(?<![\w])[./]|[./](?![\w])")


def run_key(out: Path) -> str:
    """The tag that all MLflow runs from the folder ``out`` share."""
    return _digest(str(out.resolve()).encode())


class _Stored(NamedTuple):
    """An MLflow run, and whether it had to be written."""

    run_id: str
    is_new: bool


class _Shared(NamedTuple):
    """What all MLflow runs of one job have in common."""

    name: str
    params: Mapping[str, Any]
    tags: Mapping[str, str]


class Writer:
    """Adds a stored run's jobs to the MLflow store at ``uri``.

    Each MLflow run has an identity in its tag ``plastica.id``, so that nothing is added twice.

    Args:
        artifacts: Where a new experiment keeps its files. None leaves that to the server.
    """

    def __init__(self, store: Store, uri: str, artifacts: str | None, log_models: bool) -> None:
        logging.getLogger("mlflow").setLevel(logging.ERROR)
        self.client = MlflowClient(uri)
        self.store = store
        self.log_models = log_models
        self.run = store.read_run()
        self.experiment = self._experiment(self.run.experiment or "plastica", artifacts)

        key = run_key(store.out)
        code_version = self.run.provenance["plastica"]
        self.tags = {
            "plastica.run": key,
            "plastica.out": str(store.out.resolve()),
            "plastica.format": str(FORMAT),
            "code_version": code_version,
        }
        commit = provenance.git_commit()
        if commit and code_version == provenance.code_version():  # else other code made the trials
            self.tags["mlflow.source.git.commit"] = commit
        self.known = {run.data.tags["plastica.id"]: run for run in self._search(key)}

    def _experiment(self, wanted: str, artifacts: str | None) -> Any:
        """The experiment called ``wanted``. A deleted one blocks its name, so a suffix is added."""
        name = wanted
        number = 1
        while experiment := self.client.get_experiment_by_name(name):
            if experiment.lifecycle_stage == "active":
                return experiment
            number += 1
            name = f"{wanted}-{number}"
        try:
            tags = {"mlflow.experimentKind": "custom_model_development"}
            self.client.create_experiment(name, artifacts, tags)
        except MlflowException as error:  # another machine may have been quicker
            if error.error_code != "RESOURCE_ALREADY_EXISTS":
                raise
        return self.client.get_experiment_by_name(name)

    def _search(self, key: str) -> Iterator[Run]:
        """All runs with the tag ``key``. The client gives them a page at a time."""
        experiments = [self.experiment.experiment_id]
        query = f"tags.`plastica.run` = '{key}'"
        page = self.client.search_runs(experiments, query)
        yield from page
        while page.token:
            page = self.client.search_runs(experiments, query, page_token=page.token)
            yield from page

    def add_folder(self, folder: str | None) -> int:
        """:meth:`add_job` for the job that has this folder, as the run's record now has it."""
        if self.run.stopping or all(job.folder != folder for job in self.run.jobs):
            self.run = self.store.read_run()  # it may have grown
        return sum(self.add_job(job) for job in self.run.jobs if job.folder == folder)

    def add_job(self, job: JobRecord) -> int:
        """Add what is missing of ``job``. Returns the number of trials that were new."""
        trials = [trial for trial in self.store.read_trials(job) if trial.status != "skipped"]
        if not trials:
            return 0
        shared = _Shared(
            name=_name(job, self.run.jobs),
            params={**job.settings, "dataset_hash": job.dataset_hash},
            tags={**self.tags, **job.labels, "config": json.dumps(job.config)},
        )
        parent_id = self._add_parent(job, shared, trials)

        shared = shared._replace(tags={**shared.tags, "mlflow.parentRunId": parent_id})
        searches = self._finished_searches(job)
        unsent = {n: search for n, search in searches.items() if not self._has_candidates(job, n)}
        self._put(_search_runs(job, shared, unsent))
        stored = self._put(_trial_runs(job, shared, searches, trials))
        for trial, run in zip(trials, stored, strict=True):
            if self.log_models and trial.status == "ok":
                self._add_model(run.run_id, self.store.model_path(job.folder, trial.number))
        return sum(run.is_new for run in stored)

    def _finished_searches(self, job: JobRecord) -> dict[int, list[Candidate]]:
        """By their numbers. One that may yet go on has no winner, and MLflow's params are final."""
        finished = {}
        for log in self.store.search_logs(job):
            candidates = log.read()
            if len(candidates) >= log.budget:
                finished[log.number] = candidates
        return finished

    def _has_candidates(self, job: JobRecord, search: int) -> bool:
        """Whether the store has all of a search in format 1, which numbered candidates through."""
        last = (search + 1) * job.config["tune"]["budget"] - 1
        return f"{job.folder}/candidate {last}" in self.known

    def _add_parent(self, job: JobRecord, shared: _Shared, trials: Sequence[Trial]) -> str:
        """The run that holds a job's config and its mean scores. Returns its id."""
        good = [trial for trial in trials if trial.status == "ok"]
        values: dict[str, list[float]] = {}
        for trial in good:
            for metric, value in trial.metrics.items():
                values.setdefault(metric, []).append(value)
        summary = {metric: statistics.fmean(of_trials) for metric, of_trials in values.items()}
        summary["n"] = len(good)
        # The step is the number of trials, so that a later and fuller mean is the latest.
        points = [Point(metric, value, step=len(good)) for metric, value in summary.items()]

        run = _new_run(shared.name, f"{len(good)} ok", shared.params, shared.tags, points)
        (parent,) = self._put({job.folder: run})
        if parent.is_new:
            config = yaml.safe_dump(dict(job.config), sort_keys=False)
            self.client.log_text(parent.run_id, config, "config.yaml")
        return parent.run_id

    def _add_model(self, run_id: str, model: Path) -> None:
        """Log a saved model, unless the run already has this very file."""
        if not model.exists():
            return
        digest = _digest(model.read_bytes())
        if self.client.get_run(run_id).data.tags.get("plastica.model") != digest:
            from plastica.tracking.pyfunc import log_model  # brings in the kernels

            log_model(self.client, run_id, model)
            self.client.set_tag(run_id, "plastica.model", digest)

    def _put(self, runs: Mapping[str, NewRun]) -> list[_Stored]:
        """Create or complete ``runs``, which are given by their identity."""
        tagged = {
            identity: run._replace(tags={**run.tags, "plastica.id": identity})
            for identity, run in runs.items()
        }
        new = [identity for identity in tagged if identity not in self.known]
        ids = bulk.insert(self.client, self.experiment, [tagged[identity] for identity in new])
        inserted = {} if ids is None else dict(zip(new, ids, strict=True))

        stored = []
        for identity, run in tagged.items():
            if identity in inserted:
                stored.append(_Stored(inserted[identity], is_new=True))
            else:
                stored.append(self._put_through_client(identity, run))
        return stored

    def _put_through_client(self, identity: str, wanted: NewRun) -> _Stored:
        run = self.known.get(identity)
        if run is None:
            experiment_id = self.experiment.experiment_id
            run = self.client.create_run(
                experiment_id, tags=dict(wanted.tags), run_name=wanted.name
            )
            tags = []
        elif run.info.status != "RUNNING" and run.data.tags.get("status") == wanted.tags["status"]:
            return _Stored(run.info.run_id, is_new=False)
        else:
            tags = [RunTag(key, value) for key, value in wanted.tags.items()]

        time = run.info.start_time
        self.client.log_batch(
            run.info.run_id,
            metrics=[Metric(key, value, time, step) for key, value, step in wanted.points],
            params=[Param(key, value) for key, value in wanted.params.items()],
            tags=tags,
        )
        self.client.set_terminated(run.info.run_id, wanted.status)
        return _Stored(run.info.run_id, is_new=True)


def _search_runs(
    job: JobRecord, shared: _Shared, searches: Mapping[int, Sequence[Candidate]]
) -> dict[str, NewRun]:
    """A run for each of the finished ``searches``, which are given by their numbers.

    It has the settings and the loss of its winner, and each candidate's loss as a curve.
    """
    runs = {}
    for number, candidates in searches.items():
        best = winner(candidates)
        points = [Point("validation_loss", best.loss)]
        for place, candidate in enumerate(candidates):
            points.append(Point("curve/validation_loss", candidate.loss, place))
        statuses = Counter(candidate.status for candidate in candidates)
        points += [Point(f"candidates_{status}", count) for status, count in statuses.items()]
        runs[f"{job.folder}/search {number}"] = _new_run(
            f"{shared.name} search {number}",
            best.status,
            {**shared.params, **best.settings, "search": number},
            {**shared.tags, "message": best.message},
            points,
        )
    return runs


def _trial_runs(
    job: JobRecord,
    shared: _Shared,
    searches: Mapping[int, Sequence[Candidate]],
    trials: Sequence[Trial],
) -> dict[str, NewRun]:
    """A tuned trial has the settings of the winner that it ran with."""
    winners = {number: winner(candidates).settings for number, candidates in searches.items()}
    runs = {}
    for trial in trials:
        tuned = winners.get(job.search_of(trial.number), {})
        runs[f"{job.folder}/{trial.number}"] = _new_run(
            f"{shared.name} #{trial.number}",
            trial.status,
            {**shared.params, **tuned, "trial": trial.number},
            {**shared.tags, "message": trial.message},
            _points(trial),
        )
    return runs


def _new_run(
    name: str,
    status: str,
    params: Mapping[str, Any],
    tags: Mapping[str, str],
    points: Iterable[Point],
) -> NewRun:
    """In MLflow's terms, and within its limits. It would store infinity as 1.8e308."""
    given = {key: str(value) for key, value in params.items() if value != ""}
    finite = [point for point in points if math.isfinite(point.value)]
    return NewRun(
        name,
        status="FAILED" if status in ("failed", "diverged") else "FINISHED",
        params={_safe_key(key): value[:_LONGEST_VALUE] for key, value in given.items()},
        tags={key: value[:_LONGEST_VALUE] for key, value in {**tags, "status": status}.items()},
        points=[point._replace(key=_safe_key(point.key)) for point in finite],
    )


def _name(job: JobRecord, jobs: Sequence[JobRecord]) -> str:
    """The rule and the task, and whatever else tells the job from the others."""
    labels = job.labels
    varied = [key for key in labels if any(other.labels[key] != labels[key] for other in jobs)]
    words = [labels[key] for key in dict.fromkeys(["rule", "task", *varied])]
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
    return f"{safe}_{_digest(name.encode(), length=6)}"


def _digest(content: bytes, length: int = 16) -> str:
    return hashlib.sha256(content).hexdigest()[:length]
