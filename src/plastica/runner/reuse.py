"""Work that several runs have in common, kept in the folder ``reuse`` and done only once.

Whole trials are kept under the hash of their job. Adaptations are kept under the hash of the
rule, the reservoir, the inputs and the random stream, so a run that changes only the readout or
what is measured need not adapt again. A file that is missing or damaged is simply made anew.
"""

import contextlib
import dataclasses
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from plastica.config.build import outside_sources
from plastica.core import files, provenance
from plastica.data.cache import fingerprint
from plastica.networks.reservoir import Reservoir
from plastica.rules import HADSP, Adaptation, NoPlasticity
from plastica.rules.base import Adapts, Rule, Seed, stages
from plastica.runner.job import Job
from plastica.study.record import Store, Trial


class Shelf:
    """Runs a job's trials, taking from ``folder`` whatever is already there."""

    def __init__(self, folder: Path, job: Job) -> None:
        self.store, self.key, self.job = Store(folder), job.key, job
        rule, settings = job.subject.rule, job.config["rule"]
        cheap = isinstance(rule, HADSP | NoPlasticity)  # and tasks that watch growth need it bare
        if isinstance(rule, Adapts) and not cheap:
            code = provenance.code_version(), provenance.hash_code(outside_sources(settings))
            kept = _KeptRule(rule, provenance.hash_data(settings, code), folder / "adaptations")
            self.job = dataclasses.replace(job, subject=job.subject._replace(rule=kept))

    def run_trial(self, number: int) -> Trial:
        """The same result as :meth:`Job.run_trial`."""
        trial = self.store.read_trial(self.key, number)
        if trial.needs_running:
            trial = self.job.run_trial(number)
            self.store.write_trial(self.key, trial)
        return trial


@dataclasses.dataclass(frozen=True)
class _KeptRule(Rule):
    rule: Adapts
    rule_key: str
    folder: Path

    def adapt(self, reservoir: Reservoir, inputs: ArrayLike, rng: Seed = None) -> Adaptation:
        rng = np.random.default_rng(rng)
        path = self._path(reservoir, inputs, rng)
        with contextlib.suppress(OSError):
            return _read(path)
        result = self.rule.adapt(reservoir, inputs, rng)
        _write(path, result)
        return result

    def stages(
        self, reservoir: Reservoir, inputs: ArrayLike, rng: Seed = None
    ) -> Iterator[Adaptation]:
        """The stages are always computed. The last is kept, for runs that need only the end."""
        rng = np.random.default_rng(rng)
        path, latest = self._path(reservoir, inputs, rng), None
        for latest in stages(self.rule, reservoir, inputs, rng):
            yield latest
        _write(path, latest)

    def _path(self, reservoir: Reservoir, inputs: ArrayLike, rng: np.random.Generator) -> Path:
        given = fingerprint({**reservoir.to_arrays(), "inputs": np.asarray(inputs)})
        key = provenance.hash_data(self.rule_key, given, rng.bit_generator.state)
        return self.folder / f"{key}.npz"


def _read(path: Path) -> Adaptation:
    header, arrays = files.read_arrays(path)
    history = {name: arrays[f"history/{name}"] for name in header["history"]}
    return Adaptation(Reservoir.from_arrays(arrays), history, header["metrics"])


def _write(path: Path, result: object) -> None:
    if not isinstance(result, Adaptation):  # there was no epoch, or the trial will refuse it
        return
    history = {name: np.asarray(values) for name, values in result.history.items()}
    history = {name: values for name, values in history.items() if values.dtype != object}
    metrics = {name: float(value) for name, value in result.metrics.items()}
    arrays = result.reservoir.to_arrays() | {f"history/{k}": v for k, v in history.items()}
    files.write_arrays(path, {"metrics": metrics, "history": list(history)}, arrays)
