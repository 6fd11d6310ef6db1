"""The paragraphs that open a report, after any cautions: what the run found."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence

from plastica.report import deciding, no_reservoir
from plastica.report.naming import dataset_titles
from plastica.report.sentences import (
    Wording,
    change,
    compared,
    has_percentages,
    measure,
    percentages,
    sameness,
    want_of_trials,
)
from plastica.report.values import Spread
from plastica.report.words import counted, listed
from plastica.study.differences import FEWEST_PAIRS, Difference
from plastica.study.results import JobResult, by_dataset

_MOST_DATASETS = 4
_MOST_SENTENCES = 6
_MOST_NAMED = 4
_MOST_WINNERS = 2


def paragraphs(
    jobs: Sequence[JobResult],
    differences: Sequence[Difference],
    summary: str = "",
) -> list[str]:
    """A paragraph for each dataset, or a summary if they are many. There is always at least one.

    On a single dataset with several rules, each finding has a paragraph.

    Args:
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
        said = _of_one_dataset(jobs, differences, wording)
        has_several_rules = sum(difference.is_main for difference in differences) > 1
        return said if has_several_rules else [" ".join(said)]
    said = []
    for dataset, title in titles.items():
        findings = _of_one_dataset(datasets[dataset], on_each[title], wording)
        said.append(f"Task {title}: {' '.join(findings)}")
    return said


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
    jobs: Sequence[JobResult], differences: Sequence[Difference], wording: Wording
) -> list[str]:
    """One or more findings, each of which can stand as a paragraph."""
    if not any(job.good for job in jobs):
        return [_nothing_finished(jobs)]
    cautioned = [found.is_withheld and not found.rests_on_few_steps for found in differences]
    if differences and all(cautioned):
        return [f"There is no verdict, for the reason given above. {_first_score(jobs, wording)}"]

    unbeaten = no_reservoir.unbeaten_baseline(differences)
    said = _of_networks(_between_networks(differences), wording, unbeaten is not None)
    if unbeaten:
        said.insert(0, no_reservoir.in_words(unbeaten, wording))
    if said:
        return said
    contests = no_reservoir.closest_contests(differences)
    if contests:
        return [wording.sentence(contests[0])]
    return [f"There is nothing to compare. {_first_score(jobs, wording)}"]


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
    wording: Wording,
    baseline_is_unbeaten: bool,
) -> list[str]:
    """Each rule against its closest reference and its main one, then against the fixed networks.

    Where no job has a rule, the networks are held against each other in the same way.
    """
    of_rules = [
        difference for difference in differences if difference.job.has_rule or difference.is_main
    ]
    by_job: dict[JobResult, list[Difference]] = {}
    for difference in of_rules or differences:
        by_job.setdefault(difference.job, []).append(difference)
    telling = [found for of_job in by_job.values() for found in _worth_telling(of_job)]

    empty = [tie for tie in telling if no_reservoir.is_an_empty_tie(tie, baseline_is_unbeaten)]
    telling = [found for found in telling if found not in empty]
    said = _in_few_sentences(telling, wording)
    if empty:
        jobs = list(dict.fromkeys(wording.job(tie.job) for tie in empty))
        said.append(
            f"These data say nothing about what {listed(jobs, 'or', most=_MOST_NAMED)} is worth, "
            "since the scores hardly depend on the network."
        )
    said.append(" ".join(deciding.sentences(telling, wording)))
    said.append(" ".join(_of_fixed_networks(of_rules, wording, baseline_is_unbeaten)))
    return [finding for finding in said if finding]


def _in_few_sentences(differences: Sequence[Difference], wording: Wording) -> list[str]:
    """A sentence for each, or else for each main one, or else a summary."""
    if len(differences) <= _MOST_SENTENCES:
        return [wording.sentence(difference) for difference in differences]
    main = [difference for difference in differences if difference.is_main]
    if 0 < len(main) <= _MOST_SENTENCES:
        return [wording.sentence(difference) for difference in main]
    if all(map(_is_a_bounded_tie, differences)):
        return [_all_alike(differences, wording)]
    clearest = min(differences, key=_clearest_win_first)
    return [f"{_counts(differences)} {wording.sentence(clearest)}"]


