"""Rules ranked over many datasets, against the plain network and against their matched controls."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from plastica.report import paired
from plastica.report.jobs import JobResult, paired_differences
from plastica.report.naming import differing_keys, names, tags
from plastica.report.statistics import bootstrap_interval, summarise
from plastica.report.tables import Table
from plastica.report.values import Phrase, Spread

REFERENCES = {"plain": "the plain network", "control": "its matched control"}
_WORDS = {"supported": "better", "contradicted": "worse", "not supported": "no difference shown"}

Contests = dict[str, dict[JobResult, str]]
"""For each problem, by name: the jobs that were set it, each with its name as an entrant."""


def contests(jobs: Sequence[JobResult]) -> Contests:
    """Jobs compete only if they share the data, the task's settings and the seed."""
    groups: dict[object, list[JobResult]] = {}
    for job in jobs:
        groups.setdefault(job.problem, []).append(job)
    ranked = [
        own
        for own in groups.values()
        if any(job.good for job in own) and own[0].metric(own[0].record.ranked_by).better
    ]
    found: Contests = {}
    for own in ranked:
        task = own[0].settings["task"]
        rivals = [other[0] for other in ranked if other[0].settings["task"] == task]
        keys = [key for key in differing_keys(rivals) if key.startswith(("task", "seed"))]
        name = " ".join([task, *tags(own[0], keys)])
        found[f"{name} ({len(found) + 1})" if name in found else name] = names(own)
    return found


@dataclass(frozen=True, eq=False)
class Effect:
    """An entrant in a contest, against one reference.

    Attributes:
        gain: The ratio of the median shortfalls, turned so that above 1 is better. An accuracy is
            thus compared through its error rate.
    """

    contest: str
    entrant: str
    gain: float
    finding: paired.Finding

    @property
    def outcome(self) -> str:
        """``better``, ``worse`` or ``no difference shown``, after Holm's correction."""
        return _WORDS.get(self.finding.verdict, "not run")


def _shortfalls(job: JobResult, column: str) -> np.ndarray:
    """Each trial's score as a size to minimise. A lost trial is infinitely bad."""
    values = job.metric(column).shortfall(job.scores(column))
    return np.where(np.isnan(values), np.inf, values)


def _gain(theirs: float, ours: float) -> float:
    """A ratio means nothing if a score can be negative."""
    if ours == theirs:
        return 1.0
    return max(theirs, 1e-300) / max(ours, 1e-300) if min(ours, theirs) >= 0 else math.nan


def _reference(
    kind: str, job: JobResult, rivals: Sequence[JobResult]
) -> tuple[JobResult, str] | None:
    """The job and the column to compare with. The plain network is the one that differs least."""
    metric = job.record.ranked_by
    if job.settings["rule"] == "none":
        return None
    if kind == "control":
        return (job, f"control_{metric}") if f"control_{metric}" in job.metrics else None
    plain = [rival for rival in rivals if rival.settings["rule"] == "none"]
    nearest = min(plain, key=lambda rival: len(differing_keys([job, rival])), default=None)
    return (nearest, metric) if nearest else None


def effects(found: Contests, reference: str) -> list[Effect]:
    """Every rule in every contest against ``plain`` or ``control``, tested as one family."""
    gains, comparisons = [], []
    for contest, entrants in found.items():
        for job, entrant in entrants.items():
            if against := _reference(reference, job, list(entrants)):
                ours = job, job.record.ranked_by
                medians = (float(np.median(_shortfalls(*own))) for own in (against, ours))
                gains.append((contest, entrant, _gain(*medians)))
                case, better = f"{entrant} on {contest}", job.metric(ours[1]).better or "lower"
                differences = paired_differences(*ours, *against)
                comparisons.append(paired.Comparison(case, differences, better, 0.0))
    findings = paired.judge(comparisons)
    return [Effect(*gain, finding) for gain, finding in zip(gains, findings, strict=True)]


def tables(jobs: Sequence[JobResult]) -> tuple[list[Table], list[Table]]:
    """The leaderboard and the scores, and then the evidence behind them."""
    found = contests(jobs)
    if not found:
        return [], []
    judged = {reference: effects(found, reference) for reference in REFERENCES}
    evidence = [
        Table(
            f"against_{reference}",
            f"Each rule against {words}",
            [*paired.EVIDENCE_HEADER, "gain", "the rule is"],
            [[*e.finding.evidence, Phrase("×{}", e.gain), e.outcome] for e in judged[reference]],
            "Wilcoxon's signed-rank test on paired trials, corrected over this table.",
        )
        for reference, words in REFERENCES.items()
    ]
    return [_leaderboard(found, judged), _scores(found)], evidence


@dataclass(frozen=True)
class Rank:
    """A mean rank, and its interval."""

    mean: float
    low: float
    high: float

    def __str__(self) -> str:
        interval = "" if math.isnan(self.low) else f" [{self.low:.1f}, {self.high:.1f}]"
        return f"{self.mean:.1f}{interval}"


def _leaderboard(found: Contests, judged: dict[str, list[Effect]]) -> Table:
    from scipy.stats import rankdata

    trials = min(len(job.trials) for entrants in found.values() for job in entrants)
    ranks: dict[str, dict[JobResult, np.ndarray]] = {}
    for entrants in found.values():
        shortfalls = [_shortfalls(job, job.record.ranked_by)[:trials] for job in entrants]
        for (job, entrant), own in zip(entrants.items(), rankdata(shortfalls, axis=0), strict=True):
            ranks.setdefault(entrant, {})[job] = own

    rows = []
    for entrant, by_job in ranks.items():
        by_trial = np.mean(list(by_job.values()), axis=0)
        rank = Rank(float(by_trial.mean()), *bootstrap_interval(by_trial))
        counts = []
        for reference in REFERENCES:
            outcomes = [effect.outcome for effect in judged[reference] if effect.entrant == entrant]
            count = Phrase("{} / {}", outcomes.count("better"), outcomes.count("worse"))
            counts.append(count if outcomes else "")
        seconds = summarise(np.concatenate([job.values("seconds") for job in by_job])).mean
        lost = sum(len(job.trials) - len(job.good) for job in by_job)
        model = next(iter(by_job)).settings["model"]
        rows.append(((rank.mean, entrant), [entrant, model, rank, *counts, 1000 * seconds, lost]))

    header = ["rule", "model", "mean rank [95%]", "vs plain", "vs control", "ms a trial"]
    note = (
        f"Rules are ranked within each trial of each of {len(found)} tasks, lost trials last. The "
        "interval is a bootstrap over trials, for these tuned settings. The 'vs' columns count the "
        "tasks on which the rule is significantly better / worse."
    )
    ordered = [cells for _, cells in sorted(rows, key=lambda row: row[0])]
    return Table("leaderboard", "Leaderboard", [*header, "lost trials"], ordered, note)


def _scores(found: Contests) -> Table:
    cells: dict[str, dict[str, Phrase]] = {}
    for contest, entrants in found.items():
        for job, entrant in entrants.items():
            score, losses = (
                Spread(job.summary(job.record.ranked_by)),
                job.losses and f"[{job.losses}]",
            )
            cells.setdefault(entrant, {})[contest] = Phrase.joining(score, losses)
    header = [f"{name} {next(iter(own)).record.ranked_by}" for name, own in found.items()]
    rows = [[entrant, *(own.get(name, "") for name in found)] for entrant, own in cells.items()]
    return Table("scores", "Test scores, as mean ± std", ["rule", *header], rows)
