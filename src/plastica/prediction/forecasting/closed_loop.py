"""Fitting a readout one step ahead, so that it stays bounded when it is fed its own outputs."""

from collections.abc import Sequence

import numpy as np

from plastica.core.least_squares import Factor
from plastica.core.settings import InputError
from plastica.networks.contract import Network
from plastica.networks.noise import in_training
from plastica.networks.running import Simulation, closed_loop_at
from plastica.prediction.forecasting import validation
from plastica.prediction.forecasting.preparation import keeps_level
from plastica.prediction.forecasting.series import future
from plastica.readouts import Block, Fitted, FittedReadout, Readout, choosing

BLOW_UP = 10.0
"""A run has blown up once it leaves the training range, which is [0, 1], by so many widths."""

_LIMITS = (-0.5, 1.5)
_JUDGED_ORIGINS = 64
_FAR_AHEAD = 50
_LEAST_STEADY_STEPS = 200


def blown_up(outputs: np.ndarray) -> np.ndarray:
    """Which of the scaled ``outputs`` have blown up, or are NaN."""
    return ~(np.abs(outputs - 0.5) <= BLOW_UP + 0.5)


def fit_closed_loop(
    network: Network,
    readout: Readout,
    inputs: np.ndarray,
    targets: np.ndarray,
    washout: int,
    horizons: Sequence[int],
) -> tuple[Fitted, np.ndarray | None]:
    """The readout for a training span, and the sizes of its errors on that span's last fifth.

    A penalty that is left open is chosen by those closed-loop errors, among the penalties that
    also do well 50 steps ahead. For a series that keeps to one level, the outputs are then held
    within half a width of the training range. For any other, the penalty is raised until no long
    run from within the training span blows up. ``targets`` are the ``inputs`` with their gaps.
    """
    readout, steps = readout.seeing_inputs(), np.arange(washout, len(inputs) - 1)
    steps = steps[~np.isnan(targets[steps + 1]).any(axis=1)]
    if len(steps) < 2:
        raise InputError("task.target: too few steps are left to train on")
    origins = steps[int(0.8 * len(steps)) :]
    origins = _spread(origins[origins + max(horizons) < len(inputs)])
    early = steps[steps < origins[0]] if len(origins) else steps[:0]
    run = Simulation(network, inputs)

    def blocks(at: np.ndarray) -> list[Block]:
        noisy = Simulation(in_training(network), inputs)
        return [Block(x, inputs[own], targets[own + 1]) for own, x in noisy.features_at(at)]

    def errors(fitted: Fitted, ahead: Sequence[int] = horizons) -> np.ndarray:
        outputs = closed_loop_at(run, fitted, origins, ahead)
        wanted = future(targets, origins, ahead).reshape(outputs.shape)
        return np.where(blown_up(outputs), BLOW_UP, outputs - wanted)

    if (chooser := choosing(readout)) is None:
        fixed = errors(readout.fit_blocks(blocks(early), len(early))) if len(early) > 1 else None
        fitted = readout.fit_blocks(blocks(steps), len(steps))
        return fitted, None if fixed is None else validation.error_sizes(fixed)

    alphas, limits = sorted(chooser.alphas), _LIMITS if keeps_level(inputs).all() else None
    best, held = min(int(np.searchsorted(alphas, 0.1)), len(alphas) - 1), []
    if len(early) > 1:
        candidates = _path(chooser, blocks(early), alphas, limits)
        held = [errors(own) for own in candidates]
        losses = np.nan_to_num([np.nanmean(own**2) for own in held], nan=np.inf)
        if max(horizons) < (far := min(_FAR_AHEAD, (len(inputs) - origins[0]) // 2)):
            later = np.array([np.nanmean(errors(own, [far]) ** 2) for own in candidates])
            losses[later > 2 * later.min() + 1e-4] = np.inf
        best = int(np.argmin(losses))
    finals = _path(chooser, blocks(steps), alphas, limits)
    lasting = max(2 * max(horizons), _LEAST_STEADY_STEPS)
    checked = range(1, lasting + 1, 1 + lasting // 50)
    while best < len(alphas) - 1:
        if not blown_up(closed_loop_at(run, finals[best], _spread(steps), checked)).any():
            break
        best += 1
    return finals[best], validation.error_sizes(held[best]) if held else None


def _spread(steps: np.ndarray) -> np.ndarray:
    return np.unique(
        steps[np.linspace(0, len(steps) - 1, min(len(steps), _JUDGED_ORIGINS)).astype(int)]
    )


def _path(
    readout: Readout,
    blocks: Sequence[Block],
    alphas: Sequence[float],
    limits: tuple[float, float] | None,
) -> list[Fitted]:
    features = [readout.features(block.states, block.inputs) for block in blocks]
    factor = Factor(features[0].shape[1], blocks[0].targets.shape[1])
    for own, block in zip(features, blocks, strict=True):
        factor.add(own, block.targets)
    return [
        FittedReadout(own[0], own[1:], readout.input_degree, alpha, readout.squares, limits)
        for own, alpha in zip(factor.path(alphas), alphas, strict=True)
    ]
