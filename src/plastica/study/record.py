"""The record of a run: ``run.json``, and one file for each trial under ``jobs/``.

Tables, figures and MLflow runs are all rebuilt from these files alone.
"""

import dataclasses
import json
import os
import shlex
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal

import numpy as np

from plastica.core import files
from plastica.core.settings import InputError
from plastica.measures.cautions import Caution
from plastica.measures.metrics import Metric
from plastica.study import migrations, search_log
from plastica.study.references import Comparison, Reference, main_comparisons, with_references
from plastica.study.search_log import Candidate, SearchLog, Status, winner
from plastica.study.stopping import Reason, Stopping

__all__ = ["Candidate", "JobRecord", "RunRecord", "Store", "Trial", "flatten", "winner"]

FORMAT = 3
TRIAL_FORMAT = 2
GROUPS = ("model", "rule", "task", "readout")
LABELS = ("experiment", *GROUPS, "overrides")
SUPERVISED = "(supervised)"
"""Follows the name of a supervised rule, wherever a reader is shown it."""

_OF_EACH_JOB = ("jobs", "models", "networks")
Yardstick = Literal["", "best_of", "gradient"]

_TABLES = ("trials.csv", "summary.csv", "differences.csv", "headline.json", "answer.json", "tables")
_DERIVED = (*_TABLES, "summary.md", "report.html", "figures", "tuned", "methods")


@dataclasses.dataclass(frozen=True, eq=False)
class Trial:
    """One trial's result. ``message`` says why its status is not ``ok``."""

    number: int
    status: Status
    metrics: Mapping[str, float] = dataclasses.field(default_factory=dict)
    arrays: Mapping[str, np.ndarray] = dataclasses.field(default_factory=dict)
    message: str = ""
    cautions: tuple[Caution, ...] = ()

    @property
    def reason(self) -> str:
        """The first line of its message, without any traceback."""
        return self.message.partition("\n")[0]

    @property
    def needs_running(self) -> bool:
        """Whether it has no result yet. Divergence is a result, and would only repeat."""
        return self.status in ("skipped", "failed")


