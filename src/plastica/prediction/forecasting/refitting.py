"""Fitting a trained forecaster again, on all of the data."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from plastica.core.settings import InputError
from plastica.networks.noise import TrainingNoise
from plastica.networks.running import Simulation, default_washout
from plastica.prediction.forecasting.closed_loop import fit_closed_loops
from plastica.prediction.forecasting.predictors import BlendPredictor, LoopPredictor
from plastica.prediction.forecasting.series import Series, future
from plastica.prediction.forecasting.training import BlendFitter
from plastica.prediction.predictor import Predictor
from plastica.readouts import Block, FittedReadout, Readout, Ridge


def refit(predictor: Predictor, series: Sequence[Series]) -> Predictor:
    """The network and the scaling stay. The readouts, their blend and the intervals are new."""
    if predictor.schema.kind not in ("forecast", "closed_loop"):
        raise InputError("only a forecasting model can be refitted. Train this one on all the data")
    readout = _recipe(predictor)
    if isinstance(predictor, BlendPredictor):
        return _refit_blend(predictor, readout, series)
    if isinstance(predictor, LoopPredictor):
        return _refit_loop(predictor, readout, series)
    if len(series) > 1:
        raise InputError(f"this model takes one series, and was given {len(series):,}")
    return _refit_plain(predictor, readout, series[0])


def _recipe(predictor: Predictor) -> Readout:
    """The settings that fitted the readout. The earliest model files did not keep them."""
    if predictor.recipe is not None:
        return predictor.recipe
    fitted = predictor.readout
    if type(fitted) is not FittedReadout:
        raise InputError("a model with a readout of your own cannot be refitted: train it again")
    return Ridge(alpha=fitted.alpha, input_degree=fitted.input_degree, squares=bool(fitted.squares))


def _refit_blend(
    predictor: BlendPredictor, readout: Readout, series: Sequence[Series]
) -> BlendPredictor:
    fitter = BlendFitter(predictor.blend.inputs, series)
    (blend,) = fitter.fit(predictor.reservoir, [readout], predictor.blend.alone)
    return replace(predictor, readout=blend.members[-1].readout, blend=blend)


def _refit_loop(
    predictor: LoopPredictor, readout: Readout, series: Sequence[Series]
) -> LoopPredictor:
    washout = default_washout(int(np.median([len(values) for values, _ in series])))
    (loop,) = fit_closed_loops(predictor.reservoir, [readout], predictor.blueprint, series, washout)
    return replace(predictor, readout=loop.readout, error_sizes=loop.error_sizes)


def _refit_plain(predictor: Predictor, readout: Readout, series: Series) -> Predictor:
    """A model whose readout gives every horizon, with no blend around it."""
    blueprint = predictor.blueprint
    steps = np.arange(len(series.values))
    wanted = future(series.targets, steps, predictor.schema.horizons).reshape(len(steps), -1)
    wanted -= blueprint.levels(series.values)
    if blueprint.output_scaler is not None:
        wanted = blueprint.output_scaler.apply(wanted)
    is_known = ~np.isnan(wanted).any(axis=1)
    steps = steps[is_known & (steps >= default_washout(len(steps)))]

    network = predictor.reservoir
    inputs = blueprint.features.apply(series.values)
    run = Simulation(network, inputs, noise=TrainingNoise.of(network))
    blocks = (Block(features, inputs[at], wanted[at]) for at, features in run.features_at(steps))
    return replace(predictor, readout=readout.fit_blocks(blocks, len(steps)))
