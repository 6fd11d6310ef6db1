"""Checks that a trial's test data and outputs can bear a comparison at all."""

import numpy as np

from plastica.evaluation.subject import Outcome
from plastica.measures.cautions import Caution

FEWEST_TEST_TARGETS = 10
"""With fewer, the spread of the errors is itself too uncertain to build an interval on."""

_CONSTANT_SHARE = 1e-4  # of the targets' standard deviation


def check_test_size(count: int, unit: str = "known targets") -> Outcome:
    """A caution that withholds the verdict if ``count`` is too small, and else nothing.

    Args:
        count: How much of the test data can be scored.
        unit: What is counted, in the plural.
    """
    if count >= FEWEST_TEST_TARGETS:
        return Outcome({})
    text = (
        f"There is too little test data to judge: the number of {unit} is {count}, and a "
        f"comparison needs {FEWEST_TEST_TARGETS}. Hold out more of the data, or give a longer file."
    )
    caution = Caution("too_little_test_data", text, about_data=True, withholds_verdict=True)
    return Outcome({}, cautions=(caution,))


def check_outputs_vary(predictions: np.ndarray, targets: np.ndarray) -> Outcome:
    """A caution if the ``predictions`` stay the same while the ``targets`` change.

    Both have a row for each test step or case. For labels, pass the class numbers. A target that
    is not known is NaN.
    """
    predictions = np.reshape(predictions, (len(predictions), -1))
    targets = np.reshape(targets, (len(targets), -1))
    target_spread = np.ma.masked_invalid(targets).std(axis=0).filled(0.0)
    with np.errstate(invalid="ignore", over="ignore"):
        is_still = predictions.std(axis=0) < _CONSTANT_SHARE * target_spread
    should_vary = target_spread > 0
    if not should_vary.any() or not is_still[should_vary].all():
        return Outcome({})
    text = (
        "The output is constant: it is the same throughout the test data, whatever the input. "
        "The network may be saturated, its input too weak, or the readout's penalty too large."
    )
    return Outcome({}, cautions=(Caution("constant_output", text),))
