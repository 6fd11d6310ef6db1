"""A run's tasks, networks, rules and readouts in words, each with the settings that it ran with."""

from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import Any

from plastica.report.methods.sources import cite, table
from plastica.report.naming import shown
from plastica.report.values import Phrase
from plastica.report.words import listed
from plastica.study.record import as_typed
from plastica.study.results import JobResult, group_by

_MOST_WITH_SETTINGS = 6
_MOST_VALUES = 6
# A task's other keys say how to read its file, or what else to record.
_OF_THE_PROTOCOL = (
    *("dataset", "path", "test_path", "inputs", "target", "known", "horizon", "horizons"),
    *("holdout", "closed_loop", "feedback", "blend", "split", "class_weight", "pooling"),
    *("adapt_steps", "washout", "train_steps", "test_steps", "test_fraction", "origins"),
    *("rows", "test_rows", "random_start", "input_noise", "max_delay", "steps", "tolerance"),
)
_GIVING_THE_TEST_DATA = ("task.dataset", "task.test_path", "task.holdout")
_UNSET = {"null", "false", "[]"}
_UNSET_AT_ZERO = ("noise", "input_degree")  # the ends of keys


def described(jobs: Sequence[JobResult], group: str) -> list[Phrase]:
    """Each option of a config group that ``jobs`` use, as in "ip (epochs = 5), intrinsic ...".

    Where there are many, their settings are left to the record.
    """
    by_option = group_by(jobs, group)
    phrases = []
    for option, users in by_option.items():
        words = in_words(users[0].record.config.get(group) or {})
        details = settings(users, group) if len(by_option) <= _MOST_WITH_SETTINGS else ""
        name = Phrase.joining(shown(users[0], option), details)
        phrases.append(Phrase("{}, {}", name, words) if words else name)
    return phrases


def in_words(config: Mapping[str, Any]) -> Phrase | None:
    """What a config builds, with its sources and its parts. None if it names no class."""
    target = config.get("_target_")
    if target is None:
        return None
    entry = table("classes.yaml").get(target.rpartition(".")[2])
    if entry is None or not target.startswith("plastica."):
        return Phrase("the class {}", target)

    words, *sources = entry
    phrase = Phrase.joining(words, cite(*sources) if sources else "")
    inner = [
        in_words(part) for key, part in config.items() if _is_a_config(part) and key != "bands"
    ]
    if inner:
        phrase = Phrase("{}, namely {}", phrase, joined(inner, " and "))
    if _is_a_config(config.get("bands")):
        phrase = Phrase("{}, seen through band-pass filters", phrase)
    return phrase


def _is_a_config(value: object) -> bool:
    return isinstance(value, Mapping) and "_target_" in value


def joined(phrases: Sequence[object], between: str) -> Phrase:
    """The ``phrases`` in a row."""
    return Phrase(between.join("{}" for _ in phrases), *phrases)


def open_keys(job: JobResult) -> list[str]:
    """The keys whose values a search or the task chose, so that the configured ones do not hold."""
    config = job.record.config
    tuned = (config.get("tune") or {}).get("space", {})
    return [*tuned, *(f"model.{key}" for key in config.get("choose", ()))]


def settings(jobs: Sequence[JobResult], group: str) -> str:
    """In brackets, the values that ``jobs`` ran with under ``group``, if there are any to tell."""
    values: dict[str, dict[str, None]] = {}
    for job in jobs:
        without_effect = _without_effect(job)
        for key, value in job.settings.items():
            if key not in without_effect and _is_worth_telling(key, group):
                values.setdefault(key, {})[_as_text(key, value)] = None
    for key in (key for job in jobs for key in open_keys(job) if key in values):
        values[key]["tuned"] = None  # so that a value which one arm fixes is not said of all

    told = []
    for key, given in values.items():
        unset = _UNSET | {"0", "0.0"} if key.endswith(_UNSET_AT_ZERO) else _UNSET
        if not set(given) <= unset:
            name = jobs[0].aliases.get(key, key.removeprefix(f"{group}."))
            told.append(f"{name} = {listed(list(given), 'or', most=_MOST_VALUES)}")
    return f"({', '.join(told)})" if told else ""


def _without_effect(job: JobResult) -> list[str]:
    """The keys whose configured values would say something false, or nothing, about a job."""
    keys = open_keys(job)
    if any(job.settings.get(key) for key in _GIVING_THE_TEST_DATA):
        keys.append("task.test_fraction")
    if job.settings.get("task.split") == "time" and "task.split" not in job.record.swept:
        keys.append("task.split")  # whole sequences have that key too, and no order in time
    return keys


def _is_worth_telling(key: str, group: str) -> bool:
    root, _, name = key.partition(".")
    if root != group or not name or "._" in key:
        return False
    return group != "task" or name in _OF_THE_PROTOCOL


def _as_text(key: str, value: object) -> str:
    """A file goes by its name, since its folder means nothing to a reader."""
    if key.endswith("path") and isinstance(value, str):
        return PurePath(value).name
    if isinstance(value, list) and len(value) > _MOST_VALUES:
        return f"{len(value)} values from {value[0]} to {value[-1]}"
    return as_typed(value)
