"""What would decide the main comparisons that a run left open."""

import math
from collections.abc import Sequence

from plastica.report.sentences import Wording
from plastica.report.values import number
from plastica.report.words import listed
from plastica.study.differences import Difference
from plastica.study.statistics import SIGNIFICANCE

_MOST_NAMED = 4


def sentences(differences: Sequence[Difference], wording: Wording) -> list[str]:
    """One for the open comparisons that want more data, and one for each other remedy."""
    unfinished = [difference for difference in differences if _is_unfinished(difference)]
    if unfinished:
        return [
            f"The searches for {_rules(unfinished, wording)} are not finished, so this is no final "
            "result. Repeat the command to finish them."
        ]
    still_open = [difference for difference in differences if _is_open(difference)]
    of_data = [difference for difference in still_open if _wants_data(difference)]
    by_remedy: dict[str, list[Difference]] = {}
    for difference in still_open:
        if not _wants_data(difference):
            by_remedy.setdefault(_remedy(difference), []).append(difference)

    said = []
    if of_data:
        subject = _rules(of_data, wording)
        said.append(f"To decide on {subject}, more data is needed and not more trials.")
        said += _floor(of_data)
    for remedy, alike in by_remedy.items():
        said.append(f"To decide on {_rules(alike, wording)}, {remedy}.")
    return said


def _is_unfinished(difference: Difference) -> bool:
    """Whether it is a main one that the stopping rule has yet to end."""
    record = difference.job.record
    awaits_trials = any(
        trial.status == "skipped"
        for job in (difference.job, difference.reference.job)
        for trial in job.trials
    )
    is_going_on = record.trials_per_search > 0 and not record.stopped
    return difference.is_main and is_going_on and awaits_trials


def _is_open(difference: Difference) -> bool:
    """Whether it is a main one that found neither a difference nor sameness, and could yet."""
    if difference.rests_on_few_steps:
        return difference.is_main
    is_settled = difference.verdict != "undecided" or difference.is_within_margin
    has_width = difference.test.low < difference.test.high
    has_another_obstacle = difference.p_value < SIGNIFICANCE  # which its own sentence names
    return difference.is_main and has_width and not (is_settled or has_another_obstacle)


def _wants_data(difference: Difference) -> bool:
    return difference.rests_on_few_steps or difference.is_limited_by_data


def _remedy(difference: Difference) -> str:
    record = difference.job.record
    if not record.searches:
        return "run more trials"
    if not record.trials_per_search:
        return "run more searches: raise tune.searches, and trials with it"
    if record.stopped == "limit":
        return f"run more searches than these {difference.units}: raise stopping.most"
    return "run more searches: lower stopping.half_width"


def _rules(differences: Sequence[Difference], wording: Wording) -> str:
    return listed([wording.job(difference.job) for difference in differences], most=_MOST_NAMED)


def _floor(differences: Sequence[Difference]) -> list[str]:
    floors = [difference.floor for difference in differences if difference.is_limited_by_data]
    if not floors or any(map(math.isnan, floors)):
        return []
    size = f"± {number(100 * min(floors), 2)}%"
    if min(floors) >= 1:  # nothing is more than 100% lower
        size = f"a factor of {number(1 + min(floors), 2)}"
    if len(floors) > 1:
        size += " or more"
    return [f"The luck of these data alone leaves {size}."]
