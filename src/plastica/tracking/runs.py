"""Writing a run's files to MLflow, through its public client.

Importing this takes seconds, so :mod:`plastica.tracking.sender` does it on first use.
"""

import logging
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import yaml
from mlflow import MlflowClient
from mlflow.entities import Metric, Param, Run, RunTag
from mlflow.exceptions import MlflowException

from plastica.core import provenance
from plastica.study.record import JobRecord, Store
from plastica.tracking import notes
from plastica.tracking.entries import JobEntries, NewRun, digest

FORMAT = 3
"""Format 1 had a run for each candidate, and format 2 no descriptions, reports or durations."""

_DESCRIPTION = "mlflow.note.content"
_PARENT = "mlflow.parentRunId"
_REPORT = "report"
_FILES_OF_A_REPORT = ("report.html", "summary.md", "summary.csv", "differences.csv", "trials.csv")
_FOLDERS_OF_A_REPORT = ("figures", "tables", "methods", "tuned")


def run_key(out: Path) -> str:
    """The tag that all MLflow runs from the folder ``out`` share."""
    return digest(str(out.resolve()).encode())


class _Known(NamedTuple):
    """What MLflow holds of one of its runs. ``started`` is in milliseconds."""

    run_id: str
    status: str
    started: int
    params: Mapping[str, str]
    tags: dict[str, str]
    metrics: Mapping[str, float]

    @classmethod
    def of(cls, run: Run) -> "_Known":
        info = run.info
        data = run.data
        return cls(
            info.run_id, info.status, info.start_time, data.params, dict(data.tags), data.metrics
        )

    def is_current(self, wanted: NewRun) -> bool:
        return self.status == wanted.status and self.tags.get("status") == wanted.tags["status"]


