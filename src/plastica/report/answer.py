"""The paragraphs that open a report, after any cautions: what the run found."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence

from plastica.report import no_reservoir
from plastica.report.naming import dataset_titles
from plastica.report.sentences import Wording, change, measure, want_of_trials
from plastica.report.values import Spread
from plastica.report.words import counted, listed
from plastica.study.differences import FEWEST_PAIRS, Difference
from plastica.study.references import Comparison
from plastica.study.results import JobResult, by_dataset

_MOST_DATASETS = 4
_MOST_SENTENCES = 4
_MOST_NAMED = 4
_MOST_WINNERS = 2


def paragraphs(
    jobs: Sequence[JobResult],
    differences: Sequence[Difference],
    main: Sequence[Comparison],
    summary: str = "",
) -> list[str]:
    """A paragraph for each dataset, or a summary if they are many. There is always at least one.

    Args:
        main: The comparisons that the run is about.
        summary: What a paper or a leaderboard has to say, which then stands for all datasets.
    """
    if not any(job.good for job in jobs):
        return [_nothing_finished(jobs)]
    wording = Wording(jobs)
    datasets = by_dataset(jobs)
    titles = dataset_titles(jobs)
    on_each: dict[str, list[Difference]] = {title: [] for title in titles.values()}
    for difference in differences:
        on_each[titles[difference.dataset]].append(difference)

    if summary or len(datasets) > _MOST_DATASETS:
        summary = summary or _of_many_datasets(differences, len(datasets))
        return [*_where_no_reservoir_helps(on_each, wording), summary]
    if len(datasets) == 1:
        return [_of_one_dataset(jobs, differences, main, wording)]
    return [
        f"Task {title}: {_of_one_dataset(datasets[dataset], on_each[title], main, wording)}"
        for dataset, title in titles.items()
    ]


def _nothing_finished(jobs: Sequence[JobResult]) -> str:
    trials = [trial for job in jobs for trial in job.trials]
    statuses = Counter(trial.status for trial in trials)
    ended = listed([f"{count} {status}" for status, count in statuses.items()])
    said = f"There are no scores to judge, because no trial finished ({ended})."
    reasons = Counter(trial.reason for trial in trials if trial.reason)
    if not reasons:
        return said
    commonest, _ = reasons.most_common(1)[0]
    which = "The reason" if len(reasons) == 1 else "The commonest reason"
    return f"{said} {which}: {commonest.rstrip('.')}."


def _where_no_reservoir_helps(
    on_each: Mapping[str, Sequence[Difference]], wording: Wording
) -> list[str]:
    """One short paragraph for all datasets on which a baseline is unbeaten, if there are any."""
    titles = []
    for title, differences in on_each.items():
        contest = no_reservoir.unbeaten_baseline(differences)
        if contest is None:
            continue
        if len(on_each) == 1:
            return [no_reservoir.in_words(contest, wording)]
        if contest.is_on_main_metric:
            titles.append(title)
    if not titles:
        return []
    return [
        f"On {len(titles)} of {len(on_each)} datasets, no network was shown to do better than "
        f"a baseline with no reservoir: {listed(titles, most=_MOST_NAMED)}."
    ]


def _of_many_datasets(differences: Sequence[Difference], datasets: int) -> str:
    on_main_metric = [difference for difference in differences if difference.is_on_main_metric]
    if not on_main_metric:
        return f"No job on these {datasets} datasets has a reference. The tables give their scores."
    return _counts(_between_networks(on_main_metric) or on_main_metric, f" on {datasets} datasets")


def _of_one_dataset(
    jobs: Sequence[JobResult],
    differences: Sequence[Difference],
    main: Sequence[Comparison],
    wording: Wording,
) -> str:
    if not any(job.good for job in jobs):
        return _nothing_finished(jobs)
    if differences and all(difference.is_withheld for difference in differences):
        return f"There is no verdict, for the reason given above. {_first_score(jobs, wording)}"

    unbeaten = no_reservoir.unbeaten_baseline(differences)
    said = _of_networks(_between_networks(differences), main, wording, unbeaten is not None)
    if unbeaten:
        said.insert(0, no_reservoir.in_words(unbeaten, wording))
    if said:
        return " ".join(said)
    contests = no_reservoir.closest_contests(differences)
    if contests:
        return wording.sentence(contests[0])
    return f"There is nothing to compare. {_first_score(jobs, wording)}"


def _first_score(jobs: Sequence[JobResult], wording: Wording) -> str:
    """The main score of the first job that has one."""
    job = next(job for job in jobs if job.good)
    trials = counted(len(job.good), "trial")
    score = Spread(job.summary(job.main_metric.name))
    return f"Over {trials}, the {measure(job.main_metric)} of {wording.job(job)} is {score}."


def _between_networks(differences: Sequence[Difference]) -> list[Difference]:
    return [difference for difference in differences if difference.reference.kind != "baseline"]


def _of_networks(
    differences: Sequence[Difference],
    main: Sequence[Comparison],
    wording: Wording,
    baseline_is_unbeaten: bool,
) -> list[str]:
    """Each rule against its closest reference and its main one, then against the fixed networks.

    Where no job has a rule, the networks are held against each other in the same way.
    """
    of_rules = [difference for difference in differences if difference.job.has_rule]
    by_job: dict[JobResult, list[Difference]] = {}
    for difference in of_rules or differences:
        by_job.setdefault(difference.job, []).append(difference)
    telling = [found for of_job in by_job.values() for found in _worth_telling(of_job, main)]

    empty = [tie for tie in telling if no_reservoir.is_an_empty_tie(tie, baseline_is_unbeaten)]
    said = _in_few_sentences([found for found in telling if found not in empty], wording)
    if empty:
        jobs = list(dict.fromkeys(wording.job(tie.job) for tie in empty))
        said.append(
            f"These data say nothing about what {listed(jobs, 'or', most=_MOST_NAMED)} is worth, "
            "since the scores hardly depend on the network."
        )
    against_fixed = [difference for difference in of_rules if difference.reference.kind == "fixed"]
    return said + _of_fixed_networks(against_fixed, wording)


def _in_few_sentences(differences: Sequence[Difference], wording: Wording) -> list[str]:
    if len(differences) > 1 and all(map(_is_a_bounded_tie, differences)):
        return [_all_alike(differences, wording)]
    if len(differences) <= _MOST_SENTENCES:
        return [wording.sentence(difference) for difference in differences]
    clearest = min(differences, key=_clearest_win_first)
    return [_counts(differences), wording.sentence(clearest)]


def _worth_telling(of_job: Sequence[Difference], main: Sequence[Comparison]) -> list[Difference]:
    """Against each reference that matters: a metric for each verdict, or else the main metric."""
    folder = of_job[0].job.record.folder
    declared = [comparison.reference for comparison in main if comparison.arm == folder]
    references = [of_job[0].reference]
    references += [found.reference for found in of_job if found.reference.declared in declared]

    telling = []
    for reference in dict.fromkeys(references):
        by_metric = [difference for difference in of_job if difference.reference == reference]
        by_metric.sort(key=lambda difference: not difference.is_on_main_metric)
        by_verdict: dict[str, Difference] = {}
        for difference in by_metric:
            if difference.verdict != "undecided":
                by_verdict.setdefault(difference.verdict, difference)
        telling += list(by_verdict.values()) or by_metric[:1]
    return telling


def _clearest_win_first(difference: Difference) -> tuple[bool, float]:
    p_value = difference.interval.p_value
    return difference.verdict != "better", math.inf if math.isnan(p_value) else p_value


def _is_a_bounded_tie(difference: Difference) -> bool:
    _, low, high = difference.percent
    return low < 0 < high and difference.pairs >= FEWEST_PAIRS and not any(difference.lost)


def _all_alike(differences: Sequence[Difference], wording: Wording) -> str:
    jobs = list(dict.fromkeys(wording.job(difference.job) for difference in differences))
    subject = f"any of these {len(jobs)}" if len(jobs) > _MOST_NAMED else listed(jobs, "or")
    references = {wording.reference(difference.reference) for difference in differences}
    if len(references) == 1:
        reference = references.pop()
    elif len(jobs) == len(differences):
        reference = "its reference"
    else:
        reference = "its references"
    low = min(difference.percent.low for difference in differences)
    high = max(difference.percent.high for difference in differences)
    return (
        f"These data cannot tell {subject} from {reference}. They rule out that the "
        f"{measure(differences[0].metric)} is more than {change(low)} or {change(high)}."
    )


def _of_fixed_networks(differences: Sequence[Difference], wording: Wording) -> list[str]:
    """The rules that beat the best fixed network, or all of them if none was chosen as best."""
    if not any(difference.can_be_decided for difference in differences):
        return []
    contests: dict[tuple[JobResult, str], list[Difference]] = {}
    for difference in differences:
        contests.setdefault((difference.job, difference.metric.name), []).append(difference)
    narrowest_wins = {
        job: min(against_each, key=lambda difference: abs(difference.interval.mean))
        for (job, _), against_each in contests.items()
        if all(difference.verdict == "better" for difference in against_each)
    }
    said = [wording.sentence(win) for win in list(narrowest_wins.values())[:_MOST_WINNERS]]

    fixed = differences[0].reference
    if fixed.job.searches:
        return said or [f"No rule was shown to beat {wording.reference(fixed)}."]
    if said:
        return [*said, "That is the closest of the fixed networks, and the others lost as well."]
    return ["No rule was shown to beat every fixed network."]


def _counts(differences: Sequence[Difference], where: str = "") -> str:
    verdicts = Counter(difference.verdict for difference in differences)
    said = (
        f"Of {counted(len(differences), 'comparison')} with a reference{where}, "
        f"{verdicts['better']} came out better and {verdicts['worse']} worse, "
        f"and the data cannot decide {verdicts['undecided']}."
    )
    return f"{said} {want_of_trials(differences)}".strip()
