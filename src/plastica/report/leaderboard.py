"""Networks ranked over many datasets, and each rule against its three kinds of reference."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from plastica.report.naming import Name, brief_names, problem_titles
from plastica.report.sentences import Wording, coverage_note, job_in_words, want_of_trials
from plastica.report.tables import Table
from plastica.report.values import Estimate, Judged, Phrase, RatioCell, Rounded, Spread
from plastica.study import ranking
from plastica.study.differences import Difference
from plastica.study.results import JobResult, with_unfit_data
from plastica.study.statistics import summarise

_REFERENCES = {
    "plain": "its model without plasticity",
    "control": "its matched control",
    "fixed": "the best fixed network",
}
_WORST_FIRST = ("worse", "undecided", "better")
_MILLISECONDS = 1000

Contests = dict[str, dict[JobResult, Name]]
"""For each problem, by its title: the jobs that were set it, each with its name as an entrant."""


def contests(jobs: Sequence[JobResult]) -> Contests:
    """Jobs compete only if they share the data, the task's settings and the seed."""
    problems = ranking.by_problem(jobs)
    return dict(zip(problem_titles(problems), map(brief_names, problems), strict=True))


class Effect(NamedTuple):
    """An entrant in a contest, against one kind of reference. A ``gain`` above 1 is better."""

    contest: str
    entrant: Name
    gain: float
    difference: Difference

    @property
    def outcome(self) -> str:
        """``better``, ``worse`` or ``undecided``."""
        return self.difference.verdict


@dataclass(frozen=True, eq=False)
class Leaderboard:
    """A run's jobs as entrants in contests. Jobs with the same name in two are the same entrant."""

    jobs: Sequence[JobResult]
    differences: Sequence[Difference]

    @cached_property
    def contests(self) -> Contests:
        """As :func:`contests`."""
        return contests(self.jobs)

    @cached_property
    def entrants(self) -> dict[Name, dict[str, JobResult]]:
        """Each entrant's job in each contest that it met."""
        entrants: dict[Name, dict[str, JobResult]] = {}
        for contest, named in self.contests.items():
            for job, entrant in named.items():
                entrants.setdefault(entrant, {})[contest] = job
        return entrants

    def first_job(self, entrant: Name) -> JobResult:
        """One of an entrant's jobs, which all have its rule."""
        return next(iter(self.entrants[entrant].values()))

    @cached_property
    def ranking(self) -> ranking.Ranking[Name]:
        """By the median score in each contest whose data are fit to judge by."""
        shortfalls = []
        for named in self.contests.values():
            if not with_unfit_data(list(named)):
                in_order = sorted(named, key=lambda job: str(named[job]))  # which settles ties
                shortfalls.append({named[job]: _shortfall(job) for job in in_order})
        return ranking.rank(shortfalls)

    @cached_property
    def effects(self) -> dict[str, list[Effect]]:
        """Under each kind of reference that occurs: every rule in every contest against it."""
        by_kind = {kind: self._effects_against(kind) for kind in _REFERENCES}
        return {kind: effects for kind, effects in by_kind.items() if effects}

    def _effects_against(self, kind: str) -> list[Effect]:
        contest_of = {job: contest for contest, named in self.contests.items() for job in named}
        by_rival: dict[tuple[JobResult, object], list[Effect]] = {}
        for difference in self.differences:
            job, reference = difference.job, difference.reference
            if job in contest_of and reference.kind == kind and difference.is_on_main_metric:
                contest = contest_of[job]
                entrant = self.contests[contest][job]
                effect = Effect(contest, entrant, ranking.gain(difference), difference)
                by_rival.setdefault((job, reference.declared), []).append(effect)
        # Where no fixed network was chosen as the best, a rule must beat each of them.
        return [min(effects, key=_least_favourable_first) for effects in by_rival.values()]

    def reference_in_words(self, kind: str) -> str:
        """What the rules are held against, under a key of :attr:`effects`."""
        rivals = [effect.difference.reference.job for effect in self.effects[kind]]
        if kind == "fixed" and not all(rival.searches for rival in rivals):
            return "the fixed network against which it did worst"
        return _REFERENCES[kind]


def _shortfall(job: JobResult) -> float:
    return ranking.median_shortfall(job, job.record.ranked_by)


def _least_favourable_first(effect: Effect) -> tuple[int, float]:
    return _WORST_FIRST.index(effect.outcome), effect.gain


