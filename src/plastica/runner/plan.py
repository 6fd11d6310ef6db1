"""Everything that is settled and checked before the first trial starts."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from omegaconf import DictConfig, OmegaConf

from plastica.config.build import build, resolve
from plastica.core import provenance
from plastica.core.settings import InputError, Settings, check
from plastica.runner import overrides as override_lists
from plastica.runner.expansion import (
    PLACE_KEYS,
    Sweep,
    compose_jobs,
    compose_master,
    out_of,
    root,
    sweeps,
)
from plastica.runner.limits import Trials, require_few_trials
from plastica.runner.sweep import Sweeper
from plastica.runner.text_values import quoted
from plastica.study.migrations import CONTROLS_BEFORE_FORMAT_3
from plastica.study.record import GROUPS, JobRecord, RunRecord
from plastica.study.references import main_comparisons, with_references

_JOBS_FOR_EACH_WORKER = 50  # then they balance out, and sharing one would only compose it again


@dataclass(frozen=True, kw_only=True)
class ReportSettings(Settings):
    """The keys under ``report``. ``published`` is checked further by the code for the papers."""

    enabled: bool
    title: str | float | None
    figures: list | None
    published: dict | None
    leaderboard: bool
    effects: bool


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
    workers: int
    searches: list[list[str]]
    launches: list[list[str]]
    notes: list[str]


def make_plan(sweeper: Sweeper, arguments: Sequence[str]) -> Plan:
    """Compose and check every job that ``arguments`` ask for. Only the data cache is written."""
    given = [override_lists.parse(argument) for argument in arguments]
    master, workers = compose_master(sweeper, given)
    out = out_of(master)
    _report_settings(master, [])  # refused now, if it is to be refused
    parts = sweeps(sweeper, master, given)
    require_few_trials(sum(_trials(part.master, job) for part in parts for job in part.jobs))
    jobs = [(n, *job) for n, part in enumerate(parts) for job in compose_jobs(sweeper, part)]

    from plastica.runner import tuning  # these take a second, so a misspelt key is refused first
    from plastica.runner.job import Job, forget_data

    records: list[JobRecord] = []
    figures: list[str] = []
    searches, launches, notes = [], [], []
    seen: set[str] = set()
    forget_data()
    is_local = master.hydra.runtime.choices["hydra/launcher"] == "joblib"
    folders: list[list[str]] = [[] for _ in parts]
    swept = override_lists.swept_values([job[1] for job in jobs], ignore=(*GROUPS, "experiment"))
    shared = [*master.common, *(line for own in master.by_task.values() for line in own.split())]
    keys = set(map(override_lists.key_of, shared))
    given_keys = {item.key_or_group for item in given if item.is_sweep_override()}
    alike = keys - given_keys
    swept = [{key: value for key, value in own.items() if key not in alike} for own in swept]
    for (part, overrides, config), values in zip(jobs, swept, strict=True):
        job = Job.from_config(config, config.hydra)
        folders[part].append(job.folder)
        if job.folder in seen:
            continue
        seen.add(job.folder)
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
                job.task.declared,
                job.task.ranked_by,
            )
        )
        if job.skipped:
            continue
        if master.save_model and not job.task.can_save(job.data, job.subject):
            raise InputError(
                "save_model=true needs the task forecast, classify, regress, eeg_eye, "
                "japanese_vowels, lorenz_free or a Mackey-Glass prediction"
            )
        notes += [*job.task.describe(job.data), *getattr(job.subject.model, "cost_notes", [])]
        figures += [*job.task.figures, *["diagnostics"] * job.subject.probe.diagnostics]
        shares = (
            1
            if is_local and len(jobs) >= _JOBS_FOR_EACH_WORKER * workers
            else min(workers, job.trials)
        )
        fixed = [*overrides, quoted("++out", str(out.resolve()))]
        planned = {
            "import_path": os.pathsep.join(sweeper.import_path),
            "cwd": str(Path.cwd()),
            "folder": job.folder,
            "dataset_hash": job.dataset_hash,
        }
        fixed += [quoted(f"+planned.{key}", value) for key, value in planned.items()]
        if job.config["tune"]:
            tuning.check(job)
            searches.append(fixed)
        launches += [[*fixed, f"+share=[{share},{shares}]"] for share in range(shares)]

    command = [str(item.input_line) for item in given if root(item) not in PLACE_KEYS]
    report = _report_settings(master, figures)
    if report["effects"]:
        report["config_dirs"] = sweeper.import_path[1:]
    if master.readings:
        report["readings"] = _readings_record(master, parts, folders)
    records = with_references(records, CONTROLS_BEFORE_FORMAT_3)
    record = RunRecord(command, records, report, provenance.versions(), main_comparisons(records))
    return Plan(out, record, master, workers, searches, launches, list(dict.fromkeys(notes)))


def _trials(master: DictConfig, job: Sequence[str]) -> int:
    """A job's number of trials, without composing it. One that is not valid is refused later."""
    given = [line.partition("=")[2] for line in job if override_lists.key_of(line) == "trials"]
    text = str([master.trials, *given][-1])
    if text.isdecimal():
        check("trials", int(text), Trials)
    return int(text) if text.isdecimal() else 0


def job_overrides(sweeper: Sweeper, arguments: Sequence[str]) -> list[list[str]]:
    """The overrides of each job that ``arguments`` ask for, unchecked."""
    return [job for part in _sweeps(sweeper, arguments) for job in part.jobs]


def _sweeps(sweeper: Sweeper, arguments: Sequence[str]) -> list[Sweep]:
    given = [override_lists.parse(argument) for argument in arguments]
    return sweeps(sweeper, compose_master(sweeper, given)[0], given)


def show_config(sweeper: Sweeper, arguments: Sequence[str], part: str) -> str:
    """Each job's config as YAML, with defaults filled in. ``part`` is job, hydra or all."""
    documents = []
    jobs = [job for own in _sweeps(sweeper, arguments) for job in compose_jobs(sweeper, own)]
    for _, config in jobs:
        keys = [*GROUPS, "probe", "tune", "trials", "seed", *PLACE_KEYS[:-1]]
        shown = {} if part == "hydra" else resolve(config, keys, allow_missing=True)
        documents.append(
            OmegaConf.to_yaml(shown | ({} if part == "job" else {"hydra": config.hydra}))
        )
    return "---\n".join(documents)


def _report_settings(master: DictConfig, task_figures: Sequence[str]) -> dict[str, Any]:
    given = resolve(master, ["report"])["report"]
    check("report", given, dict)
    settings = build({"_target_": f"{__name__}.ReportSettings", **given}, "report")
    usual = ["effects"] * settings.effects + [*task_figures] + ["budget"] * settings.effects
    figures = list(dict.fromkeys(usual)) if settings.figures is None else settings.figures
    if figures:
        check("report.figures", figures, Sequence[str])
    return {**given, "figures": figures, "quick": master.quick}


def _readings_record(
    master: DictConfig, parts: Sequence[Sweep], folders: Sequence[list[str]]
) -> dict[str, Any]:
    """The readings as configured, and for each variation its claims and the folders of its jobs."""
    variations = [
        {**part.variation._asdict(), "published": _published(part.master), "jobs": own}
        for part, own in zip(parts, folders, strict=True)
        if part.variation
    ]
    readings = resolve(master, ["readings"])["readings"]
    experiment = master.hydra.runtime.choices["experiment"]
    return {**readings, "experiment": experiment, "variations": variations}


def _published(master: DictConfig) -> dict[str, Any]:
    return resolve(master, ["report"])["report"]["published"] or {}
