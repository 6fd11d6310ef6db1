"""The model and the readout that a job gets where nobody names them.

Config files say what they need in *hints*. A rule names its model under ``_model_``. A model that
is of no use without a rule names its stand-in under ``_unadapted_``. A task on the user's own data
has ``_own_data_``.
"""

import functools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import yaml
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from plastica.config.changes import Change
from plastica.core.provenance import CONF

COMPOSITION_ERRORS = (HydraException, OmegaConfBaseException, yaml.YAMLError, ValueError)
USUAL_MODEL = "esn"
NO_RULE = Change("rule=none")


class _Choice(NamedTuple):
    """The option that a job has in one group.

    Attributes:
        named: The groups whose option is chosen, by the job or by its experiment.
        keys: The top-level keys of the option's files, unresolved.
        parts: Those of each file that it includes as a part, as a chain does its rules.
    """

    named: frozenset[str]
    keys: Mapping[str, Any]
    parts: Sequence[Mapping[str, Any]] = ()


class Implied:
    """Completes the changes of jobs, from the hints in the files that ``loader`` finds.

    Args:
        loader: Hydra's own loader.
        rules_in_memory: The configs of the rules that have no file, by name.
    """

    def __init__(
        self, loader: ConfigLoaderImpl, rules_in_memory: Mapping[str, Mapping[str, Any]]
    ) -> None:
        self._loader = loader
        self._rules_in_memory = rules_in_memory
        self._choices: dict[tuple[str, ...], _Choice] = {}

    def complete(self, job: Sequence[Change]) -> list[Change]:
        """``job`` with its rule's model, and on own data a readout that chooses its penalty."""
        implied = []
        if not self._names("model", job):
            implied.append(Change(f"model={self._model_of_rule(job)}"))
        if not self._names("readout", job) and self._choice("task", job).keys.get("_own_data_"):
            implied.append(Change("readout=auto"))
        return [*implied, *job]

    def complete_all(self, jobs: Sequence[Sequence[Change]]) -> list[list[Change]]:
        """Complete each job. One with no rule and no model becomes each rule's plain network."""
        with_rules = [self.complete(job) for job in jobs if NO_RULE not in job]
        everywhere = self._plain_models(with_rules)
        by_setting: dict[frozenset[Change], list[list[Change]]] = {}
        for with_rule in with_rules:
            by_setting.setdefault(_setting(with_rule), []).append(with_rule)

        completed = []
        for job in jobs:
            alone = self.complete(job)
            if NO_RULE not in job or self._names("model", job):
                completed.append(alone)
                continue
            beside = self._plain_models(by_setting.get(_setting(alone), []))
            models = beside or everywhere
            completed += [self.complete([model, *job]) for model in models] or [alone]
        return completed

    def unadapted(self, change: Change) -> Change:
        """``change``, or its stand-in if it chooses a model that is of no use without a rule."""
        if change.key != "model":
            return change
        stand_in = self._choice("model", [change]).keys.get("_unadapted_")
        return Change(f"model={stand_in}") if stand_in else change

    def _plain_models(self, jobs: Sequence[Sequence[Change]]) -> list[Change]:
        """The models of ``jobs``, as they are when no rule adapts them."""
        chosen = [change for job in jobs for change in job if change.key == "model"]
        return list(dict.fromkeys(map(self.unadapted, chosen)))

    def _names(self, group: str, job: Sequence[Change]) -> bool:
        """Whether the job or its experiment chooses an option of ``group``."""
        if any(change.key == group for change in job):
            return True
        return group in self._choice("experiment", job).named

    def _model_of_rule(self, job: Sequence[Change]) -> str:
        for change in job:
            if change.key == "rule" and change.text in self._rules_in_memory:
                return self._rules_in_memory[change.text].get("_model_", USUAL_MODEL)

        rule = self._choice("rule", job)
        for keys in (rule.keys, *rule.parts):  # a chain starts from the model of its first rule
            if "_model_" in keys:
                return keys["_model_"]
        return rule_file_keys(rule.keys.get("_target_", "")).get("_model_", USUAL_MODEL)

    def _choice(self, group: str, job: Sequence[Change]) -> _Choice:
        lines = [change.line for change in job if change.key in ("experiment", group)]
        key = (group, *lines)
        if key not in self._choices:
            try:
                self._choices[key] = self._read(group, lines)
            except COMPOSITION_ERRORS:  # composing the job will say what is wrong
                self._choices[key] = _Choice(frozenset(), {})
        return self._choices[key]

    def _read(self, group: str, lines: list[str]) -> _Choice:
        """Read the files of a group's option. That is much quicker than composing a config."""
        defaults = self._loader.compute_defaults_list("config", lines, RunMode.RUN)
        keys: dict[str, Any] = {}
        parts = []
        for default in defaults.defaults:
            if str(default.package).partition(".")[0] != group:
                continue
            loaded = self._loader.repository.load_config(str(default.config_path))
            if loaded is None or not isinstance(loaded.config, DictConfig):
                continue
            content: Any = OmegaConf.to_container(loaded.config)
            if default.package == group:
                keys |= content
            else:
                parts.append(content)
        return _Choice(frozenset(defaults.overrides.override_choices), keys, parts)


def _setting(job: Sequence[Change]) -> frozenset[Change]:
    """All that a job sets apart from its model, its rule and its name."""
    return frozenset(change for change in job if change.root not in ("model", "rule", "name"))


@functools.cache
def rule_file_keys(target: str) -> dict[str, Any]:
    """The unresolved keys of our config for the class of rules ``target``, if there is one."""
    for path in sorted((CONF / "rule").glob("*.yaml")):
        if f"_target_: {target}\n" in path.read_text(encoding="utf-8"):
            return _with_inherited_keys(path)
    return {}


def _with_inherited_keys(path: Path) -> dict[str, Any]:
    """A rule's file, merged onto those of the rules that it is a variant of."""
    keys = yaml.safe_load(path.read_bytes())
    bases = [name for name in keys.pop("defaults", []) if name != "_self_" and "@" not in name]
    inherited = [_with_inherited_keys(path.with_stem(name)) for name in bases]
    merged: Any = OmegaConf.to_container(OmegaConf.merge(*inherited, keys))
    return merged
