"""Everything that is settled and checked before the first trial starts."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from omegaconf import DictConfig, OmegaConf

from plastica.config.build import build_as
from plastica.config.changes import Change
from plastica.config.loader import Composed, Loader
from plastica.config.resolving import resolve, resolve_one
from plastica.core import provenance
from plastica.core.settings import Interval, Settings, check
from plastica.runner.expansion import (
    PLACE_KEYS,
    Sweep,
    blanket_changes,
    compose_jobs,
    compose_master,
    out_of,
    sweeps,
)
from plastica.runner.given_networks import has_given_network
from plastica.runner.overrides import Axis, parse_all
from plastica.runner.rivals import best_of
from plastica.study.limits import Trials, require_few_trials
from plastica.study.record import GROUPS, RunRecord, sweeps_a_key
from plastica.study.references import lacks_best_of
from plastica.study.user_code import reload_edited

if TYPE_CHECKING:
    from plastica.study.rule_object import RuleObject
    from plastica.study.study import Study

_NEVER_SWEPT = ("experiment", "name", *GROUPS)  # a job's record has a place for each of these


@dataclass(frozen=True, kw_only=True)
class ReportSettings(Settings):
    """The keys under ``report``. ``published`` is checked further by the code for the papers."""

    enabled: bool
    title: str | float | None
    figures: list | None
    published: dict | None
    leaderboard: bool
    effects: bool
    margin: Annotated[float, Interval(0, 1, open_low=True, open_high=True)]
    reference: str | None = None
    names: dict | None = None
    caption: str | None = None
    label: str | None = None


@dataclass(frozen=True, eq=False)
class Plan:
    """A run that is known to be valid.

    Attributes:
        out: Its folder, as the user named it.
        study: What it carries out.
        record: What it stores of that, and of its report.
        master: The config of the run as a whole, with Hydra's launcher in it.
        overrides: How the command line would spell each job, by its folder.
    """

    out: Path
    study: "Study"
    record: RunRecord
    master: DictConfig
    overrides: Mapping[str, list[str]]

    def with_study(self, study: "Study") -> "Plan":
        """The plan of the same run, once its study has grown into ``study``."""
        record = dataclasses.replace(self.record, jobs=study.jobs)
        return dataclasses.replace(self, study=study, record=record)


def make_plan(
    loader: Loader,
    arguments: Sequence[str | Axis],
    rule_objects: Mapping[str, "RuleObject"] | None = None,
) -> Plan:
    """Compose and check every job that ``arguments`` ask for. Only the data cache is written.

    Args:
        loader: What composes the configs.
        arguments: Words of the command line, or values from Python.
        rule_objects: The object behind each of the loader's rules that has no file, by name.
    """
    reload_edited()
    given = parse_all(arguments)
    master = compose_master(loader, given)
    report = _report_settings(master)
    parts = sweeps(loader, master, given)
    require_few_trials(sum(_trials(part.master, job) for part in parts for job in part.jobs))
    jobs = [job for part in parts for job in compose_jobs(loader, part)]

    study = _study(loader, master, given, jobs, rule_objects or {})
    if master.rivals is not None and (added := _best_of_rivals(loader, study, jobs)):
        jobs += added
        study = _study(loader, master, given, jobs, rule_objects or {})

    report["figures"] = _figures(report, study)
    if loader.config_dirs:
        report["config_dirs"] = loader.config_dirs
    if master.readings:
        report["readings"] = _readings_record(master, parts, study.folders)
    command = [axis.line for axis in given if axis.root not in PLACE_KEYS]
    versions = provenance.versions()
    record = RunRecord(command, study.jobs, report, versions, study.main, study.stopping)
    overrides = {
        folder: [change.line for change in job.changes]
        for folder, job in zip(study.folders, jobs, strict=True)
    }
    for folder, control in study.reserve.items():
        overrides[control.record.folder] = overrides[folder]
    return Plan(out_of(master), study, record, master, overrides)


def _study(
    loader: Loader,
    master: DictConfig,
    given: Sequence[Axis],
    jobs: Sequence[Composed],
    rule_objects: Mapping[str, "RuleObject"],
) -> "Study":
    # These imports take a second, so a misspelt key is refused before them.
    from plastica.runner.design import stopping_of, with_fit_searcher
    from plastica.runner.job import arm_of
    from plastica.study.study import Study
    from plastica.study.work import Place

    blanket = blanket_changes(master)
    given_keys = {axis.key for axis in given}
    arms = []
    for job, swept in zip(jobs, _swept_values(jobs, blanket), strict=True):
        arm = arm_of(job.config, job.config.hydra)
        keys = [c.key for c in job.changes if c.key in given_keys or c not in blanket]
        rule_object = rule_objects.get(arm.groups["rule"])
        arms.append(
            dataclasses.replace(
                arm, swept=swept, given_keys=frozenset(keys), rule_object=rule_object
            )
        )

    stopping = stopping_of(master)
    notes: list[str] = []
    if stopping:
        arms, notes = with_fit_searcher(arms)

    reuse = Path(master.reuse).expanduser().resolve() if master.reuse else None
    place = Place(
        out_of(master).resolve(),
        Path.cwd(),
        loader.import_path,
        reuse,
        master.save_model,
        master.save_network,
    )
    reference = resolve_one(master, "report").get("reference")
    study = Study.of(arms, place, stopping, master.tune_controls, reference)
    return dataclasses.replace(study, notes=[*notes, *study.notes])


def _best_of_rivals(loader: Loader, study: "Study", jobs: Sequence[Composed]) -> list[Composed]:
    """For each rule that fits readouts and has no such rival: the best of as many networks."""
    rivals = []
    for folder, job in zip(study.folders, jobs, strict=True):
        record = study.record_of(folder)
        if lacks_best_of(record):
            kept = [change for change in job.changes if change.root not in ("rule", "name")]
            changes = [*best_of(record.fits), *map(loader.implied.unadapted, kept)]
            rivals.append(loader.compose_changes(changes))
    return rivals


def _swept_values(jobs: Sequence[Composed], blanket: Sequence[Change]) -> list[dict[str, str]]:
    """For each job, its values for the keys that are not the same in all jobs.

    A key that the experiment sets by a ``blanket`` change is left out, unless jobs of one task that
    have the key differ in it.
    """
    values = [{change.key: change.text for change in job.changes} for job in jobs]
    blanket_keys = {change.key for change in blanket}
    of_given_networks = [
        texts for job, texts in zip(jobs, values, strict=True) if has_given_network(job.changes)
    ]

    def tells_jobs_apart(key: str) -> bool:
        holders = [job for job, texts in zip(jobs, values, strict=True) if key in texts]
        if key.startswith("model.") and all(has_given_network(job.changes) for job in holders):
            # Rivals that are drawn have no file, and are not named for that.
            return len({texts.get(key) for texts in of_given_networks}) > 1
        if key not in blanket_keys:
            return len({texts.get(key) for texts in values}) > 1
        by_task: dict[str | None, set[str | None]] = {}
        for job, texts in zip(jobs, values, strict=True):
            if _has_key(job.config, key):
                by_task.setdefault(texts.get("task"), set()).add(texts.get(key))
        return any(len(found) > 1 for found in by_task.values())

    keys = dict.fromkeys(key for texts in values for key in texts)
    swept = [key for key in keys if key not in _NEVER_SWEPT and tells_jobs_apart(key)]
    return [{key: texts[key] for key in swept if key in texts} for texts in values]


def _has_key(config: DictConfig, key: str) -> bool:
    parent_key, _, name = key.rpartition(".")
    parent = OmegaConf.select(config, parent_key, throw_on_resolution_failure=False)
    return isinstance(parent, DictConfig) and name in parent.keys()  # noqa: SIM118 (even if missing)


def _trials(master: DictConfig, job: Sequence[Change]) -> int:
    """A job's number of trials, without composing it. One that is not valid is refused later."""
    text = str(master.trials)
    for change in job:
        if change.key == "trials":
            text = change.text
    if not text.isdecimal():
        return 0
    check("trials", int(text), Trials)
    return int(text)


