"""``plastica.compare``: whether some rules help on a user's data, in one call."""

import shlex
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from plastica.core.settings import InputError
from plastica.interface.api import Request, Result, carry_out, folder_of_run, parse_words
from plastica.interface.data_files import task_of_answers
from plastica.interface.model_objects import keys_of_model
from plastica.interface.rule_objects import GivenRule
from plastica.runner.expansion import RUN_KEYS
from plastica.runner.overrides import Axis

_USUAL_RULES = ("hadsp", "ip", "anti_oja")


def compare(
    data: Any = None,
    target: Any = None,
    rules: Sequence[Any] = _USUAL_RULES,
    horizons: Sequence[int] | None = None,
    *overrides: str,
    arms: Mapping[str, Mapping[str, Any]] | None = None,
    reference: str | None = None,
    out: str | Path | None = None,
    config_dir: str | Path | None = None,
    **settings: Any,
) -> Result:
    """Run ``experiment=compare``, which tunes each rule and holds it against its rivals.

    Those are its own model without plasticity, its matched control, the best fixed network, and the
    baselines with no reservoir. Searches are added until the intervals are narrow, unless
    ``trials`` or ``tune__searches`` fixes their number.

    Args:
        data: A file, a DataFrame, a Series or an array to forecast, or a pair of sequences and
            their labels or numbers. A generated task, as in ``task="narma10"``, needs none.
        target: The column or columns to predict, if more than one could be meant.
        rules: Each is the name of a rule's config, or an object with an ``adapt`` method. To be
            tuned, an object of your own lists its ranges in the attribute ``search_space``.
        horizons: How many steps ahead to forecast. None is one.
        overrides: More words of the command line, such as ``"tune.budget=30"``.
        arms: In place of ``rules``: a name for each job, with a dict of its ``rule``, its ``model``
            and other ``settings``. An arm with no rule is a plain network.
        reference: The arm or the rule that all others are held against.
        out: The run's folder. None is a new one under ``outputs/``.
        config_dir: A folder of your own configs.
        settings: More keys of the command line, with ``__`` for a dot, as in ``trials=20``,
            ``task="classify"`` or ``task__holdout=18``. None leaves a key as it is, and ``"null"``
            sets it to null. A key that is set is not searched. ``model`` may also be a
            ``Reservoir``, a matrix of recurrent weights or a built-in model.
    """
    if arms is not None and rules is not _USUAL_RULES:
        raise InputError("give either rules or arms. Each arm names its own rule")
    shared = {"task.target": target, "task.horizons": horizons, "report.reference": reference}
    shared = _dotted(shared | settings)
    if isinstance(data, str | Path):
        shared["task.path"] = data
        data = None
    elif isinstance(data, tuple) and len(data) == 2:
        shared.setdefault("task", task_of_answers(data[1]))

    words, other_config_dir = parse_words(overrides)
    folders = other_config_dir or (str(config_dir) if config_dir else None)
    place: list[str | Axis] = [*_axes(_dotted({"out": out})), *words]
    with folder_of_run(["experiment=compare", *place], folders) as folder:
        objects = _Objects(folder / "data")
        shared = objects.with_model(shared)
        if arms is None:
            jobs = Axis.of("rule", *objects.names_of(rules))
        else:
            jobs, shared = _cases(arms, shared, objects)
        arguments: list[str | Axis] = [
            "experiment=compare",
            jobs,
            *_axes(shared),
            *words,
            Axis.of("out", folder),
        ]
        return carry_out(Request(arguments, folders, data, objects.given_rules))


