"""From what the user gave to the config of the run as a whole, and to that of each job."""

import dataclasses
import os
import shlex
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Literal, NamedTuple

from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf, read_write

from plastica.config.build import build_as
from plastica.config.changes import Change
from plastica.config.loader import Composed, Loader
from plastica.config.resolving import literal, resolve_one
from plastica.core.settings import InputError, Interval, check
from plastica.runner.given_networks import SIZE_KEY, keys_for_rivals, with_controls, with_its_size
from plastica.runner.overrides import Axis, distinct, expand, parse_all, revise
from plastica.runner.readings import Variation, variations
from plastica.runner.rivals import Rivals
from plastica.study.record import GROUPS

PLACE_KEYS = ("out", "cache", "reuse", "save_model", "save_network", "tracking", "workers", "hydra")
"""The keys that change no result."""

_EXPERIMENT_KEYS = (
    "experiment",
    "protocol",
    "cases",
    "quick_overrides",
    "readings",
    "common",
    "by_task",
    "rivals",
    "sham",
    "stopping",
    "tune_controls",
)
RUN_KEYS = (*PLACE_KEYS, *_EXPERIMENT_KEYS, "quick", "report")  # those that all jobs share
_SWITCHES = (
    "quick",
    "save_model",
    "save_network",
    "sham",
    "tune_controls",
    "tracking.enabled",
    "tracking.log_models",
)
_Workers = Annotated[int, Interval(1, 4096)] | Literal["all"]
_TRIALS_WHEN_QUICK = "trials=2"
_SHAM = Change("rule=sham")


class Sweep(NamedTuple):
    """The jobs of one experiment. A run has one sweep, or one for each of its readings.

    Attributes:
        master: The config of the experiment as a whole.
        given: What changes it.
        jobs: The changes that make each job.
        variation: The reading that it stands for, if any.
    """

    master: DictConfig
    given: Sequence[Axis]
    jobs: list[list[Change]]
    variation: Variation | None = None


def compose_master(loader: Loader, given: Sequence[Axis]) -> DictConfig:
    """The checked config of the run as a whole, with the launcher that its workers need."""
    changes: list[Change] = []
    for axis in given:
        if axis.root in RUN_KEYS:
            if axis.is_sweep:
                raise InputError(f"{axis.line}: {axis.key} takes one value for a run")
            changes += axis.changes
    master = loader.compose_changes(changes, RunMode.MULTIRUN).config
    _check_master(master)

    if master.quick:
        quick = [axis for axis in parse_all(master.quick_overrides) if axis.root in RUN_KEYS]
        changes = [*(Change(axis.line) for axis in quick), *changes]
        master = loader.compose_changes(changes, RunMode.MULTIRUN).config
    workers = workers_of(master)
    if workers > 1 and launcher_of(master) == "basic":
        changes += [Change("hydra/launcher=joblib"), Change(f"hydra.launcher.n_jobs={workers}")]
        master = loader.compose_changes(changes, RunMode.MULTIRUN).config
    with read_write(master.hydra):
        master.hydra.sweep.dir = literal(str(out_of(master).resolve()))
    return master


def _check_master(master: DictConfig) -> None:
    check("out", resolve_one(master, "out"), str | int)
    check("workers", master.workers, _Workers)
    check("tracking", master.tracking, DictConfig)
    for key in _SWITCHES:
        check(key, OmegaConf.select(master, key), bool)
    if master.tracking.log_models and not master.save_model:
        raise InputError("tracking.log_models=true needs save_model=true as well")
    check("tracking.uri", master.tracking.uri, str | None)
    check("reuse", master.reuse, str | None)
    for key in ("cases", "quick_overrides", "common"):
        lines = resolve_one(master, key)
        if lines != []:
            check(key, lines, Sequence[str])
    check("by_task", resolve_one(master, "by_task"), dict)
    check("readings", master.readings, DictConfig | None)


def out_of(master: DictConfig) -> Path:
    """The folder that a run writes to."""
    return Path(str(resolve_one(master, "out"))).expanduser()


def launcher_of(master: DictConfig) -> str:
    """The name of a run's launcher."""
    return master.hydra.runtime.choices["hydra/launcher"]


def workers_of(master: DictConfig) -> int:
    """The number of a run's workers."""
    if master.workers != "all":
        return master.workers
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def sweeps(loader: Loader, master: DictConfig, given: Sequence[Axis]) -> list[Sweep]:
    """What ``given`` asks for. Under a reading, an experiment runs as if so changed by hand."""
    if not master.readings:
        return [Sweep(master, given, _jobs(loader, master, given))]

    inherited = [f"seed={master.seed}"]
    if not master.quick:
        inherited.append(f"trials={master.trials}")
    passed_on = [axis for axis in given if axis.root not in ("experiment", "readings", "report")]
    found = []
    for variation in variations(resolve_one(master, "readings"), only_one=master.quick):
        lines = [f"experiment={variation.experiment}", *inherited, *variation.overrides]
        axes = [*parse_all(lines), *passed_on]
        varied = compose_master(loader, [axis for axis in axes if axis.root not in PLACE_KEYS])
        found.append(Sweep(varied, axes, _jobs(loader, varied, axes), variation))
    return found


