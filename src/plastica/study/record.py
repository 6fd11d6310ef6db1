"""The record of a run: ``run.json``, and one file for each trial under ``jobs/``.

Tables, figures and MLflow runs are all rebuilt from these files alone.
"""

import dataclasses
import json
import shutil
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

import numpy as np

from plastica.core import files
from plastica.core.settings import InputError
from plastica.measures.cautions import Caution
from plastica.measures.metrics import Metric
from plastica.study.migrations import from_format_1

FORMAT = 2
TRIAL_FORMAT = 2
SEARCH_FORMAT = 1
GROUPS = ("model", "rule", "task", "readout")
LABELS = ("experiment", *GROUPS, "overrides")

_TABLES = ("trials.csv", "summary.csv", "differences.csv", "headline.json", "tables")
_DERIVED = (*_TABLES, "summary.md", "report.html", "figures", "tuned")

Status = Literal["ok", "diverged", "failed", "skipped"]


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


@dataclasses.dataclass(frozen=True)
class Candidate:
    """Settings that tuning tried, and their loss on validation data. Lower is better."""

    settings: dict[str, Any]
    loss: float
    status: Status
    message: str = ""


def winner(candidates: Iterable[Candidate]) -> Candidate:
    """The candidate with the least loss. Of equals, the first."""
    return min(candidates, key=lambda candidate: candidate.loss)


def by_search(
    candidates: Sequence[Candidate], tune: Mapping[str, Any]
) -> list[Sequence[Candidate]]:
    """The candidates of each search. Trial n uses the winner of search n modulo their number."""
    return [
        candidates[first : first + tune["budget"]]
        for first in range(0, len(candidates), tune["budget"])
    ]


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

    @property
    def labels(self) -> dict[str, str]:
        """The columns that identify it in ``trials.csv``."""
        return {**self.groups, "overrides": " ".join(f"{k}={v}" for k, v in self.swept.items())}

    @property
    def name(self) -> str:
        """Its rule, task and swept keys."""
        return " ".join(filter(None, (self.labels[key] for key in ("rule", "task", "overrides"))))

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
    """

    command: list[str]
    jobs: list[JobRecord]
    report: Mapping[str, Any]
    provenance: Mapping[str, str]

    @property
    def experiment(self) -> str:
        """The name of its experiment, if any. A study of readings runs the jobs of others."""
        return self.report.get("readings", self.jobs[0].groups)["experiment"]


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
            record = json.loads(path.read_bytes())
            _require_known_format(path, record["format"], FORMAT)
            record = from_format_1(record) if record["format"] == 1 else record
            jobs = [
                JobRecord(**job | {"metrics": {k: Metric(**m) for k, m in job["metrics"].items()}})
                for job in record["jobs"]
            ]
            return RunRecord(record["command"], jobs, record["report"], record["provenance"])
        except (json.JSONDecodeError, UnicodeError, KeyError, TypeError) as error:
            raise InputError(f"{path} is not a plastica run record: {error!r}") from None

    def begin(self, run: RunRecord) -> Path | None:
        """Record ``run``. An earlier run that it does not extend is put aside first.

        Returns where that earlier run now is. Trials that both runs share stay in use.
        """
        aside = None
        if (self.out / "run.json").exists():
            wanted = {job.folder: job.trials for job in run.jobs}
            earlier = self.read_run().jobs
            if any(wanted.get(job.folder, 0) < job.trials and self.count(job) for job in earlier):
                aside = self._put_aside(keep=set(wanted))
        elif taken := [name for name in _DERIVED if (self.out / name).exists()]:
            problem = f"has {taken[0]} but no run.json, so it is not from a run. Choose another"
            raise InputError(f"out={self.out}: {problem}")
        record = {"format": FORMAT, **dataclasses.asdict(run)}
        files.write_text(self.out / "run.json", json.dumps(record, indent=1) + "\n")
        (self.out / "jobs").mkdir(exist_ok=True)
        return aside

    def _put_aside(self, keep: set[str]) -> Path:
        number = 1
        while (aside := self.out / "earlier" / str(number)).exists():
            number += 1
        by_job = [name for name in ("jobs", "models") if (self.out / name).is_dir()]
        aside.mkdir(parents=True)
        for name in by_job:
            shutil.copytree(self.out / name, aside / name)
        for name in _DERIVED:
            if (self.out / name).exists():
                (self.out / name).rename(aside / name)
        (self.out / "run.json").rename(aside / "run.json")
        for folder in [folder for name in by_job for folder in (self.out / name).iterdir()]:
            is_ours = folder.parent.name == "jobs" or (aside / "jobs" / folder.name).exists()
            if folder.is_dir() and is_ours and folder.name not in keep:
                shutil.rmtree(folder)
        return aside

    def trial_path(self, folder: str, number: int) -> Path:
        """Where a trial of the job ``folder`` is stored."""
        return self.out / "jobs" / folder / f"trial-{number:04d}.npz"

    def model_path(self, folder: str, number: int) -> Path:
        """Where a trial's model is saved."""
        return self.out / "models" / folder / f"trial-{number:04d}.npz"

    def count(self, job: JobRecord) -> int:
        """How many of the job's trials have a file."""
        stored = self.trial_path(job.folder, 0).parent.glob("trial-*.npz")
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
        _require_known_format(path, header.pop("format"), TRIAL_FORMAT)
        stored_cautions = header.pop("cautions", [])  # format 1 had none
        cautions = tuple(Caution(**fields) for fields in stored_cautions)
        return Trial(number, arrays=arrays, cautions=cautions, **header)

    def write_candidates(self, folder: str, candidates: list[Candidate]) -> None:
        """Store all that a job's search has tried so far."""
        record = {"format": SEARCH_FORMAT, "candidates": list(map(dataclasses.asdict, candidates))}
        files.write_text(self.out / "jobs" / folder / "tuning.json", json.dumps(record, indent=1))

    def read_candidates(self, folder: str) -> list[Candidate]:
        """All that a job's search has tried, in order. Empty if there is no readable record."""
        path = self.out / "jobs" / folder / "tuning.json"
        try:
            record = json.loads(path.read_bytes())
        except (FileNotFoundError, ValueError):
            return []
        _require_known_format(path, record["format"], SEARCH_FORMAT)
        return [Candidate(**candidate) for candidate in record["candidates"]]

    def read_trials(self, job: JobRecord) -> list[Trial]:
        """All of the job's trials, whatever their status."""
        if job.skipped:
            return [Trial(number, "skipped", message=job.skipped) for number in range(job.trials)]
        return [self.read_trial(job.folder, number) for number in range(job.trials)]


def flatten(config: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested settings under dotted keys.

    >>> flatten({"rule": {"window": 20}, "seed": 0})
    {'rule.window': 20, 'seed': 0}
    """
    flat: dict[str, Any] = {}
    for key, value in config.items():
        name = f"{prefix}{key}"
        flat |= flatten(value, f"{name}.") if isinstance(value, Mapping) else {name: value}
    return flat


def _require_known_format(path: Path, version: int, newest: int) -> None:
    if version > newest:
        raise InputError(f"{path} has format {version}, newer than {newest}: upgrade plastica")
