"""Carrying a study's work through one of Hydra's launchers, to this process or another.

A launcher takes a list of overrides for each job. Wherever the job then runs, it asks a config
loader to compose them, and calls a task function on the result. Our work is planned already, so the
last override carries it as a value, and one object plays both loader and task function. Nothing is
composed again, and no config file is read after the run began.
"""

import copy
from collections.abc import Sequence

from hydra._internal.config_loader_impl import get_overrides_dirname
from omegaconf import DictConfig, open_dict, read_write

from plastica.config.changes import parse_line
from plastica.config.resolving import literal
from plastica.study.work import Work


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
            config.hydra.runtime.choices.update({k: v for k, v in arm.groups.items() if v})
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
