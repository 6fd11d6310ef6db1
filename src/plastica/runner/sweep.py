"""Handing jobs to one of Hydra's launchers.

Hydra's own sweeper would start work before the last job is known to be valid, and would try
``rule.epochs=5`` on the default rule even in a sweep over other rules. This one does neither.
"""

import sys
from collections.abc import Callable, Sequence

from hydra._internal.callbacks import Callbacks
from hydra._internal.hydra import Hydra
from hydra.core.global_hydra import GlobalHydra
from hydra.core.plugins import Plugins
from hydra.types import HydraContext
from omegaconf import DictConfig, OmegaConf

from plastica.config.loader import Loader


class Sweeper(Loader):
    """Composes and launches jobs. The user's modules become importable, and Hydra is ours."""

    def __init__(self, config_dir: str | None = None) -> None:
        super().__init__(config_dir)
        sys.path += [folder for folder in self.import_path if folder not in sys.path]
        GlobalHydra.instance().clear()
        GlobalHydra.instance().initialize(Hydra("plastica", self._loader))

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
