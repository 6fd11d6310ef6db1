"""Everything that is settled and checked before the first trial starts."""

import os
import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from hydra.core.override_parser.types import Override
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf

from plastica.results import GROUPS, JobRecord, RunRecord
from plastica.runner import overrides as override_lists
from plastica.runner import provenance
from plastica.runner.build import resolve
from plastica.runner.sweep import Sweeper, sweep_axes
from plastica.settings import InputError, Interval, check

# Keys that change no result, and then all keys that hold for a whole run.
_PLACE_KEYS = ("out", "cache", "reuse", "save_model", "tracking", "workers", "hydra")
_RUN_KEYS = (*_PLACE_KEYS, "experiment", "protocol", "quick", "report")


@dataclass(frozen=True, eq=False)
class Plan:
    """A run that is known to be valid.

    Attributes:
        master: The config of the run as a whole, with Hydra's launcher in it.
        searches: The overrides of each job that is tuned.
        launches: The overrides of each share of a job's trials.
        notes: What the tasks say about their data.
    """

    out: Path
    record: RunRecord
    master: DictConfig
    searches: list[list[str]]
    launches: list[list[str]]
    notes: list[str]


def make_plan(sweeper: Sweeper, arguments: Sequence[str]) -> Plan:
    """Compose and check every job that ``arguments`` ask for. Only the data cache is written."""
    given = [override_lists.parse(argument) for argument in arguments]
    master, workers = _compose_master(sweeper, given)
    out = Path(str(master.out))
    jobs = _job_overrides(master, given)

    configs = [sweeper.compose(overrides) for overrides in jobs]

    from plastica.runner import tuning  # these take a second, so a misspelt key is refused first
    from plastica.runner.job import Job, forget_data

    records: list[JobRecord] = []
    figures: list[str] = []
    searches, launches, notes = [], [], []
    forget_data()
    swept = override_lists.swept_values(jobs, ignore=GROUPS)
    for overrides, config, values in zip(jobs, configs, swept, strict=True):
        job = Job.from_config(config, config.hydra)
        if any(job.folder == record.folder for record in records):
            continue
        records.append(
            JobRecord(
                job.folder,
                job.groups,
                values,
                job.config,
                job.trials,
                job.task.headline,
                job.dataset_hash,
                job.skipped,
            )
        )
        if job.skipped:
            continue
        if master.save_model and not job.task.can_save(job.data, job.subject):
            raise InputError(
                "save_model=true needs a reservoir, and the task forecast, classify, eeg_eye, "
                "japanese_vowels or a Mackey-Glass prediction"
            )
        notes += job.task.describe(job.data)
        figures += job.task.figures
        shares = min(workers, job.trials)
        fixed = [*overrides, override_lists.quoted("++out", str(out.resolve()))]
        fixed.append(override_lists.quoted("+import_path", os.pathsep.join(sweeper.import_path)))
        if job.config["tune"]:
            tuning.check(job)
            searches.append(fixed)
        launches += [[*fixed, f"+share=[{share},{shares}]"] for share in range(shares)]

    command = [str(item.input_line) for item in given if _root(item) not in _PLACE_KEYS]
    record = RunRecord(command, records, _report_settings(master, figures), provenance.versions())
    return Plan(out, record, master, searches, launches, list(dict.fromkeys(notes)))


def job_overrides(sweeper: Sweeper, arguments: Sequence[str]) -> list[list[str]]:
    """The overrides of each job that ``arguments`` ask for, unchecked."""
    given = [override_lists.parse(argument) for argument in arguments]
    return _job_overrides(_compose_master(sweeper, given)[0], given)


def show_config(sweeper: Sweeper, arguments: Sequence[str], part: str) -> str:
    """Each job's config as YAML, with defaults filled in. ``part`` is job, hydra or all."""
    documents = []
    for overrides in job_overrides(sweeper, arguments):
        config = sweeper.compose(overrides)
        keys = [*GROUPS, "probe", "tune", "trials", "seed", *_PLACE_KEYS[:-1]]
        shown = {} if part == "hydra" else resolve(config, keys, allow_missing=True)
        documents.append(
            OmegaConf.to_yaml(shown | ({} if part == "job" else {"hydra": config.hydra}))
        )
    return "---\n".join(documents)


def _root(override: Override) -> str:
    return override.key_or_group.replace("/", ".").partition(".")[0]


def _compose_master(sweeper: Sweeper, given: Sequence[Override]) -> tuple[DictConfig, int]:
    shared = [item for item in given if _root(item) in _RUN_KEYS]
    for item in shared:
        if item.is_sweep_override():
            raise InputError(f"{item.input_line}: {item.key_or_group} takes one value for a run")
    lines = [str(item.input_line) for item in shared]
    master = sweeper.compose(lines, RunMode.MULTIRUN)

    check("out", master.out, str | int)
    check("workers", master.workers, Annotated[int, Interval(1, 4096)] | Literal["all"])
    check("tracking", master.tracking, DictConfig)
    for key in ("quick", "save_model", "tracking.enabled", "tracking.log_models"):
        check(key, OmegaConf.select(master, key), bool)
    if master.tracking.log_models and not master.save_model:
        raise InputError("tracking.log_models=true needs save_model=true as well")
    check("tracking.uri", master.tracking.uri, str | None)

    check("reuse", master.reuse, str | None)

    if master.quick:
        quick = map(override_lists.parse, master.quick_overrides)
        lines = [str(item.input_line) for item in quick if _root(item) in _RUN_KEYS] + lines
        master = sweeper.compose(lines, RunMode.MULTIRUN)
    workers = _cores() if master.workers == "all" else master.workers
    if workers > 1 and master.hydra.runtime.choices["hydra/launcher"] == "basic":
        lines += ["hydra/launcher=joblib", f"hydra.launcher.n_jobs={workers}"]
        master = sweeper.compose(lines, RunMode.MULTIRUN)
    return master, workers


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _job_overrides(master: DictConfig, given: Sequence[Override]) -> list[list[str]]:
    """The experiment's cases, each crossed with its sweep, and then changed by the command line."""
    quick = ["trials=2", *master.quick_overrides] if master.quick else []
    jobs = []
    for case in resolve(master, ["cases"])["cases"] or [""]:
        lines = [*sweep_axes(master), *shlex.split(case), *quick]
        jobs += override_lists.expand(list(map(override_lists.parse, lines)))
    return override_lists.revise(jobs, [o for o in given if _root(o) != "hydra"], (*GROUPS, "tune"))


def _report_settings(master: DictConfig, task_figures: Sequence[str]) -> dict[str, Any]:
    settings = resolve(master, ("report", "quick"))
    report = {**settings["report"], "quick": settings["quick"]}
    check("report.enabled", report["enabled"], bool)
    check("report.figures", report["figures"], list | None)
    if report["figures"] is None:
        report["figures"] = list(dict.fromkeys(task_figures))
    return report
