"""Rolling validation inside the training span: fit on the past, and forecast what follows.

A *row* is one origin of one series. Rows are numbered through all origins of the first series, then
through those of the next. :func:`plastica.readouts.together.fit_in_time` fits on the folds.
"""

import itertools
from collections.abc import Iterable, Sequence

import numpy as np

from plastica.prediction.forecasting.series import Series
from plastica.readouts import Block, Readout
from plastica.readouts.penalty import Splits
from plastica.readouts.rows import Rows
from plastica.readouts.splits import Fold

MOST_ROWS = 50_000
"""The most origins that a readout is fitted on. Their features are all in memory at once."""

# The shares of each series at which the folds begin. Many rows need fewer folds to judge by.
_STARTS_FOR_FEW_ROWS = (0.4, 0.55, 0.7, 0.85)
_STARTS_FOR_MANY_ROWS = (0.6, 0.8)
_MANY_ROWS = 4000
_FEWEST_FITTED_ROWS = 4


def training_steps(
    training: Sequence[Series], firsts: Sequence[int], horizons: Sequence[int]
) -> list[np.ndarray]:
    """The origins of each training span that are fitted: those whose targets are all known.

    If there are more than ``MOST_ROWS`` in all, about so many are drawn.

    Args:
        training: The training span of each series.
        firsts: The earliest origin of each.
        horizons: How many steps after an origin its targets lie.
    """
    spans = []
    for series, first in zip(training, firsts, strict=True):
        spans.append(np.arange(first, len(series.values) - max(horizons)))

    total = sum(map(len, spans))
    if total > MOST_ROWS:
        rng = np.random.default_rng(0)  # an even stride could fall in step with the season
        spans = [span[rng.random(len(span)) < MOST_ROWS / total] for span in spans]

    steps = []
    for series, span in zip(training, spans, strict=True):
        is_known = ~np.isnan(series.targets).any(axis=1)
        has_targets = is_known[span[:, None] + np.array(horizons)].all(axis=1)
        steps.append(span[has_targets])
    return steps


def rolling_folds(steps: Sequence[np.ndarray], reach: int) -> list[Fold]:
    """Cut the later part of every series into folds, each judged by a fit to what came before it.

    Args:
        steps: The rising origins of each series.
        reach: The longest horizon. An origin is fitted only if its last target is known at the
            first origin that is judged.
    """
    all_steps = np.concatenate(steps)
    shares = _STARTS_FOR_FEW_ROWS if len(all_steps) < _MANY_ROWS else _STARTS_FOR_MANY_ROWS
    edges = [_step_at(share, steps) for share in (*shares, 1.0)]

    folds = []
    for start, end in itertools.pairwise(edges):
        fitted = np.flatnonzero(all_steps + reach <= start)
        judged = np.flatnonzero((start <= all_steps) & (all_steps < end))
        if len(fitted) >= _FEWEST_FITTED_ROWS and len(judged):
            folds.append(Fold(fitted, judged))
    return folds


def _step_at(share: float, steps: Sequence[np.ndarray]) -> np.ndarray:
    """For each row, the origin that lies ``share`` of the way through the row's own series.

    At a share of 1 that is past the last origin, and so infinite.
    """
    by_series = [np.append(origins, np.inf)[int(share * len(origins))] for origins in steps]
    return np.repeat(by_series, [len(origins) for origins in steps])


def judged_rows(folds: Sequence[Fold]) -> np.ndarray:
    """The rows that are judged, fold after fold."""
    return np.concatenate([np.empty(0, int), *(fold.judged for fold in folds)])


class LaterRows(Splits):
    """The ``judged`` rows, which can be read once, judge a fit to the ``fitted`` ones alone."""

    def __init__(self, readout: Readout, fitted: Block, judged: Iterable[Block]) -> None:
        self._readout = readout
        self._judged = judged
        self._rows = Rows(readout, [fitted], len(fitted.states))
        (self._factor,) = self._rows.factors([len(fitted.states)])

    def losses(self, grid: Sequence[float]) -> np.ndarray:
        side_by_side = self._rows.in_features(np.hstack(list(self._factor.path(grid))))
        errors = np.zeros((len(grid), self._rows.targets))
        for states, inputs, targets in self._judged:
            outputs = side_by_side[0] + self._readout.features(states, inputs) @ side_by_side[1:]
            outputs = outputs.reshape(len(targets), *errors.shape)
            squares = np.square(outputs - targets[:, None])
            errors += np.where(np.isnan(targets[:, None]), 0, squares).sum(axis=0)
        return errors

    def solution(self, penalties: np.ndarray) -> np.ndarray:
        return self._rows.in_features(self._factor.solve_each(penalties))


def gathered(blocks: Iterable[Block], rows: int) -> Block:
    """``blocks`` of so many ``rows`` in all, as one. Unlike ``Block.join``, it holds them once."""
    whole = None
    first = 0
    for block in blocks:
        if whole is None:
            whole = Block(*(np.empty((rows, part.shape[1])) for part in block))
        end = first + len(block.states)
        for target, part in zip(whole, block, strict=True):
            target[first:end] = part
        first = end
    assert whole is not None and first == rows
    return whole
