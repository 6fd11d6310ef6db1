"""Which scores of a table are set in bold, and the words that explain its marks."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from plastica.study.results import JobResult
from plastica.study.statistics import SIGNIFICANCE


class Scores(NamedTuple):
    """Where a cell's scores are: in a job's trials, under a metric or a baseline's column."""

    job: JobResult
    column: str


def best_of(candidates: Sequence[Scores]) -> list[Scores]:
    """Those with the best mean on one metric. A metric that only describes has none.

    Only those that lost the fewest trials can be best, since a mean leaves its lost trials out.
    """
    means = {scores: scores.job.summary(scores.column).mean for scores in candidates}
    scored = [scores for scores in candidates if not math.isnan(means[scores])]
    better = scored[0].job.metric(scored[0].column).better if scored else None
    if better is None:
        return []
    fewest_lost = min(scores.job.lost_trials for scores in scored)
    eligible = [scores for scores in scored if scores.job.lost_trials == fewest_lost]
    choose = max if better == "higher" else min
    best = choose(means[scores] for scores in eligible)
    return [scores for scores in eligible if math.isclose(means[scores], best)]


def marks_note(jobs: Sequence[JobResult], has_verdicts: bool) -> str:
    """What bold type and the marks mean in a table of ``jobs``."""
    note = "The best mean is bold."
    if any(job.lost_trials for job in jobs):
        note = "The best mean is bold, among the rows that lost the fewest trials."
    if has_verdicts:
        level = f"p < {SIGNIFICANCE:g} after Holm's correction"
        note += f" * marks a score as better than its reference, and † as worse ({level})."
    return note
