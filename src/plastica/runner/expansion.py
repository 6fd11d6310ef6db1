"""From a command line to the config of the run as a whole, and to that of each job."""

import os
import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Literal, NamedTuple

from hydra.core.override_parser.types import Override
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf, read_write

from plastica.config.build import build, resolve
from plastica.config.loader import UnknownKeyError
from plastica.core.settings import InputError, Interval, check
from plastica.runner import overrides as override_lists
from plastica.runner.readings import Variation, variations
from plastica.runner.rivals import Rivals
from plastica.runner.sweep import Sweeper, sweep_axes
from plastica.runner.text_values import literal
from plastica.study.record import GROUPS

# Keys that change no result, and then all keys that hold for a whole run.
PLACE_KEYS = ("out", "cache", "reuse", "save_model", "tracking", "workers", "hydra")
_EXPERIMENT_KEYS = (
    "experiment",
    "protocol",
    "cases",
    "quick_overrides",
    "readings",
    "common",
    "by_task",
    "rivals",
)
_RUN_KEYS = (*PLACE_KEYS, *_EXPERIMENT_KEYS, "quick", "report")


class Sweep(NamedTuple):
    """The jobs of one experiment. A run has one sweep, or one for each of its readings.

    Attributes:
        master: The config of the experiment as a whole.
        given: What changes it.
        jobs: The overrides of each job.
    """

    master: DictConfig
    given: Sequence[Override]
    jobs: list[list[str]]
    variation: Variation | None = None


def root(override: Override) -> str:
    """The first part of an override's key."""
    return override.key_or_group.replace("/", ".").partition(".")[0]


def compose_master(sweeper: Sweeper, given: Sequence[Override]) -> tuple[DictConfig, int]:
    """The config of the run as a whole, and its number of workers."""
    shared = [item for item in given if root(item) in _RUN_KEYS]
    for item in shared:
        if item.is_sweep_override():
            raise InputError(f"{item.input_line}: {item.key_or_group} takes one value for a run")
    lines = [str(item.input_line) for item in shared]
    master = sweeper.compose(lines, RunMode.MULTIRUN)

    check("out", resolve(master, ["out"])["out"], str | int)
    check("workers", master.workers, Annotated[int, Interval(1, 4096)] | Literal["all"])
    check("tracking", master.tracking, DictConfig)
    for key in ("quick", "save_model", "tracking.enabled", "tracking.log_models"):
        check(key, OmegaConf.select(master, key), bool)
    if master.tracking.log_models and not master.save_model:
        raise InputError("tracking.log_models=true needs save_model=true as well")
    check("tracking.uri", master.tracking.uri, str | None)
    check("reuse", master.reuse, str | None)
    for key in ("cases", "quick_overrides", "common"):
        if (lines_given := resolve(master, [key])[key]) != []:
            check(key, lines_given, Sequence[str])
    check("readings", master.readings, DictConfig | None)

    if master.quick:
        quick = map(override_lists.parse, master.quick_overrides)
        lines = [str(item.input_line) for item in quick if root(item) in _RUN_KEYS] + lines
        master = sweeper.compose(lines, RunMode.MULTIRUN)
    workers = _cores() if master.workers == "all" else master.workers
    if workers > 1 and master.hydra.runtime.choices["hydra/launcher"] == "basic":
        lines += ["hydra/launcher=joblib", f"hydra.launcher.n_jobs={workers}"]
        master = sweeper.compose(lines, RunMode.MULTIRUN)
    with read_write(master.hydra):
        master.hydra.sweep.dir = literal(str(out_of(master).resolve()))
    return master, workers