@dataclasses.dataclass(frozen=True, eq=False)
class JobRecord:
    """One configuration of a run.

    Attributes:
        folder: The name of its folder. It ends in a hash of all that decides a trial's result.
        groups: The chosen experiment, model, rule, task and readout.
        swept: The other keys whose values differ between the run's jobs.
        config: Its resolved settings.
        trials: How many trials it has.
        headline: The metrics on which it is compared.
        dataset_hash: A hash of the data that its trials share.
        skipped: Why it could not run here, if so.
        metrics: What its task says that its metrics mean, by name.
        ranked_by: The metric that a leaderboard uses.
        references: What it is held against, the closest first.
        is_control: Whether its rule exists to be the control of another.
        named_by: The groups that its name needs besides its rule and task, to be unique in the run.
        stopped: Why the stopping rule gave its main comparison no more searches, if it has.
        label: The name that the user gave it, which then stands for its rule.
        lacks_model: Whether it is tuned on a task that leaves no trained model to save.
        is_remedy: Whether what stands in its rule's place is no plasticity, but a rival to it.
        is_supervised: Whether its rule is given the training targets.
        fits: How many readouts its rule fits in a trial.
        yardstick: Its rule, if that is one of the two by which others are measured.
        has_plain_winners: Whether its searches are those of its network without a rule.
    """

    folder: str
    groups: Mapping[str, str]
    swept: Mapping[str, str]
    config: Mapping[str, Any]
    trials: int
    headline: list[str]
    dataset_hash: str
    skipped: str = ""
    metrics: Mapping[str, Metric] = dataclasses.field(default_factory=dict)
    ranked_by: str = ""
    references: tuple[Reference, ...] = ()
    is_control: bool = False
    named_by: tuple[str, ...] = ()
    stopped: Reason = ""
    label: str = ""
    lacks_model: bool = False
    is_remedy: bool = False
    is_supervised: bool = False
    fits: int = 0
    yardstick: Yardstick = ""
    has_plain_winners: bool = False

    @classmethod
    def from_json(cls, fields: Mapping[str, Any]) -> "JobRecord":
        """The job that was stored as ``fields``."""
        typed = {
            "metrics": {name: Metric(**metric) for name, metric in fields["metrics"].items()},
            "references": tuple(map(Reference.from_json, fields.get("references", ()))),
            "named_by": tuple(fields.get("named_by", ())),
        }
        return cls(**{**fields, **typed})

    @property
    def is_plain(self) -> bool:
        """Whether it has no rule."""
        return self.groups["rule"] == "none"

    @property
    def trials_per_search(self) -> int:
        """How many trials each search owns under a stopping rule. It is 0 in a fixed design."""
        return self.config.get("trials_per_search", 0)

    @property
    def searches(self) -> int:
        """How many searches it has. It is 0 if it is not tuned."""
        if not self.config.get("tune"):
            return 0
        if self.trials_per_search:
            return self.trials // self.trials_per_search
        return self.config["tune"].get("searches", 1)

    def search_of(self, trial: Any) -> Any:
        """The search whose winner runs a trial, or each of an array of trials.

        Under a stopping rule each search owns a block of trials, so that a further search changes
        none of them. In a fixed design the searches take turns. Without a search it is 0.
        """
        if self.trials_per_search:
            return trial // self.trials_per_search
        return trial % max(self.searches, 1)

    def trials_of(self, search: int) -> range:
        """The numbers of the trials that the winner of a search runs."""
        if self.trials_per_search:
            return range(search * self.trials_per_search, (search + 1) * self.trials_per_search)
        return range(search, self.trials, self.searches)

    @property
    def problem(self) -> str:
        """What jobs share if they were set the same problem: the task, the data and the seed.

        A scenario is part of the task.
        """
        task = [self.groups["task"], self.config.get("task"), self.config.get("scenario")]
        return json.dumps([task, self.dataset_hash, self.config["seed"]])

    @property
    def labels(self) -> dict[str, str]:
        """The columns that identify it in ``trials.csv``."""
        given = {"name": self.label, **self.swept} if self.label else self.swept
        overrides = " ".join(f"{key}={value}" for key, value in given.items())
        return {**self.groups, "overrides": overrides}

    @property
    def name(self) -> str:
        """Its rule, its task, and whatever else tells it from the run's other jobs."""
        words = [self.label or self.groups["rule"], self.groups["task"]]
        words += [f"{group}={self.groups[group]}" for group in self.named_by]
        words += [f"{key}={value}" for key, value in self.swept.items()]
        if self.is_supervised:
            words.append(SUPERVISED)
        return " ".join(words)

    @property
    def settings(self) -> dict[str, Any]:
        """Its groups and settings under the dotted keys of the command line."""
        return {**self.swept, **flatten(self.config), **self.groups}


@dataclasses.dataclass(frozen=True, eq=False)
class RunRecord:
    """What was run.

    Attributes:
        command: The overrides that repeat it.
        jobs: Its configurations.
        report: What its report holds: ``title``, ``figures``, the ``published`` values, and the
            ``readings`` if it varies any.
        provenance: Versions of the code and of the packages.
        main: The comparisons that the study is about.
        stopping: The rule that decides how many searches they get, unless the design is fixed.
    """

    command: list[str]
    jobs: list[JobRecord]
    report: Mapping[str, Any]
    provenance: Mapping[str, str]
    main: tuple[Comparison, ...] = ()
    stopping: Stopping | None = None

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> "RunRecord":
        """The run that was stored as ``fields``, in this format or an earlier one."""
        version = fields["format"]
        if version == 1:
            fields = migrations.from_format_1(fields)
        jobs = [JobRecord.from_json(job) for job in fields["jobs"]]
        if version < 3:
            jobs = with_references(jobs, migrations.CONTROLS_BEFORE_FORMAT_3)
            main = main_comparisons(jobs)
        else:
            main = tuple(map(Comparison.from_json, fields["main"]))
        stopping = Stopping(**fields["stopping"]) if fields.get("stopping") else None
        return cls(fields["command"], jobs, fields["report"], fields["provenance"], main, stopping)

    @property
    def experiment(self) -> str:
        """The name of its experiment, if any. A study of readings runs the jobs of others."""
        return self.report.get("readings", self.jobs[0].groups)["experiment"]

    @property
    def command_line(self) -> str:
        """The command that repeats it and its report, from the folder in which it was run."""
        overrides = [word for word in self.command if not word.startswith("report.enabled=")]
        return shlex.join(["plastica", *self._config_dir(), "-m", *overrides])

    def tuned_command(self, out: Path, job: JobRecord, *more: str) -> str:
        """The command that runs a job's winning settings, which are stored in ``out``."""
        config_dir = self._config_dir(str(out / "tuned"))
        return shlex.join(["plastica", *config_dir, f"experiment={job.folder}", *more])

    def _config_dir(self, *first: str) -> list[str]:
        """The option that finds the user's configs and code, after the folders ``first``."""
        folders = [*first, *self.report.get("config_dirs", [])]
        if not folders:
            return []
        return ["--config-dir", os.pathsep.join(folders)]


