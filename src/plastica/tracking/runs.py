"""A run's files as MLflow runs: one for each trial and candidate, under a parent for each job.

Importing this takes seconds, so :mod:`plastica.tracking.sender` does it on first use.
"""

import hashlib
import json
import logging
import math
import re
import statistics
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import yaml
from mlflow import MlflowClient
from mlflow.entities import Metric, Param, Run, RunTag
from mlflow.exceptions import MlflowException

from plastica.core import provenance
from plastica.study.record import JobRecord, Store, Trial, by_search, winner
from plastica.tracking import bulk
from plastica.tracking.bulk import NewRun

FORMAT = 1
_LONGEST_VALUE = 6000


def run_key(out: Path) -> str:
    """The tag that all MLflow runs from the folder ``out`` share."""
    return hashlib.sha256(str(out.resolve()).encode()).hexdigest()[:16]


class Writer:
    """Adds a stored run's jobs to the MLflow store at ``uri``.

    Args:
        artifacts: Where a new experiment keeps its files. None leaves that to the server.
    """

    def __init__(self, store: Store, uri: str, artifacts: str | None, log_models: bool) -> None:
        logging.getLogger("mlflow").setLevel(logging.ERROR)
        self.client, self.store, self.log_models = MlflowClient(uri), store, log_models
        self.run = store.read_run()
        self.experiment = self._experiment(self.run.experiment or "plastica", artifacts)

        key, out = run_key(store.out), str(store.out.resolve())
        self.tags = {"plastica.run": key, "plastica.out": out, "plastica.format": str(FORMAT)}
        self.tags["code_version"] = self.run.provenance["plastica"]
        commit = provenance.git_commit()
        if commit and self.tags["code_version"] == provenance.code_version():
            self.tags["mlflow.source.git.commit"] = commit
        self.known = {item.data.tags["plastica.id"]: item for item in self._search(key)}

    def _experiment(self, name: str, artifacts: str | None) -> Any:
        """The experiment called ``name``. A deleted one blocks its name, so a suffix is added."""
        number, candidate = 1, name
        while found := self.client.get_experiment_by_name(candidate):
            if found.lifecycle_stage == "active":
                return found
            number += 1
            candidate = f"{name}-{number}"
        try:
            kind = {"mlflow.experimentKind": "custom_model_development"}
            self.client.create_experiment(candidate, artifacts, kind)
        except MlflowException as error:  # another machine may have been quicker
            if error.error_code != "RESOURCE_ALREADY_EXISTS":
                raise
        return self.client.get_experiment_by_name(candidate)

    def _search(self, key: str) -> Iterator[Run]:
        token, query = None, f"tags.`plastica.run` = '{key}'"
        within = [self.experiment.experiment_id]
        while page := self.client.search_runs(within, query, page_token=token):
            yield from page
            if not (token := page.token):
                return

    def add_job(self, job: JobRecord) -> int:
        """Add what is missing of ``job``. Returns the number of trials that were new."""
        trials = [t for t in self.store.read_trials(job) if t.status != "skipped"]
        if not trials:
            return 0
        name = _name(job, self.run.jobs)
        params = {**job.settings, "dataset_hash": job.dataset_hash}
        tags = {**self.tags, **job.labels, "config": json.dumps(job.config)}

        good = [trial.metrics for trial in trials if trial.status == "ok"]
        means = {key: statistics.fmean(m[key] for m in good if key in m) for key in _keys(good)}
        summary = [(key, value, len(good)) for key, value in {**means, "n": len(good)}.items()]
        ((parent, changed),) = self._put(
            {job.folder: _run(name, f"{len(good)} ok", params, tags, summary)}
        )
        if changed:
            config = yaml.safe_dump(dict(job.config), sort_keys=False)
            self.client.log_text(parent, config, "config.yaml")

        candidates, tags = (
            self.store.read_candidates(job.folder),
            {**tags, "mlflow.parentRunId": parent},
        )
        self._put(
            {
                f"{job.folder}/candidate {number}": _run(
                    f"{name} candidate {number}",
                    candidate.status,
                    {**params, **candidate.settings, "candidate": number},
                    {**tags, "message": candidate.message},
                    [("validation_loss", candidate.loss, 0)],
                )
                for number, candidate in enumerate(candidates)
            }
        )
        searches = by_search(candidates, job.config["tune"]) if candidates else []
        tuned = [params | winner(own).settings for own in searches] or [params]

        written = self._put(
            {
                f"{job.folder}/{trial.number}": _run(
                    f"{name} #{trial.number}",
                    trial.status,
                    {**tuned[trial.number % len(tuned)], "trial": trial.number},
                    {**tags, "message": trial.message},
                    _points(trial),
                )
                for trial in trials
            }
        )
        for trial, (run_id, _) in zip(trials, written, strict=True):
            if self.log_models and trial.status == "ok":
                self._add_model(run_id, self.store.model_path(job.folder, trial.number))
        return sum(changed for _, changed in written)

    def _add_model(self, run_id: str, model: Path) -> None:
        """Log a saved model, unless the run already has this very file."""
        if not model.exists():
            return
        digest = hashlib.sha256(model.read_bytes()).hexdigest()[:16]
        if self.client.get_run(run_id).data.tags.get("plastica.model") != digest:
            from plastica.tracking.pyfunc import log_model  # brings in the kernels

            log_model(self.client, run_id, model)
            self.client.set_tag(run_id, "plastica.model", digest)

    def _put(self, runs: Mapping[str, NewRun]) -> list[tuple[str, bool]]:
        """Create or complete runs by identity. For each: its id, and whether it was written."""
        runs = {
            key: run._replace(tags={**run.tags, "plastica.id": key}) for key, run in runs.items()
        }
        new = [key for key in runs if key not in self.known]
        ids = bulk.insert(self.client, self.experiment, [runs[key] for key in new]) or []
        made = dict(zip(new, ids, strict=False))
        return [(made[key], True) if key in made else self._put_one(key, runs[key]) for key in runs]

    def _put_one(self, identity: str, wanted: NewRun) -> tuple[str, bool]:
        run, tags = self.known.get(identity), dict(wanted.tags)
        if run and run.info.status != "RUNNING" and run.data.tags.get("status") == tags["status"]:
            return run.info.run_id, False
        if run is None:
            run = self.client.create_run(
                self.experiment.experiment_id, tags=tags, run_name=wanted.name
            )
            tags = {}
        self.client.log_batch(
            run.info.run_id,
            metrics=[
                Metric(k, value, run.info.start_time, step) for k, value, step in wanted.points
            ],
            params=[Param(key, value) for key, value in wanted.params.items()],
            tags=[RunTag(key, value) for key, value in tags.items()],
        )
        self.client.set_terminated(run.info.run_id, wanted.status)
        return run.info.run_id, True


