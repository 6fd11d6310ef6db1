"""One comparison in words: which side was better, by how much, and how sure that is."""

import math
from collections.abc import Sequence

from plastica.measures.metrics import Metric
from plastica.report.naming import Name, brief_names, shown
from plastica.report.values import number
from plastica.report.words import counted, listed, opening
from plastica.study.baselines import BASELINES
from plastica.study.differences import FEWEST_PAIRS, Difference, Percentages
from plastica.study.results import JobResult, by_dataset
from plastica.study.rivals import Rival
from plastica.study.statistics import SIGNIFICANCE

_LEAST_PERCENT = 0.01
_PERCENTAGES = (-95, 100)  # beyond these, a factor is easier to grasp
_LARGEST_FACTOR = 1e6


def change(percent: float) -> str:
    """A signed percentage in words, or a factor if it is large.

    >>> change(-12.3), change(0.5), change(4.8e-15), change(263), change(-99.6)
    ('12% lower', '0.5% higher', 'unchanged', '3.6 times as high', '250 times lower')
    """
    if abs(percent) < _LEAST_PERCENT:
        return "unchanged"
    factor = 1 + percent / 100
    if factor > _LARGEST_FACTOR:
        return "over a million times as high"
    if factor < 1 / _LARGEST_FACTOR:
        return "over a million times lower"
    lowest, highest = _PERCENTAGES
    if percent >= highest:
        return f"{number(factor, 2)} times as high"
    if percent <= lowest:
        return f"{number(1 / factor, 2)} times lower"
    direction = "higher" if percent > 0 else "lower"
    return f"{number(abs(percent), 2)}% {direction}"


def measure(metric: Metric) -> str:
    """A metric as a sentence names it. An error that goes by its initials is called an error."""
    if metric.perfect == 0 and metric.label[:2].isupper():
        return f"error ({metric.label})"
    return metric.label


def compared(difference: Difference) -> str:
    """What :func:`percentages` are of. A ratio of accuracies is one of their errors."""
    metric = difference.metric
    if difference.logs and metric.better == "higher" and metric.perfect is not None:
        return f"error ({metric.perfect:g} - {metric.label})"
    return measure(metric)


def percentages(difference: Difference) -> Percentages:
    """By how much the job's score is higher: from the ratio, if there is one."""
    if difference.logs is None:
        return difference.percent
    value, low, high = difference.ratio
    if difference.metric.better == "higher" and difference.metric.perfect is None:
        value, low, high = 1 / value, 1 / high, 1 / low  # back from an error to a merit
    return Percentages(*(100 * (ratio - 1) for ratio in (value, low, high)))


def has_percentages(difference: Difference) -> bool:
    """Whether they mean anything. They do not of zero, or where the interval passes through it."""
    mean, low, _ = percentages(difference)
    if difference.logs:
        return True
    return difference.reference_mean > 0 and mean > -100 and not low <= -100


def size(difference: Difference) -> str:
    """As in "its error is 12% lower"."""
    what = compared(difference)
    if difference.test.mean == 0:
        return f"its {what} is the same"
    if not has_percentages(difference):
        return f"its {what} differs by {number(difference.interval.mean)}"
    return f"its {what} is {change(percentages(difference).mean)}"


def size_with_interval(difference: Difference) -> str:
    """As in "its error is 12% lower (95% interval: 20% lower to 4% lower)"."""
    test = difference.test
    if math.isnan(test.low) or difference.pairs < FEWEST_PAIRS or test.low == test.high == 0:
        return size(difference)
    if not has_percentages(difference):
        return f"{size(difference)} (95% interval: {number(test.low)} to {number(test.high)})"
    _, low, high = percentages(difference)
    if max(-low, high) < _LEAST_PERCENT:
        return f"its {compared(difference)} differs by less than {_LEAST_PERCENT}%"
    if 1 + low / 100 > _LARGEST_FACTOR or 1 + high / 100 < 1 / _LARGEST_FACTOR:
        return size(difference)  # both ends would have the same words
    return f"{size(difference)} (95% interval: {change(low)} to {change(high)})"


def _with_size(finding: str, difference: Difference) -> str:
    """A ``finding`` as a sentence, and then another with the figures."""
    figures = size_with_interval(difference)
    return f"{opening(finding)}. {figures[0].upper()}{figures[1:]}."


def sameness(margin: float) -> str:
    """What it is to lie within ``margin``.

    >>> sameness(0.1)
    'the same to within 10%'
    """
    return f"the same to within {100 * margin:g}%"


def coverage_note(differences: Sequence[Difference]) -> str:
    """Which luck their intervals cover."""
    kinds = dict.fromkeys(kind for difference in differences for kind in difference.covers)
    if not kinds:
        return ""
    note = f"The intervals cover the luck {listed([f'of the {kind}' for kind in kinds])}"
    has_one_search = any(len(difference.job.searches) == 1 for difference in differences)
    if has_one_search and "searches" not in kinds:
        return f"{note}, but not of the search."
    return f"{note}."


def want_of_trials(differences: Sequence[Difference]) -> str:
    """A sentence on the comparisons that have too few trials to be decided, or nothing."""
    needed = [difference.pairs_needed for difference in differences if difference.pairs_needed]
    if not needed:
        return ""
    return (
        f"There are too few trials to decide {counted(len(needed), 'comparison')}: that takes at "
        f"least {max(needed)} that both sides finish."
    )


