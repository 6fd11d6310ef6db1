"""Handing a study's work to one of Hydra's launchers.

Hydra's own sweeper would start work before the last job is known to be valid, and would try
``rule.epochs=5`` on the default rule even in a sweep over other rules. This one does neither.
"""

import contextlib
import os
import re
import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hydra._internal.callbacks import Callbacks
from hydra._internal.hydra import Hydra
from hydra.core.global_hydra import GlobalHydra
from hydra.core.plugins import Plugins
from hydra.types import HydraContext

from plastica.config.loader import Loader
from plastica.core.provenance import importing_this_package
from plastica.core.settings import InputError
from plastica.runner import cluster
from plastica.runner.expansion import launcher_of, workers_of
from plastica.runner.guardian import MARK, guardian

if TYPE_CHECKING:
    from plastica.runner.plan import Plan
    from plastica.study.work import Work


class Sweeper(Loader):
    """A run's loader. The user's modules become importable, and Hydra's global state is ours."""

    def __init__(
        self,
        config_dir: str | None = None,
        rules_in_memory: Mapping[str, Mapping[str, Any]] | None = None,
    ) -> None:
        super().__init__(config_dir, rules_in_memory)
        sys.path += [folder for folder in self.import_path if folder not in sys.path]
        GlobalHydra.instance().clear()
        self._hydra = Hydra("plastica", self._loader)
        GlobalHydra.instance().initialize(self._hydra)

    def show_info(self, kind: str, overrides: Sequence[str]) -> None:
        """Hydra's ``--info`` for one job."""
        self.compose(overrides)  # for our wording of any error
        self._hydra.show_info(kind, "config", list(overrides))

    def complete(self, words: Sequence[str]) -> None:
        """Hydra's ``--shell-completion``."""
        if len(words) != 1 or not re.fullmatch(r"((un)?install|query)=(bash|zsh|fish)", words[0]):
            raise InputError("--shell-completion needs install= or uninstall= bash, zsh or fish")
        self._hydra.shell_completion("config", list(words))

    def launch(self, plan: "Plan", pieces: Sequence["Work"]) -> list[BaseException]:
        """Do ``pieces`` of the plan's work with its launcher. Returns what they raised."""
        from plastica.runner.worker import Courier, Parcel  # --cfg and --info do without Numba

        if not pieces:
            return []
        jobs = [
            [*plan.overrides[work.planned.record.folder], Parcel.of(work, number)]
            for number, work in enumerate(pieces)
        ]
        master = plan.master
        courier: Any = Courier()
        callbacks = Callbacks(master)
        launcher = Plugins.instance().instantiate_launcher(
            hydra_context=HydraContext(config_loader=courier, callbacks=callbacks),
            task_function=courier,
            config=master,
        )

        callbacks.on_multirun_start(config=master, config_name="config")
        with _environment_for_workers(plan), warnings.catch_warnings():
            # joblib replaces a worker whose memory has grown. No job is lost by that.
            warnings.filterwarnings("ignore", "A worker stopped while some jobs")
            if cluster.is_submitit(launcher):
                errors = cluster.launch(launcher, jobs, workers_of(master))
            else:
                results = launcher.launch(jobs, initial_job_idx=0)
                errors = list(filter(None, map(cluster.raised_by, results)))
        callbacks.on_multirun_end(config=master, config_name="config")
        return errors


@contextlib.contextmanager
def _environment_for_workers(plan: "Plan") -> Iterator[None]:
    """Processes that start within it import this copy of the package, and end with this process."""
    if launcher_of(plan.master) == "basic":  # which starts none
        yield
        return
    if launcher_of(plan.master) == "joblib":
        _JOBLIB_WORKERS.retire_unless_fit_for(plan)

    changes = {MARK: guardian().mark, **importing_this_package()}
    before = {name: os.environ[name] for name in changes if name in os.environ}
    os.environ.update(changes)
    try:
        yield
    finally:
        for name in changes:
            del os.environ[name]
        os.environ.update(before)


class _JoblibWorkers:
    """The workers that joblib keeps between the runs of one process, as in a notebook.

    Hydra fails in one whose working folder is gone, and one that has imported the user's code would
    go on with it after an edit.
    """

    def __init__(self) -> None:
        self._last_run: object = None

    def retire_unless_fit_for(self, plan: "Plan") -> None:
        """Stop them if they were started in another folder, or ran other code of the user's."""
        from joblib.externals.loky import get_reusable_executor

        here = Path.cwd().stat()
        user_folders = {arm.record.folder for arm in plan.study.arms if arm.has_user_code}
        this_run = (here.st_dev, here.st_ino, user_folders)
        if self._last_run not in (None, this_run):
            get_reusable_executor(reuse=True).shutdown()
        self._last_run = this_run


_JOBLIB_WORKERS = _JoblibWorkers()
