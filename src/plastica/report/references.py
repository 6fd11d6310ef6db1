"""What each job is compared with, and what to call that in a sentence."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from plastica.report.jobs import BASELINES, JobResult
from plastica.report.naming import differing_keys
from plastica.study.record import winner

Kind = Literal["control", "plain", "fixed", "other", "baseline"]

_CONTROLS = {"hadsp": "random", "hadsp_notebook": "random_notebook"}
_NO_RIVALS = ("constant", "previous", "control", "train")
_IN_A_SENTENCE = {
    "naive": "repeating the last value",
    "mean": "the training mean",
    "seasonal": "repeating the last season",
    "theta": "the Theta method",
    "majority": "the commonest class",
    "linear": "a linear model",
    "blend": "the same forecaster without a reservoir",
}


class Reference(NamedTuple):
    """The scores ``<prefix>_<metric>`` of ``job``, or with no prefix its own.

    ``plain`` is the subject's own model without plasticity, and ``fixed`` the best such network.
    """

    kind: Kind
    job: JobResult
    prefix: str = ""

    def column(self, metric: str) -> str:
        """Its name for ``metric``."""
        return f"{self.prefix}_{metric}" if self.prefix else metric

    def words(self, name: str) -> str:
        """What it is to the subject. ``name`` is that of its job."""
        if self.kind == "control" and self.job.settings["rule"] != "random_notebook":
            return "its matched random control"
        if self.kind == "fixed":
            return f"the best fixed network ({self.job.settings['model']})"
        if self.kind == "plain":
            return "the same model without plasticity"
        return _IN_A_SENTENCE[self.prefix] if self.prefix else in_words(self.job, name)


def is_plain(job: JobResult) -> bool:
    """Whether it has no rule."""
    return bool(job.settings["rule"] == "none")


def in_words(job: JobResult, name: str) -> str:
    """A job's ``name`` as a sentence can hold it."""
    if not is_plain(job):
        return name
    more = " ".join(tag for tag in name.split()[1:] if not tag.startswith("model="))
    return f"the {job.settings['model']} network without plasticity{f' ({more})' * bool(more)}"


def main_reference(job: JobResult, jobs: Sequence[JobResult]) -> Reference | None:
    """Its matched control, else no plasticity, if possible among jobs that differ in no more."""
    alike = [other for other in jobs if set(differing_keys([job, other])) <= {"rule"}]
    peers = {other.settings["rule"]: other for other in alike}
    control = _CONTROLS.get(job.settings["rule"])
    if control in peers:
        return Reference("control", peers[control])
    if plain := _own_model(job, jobs):
        return plain
    wanted = (peers[rule] for rule in ["none", *_CONTROLS.values(), *peers] if rule in peers)
    found = next(wanted) if len(peers) > 1 else best_fixed(jobs) if job.candidates else None
    found = found or next((other for other in reversed(jobs) if is_plain(other)), jobs[0])
    return None if found is job else Reference("other", found)


def _own_model(job: JobResult, jobs: Sequence[JobResult]) -> Reference | None:
    def kind(own: JobResult) -> list[object]:
        config = own.record.config.get("model", {})
        return [config.get("_target_", own.settings["model"]), config.get("activation")]

    plain = [other for other in jobs if is_plain(other) and kind(other) == kind(job)]
    nearest = min(plain, key=lambda other: len(differing_keys([job, other])), default=None)
    return Reference("plain", nearest) if nearest and not is_plain(job) else None


def standing(job: JobResult) -> float:
    """Lower is better. A tuned job is judged on validation data, and any other on its trials."""
    if job.searches:
        return float(np.mean([winner(own).loss for own in job.searches]))
    metric = job.metric(job.record.ranked_by)
    values = metric.shortfall(job.scores(metric.name))
    return float(np.median(np.where(np.isnan(values), np.inf, values)))


def best_of(jobs: Sequence[JobResult]) -> JobResult | None:
    """By :func:`standing`, among those that are tuned if any is."""
    tuned = [job for job in jobs if job.searches and job.good]
    return min(tuned or [job for job in jobs if job.good], key=standing, default=None)


def best_fixed(jobs: Sequence[JobResult]) -> JobResult | None:
    """The best network without plasticity, if several models were run so."""
    plain = [job for job in jobs if is_plain(job)]
    return best_of(plain) if len({job.settings["model"] for job in plain}) > 1 else None


def references(job: JobResult, jobs: Sequence[JobResult]) -> Iterator[Reference]:
    """All that ``job`` is held against among the ``jobs`` of its dataset, the main one first."""
    alike = [other for other in jobs if other.problem == job.problem]
    jobs = alike if alike[1:] else jobs
    found = [main_reference(job, jobs), _own_model(job, jobs)]
    if not is_plain(job):
        found.append(Reference("control", job, "control"))
        if fixed := best_fixed(jobs):
            found = [own for own in found if own != Reference("other", fixed)]
            found.append(Reference("fixed", fixed))
    found += [Reference("baseline", job, own) for own in BASELINES if own not in _NO_RIVALS]
    yield from dict.fromkeys(own for own in found if own)
