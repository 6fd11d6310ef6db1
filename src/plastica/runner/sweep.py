"""The only place that drives Hydra: composing each job's config, and handing jobs to a launcher.

Hydra's own sweeper would start work before the last job is known to be valid, and would try
``rule.epochs=5`` on the default rule even in a sweep over other rules. This one does neither.
"""

import re
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from hydra import version
from hydra._internal.callbacks import Callbacks
from hydra._internal.hydra import Hydra
from hydra._internal.utils import create_config_search_path
from hydra.core.config_search_path import SearchPathQuery
from hydra.core.global_hydra import GlobalHydra
from hydra.core.plugins import Plugins
from hydra.errors import HydraException, MissingConfigException
from hydra.types import HydraContext, RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException
from yaml import YAMLError

from plastica.config.build import no_such
from plastica.core.provenance import CONF
from plastica.core.settings import InputError


class UnknownKeyError(InputError):
    """An override names a ``key`` that the config does not have."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


class Sweeper:
    """Composes configs from ``conf/`` and from the user's ``config_dir``."""

    def __init__(self, config_dir: str | None = None) -> None:
        search_path = create_config_search_path(str(CONF))
        importable = [Path.cwd()]
        if config_dir is not None:
            folder = Path(config_dir).resolve()
            if not folder.is_dir():
                raise InputError(f"--config-dir {config_dir}: must be an existing folder")
            search_path.prepend("user", f"file://{folder}", SearchPathQuery(provider="schema"))
            importable.append(folder)
        sys.path += [str(folder) for folder in importable if str(folder) not in sys.path]
        self.import_path = list(map(str, importable))

        version.setbase("1.3")
        GlobalHydra.instance().clear()
        self._loader = Hydra.create_main_hydra2("plastica", search_path).config_loader

    def compose(self, overrides: Sequence[str], mode: RunMode = RunMode.RUN) -> DictConfig:
        """The config for ``overrides``, with Hydra's errors reworded to name the key."""
        try:
            return self._loader.load_configuration("config", list(overrides), mode)
        except (HydraException, OmegaConfBaseException, YAMLError, ValueError) as error:
            raise self._explain(error, overrides) from None

    def config_files(self, overrides: Sequence[str]) -> tuple[list[str], dict[str, Any]]:
        """The files under ``conf/`` that a config is made from, and its choice in each group."""
        defaults = self._loader.compute_defaults_list("config", list(overrides), RunMode.RUN)
        paths = (f"{default.config_path}.yaml" for default in defaults.defaults)
        return [p for p in paths if (CONF / p).is_file()], defaults.overrides.known_choices

    def _explain(self, error: Exception, overrides: Sequence[str]) -> InputError:
        if isinstance(error, MissingConfigException) and error.missing_cfg_file:
            group, _, name = error.missing_cfg_file.rpartition("/")
            options = self._loader.get_group_options(group)
            return InputError(f"{group}={name}: {no_such(name, options, group)}")
        if unknown := re.match(r"Could not override '([^']*)'", str(error)):
            culprit = next((item for item in overrides if item.startswith(f"{unknown[1]}=")), None)
            if culprit is not None:
                node = self.compose([item for item in overrides if item != culprit])
                *parents, name = unknown[1].split(".")
                while parents and isinstance(node.get(parents[0]), DictConfig):
                    node = node[parents.pop(0)]
                valid = [*map(str, node), *(["experiment"] if "hydra" in node else [])]
                return UnknownKeyError(
                    unknown[1], f"{culprit}: {no_such([*parents, name][0], valid)}"
                )
        return InputError(" ".join(f"{error} {error.__cause__ or ''}".split()))

    def launch(
        self, master: DictConfig, jobs: Sequence[Sequence[str]], work: Callable[[DictConfig], None]
    ) -> list[BaseException]:
        """Run ``work`` on each job with the launcher of ``master``. Returns what was raised."""
        if not jobs:
            return []
        callbacks = Callbacks(master)
        launcher = Plugins.instance().instantiate_launcher(
            hydra_context=HydraContext(config_loader=self._loader, callbacks=callbacks),
            task_function=work,
            config=master,
        )
        callbacks.on_multirun_start(config=master, config_name="config")
        errors: list[BaseException] = []
        for result in launcher.launch(jobs, initial_job_idx=0):
            try:
                _ = result.return_value
            except Exception as error:
                errors.append(error)
        callbacks.on_multirun_end(config=master, config_name="config")
        return errors


def sweep_axes(master: DictConfig) -> list[str]:
    """The overrides that an experiment lists under ``hydra.sweeper.params``."""
    params = OmegaConf.select(master, "hydra.sweeper.params") or {}
    return [f"{key}={values}" for key, values in params.items()]
