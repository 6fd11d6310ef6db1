"""Work that several runs have in common, kept in the folder ``reuse`` and done only once.

Whole trials are kept under the hash of their job. Adaptations are kept under the hash of the
rule, the reservoir, the inputs and the random stream, so a run that changes only the readout or
what is measured need not adapt again. Those of a supervised rule are not kept, as they also depend
on the targets, the readout and the model. A file that is missing or damaged is simply made anew.
"""

import contextlib
import dataclasses
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from plastica.core import files, provenance
from plastica.core.settings import InputError
from plastica.core.storage import pack, unpack
from plastica.data.cache import fingerprint
from plastica.networks.reservoir import Reservoir
from plastica.rules import HADSP, Adaptation, NoPlasticity
from plastica.rules.base import Adapts, Rule, Seed, stages
from plastica.rules.supervision import Supervision, needs_targets
from plastica.study import interruptions
from plastica.study.job import Job
from plastica.study.record import Store, Trial


class Shelf:
    """What ``folder`` keeps of one job.

    Args:
        folder: The folder that runs share.
        job: The job, with its winning settings if it was tuned.
        code_hash: That of the job when it was planned.
        reads_files: Says whether the user's code has read any file. The hashes here do not cover
            those, so nothing is kept then.

    Attributes:
        job: The job, with a rule that takes its adaptations from the shelf.
    """

    def __init__(
        self, folder: Path, job: Job, code_hash: str, reads_files: Callable[[], bool]
    ) -> None:
        self._store = Store(folder)
        self._key = provenance.hash_data(job.config, job.dataset_hash, code_hash)
        self._reads_files = reads_files
        self.job = job

        rule = job.subject.rule
        is_cheap = isinstance(rule, HADSP | NoPlasticity)  # and a task that watches growth needs it
        needs_more = needs_targets(rule) or job.subject.stays_on  # than the stand-in below offers
        if isinstance(rule, Adapts) and not is_cheap and not needs_more:
            rule_key = provenance.hash_data(job.config["rule"], code_hash)
            kept = _KeptRule(rule, rule_key, folder / "adaptations", reads_files)
            self.job = dataclasses.replace(job, subject=job.subject._replace(rule=kept))

    def take(self, number: int) -> Trial | None:
        """The trial ``number``, if some run has finished it."""
        trial = self._store.read_trial(self._key, number)
        return None if trial.needs_running else trial

    def keep(self, trial: Trial) -> None:
        """Offer a trial to other runs, if it has a result."""
        if not trial.needs_running and not self._reads_files():
            self._store.write_trial(self._key, trial)


@dataclasses.dataclass(frozen=True)
class _KeptRule(Rule):
    """``rule``, which adapts only where ``folder`` does not have the result."""

    rule: Adapts
    rule_key: str
    folder: Path
    reads_files: Callable[[], bool]

    def adapt(self, reservoir: Reservoir, inputs: ArrayLike, rng: Seed = None) -> Adaptation:
        rng = np.random.default_rng(rng)
        path = self._path(reservoir, inputs, rng)
        with contextlib.suppress(OSError):
            return _read(path)
        adaptation = self.rule.adapt(reservoir, inputs, rng)
        self._keep(path, adaptation)
        return adaptation

    def stages(
        self,
        reservoir: Reservoir,
        inputs: ArrayLike,
        rng: Seed = None,
        supervision: Supervision | None = None,
    ) -> Iterator[Adaptation]:
        """The stages are always computed. The last is kept, for runs that need only the end."""
        rng = np.random.default_rng(rng)
        path = self._path(reservoir, inputs, rng)
        latest = None
        for latest in stages(self.rule, reservoir, inputs, rng):
            yield latest
        self._keep(path, latest)

    def _path(self, reservoir: Reservoir, inputs: ArrayLike, rng: np.random.Generator) -> Path:
        given = fingerprint({**reservoir.to_arrays(), "inputs": np.asarray(inputs)})
        key = provenance.hash_data(self.rule_key, given, rng.bit_generator.state)
        return self.folder / f"{key}.npz"

    def _keep(self, path: Path, result: object) -> None:
        interruptions.stop_if_signalled()
        # Anything else means that there was no epoch, or that the trial will refuse the rule.
        if isinstance(result, Adaptation) and not self.reads_files():
            _write(path, result)


def _read(path: Path) -> Adaptation:
    header, arrays = files.read_arrays(path)
    history = {name: arrays[f"history/{name}"] for name in header["history"]}
    return Adaptation(
        reservoir=unpack("reservoir", arrays),
        history=history,
        metrics=header["metrics"],
        still_growing=header["still_growing"],
        carry=unpack("carry", arrays),
    )


def _write(path: Path, adaptation: Adaptation) -> None:
    history = {name: np.asarray(values) for name, values in adaptation.history.items()}
    history = {name: values for name, values in history.items() if values.dtype != object}
    metrics = {name: float(value) for name, value in adaptation.metrics.items()}
    try:
        arrays = pack("reservoir", adaptation.reservoir) | pack("carry", adaptation.carry)
    except InputError:  # a user's rule may have a state that is no arrays
        return
    arrays |= {f"history/{name}": values for name, values in history.items()}
    header = {
        "metrics": metrics,
        "history": list(history),
        "still_growing": bool(adaptation.still_growing),
    }
    files.write_arrays(path, header, arrays)
