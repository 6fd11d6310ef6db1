"""What an experiment leaves open about a comparison: its size and its searcher."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from omegaconf import DictConfig

from plastica.config.build import build_as
from plastica.config.resolving import resolve_one
from plastica.core.settings import InputError, check
from plastica.study.arm import Arm
from plastica.study.limits import Trials
from plastica.study.searchers import FEWEST_FOR_CMAES
from plastica.study.stopping import Stopping

# Where the user fixes only one of the two, the other has at least this size.
_FIXED_SEARCHES = 3
_FIXED_TRIALS = 9


def stopping_of(config: DictConfig) -> Stopping | None:
    """The stopping rule of a run or of a job, if its experiment has one."""
    fields = resolve_one(config, "stopping")
    if fields is None:
        return None
    check("stopping", fields, dict)
    return build_as(Stopping, fields, "stopping")


def settle_size(settings: dict[str, Any], stopping: Stopping | None) -> None:
    """Fill in ``trials`` and ``tune.searches`` of a job's ``settings``, where they are null.

    If both are null, the stopping rule decides, and the job gets the size of the first round.
    Either one fixes the design.
    """
    if stopping is None:
        return
    tune = settings["tune"]
    if not isinstance(tune, dict) or "method" not in tune:
        raise InputError(
            "tune: a comparison tunes each of its arms, so choose tune=cmaes or tune=optuna. To "
            "compare rules as they are, leave the experiment out, as in rule=none,ip"
        )
    searches = tune.get("searches")
    if searches is None and settings["trials"] is None:
        tune.pop("searches", None)  # the name of the job's folder must not depend on how many
        settings["trials_per_search"] = stopping.trials_per_search
        settings["trials"] = stopping.least * stopping.trials_per_search
    elif searches is None:
        tune["searches"] = _FIXED_SEARCHES
    elif settings["trials"] is None:
        check("tune.searches", searches, Trials)
        settings["trials"] = _FIXED_TRIALS
        if searches > _FIXED_SEARCHES:
            settings["trials"] = max(_FIXED_TRIALS, searches * stopping.trials_per_search)


def with_fit_searcher(arms: Sequence[Arm]) -> tuple[list[Arm], list[str]]:
    """``arms``, with Optuna where the budget is too small for CMA-ES, and the notes that say so."""
    fitted = []
    notes = []
    for arm in arms:
        tune = arm.config["tune"]
        if tune and tune["method"] == "cmaes" and tune["budget"] < FEWEST_FOR_CMAES:
            notes.append(
                f"Note: tune.budget={tune['budget']} is too small for CMA-ES, which needs "
                f"{FEWEST_FOR_CMAES} candidates, so the searches use Optuna."
            )
            fitted.append(replace(arm, config={**arm.config, "tune": {**tune, "method": "optuna"}}))
        else:
            fitted.append(arm)
    return fitted, list(dict.fromkeys(notes))