def _report_settings(master: DictConfig) -> dict[str, Any]:
    settings = resolve_one(master, "report")
    check("report", settings, dict)
    build_as(ReportSettings, settings, "report")
    if settings["figures"]:
        check("report.figures", settings["figures"], Sequence[str])
    return {**settings, "quick": master.quick}


def _figures(report: Mapping[str, Any], study: "Study") -> list[str]:
    if report["figures"] is not None:
        return report["figures"]
    figures = list(study.figures)
    if sweeps_a_key(study.jobs):
        figures.insert(0, "sweep")
    if report["effects"]:
        figures = ["effects", *figures, "budget"]
    return list(dict.fromkeys(figures))


def _readings_record(
    master: DictConfig, parts: Sequence[Sweep], folders: Sequence[str]
) -> dict[str, Any]:
    """The readings as configured, and for each variation its claims and the folders of its jobs."""
    remaining = iter(folders)
    variations = []
    for part in parts:
        assert part.variation
        published = resolve_one(part.master, "report")["published"] or {}
        jobs = [next(remaining) for _ in part.jobs]
        variations.append({**part.variation._asdict(), "published": published, "jobs": jobs})
    experiment = master.hydra.runtime.choices["experiment"]
    return {**resolve_one(master, "readings"), "experiment": experiment, "variations": variations}


def job_overrides(loader: Loader, arguments: Sequence[str]) -> list[list[str]]:
    """The overrides of each job that ``arguments`` ask for, unchecked."""
    jobs = [job for part in _sweeps(loader, arguments) for job in part.jobs]
    return [[change.line for change in job] for job in jobs]


def show_config(loader: Loader, arguments: Sequence[str], part: str) -> str:
    """Each job's config as YAML, with defaults filled in. ``part`` is job, hydra or all."""
    keys = [*GROUPS, "scenario", "probe", "tune", "trials", "seed"]
    keys += [key for key in PLACE_KEYS if key != "hydra"]
    documents = []
    for sweep in _sweeps(loader, arguments):
        for job in compose_jobs(loader, sweep):
            shown = {}
            if part != "hydra":
                shown = resolve(job.config, keys, allow_missing=True)
                in_use = [key for key in ("name", "adapt_on", "stopping") if job.config[key]]
                shown |= resolve(job.config, in_use, allow_missing=True)
            if part != "job":
                shown["hydra"] = job.config.hydra
            documents.append(OmegaConf.to_yaml(shown))
    return "---\n".join(documents)


def _sweeps(loader: Loader, arguments: Sequence[str]) -> list[Sweep]:
    given = parse_all(arguments)
    return sweeps(loader, compose_master(loader, given), given)