def _run(
    name: str,
    status: str,
    params: Mapping[str, Any],
    tags: Mapping[str, str],
    points: Iterable[tuple[str, float, int]],
) -> NewRun:
    """In MLflow's terms, and within its limits. It would store infinity as 1.8e308."""
    return NewRun(
        name,
        "FAILED" if status in ("failed", "diverged") else "FINISHED",
        {_key(key): str(value)[:_LONGEST_VALUE] for key, value in params.items() if value != ""},
        {key: value[:_LONGEST_VALUE] for key, value in {**tags, "status": status}.items()},
        [(_key(key), value, step) for key, value, step in points if math.isfinite(value)],
    )


def _keys(mappings: Iterable[Mapping[str, float]]) -> list[str]:
    return list(dict.fromkeys(key for mapping in mappings for key in mapping))


def _name(job: JobRecord, jobs: list[JobRecord]) -> str:
    """The rule and the task, and whatever else tells the job from the others."""
    varied = [key for key in job.labels if len({other.labels[key] for other in jobs}) > 1]
    return " ".join(filter(None, map(job.labels.get, dict.fromkeys(["rule", "task", *varied]))))


def _points(trial: Trial) -> Iterator[tuple[str, float, int]]:
    """The trial's metrics, and its curves with the epoch as the step."""
    yield from ((name, value, 0) for name, value in trial.metrics.items())
    for name, values in trial.arrays.items():
        if name.startswith("curve/") and name != "curve/epoch":
            for epoch, value in zip(trial.arrays["curve/epoch"], values, strict=True):
                yield name, float(value), int(epoch)


def _key(name: str) -> str:
    """``name`` in the characters that MLflow allows. A changed name gets a hash, to stay unique."""
    safe = re.sub(r"[^\w\-. /]|(?<![\w])[./]|[./](?![\w])", "_", name)[:200]
    return name if safe == name else f"{safe}_{hashlib.sha256(name.encode()).hexdigest()[:6]}"
