"""Networks ranked over many datasets, and each rule against its three references."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from plastica.report.differences import Difference, coverage_note
from plastica.report.jobs import JobResult, with_unfit_data
from plastica.report.naming import differing_keys, short_names, tags
from plastica.report.references import in_words, is_plain
from plastica.report.statistics import CONFIDENCE, summarise
from plastica.report.tables import Table
from plastica.report.values import Estimate, Phrase, Rounded, Spread

REFERENCES = {
    "plain": "its model without plasticity",
    "control": "its matched control",
    "fixed": "the best fixed network",
}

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
        found[f"{name} ({len(found) + 1})" if name in found else name] = short_names(own)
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
    difference: Difference

    @property
    def outcome(self) -> str:
        """``better``, ``worse`` or ``undecided``."""
        return self.difference.verdict


def _shortfall(job: JobResult, column: str) -> float:
    """The median score as a size to minimise. A lost trial is infinitely bad."""
    values = job.metric(column).shortfall(job.scores(column))
    return float(np.median(np.where(np.isnan(values), np.inf, values)))


def _gain(theirs: float, ours: float) -> float:
    """A ratio means nothing if a score can be negative."""
    if ours == theirs:
        return 1.0
    return max(theirs, 1e-300) / max(ours, 1e-300) if min(ours, theirs) >= 0 else math.nan


def effects(found: Contests, differences: Sequence[Difference], kind: str) -> list[Effect]:
    """Every rule in every contest against the reference of that ``kind``."""
    places = {job: (contest, name) for contest, own in found.items() for job, name in own.items()}
    return [
        Effect(
            *places[own.job],
            _gain(
                _shortfall(own.reference.job, own.reference.column(own.metric.name)),
                _shortfall(own.job, own.metric.name),
            ),
            own,
        )
        for own in differences
        if own.job in places
        and own.reference.kind == kind
        and own.metric.name == own.job.record.ranked_by
    ]


class Ranking(NamedTuple):
    """The entrants that met every contest, by their mean rank, best first.

    Attributes:
        critical: Two mean ranks that differ by less may do so by chance (Nemenyi's test, at 5%).
        p_value: Of Friedman's test that all entrants are alike.
    """

    ranks: dict[str, float]
    critical: float
    p_value: float

    @classmethod
    def of(cls, found: Contests) -> "Ranking":
        """In each contest, entrants are ranked by their median score (Demšar, 2006)."""
        from scipy import stats

        scores = [
            {name: _shortfall(job, job.record.ranked_by) for job, name in own.items()}
            for own in found.values()
            if not with_unfit_data(list(own))
        ]
        if not scores:
            return cls({}, math.nan, math.nan)
        everywhere = [name for name in scores[0] if all(name in own for own in scores)]
        ranks = stats.rankdata([[own[name] for name in everywhere] for own in scores], axis=1)
        (datasets, count), means = ranks.shape, ranks.mean(axis=0)
        ordered = dict(
            sorted(zip(everywhere, means.tolist(), strict=True), key=lambda own: own[::-1])
        )
        if min(datasets, count) < 2:
            return cls(ordered, math.nan, math.nan)
        spread = math.sqrt(count * (count + 1) / (12 * datasets))
        critical = stats.studentized_range.ppf(CONFIDENCE, count, np.inf) * spread
        statistic = np.square(means - (count + 1) / 2).sum() / spread**2
        return cls(ordered, float(critical), float(stats.chi2.sf(statistic, count - 1)))


def answer(jobs: Sequence[JobResult], differences: Sequence[Difference]) -> list[str]:
    """Who leads, and how often a rule beat each of its references."""
    found = contests(jobs)
    ranking, said = Ranking.of(found), []
    if not math.isnan(ranking.critical):
        (leader, best), *others = ranking.ranks.items()
        close = sum(rank - best <= ranking.critical for _, rank in others)
        name = in_words(next(iter(_by_entrant(found)[leader].values())), leader)
        rest = f"{'any' if close == len(others) else close} of the other {len(others)}"
        doubt = f", but the ranks cannot tell it from {rest}" * bool(close)
        said.append(f"Over {len(found)} datasets, {name} has the best mean rank{doubt}.")
    for kind, words in REFERENCES.items():
        if outcomes := [own.outcome for own in effects(found, differences, kind)]:
            said.append(
                f"A rule was better than {words} in {outcomes.count('better')} of {len(outcomes)} "
                f"cases, and worse in {outcomes.count('worse')}."
            )
    return [" ".join(said)] if said else []


def tables(
    jobs: Sequence[JobResult], differences: Sequence[Difference]
) -> tuple[list[Table], list[Table]]:
    """The leaderboard and the scores, and then the evidence behind them."""
    found = contests(jobs)
    if not found:
        return [], []
    judged = {kind: own for kind in REFERENCES if (own := effects(found, differences, kind))}
    evidence = [
        Table(
            f"against_{kind}",
            f"Each rule against {REFERENCES[kind]}",
            [
                "case",
                "reference",
                "pairs",
                "difference [95% CI]",
                "p (Holm)",
                "gain",
                "the rule is",
            ],
            [
                [
                    f"{e.entrant} on {e.contest}",
                    e.difference.reference_name,
                    e.difference.pairs,
                    Estimate(*e.difference.interval[:3]),
                    Rounded(e.difference.p_value, 2),
                    Phrase("×{}", e.gain),
                    e.outcome,
                ]
                for e in own
            ],
            f"{coverage_note([e.difference for e in own])} p is corrected within each dataset.",
        )
        for kind, own in judged.items()
    ]
    return [_leaderboard(found, judged), _scores(found)], evidence


def _leaderboard(found: Contests, judged: dict[str, list[Effect]]) -> Table:
    ranking, entrants = Ranking.of(found), _by_entrant(found)
    rows = []
    for entrant in dict.fromkeys([*ranking.ranks, *entrants]):
        jobs, counts = list(entrants[entrant].values()), []
        for own in judged.values():
            outcomes = [effect.outcome for effect in own if effect.entrant == entrant]
            count = Phrase("{} / {}", outcomes.count("better"), outcomes.count("worse"))
            counts.append(count if outcomes else "")
        seconds = summarise(np.concatenate([job.values("seconds") for job in jobs])).mean
        lost = sum(len(job.trials) - len(job.good) for job in jobs)
        rank = f"{ranking.ranks[entrant]:.1f}" if entrant in ranking.ranks else ""
        rule = "none" if is_plain(jobs[0]) and len(entrant.split()) == 2 else entrant
        rows.append([rule, jobs[0].settings["model"], rank, *counts, 1000 * seconds, lost])

    header = [
        "rule",
        "model",
        "mean rank",
        *(f"vs {kind}" for kind in judged),
        "ms a trial",
        "lost trials",
    ]
    note = (
        f"Networks are ranked by their median score on each of {len(found)} datasets. One that did "
        "not meet them all has no rank. The 'vs' columns count the datasets on which the rule is "
        "significantly better / worse."
    )
    if not math.isnan(ranking.critical):
        note += f" Mean ranks within {ranking.critical:.1f} of each other may differ by chance."
    return Table("leaderboard", "Leaderboard", header, rows, note)


def _by_entrant(found: Contests) -> dict[str, dict[str, JobResult]]:
    entrants: dict[str, dict[str, JobResult]] = {}
    for contest, own in found.items():
        for job, entrant in own.items():
            entrants.setdefault(entrant, {})[contest] = job
    return entrants


def _scores(found: Contests) -> Table:
    def cell(job: JobResult | None) -> object:
        if job is None:
            return ""
        return Phrase.joining(
            Spread(job.summary(job.record.ranked_by)), job.losses and f"[{job.losses}]"
        )

    header = [f"{name} {next(iter(own)).record.ranked_by}" for name, own in found.items()]
    rows = [
        [entrant, *(cell(own.get(name)) for name in found)]
        for entrant, own in _by_entrant(found).items()
    ]
    return Table("scores", "Test scores, as mean ± std", ["rule", *header], rows)
