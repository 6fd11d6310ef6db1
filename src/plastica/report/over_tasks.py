"""Each rule's main comparisons on several tasks, pooled into one ratio."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from plastica.report.naming import dataset_titles
from plastica.report.sentences import Wording, change, sameness
from plastica.report.tables import Table
from plastica.report.values import Judged, Phrase, RatioCell, number
from plastica.report.words import counted
from plastica.study.differences import Difference, Ratio
from plastica.study.pooling import pooled
from plastica.study.results import JobResult
from plastica.study.statistics import SIGNIFICANCE, holm

_FEWEST_TASKS = 2
_MOST_TOLD = 4
_LARGEST_SPREAD_IN_PERCENT = 1.3  # beyond it, up and down are far from alike
_NOTE = (
    "The geometric mean of the tasks' ratios, where below 1 is better. Its first interval is for "
    "these tasks, and the second for other tasks of their kind. The spread is the factor by which "
    "a task's ratio typically differs from it, beyond what luck explains. A task without an "
    "interval is left out."
)


class PooledRule(NamedTuple):
    """A rule against its main reference, over the tasks on which that has an interval.

    Attributes:
        tasks: Its comparison on each of those, from the best ratio to the worst.
        left_out: The number of its other tasks.
        ratio: With its interval for these tasks.
        elsewhere: The same, with its interval for other tasks of their kind.
        spread: The geometric standard deviation of the ratio between the tasks. 1 is none.
        p_value: For these tasks, after Holm's correction over the rules.
    """

    name: str
    tasks: list[Difference]
    left_out: int
    ratio: Ratio
    elsewhere: Ratio
    spread: float
    p_value: float

    @property
    def verdict(self) -> str:
        """``better``, ``worse`` or ``undecided``. As on one task, lost trials forfeit a lead."""
        if self.p_value >= SIGNIFICANCE:
            return "undecided"
        excess_losses = sum(task.lost.job - task.lost.reference for task in self.tasks)
        if self.ratio.value < 1:
            return "better" if excess_losses <= 0 else "undecided"
        return "worse" if excess_losses >= 0 else "undecided"


def pooled_rules(jobs: Sequence[JobResult], differences: Sequence[Difference]) -> list[PooledRule]:
    """The rules that were measured on several datasets, the best first."""
    wording = Wording(jobs)
    by_name: dict[str, list[Difference]] = {}
    for difference in differences:
        if difference.is_main:
            by_name.setdefault(wording.name(difference.job), []).append(difference)

    rules = []
    for name, of_rule in by_name.items():
        tasks = [task for task in of_rule if not math.isnan(task.ratio.low)]
        if len(tasks) >= _FEWEST_TASKS:
            rules.append(_pooled_rule(name, tasks, left_out=len(of_rule) - len(tasks)))
    p_values = holm([rule.p_value for rule in rules]).tolist()
    rules = [rule._replace(p_value=p) for rule, p in zip(rules, p_values, strict=True)]
    return sorted(rules, key=lambda rule: rule.ratio.value)


def _pooled_rule(name: str, tasks: Sequence[Difference], left_out: int) -> PooledRule:
    logs = pooled([task.logs for task in tasks if task.logs])
    p_value = logs.these_tasks.p_value
    return PooledRule(
        name,
        sorted(tasks, key=lambda task: task.ratio.value),
        left_out,
        ratio=Ratio.of(logs.these_tasks),
        elsewhere=Ratio.of(logs.such_tasks),
        spread=math.exp(logs.spread),
        p_value=1.0 if math.isnan(p_value) else p_value,  # NaN if nothing varies at all
    )


def tables(rules: Sequence[PooledRule], jobs: Sequence[JobResult]) -> Iterator[Table]:
    """A row for each rule, if there is any."""
    if not rules:
        return
    titles = dataset_titles(jobs)
    header = ["rule", "tasks", "ratio [95% CI]", "verdict", "on such tasks", "spread"]
    rows = []
    for rule in rules:
        extremes = [
            Phrase("{} {}", RatioCell(task.ratio.value), titles[task.dataset])
            for task in (rule.tasks[0], rule.tasks[-1])
        ]
        rows.append(
            [
                rule.name,
                _count(rule),
                RatioCell(*rule.ratio),
                Judged(rule.verdict),
                RatioCell(*rule.elsewhere),
                Phrase("×{}", rule.spread),
                *extremes,
            ]
        )
    yield Table("pooled", "Each rule over all tasks", [*header, "best", "worst"], rows, _NOTE)


def _count(rule: PooledRule) -> str:
    if rule.left_out:
        return f"{len(rule.tasks)} of {len(rule.tasks) + rule.left_out}"
    return str(len(rule.tasks))


def paragraphs(rules: Sequence[PooledRule], jobs: Sequence[JobResult]) -> list[str]:
    """One paragraph on the first few rules, if there is any."""
    if not rules:
        return []
    said = [_in_words(rule, jobs) for rule in rules[:_MOST_TOLD]]
    if len(rules) > _MOST_TOLD:
        said.append(f"The table has {counted(len(rules) - _MOST_TOLD, 'more rule')}.")
    return [" ".join(said)]


def _in_words(rule: PooledRule, jobs: Sequence[JobResult]) -> str:
    wording = Wording(jobs)
    references = {wording.reference(task.reference) for task in rule.tasks}
    reference = references.pop() if len(references) == 1 else "its reference"
    relation = f"did {rule.verdict} than"
    if rule.verdict == "undecided":
        relation = "was not shown to do better or worse than"
    value, low, high = (_in_percent(bound) for bound in rule.ratio)
    size = f"{value} (95% interval: {low} to {high})"
    if rule.ratio.low == rule.ratio.high == 1:
        size = value
    said = [f"Over {_count(rule)} tasks, {rule.name} {relation} {reference}. Its error is {size}."]

    best = rule.tasks[0]
    worst = rule.tasks[-1]
    if rule.ratio.is_within(best.margin):
        said.append(f"On average the two are {sameness(best.margin)}.")
    if rule.spread == 1:
        said.append("The tasks differ no more than luck explains.")
    else:
        titles = dataset_titles(jobs)
        said.append(
            f"The effect varies between tasks by {_spread_in_words(rule.spread)}, from "
            f"{_in_percent(best.ratio.value)} on {titles[best.dataset]} to "
            f"{_in_percent(worst.ratio.value)} on {titles[worst.dataset]}."
        )
    return " ".join(said)


def _spread_in_words(factor: float) -> str:
    if factor < _LARGEST_SPREAD_IN_PERCENT:
        return f"about ± {number(100 * (factor - 1), 2)}%"
    return f"a factor of about {number(factor, 2)}"


def _in_percent(ratio: float) -> str:
    return change(100 * (ratio - 1))
