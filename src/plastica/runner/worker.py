"""Carrying a study's work through one of Hydra's launchers, to this process or another.

A launcher takes a list of overrides for each job. Wherever the job then runs, it asks a config
loader to compose them, and calls a task function on the result. Our work is planned already, so the
last override carries it as a value, and one object plays both loader and task function. Nothing is
composed again, and no config file is read after the run began.
"""

import contextlib
import copy
import os
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from hydra._internal.callbacks import Callbacks
from hydra._internal.config_loader_impl import get_overrides_dirname
from hydra.core.plugins import Plugins
from hydra.types import HydraContext
from omegaconf import DictConfig, open_dict, read_write

from plastica.config.changes import parse_line
from plastica.config.resolving import literal
from plastica.core.provenance import importing_this_package
from plastica.runner import cluster
from plastica.runner.expansion import launcher_of, workers_of
from plastica.runner.guardian import MARK, guardian
from plastica.runner.plan import Plan
from plastica.study.work import Work


def launch(plan: Plan, pieces: Sequence[Work]) -> list[BaseException]:
    """Do ``pieces`` of the plan's work with its launcher. Returns what they raised."""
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


class Parcel(str):
    """An override that holds a piece of ``work``. Launchers pass it on like any other."""

    work: Work

    @classmethod
    def of(cls, work: Work, number: int) -> "Parcel":
        """The parcel of the piece that is the ``number``-th of its launch."""
        parcel = cls(f"+work={number}")
        parcel.work = work
        return parcel


class Courier:
    """The config loader and the task function of a launch. A launcher pickles the two together."""

    _work: Work

    def load_sweep_config(self, master_config: DictConfig, overrides: Sequence[str]) -> DictConfig:
        """Take delivery of a job's parcel. Returns the job's config, for Hydra's callbacks."""
        parcel = overrides[-1]
        assert isinstance(parcel, Parcel)
        self._work = parcel.work
        arm = parcel.work.planned.arm

        config = copy.deepcopy(master_config)
        with open_dict(config), read_write(config.hydra):
            for key, value in {**arm.config, "trials": arm.trials}.items():
                config[key] = literal(value)
            config.out = literal(str(parcel.work.place.out))
            for group, option in arm.groups.items():
                config.hydra.runtime.choices[group] = option or None
            config.hydra.overrides.task = [str(line) for line in overrides]
            naming = config.hydra.job.config.override_dirname
            config.hydra.job.override_dirname = get_overrides_dirname(
                overrides=[parse_line(line) for line in overrides[:-1]],
                exclude_keys=naming.exclude_keys,
                item_sep=naming.item_sep,
                kv_sep=naming.kv_sep,
            )
        return config

    def __call__(self, config: DictConfig) -> None:
        """Do the work that was last delivered."""
        self._work.run()


@contextlib.contextmanager
def _environment_for_workers(plan: Plan) -> Iterator[None]:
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

    def retire_unless_fit_for(self, plan: Plan) -> None:
        """Stop them if they were started in another folder, or ran other code of the user's."""
        from joblib.externals.loky import get_reusable_executor

        here = Path.cwd().stat()
        user_folders = {arm.record.folder for arm in plan.study.arms if arm.has_user_code}
        this_run = (here.st_dev, here.st_ino, user_folders)
        if self._last_run not in (None, this_run):
            get_reusable_executor(reuse=True).shutdown()
        self._last_run = this_run


_JOBLIB_WORKERS = _JoblibWorkers()
