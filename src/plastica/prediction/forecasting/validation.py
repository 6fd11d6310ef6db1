"""Rolling validation inside the training span: fit on the past, and forecast what follows."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import linalg

from plastica.core.least_squares import Factor, in_own_basis
from plastica.readouts import Block, Fitted, FittedReadout, Readout, choosing

MOST_ROWS = 50_000
LEVELS = np.arange(1, 100)
"""The percentages for which the size of the errors is kept."""

_FEWEST_ROWS = 4
_NEARLY_BEST = 1.003
_SHRINKAGE = 10.0
_FALLBACK_STEPS = 20.0


class Fold(NamedTuple):
    """Row numbers. All targets of ``fitted`` are known by the first origin of ``judged``."""

    fitted: np.ndarray
    judged: np.ndarray


def thinned(steps: Sequence[np.ndarray]) -> list[np.ndarray]:
    """Of each series' training steps, so many that all together are at most ``MOST_ROWS``."""
    if (share := MOST_ROWS / max(sum(map(len, steps)), 1)) >= 1:
        return list(steps)
    rng = np.random.default_rng(0)  # an even stride could fall in step with the season
    return [own[rng.random(len(own)) < share] for own in steps]


def rolling_folds(steps: Sequence[np.ndarray], reach: int) -> list[Fold]:
    """Cut the later part of every series' ``steps`` into folds. Rows count through all series."""
    edges = [0.4, 0.55, 0.7, 0.85] if sum(map(len, steps)) < 4000 else [0.6, 0.8]
    cuts = [np.r_[own, np.inf][(np.array([*edges, 1]) * len(own)).astype(int)] for own in steps]
    bounds, every = np.repeat(cuts, list(map(len, steps)), axis=0).T, np.concatenate(steps)
    folds = [
        Fold(np.flatnonzero(every + reach <= low), np.flatnonzero((low <= every) & (every < high)))
        for low, high in itertools.pairwise(bounds)
    ]
    return [fold for fold in folds if len(fold.fitted) >= _FEWEST_ROWS and len(fold.judged)]


def judged_rows(folds: Sequence[Fold]) -> np.ndarray:
    """The rows of all folds that are forecast."""
    return np.concatenate([np.empty(0, int), *(fold.judged for fold in folds)])


def fit_validated(
    readout: Readout, block: Block, folds: Sequence[Fold]
) -> tuple[Fitted, np.ndarray]:
    """The readout fitted on all rows, and its outputs at the judged rows by fits to their past."""
    if chooser := choosing(readout):
        return _with_best_penalties(chooser, sorted(chooser.alphas), block, folds)
    outputs = [block.targets[:0]]
    for fold in folds:
        fitted = readout.fit_blocks([Block(*(own[fold.fitted] for own in block))], len(fold.fitted))
        outputs.append(fitted.predict(block.states[fold.judged], block.inputs[fold.judged]))
    return readout.fit_blocks([block], len(block.states)), np.vstack(outputs)


def _with_best_penalties(
    readout: Readout, alphas: Sequence[float], block: Block, folds: Sequence[Fold]
) -> tuple[Fitted, np.ndarray]:
    """Each output takes the largest penalty that is nearly the best over all folds."""
    features, targets = readout.features(block.states, block.inputs), block.targets
    basis = None
    if len(features) < features.shape[1]:
        features, basis = in_own_basis(features)
    factor, taken = Factor(features.shape[1], targets.shape[1]), np.zeros(len(features), bool)

    def solutions(rows: np.ndarray) -> np.ndarray:
        new = rows[~taken[rows]]
        taken[new] = True
        for part in np.array_split(new, 1 + len(new) // 4096):
            factor.add(features[part], targets[part])
        return factor.path(alphas)

    errors, paths = np.zeros((len(alphas), targets.shape[1])), []
    for fold in folds:
        paths.append(solutions(fold.fitted))
        flat = np.hstack(list(paths[-1]))
        for part in np.array_split(fold.judged, 1 + len(fold.judged) // 1024):
            outputs = (flat[0] + features[part] @ flat[1:]).reshape(len(part), *errors.shape)
            errors += np.square(outputs - targets[part, None]).sum(axis=0)
    best = len(alphas) - 1 - (errors <= _NEARLY_BEST * errors.min(axis=0))[::-1].argmax(axis=0)

    def chosen(path: np.ndarray) -> np.ndarray:
        return path[best, :, np.arange(len(best))].T

    held = [
        chosen(path)[0] + features[fold.judged] @ chosen(path)[1:]
        for path, fold in zip(paths, folds, strict=True)
    ]
    solution = chosen(solutions(np.arange(len(features))))
    weights = solution[1:] if basis is None else basis @ solution[1:]
    alpha = float(np.median(np.array(alphas)[best]))
    fitted = FittedReadout(solution[0], weights, readout.input_degree, alpha, readout.squares)
    return fitted, np.vstack([targets[:0], *held])


def blend_weights(errors: np.ndarray, independent: float, series: int, fallback: int) -> np.ndarray:
    """Weights from 0 to 1 that sum to 1, for forecasts whose ``errors`` are the rows of an array.

    They minimise the squared error of the blend, with two doubts. If few of the errors are
    ``independent``, they are drawn towards weighting each forecast by its own precision. And a
    short stretch of time may have been unusual for all ``series`` alike, so the forecast
    ``fallback`` keeps a share unless it is clearly worse.
    """
    from scipy.optimize import nnls

    sizes = np.sqrt(np.mean(errors**2, axis=1))
    weights, usable = np.zeros(len(errors)), np.isfinite(sizes)
    if (sizes == 0).any():
        return np.eye(len(errors))[np.argmax(sizes == 0)]
    unit = errors[usable] / sizes[usable, None]
    products = unit @ unit.T / unit.shape[1] + _SHRINKAGE / independent * np.eye(len(unit))
    upper, precision = linalg.cholesky(products), sizes[usable].min() / sizes[usable]
    wanted = linalg.solve_triangular(upper, precision, trans="T")
    weights[usable] = nnls(upper, wanted)[0] * precision
    weights /= weights.sum()

    ratio = np.sqrt(np.mean((weights[usable] @ errors[usable]) ** 2)) / sizes[fallback]
    doubt = _FALLBACK_STEPS / (_FALLBACK_STEPS + independent / series) * min(ratio, 1) ** 4
    return (1 - doubt) * weights + doubt * np.eye(len(errors))[fallback]


def error_sizes(errors: np.ndarray) -> np.ndarray:
    """For each of ``LEVELS`` and each column, the size that so many new errors stay below.

    The share is raised a little for few errors, as in conformal prediction.
    """
    shares = np.minimum(LEVELS / 100 * (1 + 1 / len(errors)), 1)
    return np.nanquantile(np.abs(errors), shares, axis=0)
