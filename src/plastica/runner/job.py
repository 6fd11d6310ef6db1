"""From a composed config to an arm of a study, or straight to a job that is ready to run."""

from typing import Any, Self

from omegaconf import DictConfig, OmegaConf

from plastica.config.build import without
from plastica.config.changes import Change
from plastica.config.resolving import resolve, resolve_one
from plastica.core.settings import SeedNumber, SettingError, check
from plastica.runner.design import settle_size, stopping_of
from plastica.study import job, search_space
from plastica.study.arm import Arm
from plastica.study.job import forget_data
from plastica.study.limits import Trials
from plastica.study.record import GROUPS
from plastica.study.references import Control

__all__ = ["Job", "arm_of", "forget_data"]


def arm_of(config: DictConfig, hydra: Any) -> Arm:
    """The arm that ``config`` describes. ``hydra`` is the node that says how that was composed."""
    settings = resolve(config, (*GROUPS, "probe", "tune", "seed", "trials", "cache"))
    stays_on = config.get("stays_on", False)
    check("stays_on", stays_on, bool)
    if stays_on:  # left out otherwise, so that the settings of other jobs are as they were stored
        settings["stays_on"] = True
    settle_size(settings, stopping_of(config))
    trials = settings.pop("trials")
    cache = settings.pop("cache")
    check("trials", trials, Trials)
    check("seed", settings["seed"], SeedNumber)
    check("cache", cache, str | None)
    if scenario := resolve_one(config, "scenario"):
        settings["scenario"] = scenario
    fixed_keys = {Change(line).key for line in hydra.overrides.task}
    settings |= _left_to_the_task(config, settings, fixed_keys)
    if source := resolve_one(config, "adapt_on"):
        settings["adapt_on"] = source
    if settings["tune"]:
        _take_ranges_of_the_task(config, settings["model"])
        search_space.gather(settings, fixed_keys)
    else:
        settings = without(settings, ["_search_"])

    groups = {group: hydra.runtime.choices.get(group) or "" for group in ("experiment", *GROUPS)}
    is_remedy = isinstance(config.rule, DictConfig) and config.rule.get("_remedy_", False)
    label = resolve_one(config, "name")
    check("name", label, str | None)
    control = _control(config.rule)
    return Arm(
        groups, settings, trials, cache, control=control, is_remedy=is_remedy, label=label or ""
    )


def _left_to_the_task(
    config: DictConfig, settings: dict[str, Any], fixed_keys: set[str]
) -> dict[str, list[str]]:
    """The setting ``choose``, for a task that chooses a model's settings. Others have none."""
    if not isinstance(config.task, DictConfig) or "_chooses_" not in config.task:
        return {}
    choosable = list(config.task["_chooses_"])
    wanted = resolve_one(config, "choose")
    if wanted is None:
        wanted = choosable
    if not isinstance(wanted, list) or any(key not in choosable for key in wanted):
        raise SettingError("choose", wanted, f"must be a list of some of {', '.join(choosable)}")
    if settings["tune"]:
        return {"choose": []}
    return {"choose": [key for key in wanted if f"model.{key}" not in fixed_keys]}


def _take_ranges_of_the_task(config: DictConfig, model: Any) -> None:
    """Where the task has a range for a key that the ``model`` searches, use that."""
    ranges: Any = OmegaConf.select(config, "task._ranges_", default={})
    for key in ranges:
        if key in model.get("_search_", {}):
            model["_search_"][key] = OmegaConf.to_container(ranges[key])


def _control(rule: object) -> Control | None:
    if not isinstance(rule, DictConfig) or "_control_of_" not in rule:
        return None
    return Control(rule["_control_of_"], rule.get("_matched_", True))


class Job(job.Job):
    """A job for a script that composes one config and runs its trials by hand."""

    @classmethod
    def from_config(cls, config: DictConfig, hydra: Any) -> Self:
        """Build everything and load the data. Raises an ``InputError`` if no trial could run."""
        return cls.of(arm_of(config, hydra))
