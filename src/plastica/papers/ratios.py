"""One job's score over another's, on paired trials."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from plastica.report.tables import Table
from plastica.report.values import number
from plastica.study.results import JobResult, Selector, metric_of, select
from plastica.study.statistics import pseudomedian

# Scores are held within these bounds, so that one of zero or infinity still has a logarithm.
_LEAST_SCORE = 1e-100
_GREATEST_SCORE = 1e100
_AS_GOOD_AS_INFINITE = 1e20

NOTE = (
    "Each ratio is the Hodges-Lehmann centre of the paired trials' ratios, with its 95% interval. "
    "A diverged trial counts as the worst."
)


class Ratio(NamedTuple):
    """The typical ratio of paired scores, and its interval."""

    value: float
    low: float
    high: float

    def __str__(self) -> str:
        if math.isnan(self.low):
            return _shown(self.value)
        return f"{_shown(self.value)} [{_shown(self.low)}, {_shown(self.high)}]"


def _shown(ratio: float) -> str:
    """A ratio that only the bounds on the scores keep finite is shown as infinite or zero."""
    if ratio > _AS_GOOD_AS_INFINITE:
        return number(math.inf)
    if ratio <= 1 / _AS_GOOD_AS_INFINITE:
        return number(0.0)
    return number(ratio)


def ratio(jobs: Sequence[JobResult], subject: Selector, than: Selector) -> Ratio | None:
    """The score of ``subject`` over that of what ``than`` changes it into. None if not run."""
    ours = _log_scores(jobs, subject)
    theirs = _log_scores(jobs, {**subject, **than})
    if ours is None or theirs is None:
        return None
    pairs = min(len(ours), len(theirs))
    log_ratios = ours[:pairs] - theirs[:pairs]
    centre_and_ends = pseudomedian(log_ratios[~np.isnan(log_ratios)])
    return Ratio(*np.exp(centre_and_ends).tolist())


def _log_scores(jobs: Sequence[JobResult], selector: Selector) -> np.ndarray | None:
    ran = [job for job in select(jobs, selector) if job.was_run]
    if not ran:
        return None
    return np.log(ran[0].scores(metric_of(selector)).clip(_LEAST_SCORE, _GREATEST_SCORE))


def ratio_tables(published: Mapping[str, Any], jobs: Sequence[JobResult]) -> Iterator[Table]:
    """The table under ``ratios``, if any. Each of its columns has a ``subject`` and a ``than``."""
    layout = published.get("ratios")
    if not layout:
        return
    columns = layout["columns"]
    rows = []
    for row in layout["rows"]:
        found = [ratio(jobs, row | column["subject"], column["than"]) for column in columns]
        rows.append([*map(str, row["label"]), *(cell or "not run" for cell in found)])
    header = [*layout["row_header"], *(column["label"] for column in columns)]
    yield Table("ratios", layout["title"], header, rows, f"{layout['note']} {NOTE}")
