"""How data is split, and checks that a task's horizons and spans fit its series."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from plastica.core.settings import InputError, SettingError, at_most
from plastica.evaluation.problem import Problem
from plastica.networks.running import default_washout

__all__ = [
    "USUAL_TEST_FRACTION",
    "VALIDATION_FRACTION",
    "Split",
    "default_washout",
    "folds_in_time",
    "hold_out",
    "require_distinct",
    "spare_steps",
    "split_by_length",
]

VALIDATION_FRACTION = 0.2
"""The share of a training span, at its end, that stands in for the test span during a search."""

USUAL_TEST_FRACTION = 0.2

_ENOUGH_TEST_STEPS = 1000
_ENOUGH_TRAINING_STEPS = 200
_SHORTEST_SPAN = 2
_MOST_FOLDS = 4  # the last of them still has two fifths of the training span to fit

InTime = TypeVar("InTime", bound=Problem)


class Split(NamedTuple):
    """The ``fraction`` of the data that is tested on, and the ``origins`` that it is fitted at."""

    fraction: float
    origins: int


def split_by_length(steps: int, unfitted_steps: int = 0) -> Split:
    """Test on 1,000 steps of a series where that is at most half, and never on less than usual.

    No fit serves more than the usual test span, so the readout goes no more out of date than there.

    Args:
        steps: The length of the series.
        unfitted_steps: How many training steps a washout, the horizons and a season take up.

    >>> split_by_length(1500)
    Split(fraction=0.5, origins=3)
    >>> split_by_length(9000)
    Split(fraction=0.2, origins=1)
    """
    spare = steps - unfitted_steps - _ENOUGH_TRAINING_STEPS
    test_steps = min(_ENOUGH_TEST_STEPS, steps // 2, spare)
    usual_steps = USUAL_TEST_FRACTION * steps
    if test_steps <= usual_steps:
        return Split(USUAL_TEST_FRACTION, 1)
    return Split(test_steps / steps, math.ceil(test_steps / usual_steps))


def folds_in_time(problem: InTime, can_judge: Callable[[InTime], bool]) -> list[InTime]:
    """Validation problems that go back through the training span of a series.

    The first is the problem's own validation. Each further one is the validation of the one before,
    so it has the same gap, and is judged on steps that no other is. Those for which ``can_judge``
    is false are left out, unless that would leave none.
    """
    folds = [problem.validation()]
    while len(folds) < _MOST_FOLDS:
        try:
            folds.append(folds[-1].validation())
        except InputError:  # what is left is too short
            break
    return [fold for fold in folds if can_judge(fold)] or folds[:1]


def hold_out(
    members: np.ndarray, labels: np.ndarray, fraction: float, rng: np.random.Generator | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """Split ``members`` into those that are kept and those that are held out.

    Each class gives ``fraction`` of its members, but at least one, and never its only one.

    Args:
        members: The numbers of some cases.
        labels: The class of every case.
        fraction: The share to hold out.
        rng: Chooses them at random. None takes the last of each class.
    """
    held_out = []
    for label in np.unique(labels[members]):
        of_class = members[labels[members] == label]
        if rng is not None:
            of_class = rng.permutation(of_class)
        count = min(max(round(fraction * len(of_class)), 1), len(of_class) - 1)
        held_out += of_class[len(of_class) - count :].tolist()
    is_held_out = np.isin(members, held_out)
    return members[~is_held_out], members[is_held_out]


def require_distinct(horizons: Sequence[int], key: str = "horizons") -> None:
    """Refuse a repeated horizon, whose two scores would have one name."""
    if len(set(horizons)) < len(horizons):
        raise SettingError(key, horizons, "must not repeat a horizon")


def spare_steps(length: int, spans: dict[str, int], reach: int) -> int:
    """The steps of a series that are left after ``spans`` and ``reach`` more.

    ``spans`` gives each length under its key. If they do not fit, the error names the longest.
    """
    needed = sum(spans.values()) + reach
    spare = length - needed
    longest = max(spans, key=spans.__getitem__)
    room = spans[longest] + spare
    if room < _SHORTEST_SPAN:
        problem = f"with the other spans this needs {needed:,} steps, and the series has {length:,}"
        raise SettingError(longest, spans[longest], problem)
    at_most(longest, spans[longest], room, f"for all spans to fit in {length:,} steps")
    return spare
