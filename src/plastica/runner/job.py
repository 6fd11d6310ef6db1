"""One configuration: its objects, its data and its trials."""

import functools
import hashlib
import json
import math
import traceback
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import MissingMandatoryValue, OmegaConfBaseException
from threadpoolctl import threadpool_limits

from plastica.data.cache import Cache, fingerprint
from plastica.readouts import Readout
from plastica.reservoir import DivergenceError
from plastica.results import Store, Trial
from plastica.runner import provenance
from plastica.runner.build import build, outside_sources
from plastica.settings import Count, InputError, Whole, check, keys_under
from plastica.streams import Streams
from plastica.tasks.base import Data, Subject, Task

GROUPS = ("model", "rule", "task", "readout")


@dataclass(frozen=True, eq=False)
class Job:
    """A checked configuration, ready to run.

    Attributes:
        groups: The chosen experiment, model, rule, task and readout.
        config: The resolved settings that decide a trial's result.
    """

    groups: Mapping[str, str]
    config: Mapping[str, Any]
    trials: int
    task: Task
    subject: Subject
    data: Data
    dataset_hash: str

    @classmethod
    def from_config(cls, config: DictConfig, choices: Mapping[str, str | None]) -> "Job":
        """Build everything and load the data. Raises an ``InputError`` if no trial could run."""
        settings = resolve(config, (*GROUPS, "seed", "trials", "cache"))
        trials, cache = settings.pop("trials"), settings.pop("cache")
        check("trials", trials, Count)
        check("seed", settings["seed"], Whole)
        check("cache", cache, str | None)

        model, rule, task, readout = (build(settings[group], group) for group in GROUPS)
        check("task", task, Task)
        check("readout", readout, Readout)
        data, dataset_hash = _load(json.dumps(settings["task"]), cache)
        subject = Subject(model, rule, readout)
        task.check(data, subject)
        groups = {group: choices.get(group) or "" for group in ("experiment", *GROUPS)}
        return cls(groups, settings, trials, task, subject, data, dataset_hash)

    @functools.cached_property
    def folder(self) -> str:
        """A name that changes with the settings, the data and the code."""
        outside = provenance.hash_files(outside_sources(dict(self.config)))
        identity = [self.groups, self.config, self.dataset_hash, provenance.code_version(), outside]
        key = hashlib.sha256(json.dumps(identity).encode()).hexdigest()[:12]
        return f"{self.groups['rule']}-{self.groups['task']}-{key}".replace("/", "_")

    def run_trial(self, number: int) -> Trial:
        """Run one trial. Whatever goes wrong in it becomes its status."""
        try:
            outcome = self.task.run(self.data, self.subject, Streams(self.config["seed"], number))
            metrics = {name: float(value) for name, value in outcome.metrics.items()}
            arrays = {name: np.asarray(values) for name, values in outcome.arrays.items()}
        except DivergenceError as error:
            return Trial(number, "diverged", message=str(error))
        except Exception as error:
            message = f"{type(error).__name__}: {error}\n{traceback.format_exc()}"
            return Trial(number, "failed", message=message)
        arrays = {name: values for name, values in arrays.items() if values.dtype != object}
        if broken := [name for name, value in metrics.items() if not math.isfinite(value)]:
            return Trial(number, "diverged", metrics, arrays, f"not finite: {', '.join(broken)}")
        return Trial(number, "ok", metrics, arrays)


def run_job(config: DictConfig) -> None:
    """Hydra's task function: run this launch's share of the trials that have no result yet."""
    job = Job.from_config(config, HydraConfig.get().runtime.choices)
    store = Store(Path(config.out))
    share, shares = config.get("share", (0, 1))
    with threadpool_limits(1):  # sums in BLAS depend on the number of threads
        for number in range(share, job.trials, shares):
            if store.read_trial(job.folder, number).status in ("skipped", "failed"):
                store.write_trial(job.folder, job.run_trial(number))


def resolve(config: DictConfig, keys: tuple[str, ...]) -> dict[str, Any]:
    """The values of ``keys`` as plain data, with interpolations filled in."""
    try:
        values = {key: config[key] for key in keys}
        return {
            key: OmegaConf.to_container(value, resolve=True, throw_on_missing=True)
            if OmegaConf.is_config(value)
            else value
            for key, value in values.items()
        }
    except MissingMandatoryValue as error:
        raise InputError(f"{error.full_key} is required: add {error.full_key}=...") from None
    except OmegaConfBaseException as error:
        raise InputError(f"{error.full_key}: {str(error).splitlines()[0]}") from None


@functools.lru_cache(maxsize=2)
def _load(task_settings: str, cache: str | None) -> tuple[Data, str]:
    task = build(json.loads(task_settings), "task")
    with keys_under("task"):
        data = task.load(Cache(None if cache is None else Path(cache)))
    return data, fingerprint(data)