@dataclasses.dataclass(frozen=True)
class Store:
    """Reads and writes the record in the folder ``out``."""

    out: Path

    def read_run(self) -> RunRecord:
        """The stored run."""
        path = self.out / "run.json"
        if not path.is_file():
            raise InputError(f"{self.out} has no run.json: give the folder that a run wrote to")
        try:
            fields = json.loads(path.read_bytes())
            migrations.require_known_format(path, fields["format"], FORMAT)
            return RunRecord.from_json(fields)
        except (json.JSONDecodeError, UnicodeError, KeyError, TypeError) as error:
            raise InputError(f"{path} is not a plastica run record: {error!r}") from None

    def begin(self, run: RunRecord) -> Path | None:
        """Record ``run``. An earlier run that it does not extend is put aside first.

        Returns where that earlier run now is. Trials that both runs share stay in use.
        """
        aside = None
        if (self.out / "run.json").exists():
            if not self._is_extended_by(run):
                aside = self._put_aside(keep={job.folder for job in run.jobs})
        elif taken := [name for name in _DERIVED if (self.out / name).exists()]:
            problem = f"has {taken[0]} but no run.json, so it is not from a run. Choose another"
            raise InputError(f"out={self.out}: {problem}")
        self.write_run(run)
        (self.out / "jobs").mkdir(exist_ok=True)
        return aside

    def write_run(self, run: RunRecord) -> None:
        """Store ``run`` in place of the record that it has grown from, atomically."""
        record = {"format": FORMAT, **dataclasses.asdict(run)}
        files.write_text(self.out / "run.json", json.dumps(record, indent=1) + "\n")

    def _is_extended_by(self, run: RunRecord) -> bool:
        """Whether ``run`` has all trials of each stored job that has any results."""
        stored = self.read_run()
        wanted = {job.folder: job.trials for job in run.jobs}
        declared = {job.folder for job in stored.jobs if not job.config.get("matched_control")}
        is_same_study = (stored.command, stored.stopping) == (run.command, run.stopping)
        if run.stopping and is_same_study and declared <= wanted.keys():
            return True  # it may have to mend a trial of an early round, and then grows as before
        cut_short = [job for job in stored.jobs if wanted.get(job.folder, 0) < job.trials]
        return not any(map(self.count, cut_short))

    def _put_aside(self, keep: set[str]) -> Path:
        """Move the stored run to a new folder, leaving a copy of the jobs named in ``keep``."""
        number = 1
        while (self.out / "earlier" / str(number)).exists():
            number += 1
        aside = self.out / "earlier" / str(number)
        aside.mkdir(parents=True)

        # Copy first and delete last, so that a kill at any moment loses nothing.
        for name in _OF_EACH_JOB:
            if (self.out / name).is_dir():
                shutil.copytree(self.out / name, aside / name)
        for name in (*_DERIVED, "run.json"):
            if (self.out / name).exists():
                (self.out / name).rename(aside / name)
        for job_folder in aside.glob("jobs/*/"):
            if job_folder.name in keep:
                continue
            for name in _OF_EACH_JOB:
                if (self.out / name / job_folder.name).is_dir():
                    shutil.rmtree(self.out / name / job_folder.name)
        return aside

    def job_path(self, folder: str) -> Path:
        """Where the trials and searches of the job ``folder`` are stored."""
        return self.out / "jobs" / folder

    def trial_path(self, folder: str, number: int) -> Path:
        """Where a trial of the job ``folder`` is stored."""
        return self.job_path(folder) / f"trial-{number:04d}.npz"

    def model_path(self, folder: str, number: int) -> Path:
        """Where a trial's model is saved."""
        return self.out / "models" / folder / f"trial-{number:04d}.npz"

    def network_path(self, folder: str, number: int) -> Path:
        """Where a trial's adapted network is saved."""
        return self.out / "networks" / folder / f"trial-{number:04d}.npz"

    def count(self, job: JobRecord) -> int:
        """How many of the job's trials have a file."""
        stored = self.job_path(job.folder).glob("trial-*.npz")
        numbers = (path.stem.removeprefix("trial-") for path in stored)
        return sum(number.isdecimal() and int(number) < job.trials for number in numbers)

    def write_trial(self, folder: str, trial: Trial) -> None:
        """Store a trial, atomically."""
        header = {
            "format": TRIAL_FORMAT,
            "status": trial.status,
            "metrics": dict(trial.metrics),
            "message": trial.message,
            "cautions": list(map(dataclasses.asdict, trial.cautions)),
        }
        files.write_arrays(self.trial_path(folder, trial.number), header, trial.arrays)

    def read_trial(self, folder: str, number: int) -> Trial:
        """A stored trial. One that never ran is ``skipped``, and a damaged one ``failed``."""
        path = self.trial_path(folder, number)
        try:
            header, arrays = files.read_arrays(path)
        except FileNotFoundError:
            return Trial(number, "skipped", message="not run yet: repeat the command to finish it")
        except OSError as error:
            return Trial(number, "failed", message=str(error))
        migrations.require_known_format(path, header.pop("format"), TRIAL_FORMAT)
        stored_cautions = header.pop("cautions", [])  # format 1 had none
        cautions = tuple(Caution(**fields) for fields in stored_cautions)
        return Trial(number, arrays=arrays, cautions=cautions, **header)

    def search_logs(self, job: JobRecord) -> list[SearchLog]:
        """The log of each of the job's searches. A job that is not tuned has none."""
        path = self.job_path(job.folder)
        return [SearchLog(path, n, job.config["tune"]["budget"]) for n in range(job.searches)]

    def read_searches(self, job: JobRecord) -> list[list[Candidate]]:
        """The candidates of each of the job's searches that has begun."""
        searches = [log.read() for log in self.search_logs(job)]
        return [candidates for candidates in searches if candidates]

    def read_candidates(self, folder: str) -> list[Candidate]:
        """All that a job's searches have tried, one search after another."""
        return search_log.read_all(self.job_path(folder))

    def read_trials(self, job: JobRecord) -> list[Trial]:
        """All of the job's trials, whatever their status."""
        if job.skipped:
            return [Trial(number, "skipped", message=job.skipped) for number in range(job.trials)]
        return [self.read_trial(job.folder, number) for number in range(job.trials)]


def sweeps_a_key(jobs: Iterable[JobRecord]) -> bool:
    """Whether two jobs of one task and label differ in their value of a key that is no group."""
    values: dict[tuple[str, str, str], set[str]] = {}
    for job in jobs:
        if job.has_plain_winners:  # rivals such as best_of, which the run itself adds in sizes
            continue
        for key, value in job.swept.items():
            values.setdefault((job.groups["task"], job.label, key), set()).add(value)
    return any(len(given) > 1 for given in values.values())


def as_typed(value: object) -> str:
    """A setting as the command line takes it.

    >>> as_typed([None, True, 0.5])
    '[null,true,0.5]'
    """
    if value is None:
        return "null"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list):
        return f"[{','.join(map(as_typed, value))}]"
    return str(value)


def flatten(config: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested settings under dotted keys.

    >>> flatten({"rule": {"window": 20}, "seed": 0})
    {'rule.window': 20, 'seed': 0}
    """
    flat: dict[str, Any] = {}
    for key, value in config.items():
        if isinstance(value, Mapping):
            flat |= flatten(value, f"{prefix}{key}.")
        else:
            flat[f"{prefix}{key}"] = value
    return flat