def summary(board: Leaderboard) -> str:
    """Who leads, and how often a rule beat each of its references. It may be empty."""
    said = []
    if not math.isnan(board.ranking.critical):
        said.append(_of_the_leader(board))
    for kind, effects in board.effects.items():
        outcomes = [effect.outcome for effect in effects if effect.difference.can_be_decided]
        if outcomes:
            said.append(
                f"A rule was better than {board.reference_in_words(kind)} in "
                f"{outcomes.count('better')} of {len(outcomes)} cases, "
                f"and worse in {outcomes.count('worse')}."
            )
    compared = [effect.difference for effects in board.effects.values() for effect in effects]
    said.append(want_of_trials(compared))
    return " ".join(said).strip()


def _of_the_leader(board: Leaderboard) -> str:
    (leader, best_rank), *others = board.ranking.ranks.items()
    name = job_in_words(board.first_job(leader), leader)
    said = f"Over {board.ranking.problems} datasets, {name} has the best mean rank"
    close = sum(rank - best_rank <= board.ranking.critical for _, rank in others)
    if not close:
        return f"{said}."
    how_many = "any" if close == len(others) else close
    return f"{said}, but the ranks cannot tell it from {how_many} of the other {len(others)}."


def lead_tables(board: Leaderboard) -> list[Table]:
    """The leaderboard and the scores, if any job can be ranked."""
    if not board.contests:
        return []
    return [_leaderboard(board), _scores(board)]


def evidence_tables(board: Leaderboard) -> list[Table]:
    """For each kind of reference: the comparisons that the leaderboard counts."""
    wording = Wording(board.jobs)
    header = [
        "case",
        "reference",
        "pairs",
        "difference [95% CI]",
        "ratio [95% CI]",
        "p (Holm)",
        "gain",
    ]
    tables = []
    for kind, effects in board.effects.items():
        title = f"Each rule against {board.reference_in_words(kind)}"
        rows = [_evidence(effect, wording) for effect in effects]
        covered = coverage_note([effect.difference for effect in effects])
        is_main = all(effect.difference.is_main for effect in effects)
        family = "over all rows" if is_main else "within each dataset"
        note = f"{covered} p is corrected {family}.".strip()
        tables.append(Table(f"against_{kind}", title, [*header, "the rule is"], rows, note))
    return tables


def _evidence(effect: Effect, wording: Wording) -> list[object]:
    difference = effect.difference
    return [
        f"{effect.entrant} on {effect.contest}",
        wording.reference_name(difference.reference),
        difference.pairs,
        Estimate.of(difference.interval),
        RatioCell(*difference.ratio),
        Rounded(difference.p_value, 2),
        Phrase("×{}", effect.gain),
        Judged(effect.outcome),
    ]


def _leaderboard(board: Leaderboard) -> Table:
    against = [f"vs {kind}" for kind in board.effects]
    header = ["rule", "model", "mean rank", *against, "ms a trial", "lost trials"]
    ranked_first = dict.fromkeys([*board.ranking.ranks, *board.entrants])
    rows = [_standing(board, entrant) for entrant in ranked_first]
    note = (
        f"Networks are ranked by their median score on each of {board.ranking.problems} datasets. "
        "One that did not meet them all has no rank. The 'vs' columns count the datasets on which "
        "the rule is significantly better / worse."
    )
    critical = board.ranking.critical
    if not math.isnan(critical):
        note += f" Mean ranks within {critical:.1f} of each other may differ by chance."
    return Table("leaderboard", "Leaderboard", header, rows, note)


def _standing(board: Leaderboard, entrant: Name) -> list[object]:
    """An entrant's row of the leaderboard."""
    jobs = list(board.entrants[entrant].values())
    rule = entrant.without("model")  # which has a column of its own
    rank = board.ranking.ranks.get(entrant)
    row: list[object] = [str(rule), rule.shown(jobs[0].settings["model"])]
    row.append("" if rank is None else f"{rank:.1f}")
    for effects in board.effects.values():
        outcomes = [effect.outcome for effect in effects if effect.entrant == entrant]
        counts = Phrase("{} / {}", outcomes.count("better"), outcomes.count("worse"))
        row.append(counts if outcomes else "")
    seconds = summarise(np.concatenate([job.values("seconds") for job in jobs])).mean
    return [*row, _MILLISECONDS * seconds, sum(job.lost_trials for job in jobs)]


def _scores(board: Leaderboard) -> Table:
    header = ["rule"]
    for contest, named in board.contests.items():
        first = next(iter(named))
        header.append(f"{contest} {first.record.ranked_by}")
    rows = [
        [str(entrant), *(_score(jobs.get(contest)) for contest in board.contests)]
        for entrant, jobs in board.entrants.items()
    ]
    return Table("scores", "Test scores, as mean ± std", header, rows)


def _score(job: JobResult | None) -> object:
    if job is None:
        return ""
    score = Spread(job.summary(job.record.ranked_by))
    return Phrase("{} [{}]", score, job.losses) if job.losses else score
