"""One configuration: its objects, its data and its trials."""

import functools
import json
import math
import traceback
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from omegaconf import DictConfig
from threadpoolctl import threadpool_limits

from plastica.config.build import build, outside_sources, resolve
from plastica.core import provenance
from plastica.core.settings import InputError, SeedNumber, UnavailableError, check, keys_under
from plastica.core.streams import Streams
from plastica.data.cache import Cache, fingerprint
from plastica.networks.reservoir import DivergenceError
from plastica.readouts import Readout
from plastica.runner import search_space
from plastica.runner.limits import Trials
from plastica.study.record import GROUPS, Trial
from plastica.tasks.base import Data, Subject, Task


@dataclass(frozen=True, eq=False)
class Job:
    """A checked configuration, ready to run.

    Attributes:
        groups: The chosen experiment, model, rule, task and readout.
        config: The resolved settings that decide a trial's result.
        skipped: Why it cannot run on this machine, if so.
    """

    groups: Mapping[str, str]
    config: Mapping[str, Any]
    trials: int
    task: Task
    subject: Subject
    data: Data
    dataset_hash: str
    skipped: str = ""

    @classmethod
    def from_config(cls, config: DictConfig, hydra: Any) -> "Job":
        """Build everything and load the data. Raises an ``InputError`` if no trial could run."""
        settings = resolve(config, (*GROUPS, "probe", "tune", "seed", "trials", "cache"))
        trials, cache = settings.pop("trials"), settings.pop("cache")
        check("trials", trials, Trials)
        check("seed", settings["seed"], SeedNumber)
        check("cache", cache, str | None)
        search_space.gather(settings, fixed=hydra.overrides.task)

        groups = {key: hydra.runtime.choices.get(key) or "" for key in ("experiment", *GROUPS)}
        task = build(settings["task"], "task")
        check("task", task, Task)
        if not task.headline:
            raise InputError(f"task: {type(task).__name__} declares no metrics to compare rules on")
        job = cls(groups, settings, trials, task, _subject(settings), {}, "")
        try:
            data, dataset_hash = _load(json.dumps(settings["task"]), cache)
            task.check(data, job.subject)
        except UnavailableError as error:
            return replace(job, skipped=str(error))
        return replace(job, data=data, dataset_hash=dataset_hash)

    def with_settings(self, values: Mapping[str, Any]) -> "Job":
        """The same job on the same data, with some dotted keys of its subject changed."""
        config = search_space.apply(self.config, values)
        return replace(self, config=config, subject=_subject(config))

    @functools.cached_property
    def key(self) -> str:
        """A hash of all that decides a trial's result: the settings, the data and the code."""
        outside = provenance.hash_code(outside_sources(dict(self.config)))
        return provenance.hash_data(
            self.config, self.dataset_hash, provenance.code_version(), outside
        )

    @property
    def folder(self) -> str:
        """The name of the folder that holds its trials."""
        suffix = provenance.hash_data(self.groups, self.key)
        return f"{self.groups['rule']}-{self.groups['task']}-{suffix}".replace("/", "_")

    def run_trial(self, number: int, model_path: Path | None = None) -> Trial:
        """Run one trial, and save its model if asked. Whatever goes wrong becomes its status."""
        try:
            with np.errstate(all="ignore"):  # what overflows shows in the status
                streams = Streams(self.config["seed"], number)
                outcome = self.task.run(self.data, self.subject, streams)
            metrics = {str(name): float(value) for name, value in outcome.metrics.items()}
            arrays = {name: np.asarray(values) for name, values in outcome.arrays.items()}
            if missing := [name for name in self.task.headline if name not in metrics]:
                raise InputError(f"the task declares {missing[0]}, and reported only {[*metrics]}")
            broken = [name for name in self.task.headline if not math.isfinite(metrics[name])]
            if model_path and outcome.predictor and not broken:
                outcome.predictor.save(model_path)
        except DivergenceError as error:
            return Trial(number, "diverged", message=str(error))
        except Exception as error:
            message = f"{type(error).__name__}: {error}\n{traceback.format_exc()}"
            return Trial(number, "failed", message=message)
        arrays = {name: values for name, values in arrays.items() if values.dtype != object}
        if broken:
            message = f"{broken[0]} is not finite"
            return Trial(number, "diverged", metrics, arrays, message, outcome.cautions)
        return Trial(number, "ok", metrics, arrays, cautions=outcome.cautions)


def _subject(settings: Mapping[str, Any]) -> Subject:
    subject = Subject(*(build(settings[key], key) for key in Subject._fields))
    check("readout", subject.readout, Readout)
    return subject


@functools.lru_cache(maxsize=2)
def _load(task_settings: str, cache: str | None) -> tuple[Data, str]:
    task = build(json.loads(task_settings), "task")
    with keys_under("task"), threadpool_limits(1):  # as in a worker, so that sums agree
        data = task.load(Cache(None if cache is None else Path(cache).expanduser()))
    return data, fingerprint(data)


def forget_data() -> None:
    """Drop the data that jobs in this process share, as files may have changed since."""
    _load.cache_clear()
