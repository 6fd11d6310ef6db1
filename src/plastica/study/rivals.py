"""The references that a run declared, resolved into the jobs whose scores stand for them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from plastica.study.references import Kind, Reference
from plastica.study.results import JobResult
from plastica.study.search_log import winner


class Rival(NamedTuple):
    """A declared reference, and the job that has its scores."""

    declared: Reference
    job: JobResult

    @property
    def kind(self) -> Kind:
        """What it is to the job that is held against it."""
        return self.declared.kind

    @property
    def prefix(self) -> str:
        """That of its scores. Without one, they are those of the job's own network."""
        return self.declared.prefix

    def column(self, metric: str) -> str:
        """The name of its score on ``metric``."""
        return f"{self.prefix}_{metric}" if self.prefix else metric


def validation_loss(job: JobResult, searches: int) -> float:
    """The mean loss of the winners of a tuned job's first ``searches``."""
    return float(np.mean([winner(candidates).loss for candidates in job.searches[:searches]]))


def best_on_validation(jobs: Sequence[JobResult]) -> JobResult | None:
    """The tuned job with the least validation loss, among those that finished a trial.

    Only the searches that all have are counted, so that all are judged on the same luck.
    """
    tuned = [job for job in jobs if job.searches and job.good]
    in_common = min((len(job.searches) for job in tuned), default=0)
    return min(tuned, key=lambda job: validation_loss(job, in_common), default=None)


def rivals_of(job: JobResult, jobs: Sequence[JobResult]) -> list[Rival]:
    """All that ``job`` is held against among ``jobs``, in the order in which it was declared."""
    by_folder = {other.record.folder: other for other in jobs}
    rivals = []
    for reference in job.record.references:
        arms = [by_folder[folder] for folder in reference.arms if folder in by_folder]
        for arm in _chosen_from(arms):
            if arm is not job or reference.prefix:
                rivals.append(Rival(reference, arm))

    fixed = [rival.job for rival in rivals if rival.kind == "fixed"]
    return [rival for rival in rivals if not (rival.kind == "other" and rival.job in fixed)]


def _chosen_from(arms: Sequence[JobResult]) -> list[JobResult]:
    """The best of several arms on validation data, or all of them if none was tuned.

    Without tuning there are only test scores to choose by. The arm that they chose would owe part
    of its score to luck, and a job would too often be found worse than it.
    """
    if len(arms) == 1:
        return list(arms)
    best = best_on_validation(arms)
    if best is not None:
        return [best]
    return [arm for arm in arms if arm.good]