def _jobs(loader: Loader, master: DictConfig, given: Sequence[Axis]) -> list[list[Change]]:
    """The experiment's cases, each crossed with its sweep, and then changed by what was given."""
    swept = OmegaConf.select(master, "hydra.sweeper.params") or {}
    common = [Change(line) for line in resolve_one(master, "common")]
    first = [change.line for change in common]
    if any(axis.key == "cases" for axis in given):  # their rules replace the experiment's own
        first = [change.line for change in common if change.root != "rule"]
    first += [f"{key}={text}" for key, text in swept.items()]
    last = [_TRIALS_WHEN_QUICK, *master.quick_overrides] if master.quick else []
    jobs = []
    for case in resolve_one(master, "cases") or [""]:
        jobs += expand(parse_all([*first, *shlex.split(case), *last]))

    groups = (*GROUPS, "tune", "scenario")
    jobs = revise(jobs, [axis for axis in given if axis.root != "hydra"], groups)
    jobs = [_with_common_settings_of_rules(loader, job, common) for job in jobs]
    if master.sham:
        jobs += [_as_sham(loader, job) for job in jobs]
    by_task = _by_task(master)
    jobs = [_with_changes_for_its_task(job, by_task) for job in jobs]
    jobs = distinct(loader.implied.complete_all(jobs))

    return _with_rivals(loader, master, given, jobs)


def _with_rivals(
    loader: Loader, master: DictConfig, given: Sequence[Axis], jobs: list[list[Change]]
) -> list[list[Change]]:
    """``jobs``, and all that are run to be held against them. None of those takes a job's name."""
    rivals = _rivals(loader, master, jobs)
    if rivals and all(axis.key != SIZE_KEY for axis in given):
        jobs = [with_its_size(loader, job) for job in jobs]

    originals: dict[frozenset[Change], list[list[Change]]] = {}
    for job in jobs:
        originals.setdefault(frozenset(_without_name(job)), []).append(job)
    every = [_without_name(job) for job in jobs]
    if rivals:
        every = rivals.beside(every, master.hydra.runtime.choices["scenario"])
    every = with_controls(every, for_all=OmegaConf.select(master, "probe.control"))
    return distinct(named for job in every for named in originals.get(frozenset(job), [job]))


def _rivals(loader: Loader, master: DictConfig, jobs: Sequence[Sequence[Change]]) -> Rivals | None:
    fields = resolve_one(master, "rivals")
    if fields is None:
        return None
    check("rivals", fields, dict)
    rivals = build_as(Rivals, fields, "rivals")
    models = {change for job in jobs for change in job if change.key == "model"}
    stand_ins = {model.text: loader.implied.unadapted(model).text for model in models}
    return dataclasses.replace(rivals, unadapted=stand_ins | rivals.unadapted)


def _without_name(job: Sequence[Change]) -> list[Change]:
    return [change for change in job if change.key != "name"]


def _with_common_settings_of_rules(
    loader: Loader, job: list[Change], common: Sequence[Change]
) -> list[Change]:
    """A built-in rule that replaces an experiment's own still gets what is common to all its rules.

    A user's rule keeps the settings that its file or its object has.
    """
    if not any(change.key == "rule" and loader.is_built_in(change) for change in job):
        return job
    keys = {change.key for change in job}
    return [
        *job,
        *(change for change in common if change.root == "rule" and change.key not in keys),
    ]


def _as_sham(loader: Loader, job: Sequence[Change]) -> list[Change]:
    """``job`` with the sham for its rule. The sham grows nothing, so it needs a whole network."""
    others = [change for change in _without_name(job) if change.root != "rule"]
    kept = [loader.implied.unadapted(change) for change in others]
    return [_SHAM, *kept]


def _by_task(master: DictConfig) -> dict[Change, list[Change]]:
    """What an experiment adds to the jobs of some tasks, by the choice of that task."""
    return {
        Change(f"task={task}"): [Change(line) for line in shlex.split(lines)]
        for task, lines in resolve_one(master, "by_task").items()
    }


def _with_changes_for_its_task(
    job: list[Change], by_task: Mapping[Change, list[Change]]
) -> list[Change]:
    """``job`` with what its experiment adds for its task, but for keys that it sets already."""
    keys = {change.key for change in job}
    added = [change for choice in job for change in by_task.get(choice, [])]
    return [*job, *(change for change in added if change.key not in keys)]


def blanket_changes(master: DictConfig) -> list[Change]:
    """What an experiment sets in all its jobs, or in all those of one task."""
    changes = [Change(line) for line in resolve_one(master, "common")]
    for for_one_task in _by_task(master).values():
        changes += for_one_task
    return changes


def compose_jobs(loader: Loader, sweep: Sweep) -> list[Composed]:
    """Each job's config. A given key applies to the jobs that have it, and some job must."""
    given = {axis.key for axis in sweep.given}
    common = {Change(line).key for line in resolve_one(sweep.master, "common")}
    quick = {Change(line).key for line in resolve_one(sweep.master, "quick_overrides")}
    of_some_tasks = {key for key in quick if key.startswith("task.")}
    jobs = []
    for job in sweep.jobs:
        optional = given | common | of_some_tasks | keys_for_rivals(job)
        jobs.append(loader.compose_changes(job, optional=optional))

    applied = {change.key for job in jobs for change in job.changes}
    for composed in jobs:
        for key, error in composed.refused.items():
            if key in given and key not in applied:
                raise error
    return jobs
