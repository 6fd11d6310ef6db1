"""The two ways of forecasting: each horizon directly, or one step at a time in closed loop."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from plastica.data.features import Features
from plastica.data.scaling import Scaler, Scaling
from plastica.evaluation.forecast_scores import INTERVAL
from plastica.evaluation.forecasting import Forecasting
from plastica.evaluation.subject import Outcome
from plastica.measures.metrics import ONLINE
from plastica.models import Examples
from plastica.networks.contract import Network
from plastica.networks.running import Simulation, closed_loop_at
from plastica.prediction.forecasting.blend import Blend, Inputs
from plastica.prediction.forecasting.closed_loop import blown_up, fit_closed_loop
from plastica.prediction.forecasting.preparation import Preparation
from plastica.prediction.forecasting.series import future
from plastica.prediction.forecasting.training import BlendFitter
from plastica.prediction.predictor import Blueprint, Predictor
from plastica.readouts import Readout
from plastica.readouts.online import OnlineReadout

_MOST_POOLED_STEPS_FOR_RULES = 30_000


@dataclass(frozen=True, kw_only=True, eq=False)
class DirectForecasting(Forecasting):
    """Each horizon has outputs of its own, in a :class:`Blend`.

    Attributes:
        blend: False gives the network's readout all the weight.
    """

    scaling: Scaling
    bands: int
    lags: int
    blend: bool

    @cached_property
    def inputs(self) -> Inputs:
        """How the columns become inputs, as the training spans decide."""
        anchors = list(self.schema.anchors)
        preparation = Preparation.fit(self.training, anchors, self.schema.horizons, self.season)
        channels = np.vstack([preparation.channels(own.values) for own in self.training])
        features = Features(Scaler.fit(self.scaling, channels))
        if self.bands:
            features = features.with_bands(channels, anchors or [0], self.bands)
        others = max(len(self.schema.inputs) - len(anchors), 1)
        other_lags = min(max(sum(self.splits) // (40 * others), 2), max(48 // others, 2), 24)
        return Inputs(
            preparation, features.with_lags(anchors, self.lags), other_lags, self.unfitted
        )

    @cached_property
    def prepared(self) -> BlendFitter:
        """What all networks share."""
        return BlendFitter(self.inputs, self.training)

    @property
    def blueprint(self) -> Blueprint:  # type: ignore[override]
        return Blueprint(self.schema, self.inputs.features)

    @property
    def training_inputs(self) -> np.ndarray:
        fed = self.prepared.fed
        return np.vstack(fed[:: 1 + sum(map(len, fed)) // _MOST_POOLED_STEPS_FOR_RULES])

    def examples(self) -> Examples:
        fed, steps = self.prepared.fed, self.prepared.steps
        starts = np.cumsum([0, *map(len, fed)])
        rows = np.concatenate([start + own for start, own in zip(starts, steps, strict=False)])
        targets = np.full((starts[-1], self.prepared.targets.shape[1]), np.nan)
        targets[rows] = self.prepared.targets
        return Examples(np.vstack(fed)[: rows[-1] + 1], targets[: rows[-1] + 1], rows)

    def fit(self, network: Network, readout: Readout) -> Predictor:
        blend = self.prepared.fit(network, readout, alone=not self.blend)
        return Predictor(
            self.blueprint, network, blend.members[-1].readout, blend=blend, recipe=readout
        )

    def _learns_on(self, readout: Readout) -> bool:
        rolling = len(self.series) == 1 and not self.holdout and not self.on_training
        return rolling and isinstance(readout, OnlineReadout) and readout.keep_learning

    def _bounds(self, blend: Blend, network: Network | None, readout: Readout) -> np.ndarray:
        if not self._learns_on(readout):
            return blend.forecast(
                network, [own.values for own in self.series], self.origins, INTERVAL
            )
        steps = np.arange(self.prepared.steps[0][-1] + 1, self.origins[0][-1] + 1)
        return blend.follow(network, self.series[0], steps, INTERVAL)[:, self.origins[0] - steps[0]]

    def _forecast(self, network: Network, readout: Readout) -> tuple[np.ndarray, Outcome]:
        predictor = self.fit(network, readout)
        assert predictor.blend
        metrics = {"trust": predictor.blend.trust} | (
            {ONLINE: 1.0} if self._learns_on(readout) else {}
        )
        if linear := predictor.readout.linear:
            metrics["output_weight_log10"] = np.log10(np.sqrt(np.mean(linear.weights[:, 0] ** 2)))
        return self._bounds(predictor.blend, network, readout), Outcome(metrics, {}, predictor)

    def _rivals(self, readout: Readout) -> Iterator[tuple[str, np.ndarray]]:
        yield from super()._rivals(readout)
        if self.linear_lags:
            yield "blend", self._bounds(self.prepared.fit(None, readout), None, readout)[0]


@dataclass(frozen=True, kw_only=True, eq=False)
class LoopForecasting(Forecasting):
    """One series is fitted one step ahead, and the network is then fed its own outputs."""

    @cached_property
    def _scaler(self) -> Scaler:
        return Scaler.unit_range(self.training[0].targets)

    @property
    def _anchors(self) -> Sequence[int]:
        return range(len(self.schema.outputs))

    @property
    def blueprint(self) -> Blueprint:  # type: ignore[override]
        count = len(self.schema.horizons)
        outputs = Scaler(np.tile(self._scaler.offset, count), np.tile(self._scaler.scale, count))
        return Blueprint(self.schema, Features(self._scaler), outputs)

    @property
    def training_inputs(self) -> np.ndarray:
        return self.blueprint.features.apply(self.training[0].values)

    def examples(self) -> Examples:
        steps = np.arange(self.splits[0] - 1)
        targets = future(self._scaler.apply(self.training[0].targets), steps, [1])[:, 0]
        known = ~np.isnan(targets).any(axis=1) & (steps >= self.unfitted)
        return Examples(self.training_inputs[:-1], targets, steps[known])

    def fit(self, network: Network, readout: Readout) -> Predictor:
        inputs, targets = self.training_inputs, self._scaler.apply(self.training[0].targets)
        fitted, sizes = fit_closed_loop(
            network, readout, inputs, targets, self.unfitted, self.schema.horizons
        )
        return Predictor(self.blueprint, network, fitted, error_sizes=sizes, recipe=readout)

    def _forecast(self, network: Network, readout: Readout) -> tuple[np.ndarray, Outcome]:
        predictor, scaler = self.fit(network, readout), self.blueprint.output_scaler
        run = Simulation(network, self.blueprint.features.apply(self.series[0].values))
        outputs = closed_loop_at(run, predictor.readout, self.origins[0], self.schema.horizons)
        assert scaler is not None
        # A forecast that follows the series itself out of its training range is no blow-up.
        left = np.nanmax(np.abs(self._scaler.apply(self.series[0].targets) - 0.5)) - 0.5
        outputs[blown_up(outputs / max(1.0, left))] = np.inf
        sizes = predictor.error_sizes
        gaps = np.outer([0, -1, 1], np.nan * outputs[0] if sizes is None else sizes[INTERVAL - 1])
        gaps[0] = 0
        return scaler.invert(outputs + gaps[:, None]), Outcome({}, {}, predictor)