class _Objects:
    """Turns the rules and models of one call into what a config can name.

    Args:
        folder: Where networks are written.

    Attributes:
        given_rules: An option of the group ``rule`` for each rule object so far.
    """

    def __init__(self, folder: Path) -> None:
        self.given_rules: list[GivenRule] = []
        self._folder = folder
        self._names: list[str] = []
        self._names_by_id: dict[int, str] = {}

    def names_of(self, rules: Any) -> list[str]:
        """The name of each rule. One text may have several, with commas between them."""
        if isinstance(rules, str) or hasattr(rules, "adapt"):
            rules = [rules]
        names: list[str] = []
        for rule in rules:
            parts = rule.split(",") if isinstance(rule, str) else [rule]
            names += map(self.name_of, parts)
        if not names:
            raise InputError('rules is empty: name at least one, as in rules=["hadsp"]')
        return names

    def name_of(self, rule: Any) -> str:
        """The name of a rule's config. An object gets one when it is first seen."""
        if isinstance(rule, str):
            self._names.append(rule.strip())
            return rule.strip()
        if id(rule) not in self._names_by_id:
            given = GivenRule.of(rule, taken=self._names)
            self.given_rules.append(given)
            self._names.append(given.name)
            self._names_by_id[id(rule)] = given.name
        return self._names_by_id[id(rule)]

    def with_model(self, settings: Mapping[str, Any]) -> dict[str, Any]:
        """``settings``, led by the keys that stand for their model, if they have one."""
        if "model" not in settings:
            return dict(settings)
        others = {key: value for key, value in settings.items() if key != "model"}
        return keys_of_model(settings["model"], self._folder) | others


def _cases(arms: Any, shared: Mapping[str, Any], objects: _Objects) -> tuple[Axis, dict[str, Any]]:
    """The ``arms`` as the cases of an experiment, and what is left of the ``shared`` settings.

    An arm's own setting goes before a shared one, and its own model before all of a shared model.
    """
    if not isinstance(arms, Mapping) or not arms:
        raise InputError(
            'arms must be a dict by name, as in arms={"plain": {}, "IP": {"rule": "ip"}}'
        )
    of_arms = {name: _settings_of_arm(name, arm, objects) for name, arm in arms.items()}
    varied = {key for settings in of_arms.values() for key in settings}
    of_shared_model = set()
    if "model" in varied and "model" in shared:
        of_shared_model = {key for key in shared if key.partition(".")[0] == "model"}
    defaults = {key: shared[key] for key in shared if key in varied | of_shared_model}

    cases = []
    for name, settings in of_arms.items():
        left_out = of_shared_model if "model" in settings else set()
        inherited = {key: defaults[key] for key in defaults if key not in left_out}
        axes = _axes({"name": str(name), "rule": "none", **inherited, **settings})
        cases.append(" ".join(_as_one_word(axis.line) for axis in axes))
    return Axis.of("cases", cases), {key: shared[key] for key in shared if key not in defaults}


def _as_one_word(line: str) -> str:
    """In double quotes if need be. Single ones would be escaped twice more in a printed command."""
    if line == shlex.quote(line):
        return line
    escaped = line.replace("\\", "\\\\").replace('"', '\\"')
    return f'"{escaped}"'


def _settings_of_arm(name: object, arm: Any, objects: _Objects) -> dict[str, Any]:
    """An arm's settings under dotted keys, with names for its objects."""
    if not isinstance(arm, Mapping):
        example = '{"rule": "ip", "model": "esn", "model__units": 50}'
        raise InputError(f"arms[{name!r}] must be a dict of settings, as in {example}")
    given = dict(arm)
    nested = given.pop("settings", {})
    settings = objects.with_model(_dotted({**given, **nested}))
    for key in settings:
        if key.partition(".")[0] in RUN_KEYS:
            raise InputError(f"arms[{name!r}]: {key} is the same for all arms. Give it to compare")
    if "rule" in settings:
        settings["rule"] = objects.name_of(settings["rule"])
    return settings


def _dotted(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Those that are not None, with a dot for each ``__`` in their keys."""
    return {key.replace("__", "."): value for key, value in settings.items() if value is not None}


def _axes(settings: Mapping[str, Any]) -> list[Axis]:
    axes = []
    for key, value in settings.items():
        is_null = isinstance(value, str) and value == "null"
        axes.append(Axis.of(key, None if is_null else value))
    return axes
