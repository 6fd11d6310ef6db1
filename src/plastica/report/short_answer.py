"""The few short sentences that open a comparison, before any caution or figure."""

from collections.abc import Sequence
from typing import Literal, get_args

from plastica.report import no_reservoir
from plastica.report.naming import dataset_titles
from plastica.report.sentences import Wording
from plastica.report.values import ShortAnswer
from plastica.report.words import listed, opening
from plastica.study.differences import Difference
from plastica.study.results import JobResult

Outcome = Literal["better", "worse", "same", "open"]

_MOST_NAMED = 4
# Each is said of one job, and of several.
_AGAINST_THE_PLAIN_NETWORK: dict[Outcome, tuple[str, str]] = {
    "better": ("{jobs} helps{where}.", "{jobs} help{where}."),
    "worse": ("{jobs} does harm{where}.", "{jobs} do harm{where}."),
    "same": (
        "{jobs} changes the error by less than {margin}{where}.",
        "{jobs} change the error by less than {margin}{where}.",
    ),
}
_AGAINST_ANOTHER: dict[Outcome, tuple[str, str]] = {
    "better": ("{jobs} beats {reference}{where}.", "{jobs} beat {reference}{where}."),
    "worse": ("{jobs} loses to {reference}{where}.", "{jobs} lose to {reference}{where}."),
    "same": (
        "{jobs} is within {margin} of {reference}{where}.",
        "{jobs} are within {margin} of {reference}{where}.",
    ),
}


def paragraphs(jobs: Sequence[JobResult], differences: Sequence[Difference]) -> list[str]:
    """One paragraph on the main comparisons, if there are any."""
    wording = Wording(jobs)
    titles = dataset_titles(jobs)
    main = _asked_about(differences)
    if not main:
        return []
    said = _if_none_won(main)
    for dataset, title in titles.items():
        on_it = [difference for difference in differences if difference.dataset == dataset]
        said += _of_one_dataset(on_it, main, wording, f" on {title}" if len(titles) > 1 else "")
    return [ShortAnswer(" ".join(said))]


def _asked_about(differences: Sequence[Difference]) -> list[Difference]:
    """The main comparisons, less those of the arms that only serve the others as rivals."""
    main = [difference for difference in differences if difference.is_main]
    return [found for found in main if found.job.record.yardstick != "best_of"] or main


def _if_none_won(main: Sequence[Difference]) -> list[str]:
    if any(difference.verdict == "better" for difference in main):
        return []
    kinds = {difference.reference.kind for difference in main}
    if kinds == {"plain"}:
        return ["No rule was shown to help."]
    if kinds == {"remedy"}:
        return ["No rule was shown to beat a simple remedy."]
    return []


def _of_one_dataset(
    differences: Sequence[Difference], main: Sequence[Difference], wording: Wording, where: str
) -> list[str]:
    unbeaten = no_reservoir.unbeaten_baseline(differences)
    by_outcome: dict[Outcome, list[Difference]] = {outcome: [] for outcome in get_args(Outcome)}
    for difference in differences:
        if difference in main:
            by_outcome[_outcome(difference, unbeaten is not None)].append(difference)
    still_open = by_outcome.pop("open")

    said = []
    for outcome, alike in by_outcome.items():
        by_reference: dict[str, list[Difference]] = {}
        for difference in alike:
            by_reference.setdefault(wording.reference(difference.reference), []).append(difference)
        said += [_sentence(outcome, same, wording, where) for same in by_reference.values()]
        if outcome == "better":
            said += _short_of_the_fixed_networks(alike, differences, wording)
    if still_open:
        said.append(f"There is no verdict on {_jobs(still_open, wording)}{where}.")
    if unbeaten and unbeaten.is_on_main_metric:
        baseline = wording.reference(unbeaten.reference)
        said.append(f"No network clearly beat {baseline}{where}.")
    return said


def _outcome(difference: Difference, baseline_is_unbeaten: bool) -> Outcome:
    if difference.verdict == "better":
        return "better"
    if difference.verdict == "worse":
        return "worse"
    is_empty = no_reservoir.is_an_empty_tie(difference, baseline_is_unbeaten)
    return "same" if difference.is_within_margin and not is_empty else "open"


def _jobs(differences: Sequence[Difference], wording: Wording) -> str:
    names = dict.fromkeys(wording.job(difference.job) for difference in differences)
    return listed(list(names), most=_MOST_NAMED)


def _sentence(outcome: Outcome, alike: Sequence[Difference], wording: Wording, where: str) -> str:
    """What was found of some jobs that have the same outcome against the same reference."""
    first = alike[0]
    forms = _AGAINST_THE_PLAIN_NETWORK if first.reference.kind == "plain" else _AGAINST_ANOTHER
    of_one, of_several = forms[outcome]
    text = (of_one if len(alike) == 1 else of_several).format(
        jobs=_jobs(alike, wording),
        reference=wording.reference(first.reference),
        margin=f"{100 * first.margin:g}%",
        where=where,
    )
    return opening(text)


def _short_of_the_fixed_networks(
    wins: Sequence[Difference], differences: Sequence[Difference], wording: Wording
) -> list[str]:
    """A rule may help its own network, and still be no better than another without a rule."""
    winners = {win.job for win in wins if win.reference.kind == "plain"}
    short = [
        difference
        for difference in differences
        if difference.job in winners
        and difference.reference.kind == "fixed"
        and difference.is_on_main_metric
        and difference.verdict != "better"
    ]
    if not short:
        return []
    return [f"But {_jobs(short, wording)} did not clearly beat every fixed network."]
