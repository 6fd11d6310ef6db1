"""The table of each network's dynamics before and after adapting."""

from collections.abc import Iterator, Sequence

import numpy as np

from plastica.measures.diagnostics import LABELS, STAGES
from plastica.report.naming import names
from plastica.report.tables import Table
from plastica.report.values import Phrase
from plastica.study.results import JobResult

NOTE = (
    "The exponent is per step: below 0 the network forgets its start, above 0 it is chaotic, and "
    "-inf means that it has no lasting memory. The dimension counts the directions that the states "
    "fill. Saturation is the share of responses in the outer tenth of their range."
)


def diagnosed(jobs: Sequence[JobResult]) -> list[JobResult]:
    """The jobs that ran with ``probe.diagnostics=true``."""
    return [job for job in jobs if job.good and f"lyapunov_{STAGES[0]}" in job.metrics]


def medians(job: JobResult, measure: str) -> list[float]:
    """A measure's median over the trials, before and after adapting."""
    return [_median(job.values(f"{measure}_{stage}")) for stage in STAGES]


def _median(values: np.ndarray) -> float:
    """Of those that are known. Minus infinity counts, since an exponent can be that."""
    known = values[~np.isnan(values)]
    return float(np.median(known)) if len(known) else np.nan


def tables(jobs: Sequence[JobResult]) -> Iterator[Table]:
    """One table, if any job was diagnosed."""
    named = names(jobs)
    rows = [
        [named[job], *(Phrase("{} to {}", *medians(job, measure)) for measure in LABELS)]
        for job in diagnosed(jobs)
    ]
    if rows:
        title = "Dynamics before and after adapting"
        note = f"Medians over the trials. {NOTE}"
        yield Table("diagnostics", title, ["rule", *LABELS.values()], rows, note)
