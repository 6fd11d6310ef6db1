"""Whether a reservoir was worth having: the best network against the best baseline."""

from collections.abc import Sequence

from plastica.report.sentences import Wording, percentages, size_with_interval
from plastica.study.differences import FEWEST_PAIRS, Difference
from plastica.study.results import JobResult

_ROUNDING = 1e-9
_NEGLIGIBLE_LEAD = 0.01
"""A network that removes less than this share of a baseline's error only ties with it."""
_NEGLIGIBLE_PERCENT = 0.1


def is_an_empty_tie(difference: Difference, baseline_is_unbeaten: bool) -> bool:
    """Whether two networks tie only because the predictions hardly depend on them.

    Validation may give the states no weight, or a penalty that silences them. The interval is then
    very narrow, and would read as a bound on a rule that had no chance to matter.
    """
    _, low, high = percentages(difference)
    if not low <= 0 <= high:
        return False
    if _is_hardly_used(difference.job) or _is_hardly_used(difference.reference.job):
        return True
    return baseline_is_unbeaten and max(-low, high) < _NEGLIGIBLE_PERCENT


def _is_hardly_used(job: JobResult) -> bool:
    """Whether most of its trials say so. Among many searches, a few may well end that way."""
    cautioned = [any(caution.hides_network for caution in trial.cautions) for trial in job.good]
    return 2 * sum(cautioned) > len(cautioned)


def closest_contests(differences: Sequence[Difference]) -> list[Difference]:
    """For each metric of one dataset, the main one first: best network against best baseline.

    Both are picked on their test scores. No choice rests on that: it asks whether any network
    beat all baselines, and the correction for the number of comparisons allows for it.
    """
    by_metric: dict[str, list[Difference]] = {}
    for difference in differences:
        is_scored = difference.pairs and difference.metric.better
        if difference.reference.kind == "baseline" and is_scored:
            by_metric.setdefault(difference.metric.name, []).append(difference)
    closest = [min(alike, key=_network_then_baseline) for alike in by_metric.values()]
    return sorted(closest, key=lambda difference: not difference.is_on_main_metric)


def _network_then_baseline(difference: Difference) -> tuple[float, float]:
    """The mean scores of both sides, turned so that less is better."""
    sign = -1 if difference.metric.better == "higher" else 1
    network_mean = difference.reference_mean + difference.interval.mean
    # Rounded, since each baseline gives the same network's mean with another rounding error.
    return float(f"{sign * network_mean:.12g}"), sign * difference.reference_mean


def unbeaten_baseline(differences: Sequence[Difference]) -> Difference | None:
    """The contest on one dataset that shows a reservoir to be of no use, if there is one.

    That is a baseline which leads or ties on the main metric, or else one that leads on another.
    """
    contests = [contest for contest in closest_contests(differences) if not contest.is_withheld]
    for contest in contests:
        if _baseline_leads(contest):
            return contest
        if contest.is_on_main_metric and (_is_level(contest) or _may_be_level(contest)):
            return contest
    return None


def _baseline_leads(contest: Difference) -> bool:
    gap = abs(contest.interval.mean)
    return not contest.is_ahead and gap > _ROUNDING * abs(contest.reference_mean)


def _is_level(contest: Difference) -> bool:
    """Whether the network's lead is too small to matter, however sure it is."""
    error = abs(contest.reference_mean - (contest.metric.perfect or 0.0))
    return abs(contest.interval.mean) <= _NEGLIGIBLE_LEAD * error


def _may_be_level(contest: Difference) -> bool:
    return contest.pairs >= FEWEST_PAIRS and contest.test.low <= 0 <= contest.test.high


def in_words(contest: Difference, wording: Wording) -> str:
    """What a contest of :func:`unbeaten_baseline` found."""
    baseline = wording.reference(contest.reference)
    network = wording.job(contest.job)
    best = f"The strongest case for a reservoir is {network}: {size_with_interval(contest)}."
    where = "here" if contest.is_on_main_metric else "on that score"
    if _baseline_leads(contest) and contest.verdict == "worse":
        return f"A baseline won: {baseline} beat every network. {best} No reservoir helps {where}."
    if _baseline_leads(contest):
        return (
            f"A baseline won, though that may be chance: {baseline} beat every network. {best} "
            f"No reservoir was shown to help {where}."
        )
    if _is_level(contest):
        return f"No reservoir helps here: the networks do no better than {baseline}. {best}"
    return (
        "These data do not show that a reservoir helps. No network was shown to beat "
        f"{baseline}. {best}"
    )
