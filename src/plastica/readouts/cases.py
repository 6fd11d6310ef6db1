"""Fitting on independent cases, with each one's output by a fit that has not seen it."""

from collections.abc import Sequence

import numpy as np

from plastica.readouts.base import Block, Fitted, Readout
from plastica.readouts.penalty import choose_penalties, fit_with_penalties
from plastica.readouts.ridge import RidgeCV, choosing
from plastica.readouts.splits import Fold, LeaveOut
from plastica.readouts.together import fit_to_block, outputs_on_folds

FOLDS = 5


def stratified_folds(targets: np.ndarray, groups: np.ndarray | None = None) -> np.ndarray:
    """The number of each case's fold.

    A group stays together. Without ``groups``, the cases are dealt out in the order of their
    ``targets`` (cases, outputs), so that each fold gets some of every kind.
    """
    if groups is not None:
        return np.unique(groups, return_inverse=True)[1] % FOLDS
    return np.argsort(np.lexsort(targets.T)) % FOLDS


def fit_cases(
    readout: Readout, block: Block, groups: np.ndarray | None = None, held_out: bool = True
) -> tuple[Fitted, np.ndarray | None]:
    """:func:`fit_cases_together` for one readout."""
    return fit_cases_together([readout], block, groups, held_out)[0]


def fit_cases_together(
    readouts: Sequence[Readout],
    block: Block,
    groups: np.ndarray | None = None,
    held_out: bool = True,
) -> list[tuple[Fitted, np.ndarray | None]]:
    """Each readout fitted to all cases, with its held-out outputs, of shape (cases, outputs).

    Ridge regression that chooses its penalty leaves out one case at a time, or one fold of the
    groups, through a formula. Any other readout is fitted again on each fold.

    Args:
        readouts: The readouts to fit.
        block: A row for each case.
        groups: Who or what each case comes from, such as its speaker. No fold parts a group.
        held_out: Whether the held-out outputs are wanted. If not, they may be None.
    """
    if groups is not None and len(np.unique(groups)) < 2:
        groups = None
    fold_of_case = stratified_folds(block.targets, groups)
    folds = [
        Fold(np.flatnonzero(fold_of_case != number), np.flatnonzero(fold_of_case == number))
        for number in np.unique(fold_of_case)
    ]

    chooser = choosing(readouts[0]) if len(readouts) == 1 else None
    if chooser and chooser.leave_one_out is not False:
        parts = None if groups is None else [fold.judged for fold in folds]
        return [_by_formula(chooser, block, parts)]

    fits = fit_to_block(readouts, block)
    if not held_out:
        return [(fitted, None) for fitted in fits]
    return list(zip(fits, _by_refitting(readouts, block, folds), strict=True))


def _by_formula(
    readout: RidgeCV, block: Block, parts: Sequence[np.ndarray] | None
) -> tuple[Fitted, np.ndarray]:
    features = readout.features(block.states, block.inputs)
    splits = LeaveOut(features, block.targets, parts, exact=False, weights=block.weights)
    grid = sorted({max(alpha, splits.least_penalty) for alpha in readout.alphas})
    penalties = choose_penalties(splits, grid)
    return fit_with_penalties(readout, splits, penalties), splits.held_out(penalties)


def _by_refitting(readouts: Sequence[Readout], block: Block, folds: Sequence[Fold]) -> np.ndarray:
    """Of shape (readouts, cases, outputs). Zero where the other folds hold a single case."""
    outputs = np.zeros((len(readouts), *block.targets.shape))
    usable = [fold for fold in folds if len(fold.fitted) > 1]
    if usable:
        judged = np.concatenate([fold.judged for fold in usable])
        outputs[:, judged] = outputs_on_folds(readouts, block, usable)
    return outputs