def _worth_telling(of_job: Sequence[Difference]) -> list[Difference]:
    """A job against its closest reference and its main one, and a winner against its control too.

    For each there is the main metric, and one more metric for each other verdict.
    """
    references = [of_job[0].reference]
    references += [found.reference for found in of_job if found.is_main]
    # A control stays frozen, so that a rule which stays on beats it says nothing of structure.
    if _wins(of_job) and not of_job[0].job.record.config.get("stays_on"):
        references += [found.reference for found in of_job if found.reference.kind == "control"]

    telling = []
    for reference in dict.fromkeys(references):
        by_metric = [difference for difference in of_job if difference.reference == reference]
        first, *others = sorted(by_metric, key=lambda difference: not difference.is_on_main_metric)
        telling.append(first)
        verdicts_told = {first.verdict, "undecided"}
        for difference in others:
            if difference.verdict not in verdicts_told:
                telling.append(difference)
                verdicts_told.add(difference.verdict)
    return telling


def _wins(of_job: Sequence[Difference]) -> bool:
    """Whether a job came out better in its main comparison."""
    return any(difference.is_main and difference.verdict == "better" for difference in of_job)


def _clearest_win_first(difference: Difference) -> tuple[bool, float]:
    p_value = difference.test.p_value
    return difference.verdict != "better", math.inf if math.isnan(p_value) else p_value


def _is_a_bounded_tie(difference: Difference) -> bool:
    _, low, high = percentages(difference)
    is_bounded = has_percentages(difference) and difference.pairs >= FEWEST_PAIRS
    return is_bounded and low < 0 < high and not any(difference.lost)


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
    low = min(percentages(difference).low for difference in differences)
    high = max(percentages(difference).high for difference in differences)
    said = [
        f"These data cannot tell {subject} from {reference}. By the 95% intervals, the "
        f"{compared(differences[0])} lies between {change(low)} and {change(high)}."
    ]
    if all(difference.is_within_margin for difference in differences):
        said.append(f"Each is {sameness(differences[0].margin)}.")
    return " ".join(said)


def _of_fixed_networks(
    of_rules: Sequence[Difference], wording: Wording, baseline_is_unbeaten: bool
) -> list[str]:
    """The rules that beat the best fixed network, or all of them if none was chosen as best.

    Such a rule is called worth using if it won its main comparison too, and a reservoir is of use.
    """
    against_fixed = [
        difference
        for difference in of_rules
        if difference.reference.kind == "fixed" and difference.is_on_main_metric
    ]
    if not any(difference.can_be_decided for difference in against_fixed):
        return []
    by_job: dict[JobResult, list[Difference]] = {}
    for difference in against_fixed:
        by_job.setdefault(difference.job, []).append(difference)
    narrowest_wins = [
        min(against_each, key=lambda difference: abs(difference.test.mean))
        for against_each in by_job.values()
        if all(difference.verdict == "better" for difference in against_each)
    ]

    fixed = against_fixed[0].reference
    if not narrowest_wins and fixed.job.searches:
        return [f"No rule was shown to beat {wording.reference(fixed)}."]
    if not narrowest_wins:
        return ["No rule was shown to beat every fixed network."]

    main_wins = [found for found in of_rules if found.is_main and found.verdict == "better"]
    said = [_win_in_words(win, main_wins, wording) for win in narrowest_wins[:_MOST_WINNERS]]
    if not fixed.job.searches:
        said.append("That is the closest of the fixed networks, and the others lost as well.")
    winners = {win.job for win in main_wins}
    worth_using = [win for win in narrowest_wins if win.job in winners]
    if worth_using and not baseline_is_unbeaten:
        said.append(_worth_using(worth_using, wording))
    return said


def _worth_using(wins: Sequence[Difference], wording: Wording) -> str:
    """The conclusion from some rules' ``wins`` over the best fixed network."""
    rules = listed([wording.job(win.job) for win in wins], most=_MOST_NAMED)
    verb = "is" if len(wins) == 1 else "are"
    said = f"So {rules} {verb} worth using here"
    if all(win.is_within_margin for win in wins):
        return f"{said}, though the gain is less than {100 * wins[0].margin:g}%."
    return f"{said}."


def _win_in_words(win: Difference, main_wins: Sequence[Difference], wording: Wording) -> str:
    """A win over a fixed network, without the figures if it only repeats the main comparison."""
    rival = win.reference.job
    if any(main.job is win.job and main.reference.job is rival for main in main_wins):
        return (
            f"The network that {wording.job(win.job)} beat is also "
            f"{wording.reference(win.reference)}."
        )
    return wording.sentence(win)


def _counts(differences: Sequence[Difference], where: str = "") -> str:
    verdicts = Counter(difference.verdict for difference in differences)
    said = (
        f"Of {counted(len(differences), 'comparison')} with a reference{where}, "
        f"{verdicts['better']} came out better and {verdicts['worse']} worse, "
        f"and the data cannot decide {verdicts['undecided']}."
    )
    return f"{said} {want_of_trials(differences)}".strip()