class Writer:
    """Brings the MLflow store at ``uri`` up to date with a stored run.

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
        self.began = int(1000 * (store.out / "run.json").stat().st_mtime)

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
        self.known = {run.data.tags["plastica.id"]: _Known.of(run) for run in self._search(key)}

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

    def add_folder(self, folder: str) -> int:
        """:meth:`add_job` for the job that has this folder, as the run's record now has it."""
        if self.run.stopping or all(job.folder != folder for job in self.run.jobs):
            self.run = self.store.read_run()  # it may have grown
        return sum(self.add_job(job) for job in self.run.jobs if job.folder == folder)

    def add_job(self, job: JobRecord) -> int:
        """Make MLflow's runs of ``job`` agree with its files. Returns how many trials were new."""
        entries = JobEntries(self.store, job, self.run.jobs)
        if not entries.trials:
            return 0
        parent = self._add_parent(entries)
        self._remove_surplus(job)

        # MLflow lists the latest start first, so all jobs start after any of their trials.
        first_start = self.began - len(self.run.jobs)
        below = {_PARENT: parent.run_id}
        for number in entries.searches:
            if not self._has_candidates(job, number):
                started = first_start - job.trials - number
                self._put(f"{job.folder}/search {number}", entries.search(number), started, below)
        added = 0
        for trial in entries.trials:
            identity = f"{job.folder}/{trial.number}"
            added += self._put(identity, entries.trial(trial), first_start - trial.number, below)
            if self.log_models and trial.status == "ok":
                model = self.store.model_path(job.folder, trial.number)
                self._add_model(self.known[identity], model)
        return added

    def describe(self) -> None:
        """Store the run's report with its first job, and give each job its description."""
        self.run = self.store.read_run()
        jobs = [job for job in self.run.jobs if job.folder in self.known]
        if not jobs:
            return
        holder = self.known[jobs[0].folder]
        counts = {job.folder: self.known[job.folder].metrics.get("n", 0) for job in jobs}
        answer = notes.Answer.read(self.store, counts)
        if answer:
            self._add_report(holder)
        page = f"#/experiments/{self.experiment.experiment_id}/runs/{holder.run_id}"
        link = f"{page}/artifacts/{_REPORT}/report.html"

        for job in jobs:
            parent = self.known[job.folder]
            text = notes.description(job, parent.metrics, parent.params, answer, link)
            if self._describe(parent, text):
                self.client.log_text(parent.run_id, text, "README.md")
        folders = {job.folder for job in jobs}
        for identity, known in self.known.items():
            if _PARENT not in known.tags and identity not in folders:
                self._describe(known, notes.SUPERSEDED)

    def _describe(self, parent: _Known, text: str) -> bool:
        """Set a description, unless it stands or the user wrote one. Returns whether it did."""
        present = parent.tags.get(_DESCRIPTION, "")
        is_ours = not present or digest(present.encode()) == parent.tags.get("plastica.note")
        if present == text or not is_ours:
            return False
        self._set_tags(parent, {_DESCRIPTION: text, "plastica.note": digest(text.encode())})
        return True

    def _add_report(self, holder: _Known) -> None:
        out = self.store.out
        pages = [out / name for name in _FILES_OF_A_REPORT if (out / name).exists()]
        fingerprint = digest(b"".join(path.read_bytes() for path in pages))
        if holder.tags.get("plastica.report") == fingerprint:
            return
        for path in pages:
            self.client.log_artifact(holder.run_id, str(path), _REPORT)
        for name in _FOLDERS_OF_A_REPORT:
            if (out / name).is_dir():
                self.client.log_artifacts(holder.run_id, str(out / name), f"{_REPORT}/{name}")
        self._set_tags(holder, {"plastica.report": fingerprint})

    def _set_tags(self, known: _Known, tags: Mapping[str, str]) -> None:
        self.client.log_batch(known.run_id, tags=[RunTag(*tag) for tag in tags.items()])
        known.tags.update(tags)

    def _has_candidates(self, job: JobRecord, search: int) -> bool:
        """Whether the store has all of a search in format 1, which numbered candidates through."""
        last = (search + 1) * job.config["tune"]["budget"] - 1
        return f"{job.folder}/candidate {last}" in self.known

    def _add_parent(self, entries: JobEntries) -> _Known:
        """Add or update the run that holds a job's config and its mean scores."""
        job = entries.job
        # MLflow shows a metric's highest step, so that must rise even when the trials get fewer.
        step = len(entries.good)
        if earlier := self.known.get(job.folder):
            last_step = int(earlier.tags.get("plastica.step", earlier.metrics.get("n", 0)))
            step = max(step, last_step + 1)
        started = self.began - self.run.jobs.index(job)
        if self._put(job.folder, entries.parent(step), started, {"plastica.step": str(step)}):
            config = yaml.safe_dump(dict(job.config), sort_keys=False)
            self.client.log_text(self.known[job.folder].run_id, config, "config.yaml")
        return self.known[job.folder]

    def _remove_surplus(self, job: JobRecord) -> None:
        """Move the trials and searches that the job no longer has to MLflow's deleted runs."""
        counts = {f"{job.folder}/": job.trials, f"{job.folder}/search ": job.searches}
        for prefix, count in counts.items():
            for identity in [name for name in self.known if name.startswith(prefix)]:
                number = identity.removeprefix(prefix)
                if number.isdecimal() and int(number) >= count:
                    self.client.delete_run(self.known.pop(identity).run_id)

    def _add_model(self, trial: _Known, model: Path) -> None:
        """Log a saved model, unless the run already has this very file."""
        if not model.exists():
            return
        fingerprint = digest(model.read_bytes())
        if trial.tags.get("plastica.model") != fingerprint:
            from plastica.tracking.pyfunc import log_model  # brings in the kernels

            log_model(self.client, trial.run_id, model)
            self._set_tags(trial, {"plastica.model": fingerprint})

    def _put(self, identity: str, wanted: NewRun, started: int, more: Mapping[str, str]) -> bool:
        """Create or complete a run, with ``more`` tags. Returns whether anything was written."""
        known = self.known.get(identity)
        if known and known.is_current(wanted):
            return False
        tags = {**self.tags, **wanted.tags, **more, "plastica.id": identity}
        if known is None:
            created = self.client.create_run(
                self.experiment.experiment_id, started, tags, wanted.name
            )
            known = _Known.of(created)

        params = {key: value for key, value in wanted.params.items() if key not in known.params}
        self.client.log_batch(
            known.run_id,
            metrics=[Metric(key, value, known.started, step) for key, value, step in wanted.points],
            params=[Param(key, value) for key, value in params.items()],
            tags=[RunTag(*tag) for tag in tags.items() if tag not in known.tags.items()],
        )
        ended = known.started + round(1000 * wanted.seconds)
        self.client.set_terminated(known.run_id, wanted.status, ended)
        self.known[identity] = known._replace(
            status=wanted.status,
            params={**known.params, **params},
            tags={**known.tags, **tags},
            metrics={point.key: point.value for point in wanted.points},
        )
        return True