def job_in_words(job: JobResult, name: Name) -> str:
    """A job's ``name`` as a sentence can hold it. "none" would not do for one without a rule."""
    if job.has_rule or job.record.label:
        return str(name)
    if name.stem in job.aliases:
        return str(name)
    model = name.shown(job.settings["model"])
    return _with_details(f"the {model} network without plasticity", name)


def _with_details(words: str, name: Name) -> str:
    """``words`` name the model. Add whatever else the job's ``name`` needs."""
    details = name.without("model").details
    return f"{words} ({details})" if details else words


class Wording:
    """How a report speaks of a run's jobs. Each is told apart from those on its own dataset."""

    def __init__(self, jobs: Sequence[JobResult]) -> None:
        self._names: dict[JobResult, Name] = {}
        for group in by_dataset(jobs).values():
            self._names |= brief_names(group)

    def name(self, job: JobResult) -> str:
        """A job in a table."""
        return str(self._names[job])

    def reference_name(self, reference: Rival) -> str:
        """A reference in a table: the prefix of its scores, or else its job."""
        return reference.prefix or self.name(reference.job)

    def typed_reference(self, reference: Rival) -> str:
        """The same for a file that programs read, whatever ``report.names`` says."""
        return reference.prefix or self._names[reference.job].typed

    def job(self, job: JobResult) -> str:
        """A job in a sentence."""
        return job_in_words(job, self._names[job])

    def reference(self, reference: Rival) -> str:
        """A reference in a sentence: what it is to the job that is held against it."""
        if reference.kind == "control" and reference.declared.matched:
            return "its matched random control"
        if reference.kind == "plain":
            return "the same model without plasticity"
        if reference.kind == "baseline":
            return reference.job.aliases.get(reference.prefix, BASELINES[reference.prefix].as_rival)
        if reference.kind == "best_of":
            return f"the best of {counted(reference.job.record.fits, 'random network')}"
        if reference.kind == "remedy":
            return f"the best remedy ({self.job(reference.job)})"
        if reference.kind == "fixed":
            model = shown(reference.job, reference.job.settings["model"])
            if reference.job.searches:
                return f"the best fixed network ({model})"
            return _with_details(f"the fixed {model} network", self._names[reference.job])
        return self.job(reference.job)

    def sentence(self, difference: Difference) -> str:
        """What a comparison found, whether the two are the same, and the trials that one lost."""
        job = self.job(difference.job)
        reference = self.reference(difference.reference)
        finding = _finding(difference, job, reference)
        is_exact_tie = difference.test.low == difference.test.high == 0
        if difference.is_within_margin and not is_exact_tie:
            even_so = "" if difference.verdict == "undecided" else " still"
            finding += f" The two are{even_so} {sameness(difference.margin)}."
        losses = [
            f"{side} lost {counted(count, 'trial')} that the other finished"
            for side, count in ((job, difference.lost.job), (reference, difference.lost.reference))
            if count
        ]
        if not losses:
            return finding
        return f"{finding} {opening(', and '.join(losses))}."


def _finding(difference: Difference, job: str, reference: str) -> str:
    if not difference.pairs:
        return f"{opening(job)} and {reference} finished no trial in common."
    if difference.rests_on_few_steps:
        return (
            f"A few steps of the test span decide the difference between {job} and {reference}, "
            f"so there is no verdict. With those steps, {size(difference)}."
        )
    if difference.is_withheld:
        return f"There is no verdict on {job} against {reference}, for the reason given above."
    if difference.verdict != "undecided":
        relation = f"did {difference.verdict} than" if difference.metric.better else "differs from"
        return _with_size(f"{job} {relation} {reference}", difference)
    if difference.pairs == 1:
        return (
            f"One trial is too few to tell {job} from {reference}: that takes at least "
            f"{difference.pairs_needed}. In it, {size(difference)}."
        )
    if difference.pairs_needed:
        return (
            f"{difference.pairs} trials that all give the same difference are too few to tell "
            f"{job} from {reference}: that takes at least {difference.pairs_needed}. "
            f"In them, {size(difference)}."
        )

    return _without_a_verdict(difference, job, reference)


def _without_a_verdict(difference: Difference, job: str, reference: str) -> str:
    """What a comparison found that had enough trials for a verdict, and got none."""
    interval = difference.test
    if interval.low == interval.high == 0:
        return f"{opening(job)} and {reference} have exactly the same {measure(difference.metric)}."
    if interval.low > 0 or interval.high < 0:
        finding = _with_size(f"{job} may differ from {reference}", difference)
        if difference.p_value >= SIGNIFICANCE:
            return f"{finding} Among {difference.family} comparisons, that may be chance."
        if difference.means_disagree:
            return (
                f"{finding} That is the typical trial. A few very poor ones turn the mean "
                f"{measure(difference.metric)} the other way."
            )
        return finding  # it is the lost trials that leave it undecided
    if difference.is_within_margin:
        return _with_size(f"{job} was not shown to do better or worse than {reference}", difference)
    return _with_size(f"These data cannot tell {job} from {reference}", difference)
