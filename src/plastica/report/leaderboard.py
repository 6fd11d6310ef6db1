"""Rules ranked over many tasks, against the plain network and against their matched controls."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from plastica.measures.errors import higher_is_better
from plastica.papers import claims
from plastica.report.jobs import JobResult, group_by, paired_differences
from plastica.report.statistics import bootstrap_interval, summarise
from plastica.report.tables import Table, number, spread

REFERENCES = {"plain": "the plain network", "control": "its matched control"}
_WORDS = {"supported": "better", "contradicted": "worse", "not supported": "no difference shown"}


@dataclass(frozen=True, eq=False)
class Effect:
    """A rule on a task, against one reference.

    Attributes:
        gain: The ratio of the median scores, turned so that above 1 is better. An accuracy is
            compared through its error rate.
        outcome: ``better``, ``worse`` or ``no difference shown``, after Holm's correction.
    """

    job: JobResult
    gain: float
    finding: claims.Finding

    @property
    def outcome(self) -> str:
        return _WORDS.get(self.finding.verdict, "not run")


def _metric(job: JobResult) -> str:
    """The hardest horizon of a direct prediction, else the first headline metric."""
    horizons = [name for name in job.record.headline if name.startswith("nrmse_h")]
    return horizons[-1] if horizons else job.record.headline[0]


def _losses(job: JobResult, metric: str) -> np.ndarray:
    """Each trial's score as a positive number to minimise. A lost trial is infinitely bad."""
    values = job.scores(metric)
    if metric.endswith("accuracy"):
        values = 1 - values
    elif higher_is_better(metric):
        values = 1 / np.maximum(values, 1e-12)
    return np.where(np.isnan(values), np.inf, np.maximum(values, 1e-300))


def _tasks(jobs: Sequence[JobResult]) -> dict[str, list[JobResult]]:
    groups = group_by(jobs, "task")
    return {task: own for task, own in groups.items() if any(job.good for job in own)}


def effects(jobs: Sequence[JobResult], reference: str) -> list[Effect]:
    """Every rule on every task against ``plain`` or ``control``, tested as one family."""
    found, comparisons = [], []
    for task, group in _tasks(jobs).items():
        plain = [job for job in group if job.settings["rule"] == "none"][:1]
        for job in (job for job in group if job not in plain):
            metric = _metric(job)
            against = (
                [(job, f"control_{metric}")]
                if reference == "control"
                else [(p, metric) for p in plain]
            )
            for other, column in (pair for pair in against if pair[1] in pair[0].metrics):
                theirs, ours = np.median(_losses(other, column)), np.median(_losses(job, metric))
                found.append((job, 1.0 if ours == theirs else float(theirs / ours)))
                differences = paired_differences(job, metric, other, column)
                relation = "higher" if higher_is_better(metric) else "lower"
                case = f"{job.settings['rule']} on {task}"
                comparisons.append(claims.Comparison(case, differences, relation, 0.0))
    findings = claims.judge(comparisons)
    return [
        Effect(job, gain, finding) for (job, gain), finding in zip(found, findings, strict=True)
    ]


def tables(jobs: Sequence[JobResult]) -> tuple[list[Table], list[Table]]:
    """The leaderboard and the scores, and then the evidence behind them."""
    tasks = _tasks(jobs)
    if not tasks:
        return [], []
    found = {reference: effects(jobs, reference) for reference in REFERENCES}
    evidence = [
        Table(
            f"against_{reference}",
            f"Each rule against {words}",
            [*claims.EVIDENCE_HEADER[:-1], "gain", "the rule is"],
            [[*e.finding.cells[:-1], f"×{number(e.gain)}", e.outcome] for e in found[reference]],
            "Wilcoxon's signed-rank test on paired trials, corrected over this table.",
        )
        for reference, words in REFERENCES.items()
    ]
    return [_leaderboard(tasks, found), _scores(tasks)], evidence


def _leaderboard(tasks: dict[str, list[JobResult]], found: dict[str, list[Effect]]) -> Table:
    from scipy.stats import rankdata

    ranks: dict[JobResult, np.ndarray] = {}
    for group in tasks.values():
        ranked = rankdata([_losses(job, _metric(job)) for job in group], axis=0)
        ranks |= dict(zip(group, ranked, strict=True))

    rows = []
    for rule, own in group_by(ranks, "rule").items():
        by_trial = np.mean([ranks[job] for job in own], axis=0)
        low, high = bootstrap_interval(by_trial)
        interval = "" if math.isnan(low) else f" [{low:.1f}, {high:.1f}]"
        counts = []
        for reference in REFERENCES:
            outcomes = [effect.outcome for effect in found[reference] if effect.job in own]
            counts.append(
                f"{outcomes.count('better')} / {outcomes.count('worse')}" if outcomes else ""
            )
        seconds = summarise(np.concatenate([job.values("seconds") for job in own])).mean
        lost = sum(len(job.trials) - len(job.good) for job in own)
        cells = [rule, own[0].settings["model"], f"{by_trial.mean():.1f}{interval}", *counts]
        rows.append((by_trial.mean(), [*cells, number(1000 * seconds), str(lost)]))

    header = [
        "rule",
        "model",
        "mean rank [95%]",
        "vs plain",
        "vs control",
        "ms a trial",
        "lost trials",
    ]
    note = (
        f"Rules are ranked within each trial of each of {len(tasks)} tasks, lost trials last. The "
        "interval is a bootstrap over trials, for these tuned settings. The 'vs' columns count the "
        "tasks on which the rule is significantly better / worse."
    )
    return Table("leaderboard", "Leaderboard", header, [cells for _, cells in sorted(rows)], note)


def _scores(tasks: dict[str, list[JobResult]]) -> Table:
    def cell(group: list[JobResult], rule: str) -> str:
        for job in group_by(group, "rule").get(rule, []):
            return spread(job.summary(_metric(job))) + (f" [{job.losses}]" if job.losses else "")
        return ""

    rules = group_by((job for group in tasks.values() for job in group), "rule")
    header = ["rule", *(f"{task} {_metric(group[0])}" for task, group in tasks.items())]
    rows = [[rule, *(cell(group, rule) for group in tasks.values())] for rule in rules]
    return Table("scores", "Test scores, as mean ± std", header, rows)
