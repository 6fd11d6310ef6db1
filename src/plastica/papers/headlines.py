"""The numbers for ``dvc metrics``: one row, of the same columns, for each paper and the arena."""

from collections import Counter
from typing import NamedTuple

from plastica.papers.scoreboard import PAPERS, Runs, Tally, of_paper
from plastica.study.results import Selector, select


class _Headline(NamedTuple):
    """One error of a rule and of its reference. ``where`` picks the jobs of both."""

    experiment: str
    where: Selector
    metric: str
    rule: str
    reference: str
    reference_model: str | None = None

    @property
    def sides(self) -> dict[str, Selector]:
        """What picks the job of the ``rule``, and that of the ``reference``."""
        rule = {**self.where, "rule": self.rule}
        reference = {**self.where, "rule": self.reference}
        if self.reference_model:
            reference["model"] = self.reference_model
        return {"rule": rule, "reference": reference}


_PLAIN_SIGMOID = {"model": "sigmoid", "readout": "pinv"}
HEADLINES = {
    "cazalets": _Headline(
        "cazalets_table3_100", {"task": "mg17_band"}, "nrmse_h30", "hadsp", "random"
    ),
    "morales": _Headline("morales_table1", {"task": "mg17_free"}, "rmse", "ip", "none"),
    "wang": _Headline("wang_table2", _PLAIN_SIGMOID, "nrmse", "synergistic", "none"),
    "nikitin": _Headline("nikitin_table2", {"task": "correlated"}, "rate_error", "ppd", "stdp"),
    "arena": _Headline("arena", {"task": "narma10"}, "nrmse", "synergistic", "none", "sigmoid"),
}


def metrics(runs: Runs, part: str) -> dict[str, float]:
    """The row of ``part``, a key of ``HEADLINES``."""
    row: dict[str, float] = {}
    if part in PAPERS:
        row |= Tally.of(runs, part).metrics

    headline = HEADLINES[part]
    if headline.experiment in runs:
        finished = [job for job in runs[headline.experiment].analysis.jobs if job.good]
        for column, selector in headline.sides.items():
            for job in select(finished, selector):
                row[column] = float(f"{job.summary(headline.metric).mean:.3g}")

    jobs = [job for run in of_paper(runs, part).values() for job in run.analysis.jobs]
    statuses = Counter(trial.status for job in jobs for trial in job.trials)
    return row | {status: statuses[status] for status in ("diverged", "failed", "skipped")}