def out_of(master: DictConfig) -> Path:
    """The folder that a run writes to."""
    return Path(str(resolve(master, ["out"])["out"])).expanduser()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def sweeps(sweeper: Sweeper, master: DictConfig, given: Sequence[Override]) -> list[Sweep]:
    """What ``given`` asks for. Under a reading, an experiment runs as if so changed by hand."""
    if not master.readings:
        return [Sweep(master, given, _job_overrides(sweeper, master, given))]
    shared = [f"seed={master.seed}", *([] if master.quick else [f"trials={master.trials}"])]
    passed_on = [item for item in given if root(item) not in ("experiment", "readings", "report")]
    found = []
    for variation in variations(resolve(master, ["readings"])["readings"], only_one=master.quick):
        lines = [f"experiment={variation.experiment}", *shared, *variation.overrides]
        changes = [*map(override_lists.parse, lines), *passed_on]
        own, _ = compose_master(sweeper, [item for item in changes if root(item) not in PLACE_KEYS])
        found.append(Sweep(own, changes, _job_overrides(sweeper, own, changes), variation))
    return found


def _job_overrides(
    sweeper: Sweeper, master: DictConfig, given: Sequence[Override]
) -> list[list[str]]:
    """The experiment's cases, each crossed with its sweep, and then changed by the command line."""
    quick = ["trials=2", *master.quick_overrides] if master.quick else []
    jobs = []
    for case in resolve(master, ["cases"])["cases"] or [""]:
        lines = [*_common(master), *sweep_axes(master), *shlex.split(case), *quick]
        jobs += override_lists.expand(list(map(override_lists.parse, lines)))
    jobs = override_lists.revise(jobs, [o for o in given if root(o) != "hydra"], (*GROUPS, "tune"))
    by_task = resolve(master, ["by_task"])["by_task"]
    check("by_task", by_task, dict)
    jobs = [sweeper.completed(_with_own_task(job, by_task)) for job in jobs]
    if (rivals := resolve(master, ["rivals"])["rivals"]) is None:
        return jobs
    check("rivals", rivals, dict)
    return build({"_target_": f"{Rivals.__module__}.Rivals", **rivals}, "rivals").beside(jobs)


def _with_own_task(job: list[str], by_task: dict[str, str]) -> list[str]:
    """With the experiment's overrides for its task, but for keys that it sets already."""
    keys = set(map(override_lists.key_of, job))
    more = (own for task, own in by_task.items() if f"task={task}" in job)
    return job + [
        line for own in more for line in shlex.split(own) if override_lists.key_of(line) not in keys
    ]


def _common(master: DictConfig) -> list[str]:
    """The overrides that an experiment gives to each of its jobs that has the key."""
    return resolve(master, ["common"])["common"]


def compose_jobs(sweeper: Sweeper, sweep: Sweep) -> list[tuple[list[str], DictConfig]]:
    """Each job's overrides and config. A given key applies to the jobs that have it, if any has."""
    given = {item.key_or_group for item in sweep.given}
    optional = given | set(map(override_lists.key_of, _common(sweep.master)))
    composed = []
    refused: dict[str, UnknownKeyError] = {}
    lacking: set[tuple[str, ...]] = set()  # so that each is found out only once
    for overrides in sweep.jobs:
        overrides = [
            own for own in overrides if _place(override_lists.key_of(own), overrides) not in lacking
        ]
        while True:
            try:
                composed.append((overrides, sweeper.compose(overrides)))
                break
            except UnknownKeyError as error:
                if error.key not in optional:
                    raise
                refused.setdefault(error.key, error)
                lacking.add(_place(error.key, overrides))
                overrides = [item for item in overrides if override_lists.key_of(item) != error.key]
    applied = {override_lists.key_of(item) for overrides, _ in composed for item in overrides}
    if unused := [error for key, error in refused.items() if key in given - applied]:
        raise unused[0]
    return composed


def _place(key: str, overrides: Sequence[str]) -> tuple[str, ...]:
    """``key``, and those of a job's ``overrides`` that decide whether it exists."""
    group = key.partition(".")[0]
    choices = (f"{group}=", f"{group}/", "+", "~")
    return key, *(line for line in overrides if line.startswith(choices))
