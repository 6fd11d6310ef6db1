"""How much each training case counts in a readout's fit."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np

from plastica.core.settings import InputError, NonNegative, SettingError, check
from plastica.io.cells import listed

ClassWeight = Literal["balanced"] | Mapping | None
"""``"balanced"``, or the weights of some classes by their labels. Any other class has 1."""

# A weight of zero is raised to this share of the largest, so that no part of the rows that
# validation fits by itself is left with no weight at all.
_LEAST_SHARE = 1e-16


def class_weights(
    class_weight: ClassWeight, classes: Sequence[Any], training_labels: np.ndarray
) -> np.ndarray:
    """The weight of each of the ``classes``, given the class number of each training case.

    ``"balanced"`` gives every class that training has the same total weight, as in scikit-learn.

    >>> class_weights("balanced", ["calm", "storm"], np.array([0, 0, 0, 0, 1]))
    array([0.625, 2.5  ])
    """
    check("class_weight", class_weight, ClassWeight)
    weights = np.ones(len(classes))
    if class_weight == "balanced":
        counts = np.bincount(training_labels, minlength=len(classes))
        is_present = counts > 0
        weights[is_present] = counts[is_present].mean() / counts[is_present]
    elif isinstance(class_weight, Mapping):
        for label, weight in class_weight.items():
            check(f"class_weight.{label}", weight, NonNegative)
            weights[_place_of(label, classes, class_weight)] = weight
    return weights


def _place_of(label: Any, classes: Sequence[Any], class_weight: ClassWeight) -> int:
    """A file's classes are text, which the command line may have read as a number."""
    for place, name in enumerate(classes):
        if name == label or str(name) == str(label):
            return place
    problem = f"there is no class {label}. The classes are {listed(classes)}"
    raise SettingError("class_weight", class_weight, problem)


def usable_weights(weights: np.ndarray, fitted: np.ndarray | slice, label: str) -> np.ndarray:
    """``weights`` of shape (cases,) as a readout takes them, with none that is exactly zero.

    Args:
        weights: As the user gave them.
        fitted: The cases that a readout may be fitted on. Any other may have any value.
        label: What a message calls the weights.
    """
    given = weights[fitted]
    is_bad = ~(np.isfinite(given) & (given >= 0))
    if is_bad.any():
        raise InputError(f"{label} must be numbers from 0 up, and one is {given[is_bad][0]:g}")
    if not given.any():
        raise InputError(f"{label} must not all be zero: no training case would have any weight")
    return np.fmax(weights, _LEAST_SHARE * given.max())
