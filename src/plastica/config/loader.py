"""Composing a config from the YAML files with Hydra, and saying plainly what is wrong with it."""

import os
import pickle
import re
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from hydra import version
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra._internal.utils import create_config_search_path
from hydra.core.config_search_path import SearchPathQuery
from hydra.core.utils import setup_globals
from hydra.errors import MissingConfigException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf, open_dict

from plastica.config.build import no_such
from plastica.config.changes import Change
from plastica.config.implied import COMPOSITION_ERRORS, NO_RULE, Implied
from plastica.config.repository import ParsedOnce
from plastica.core.provenance import CONF
from plastica.core.settings import InputError

_SOURCE_KEY = "adapt_on"


class UnknownKeyError(InputError):
    """An override names a ``key`` that the config does not have."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


class Composed(NamedTuple):
    """A job's config.

    Attributes:
        config: With Hydra's own node in it.
        changes: Those that made it.
        refused: The error of each optional change that the job has no key for, by that key.
    """

    config: DictConfig
    changes: list[Change]
    refused: dict[str, UnknownKeyError]


class Loader:
    """Composes configs from ``conf/`` and the user's own.

    Args:
        config_dir: The user's folder of configs. It may list several, as ``PATH`` does.
        rules_in_memory: More options for the group ``rule``, by name, which have no file.

    Attributes:
        config_dirs: The user's folders of configs, as a command in the working folder names them.
        import_path: The folders in which the user's modules may be.
        implied: What completes a job's changes.
    """

    def __init__(
        self,
        config_dir: str | None = None,
        rules_in_memory: Mapping[str, Mapping[str, Any]] | None = None,
    ) -> None:
        folders = _folders(config_dir)
        self._folders = folders
        search_path = create_config_search_path(str(CONF))
        for folder in folders:  # first, so that no option that we add takes the place of a user's
            search_path.prepend("user", f"file://{folder}", SearchPathQuery(provider="main"))
        self.config_dirs = [shortest_path(folder) for folder in folders]
        self.import_path = [str(folder) for folder in (Path.cwd(), *folders)]

        version.setbase("1.3")
        setup_globals()
        self._loader = ConfigLoaderImpl(search_path)
        self._loader.repository = ParsedOnce(search_path)
        self._rules_in_memory = rules_in_memory or {}
        self._merged: dict[tuple[object, ...], bytes] = {}
        self.implied = Implied(self._loader, self._rules_in_memory)

    def compose(self, overrides: Sequence[str], mode: RunMode = RunMode.RUN) -> DictConfig:
        """The config for ``overrides``, with Hydra's errors reworded to name the key."""
        return self.compose_changes([Change(line) for line in overrides], mode).config

    def compose_changes(
        self,
        changes: Sequence[Change],
        mode: RunMode = RunMode.RUN,
        optional: Collection[str] = (),
    ) -> Composed:
        """The config that ``changes`` make. Those with ``optional`` keys apply if they can.

        Hydra merges the files that the choices of options call for, once for all jobs that make the
        same choices. The values are then set on a copy.
        """
        changes = self.implied.complete(changes)
        choices = [change for change in changes if self._is_for_hydra(change)]
        values = [change for change in changes if change not in choices]
        refused: dict[str, UnknownKeyError] = {}

        config = None
        while config is None:
            try:
                config = self._merge(choices, mode)
            except UnknownKeyError as error:
                if error.key not in optional:
                    raise
                refused[error.key] = error
                choices = [change for change in choices if change.key != error.key]
        for change in values:
            if change.key == _SOURCE_KEY:
                self._apply(change, config)
        self._fill_in_source(config)
        for change in values:
            try:
                if change.key != _SOURCE_KEY:
                    self._apply(change, config)
            except UnknownKeyError as error:
                if error.key not in optional:
                    raise
                refused[error.key] = error

        applied = [change for change in changes if change.key not in refused]
        config.hydra.overrides.task = [change.line for change in applied if change.root != "hydra"]
        return Composed(config, applied, refused)

    def config_files(self, overrides: Sequence[str]) -> tuple[list[str], dict[str, Any]]:
        """The files under ``conf/`` that a config is made from, and its choice in each group."""
        changes = self.implied.complete([Change(line) for line in overrides])
        lines = [change.line for change in changes]
        defaults = self._loader.compute_defaults_list("config", lines, RunMode.RUN)
        paths = [f"{default.config_path}.yaml" for default in defaults.defaults]
        shipped = [path for path in paths if (CONF / path).is_file()]
        return shipped, defaults.overrides.known_choices

    def is_built_in(self, choice: Change) -> bool:
        """Whether ``choice`` picks an option from ``conf/``, and not one of the user's."""
        if choice.key == "rule" and choice.text in self._rules_in_memory:
            return False
        file = f"{choice.key}/{choice.text}.yaml"
        is_users = any((folder / file).is_file() for folder in self._folders)
        return not is_users and (CONF / file).is_file()

    def _fill_in_source(self, config: DictConfig) -> None:
        """Put the config of the task that ``adapt_on`` names in place of that name.

        Hydra cannot, since some files of the group say that they belong under ``task``.
        """
        name = config.get(_SOURCE_KEY)
        if name is None or isinstance(name, DictConfig):
            return
        try:
            task = self._merge([Change(f"task={name}")], RunMode.RUN).task
        except InputError as error:
            raise InputError(str(error).replace("task=", f"{_SOURCE_KEY}=", 1)) from None
        config[_SOURCE_KEY] = OmegaConf.to_container(task)

    def _is_for_hydra(self, change: Change) -> bool:
        """Whether it chooses an option of a group, or sets up Hydra itself."""
        if change.root == "hydra":
            return True
        group = change.key.partition("@")[0]
        return self._loader.repository.group_exists(group) and not change.text.startswith("{")

    def _merge(self, choices: Sequence[Change], mode: RunMode) -> DictConfig:
        """A new config from the files that ``choices`` call for."""
        in_memory = None
        lines = []
        for choice in choices:
            if choice.key == "rule" and choice.text in self._rules_in_memory:
                in_memory = choice.text
                lines.append(NO_RULE.line)
            else:
                lines.append(choice.line)

        key = (mode, *lines)
        if key not in self._merged:
            try:
                merged = self._loader.load_configuration("config", lines, mode)
            except COMPOSITION_ERRORS as error:
                raise self._explain_choice(error, choices, mode) from None
            self._merged[key] = pickle.dumps(merged)  # unpickling is the fastest way to copy
        config = pickle.loads(self._merged[key])

        if in_memory is not None:
            with open_dict(config):
                config.rule = dict(self._rules_in_memory[in_memory])
            config.hydra.runtime.choices.rule = in_memory
        return config

    def _apply(self, change: Change, config: DictConfig) -> None:
        try:
            override = change.as_override()
            if override.is_sweep_override():
                raise InputError(f"{change.line}: one config takes one value for each key")
            ConfigLoaderImpl._apply_overrides_to_config([override], config)
        except COMPOSITION_ERRORS as error:
            if _unknown_key(error):
                raise _no_such_key(change, config) from None
            node = OmegaConf.select(config, change.key, throw_on_resolution_failure=False)
            if isinstance(node, DictConfig) and change.text.startswith("["):
                keys = ", ".join(f"{change.key}.{key!s}" for key in node)
                raise InputError(f"{change.line}: takes no list. Set its keys: {keys}") from None
            raise _in_one_line(error) from None

    def _explain_choice(
        self, error: Exception, choices: Sequence[Change], mode: RunMode
    ) -> InputError:
        if isinstance(error, MissingConfigException) and error.missing_cfg_file:
            group, _, name = error.missing_cfg_file.rpartition("/")
            options = self._loader.get_group_options(group)
            return InputError(f"{group}={name}: {no_such(name, options, group)}")
        for culprit in choices:
            if culprit.key == _unknown_key(error):
                others = [choice for choice in choices if choice != culprit]
                return _no_such_key(culprit, self._merge(others, mode))
        return _in_one_line(error)


