"""The weights of a blend, from the errors that its forecasts made in validation."""

import numpy as np
from scipy import linalg

_SHRINKAGE = 10.0  # with so many independent errors, the two weightings count alike
_FALLBACK_STEPS = 20.0  # with so many for each series, the fallback may keep half the weight
_FADING = 4  # the power by which the fallback's share falls as the blend beats it


def blend_weights(errors: np.ndarray, independent: float, series: int, fallback: int) -> np.ndarray:
    """Weights from 0 to 1 that sum to 1, one for each forecast of an output.

    They minimise the squared error of the blend, with two doubts. If the errors are few, the
    weights are drawn towards each forecast's own precision. And a short stretch of time may have
    been unusual for all series alike, so one forecast keeps a share unless it is clearly worse.

    Args:
        errors: Of shape (forecasts, rows). A forecast with an infinite one gets no weight.
        independent: How many independent errors the rows are worth.
        series: How many series they come from.
        fallback: The forecast that keeps a share.
    """
    sizes = np.sqrt(np.mean(errors**2, axis=1))
    weights = np.zeros(len(errors))
    if (sizes == 0).any():
        weights[np.argmax(sizes == 0)] = 1
        return weights

    usable = np.isfinite(sizes)
    weights[usable] = _least_error(errors[usable], sizes[usable], independent)

    blend_size = np.sqrt(np.mean((weights[usable] @ errors[usable]) ** 2))
    closeness = min(blend_size / sizes[fallback], 1) ** _FADING
    doubt = closeness * _FALLBACK_STEPS / (_FALLBACK_STEPS + independent / series)
    weights *= 1 - doubt
    weights[fallback] += doubt
    return weights


def _least_error(errors: np.ndarray, sizes: np.ndarray, independent: float) -> np.ndarray:
    """The weights w, none negative and with the sum 1, that minimise ``w' C w``.

    C holds the mean products of the errors, with its diagonal raised if they are few. Up to a
    factor, the same w minimises ``w' C w - 2 sum(w)``, which a Cholesky factor turns into
    non-negative least squares. Each forecast is first put in the unit of its own error, since those
    may differ by many orders of magnitude.
    """
    from scipy.optimize import nnls

    standard = errors / sizes[:, None]
    products = standard @ standard.T / standard.shape[1]
    products += _SHRINKAGE / independent * np.eye(len(errors))
    precisions = sizes.min() / sizes

    upper = linalg.cholesky(products)
    solution, _ = nnls(upper, linalg.solve_triangular(upper, precisions, trans="T"))
    weights = solution * precisions
    return weights / weights.sum()
