"""Fitting a readout again without each part of its training steps, to measure their luck."""

import numpy as np

from plastica.readouts import Fitted, FittedReadout, Readout, Ridge, choosing

PARTS = 8
"""How many parts the training steps are dealt into, and so how many refits there are."""


def kept_rows(steps: np.ndarray, first_span: int) -> list[np.ndarray]:
    """For each refit, the places among ``steps`` of those that it is fitted on.

    A part is a stretch of time, since neighbouring steps are not independent. The ``first_span``
    steps from the earliest on are cut into ``PARTS`` stretches, and later ones of the same length
    join the parts in turn. A step is thus in the same part at every rolling origin.

    >>> [rows.tolist() for rows in kept_rows(np.arange(10, 20), first_span=8)][:2]
    [[1, 2, 3, 4, 5, 6, 7, 9], [0, 2, 3, 4, 5, 6, 7, 8]]
    """
    stretches = (steps - steps.min()) * PARTS // max(first_span, PARTS)
    kept = [np.flatnonzero(stretches % PARTS != part) for part in range(PARTS)]
    # Long gaps can put nearly all steps in one part, without which there is nothing to fit.
    return [rows if len(rows) > 1 else np.arange(len(steps)) for rows in kept]


def with_chosen_penalty(readout: Readout, fitted: Fitted) -> Readout:
    """``readout``, held to the penalty that it chose for ``fitted`` if it chose one."""
    if choosing(readout) is None or not isinstance(fitted, FittedReadout):
        return readout
    return Ridge(alpha=fitted.alpha, input_degree=fitted.input_degree, squares=fitted.squares)
