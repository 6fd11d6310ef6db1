"""One ratio for a rule over several tasks, and how much its effect varies between them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from plastica.study.uncertainty import Evidence, Interval, Variance, student_interval


class Pooled(NamedTuple):
    """The mean of several tasks' log ratios. Each task counts alike, however precise it is.

    Attributes:
        these_tasks: The interval of the mean over just these tasks.
        such_tasks: That over all tasks of which these are a random sample. It is never narrower.
        spread: The standard deviation of the true log ratios between the tasks. It is what their
            own luck cannot explain of the spread that is seen.
    """

    these_tasks: Interval
    such_tasks: Interval
    spread: float


def pooled(tasks: Sequence[Evidence]) -> Pooled:
    """Pool the evidence on two or more ``tasks``, each of which has two or more units."""
    count = len(tasks)
    means = np.array([task.mean for task in tasks])
    mean = float(means.mean())

    terms = [_luck_of_units(tasks)]
    for task in tasks:
        terms += [Variance(term.value / count**2, term.freedom) for term in task.data_luck]
    these_tasks = student_interval(mean, terms)

    seen = float(means.var(ddof=1))
    such_tasks = student_interval(mean, [Variance(seen / count, count - 1)])
    if such_tasks.high < these_tasks.high:  # a few tasks may agree by chance
        such_tasks = these_tasks
    explained = float(np.mean([task.variance for task in tasks]))
    return Pooled(these_tasks, such_tasks, math.sqrt(max(seen - explained, 0)))


def _luck_of_units(tasks: Sequence[Evidence]) -> Variance:
    """Unit k has the same seeds on every task, so its luck is summed before it is squared."""
    luck = np.zeros(1 + max(task.units.max() for task in tasks))
    for task in tasks:
        units = len(task.units)
        luck[task.units] += (task.values - task.mean) / math.sqrt(units * (units - 1))
    fewest_units = min(len(task.units) for task in tasks)
    return Variance(float(luck @ luck) / len(tasks) ** 2, fewest_units - 1)