def _folders(config_dir: str | None) -> list[Path]:
    if not config_dir:
        return []
    names = [config_dir]
    if not Path(config_dir).is_dir():  # the name of one folder may have the separator in it
        names = [name for name in config_dir.split(os.pathsep) if name]
    for name in names:
        if not Path(name).is_dir():
            raise InputError(f"--config-dir {name}: must be an existing folder")
    return [Path(name).resolve() for name in names]


def shortest_path(path: Path) -> str:
    """``path`` from the working folder if it lies there, so that the folder may be moved."""
    absolute = path.resolve()
    if absolute.is_relative_to(Path.cwd()):
        return str(absolute.relative_to(Path.cwd()))
    return str(absolute)


def _unknown_key(error: Exception) -> str | None:
    """The key that Hydra could not find, if that is what ``error`` says."""
    found = re.match(r"Could not override '([^']*)'", str(error))
    return found[1] if found else None


def _no_such_key(change: Change, config: DictConfig) -> UnknownKeyError:
    """Name the first part of the key that ``config`` lacks, and what it has in that place."""
    node = config
    missing, *rest = change.key.split(".")
    while rest and isinstance(node.get(missing), DictConfig):
        node = node[missing]
        missing, *rest = rest
    valid = [str(key) for key in node]
    if not valid and change.root in config.hydra.runtime.choices:
        problem = f"no such key, as no {change.root} is chosen. Add {change.root}=NAME"
        return UnknownKeyError(change.key, f"{change.line}: {problem}")
    if node is config:
        valid.append("experiment")
    return UnknownKeyError(change.key, f"{change.line}: {no_such(missing, valid)}")


def _in_one_line(error: Exception) -> InputError:
    return InputError(" ".join(f"{error} {error.__cause__ or ''}".split()))
