"""Fitting several readouts to the same rows, as a search over the penalty needs."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from plastica.readouts.base import Block, Fitted, FittedReadout, Readout, feature_columns
from plastica.readouts.penalty import choose_penalties, fit_with_penalties
from plastica.readouts.ridge import Ridge, choosing
from plastica.readouts.rows import Rows
from plastica.readouts.splits import Fold, GrowingFolds

_ROWS_AT_ONCE = 4096


def fit_together(
    readouts: Sequence[Readout], blocks: Callable[[], Iterable[Block]], rows: int
) -> list[Fitted]:
    """Each of ``readouts``, fitted to the same ``rows`` rows.

    Ridge readouts that differ only in their penalty share one pass through the rows, and one
    factorisation. For any others, ``blocks`` is called once for each.
    """
    ridges = _differing_in_penalty(readouts)
    if len(ridges) < 2:
        return [readout.fit_blocks(blocks(), rows) for readout in readouts]
    training = Rows(ridges[0], blocks(), rows)
    (factor,) = training.factors([rows])
    penalties = [float(ridge.alpha or 0) for ridge in ridges]
    solutions = factor.path(penalties, ridges[0].normal_equations)
    return list(map(training.fitted, solutions, penalties))


def _differing_in_penalty(readouts: Sequence[Readout]) -> list[Ridge]:
    """All ``readouts`` if they are one ridge regression with several fixed penalties, else none."""
    ridges = [
        readout for readout in readouts if type(readout) is Ridge and readout.alpha is not None
    ]
    if len(ridges) < max(len(readouts), 2):
        return []
    unpenalised = [vars(ridge) | {"alpha": 0.0} for ridge in ridges]
    are_alike = all(settings == unpenalised[0] for settings in unpenalised)
    return ridges if are_alike else []


def predict_together(fits: Sequence[Fitted], states: np.ndarray, inputs: np.ndarray) -> np.ndarray:
    """The outputs of each of ``fits``, of shape (fits, rows, outputs).

    Linear maps of the same features, as :func:`fit_together` gives them, take a single product.
    """
    linear = [fitted for fitted in fits if type(fitted) is FittedReadout and not fitted.limits]
    kinds_of_features = {(fitted.input_degree, fitted.squares) for fitted in linear}
    if len(linear) < len(fits) or len(kinds_of_features) > 1:
        return np.array([fitted.predict(states, inputs) for fitted in fits])
    features = np.hstack(feature_columns(states, inputs, *kinds_of_features.pop()))
    outputs = features @ np.hstack([fitted.weights for fitted in linear])
    outputs += np.concatenate([fitted.intercept for fitted in linear])
    return outputs.reshape(len(states), len(fits), -1).swapaxes(0, 1)


def fit_to_block(
    readouts: Sequence[Readout], block: Block, rows: np.ndarray | None = None
) -> list[Fitted]:
    """:func:`fit_together` for the ``rows`` of a block that is in memory. None is all of them."""
    chosen = np.arange(len(block.states)) if rows is None else rows
    return fit_together(readouts, lambda: _in_pieces(block, chosen), len(chosen))


def _in_pieces(block: Block, rows: np.ndarray) -> Iterator[Block]:
    """The ``rows`` a few thousand at a time, so that no second copy of them all is made."""
    for first in range(0, len(rows), _ROWS_AT_ONCE):
        yield block.at(rows[first : first + _ROWS_AT_ONCE])


def outputs_on_folds(
    readouts: Sequence[Readout], block: Block, folds: Sequence[Fold]
) -> list[np.ndarray]:
    """For each readout, its outputs at the judged rows of one fold after another.

    Each fold is fitted anew. The outputs have the shape (judged rows, outputs).
    """
    outputs = [[block.targets[:0]] for _ in readouts]
    for fold in folds:
        fits = fit_to_block(readouts, block, fold.fitted)
        for judged in _in_pieces(block, fold.judged):
            for so_far, fitted in zip(outputs, fits, strict=True):
                so_far.append(fitted.predict(judged.states, judged.inputs))
    return [np.vstack(parts) for parts in outputs]


def fit_in_time(
    readouts: Sequence[Readout], block: Block, folds: Sequence[Fold]
) -> list[tuple[Fitted, np.ndarray]]:
    """Each readout fitted to all rows, with its outputs at the judged rows by fits to their past.

    Each of the ``folds`` must be fitted on all the rows that the one before it was. A ridge
    readout that chooses its penalty does so on them, for each output by itself.
    """
    chooser = choosing(readouts[0]) if len(readouts) == 1 else None
    if chooser is None:
        held_out = outputs_on_folds(readouts, block, folds)
        return list(zip(fit_to_block(readouts, block), held_out, strict=True))
    splits = GrowingFolds(chooser, block, folds)
    penalties = choose_penalties(splits, chooser.alphas, each_output=True)
    return [(fit_with_penalties(chooser, splits, penalties), splits.held_out(penalties))]
