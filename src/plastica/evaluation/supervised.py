"""Problems with a target at each time step, fitted and scored without keeping the states."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from plastica.core.settings import InputError
from plastica.evaluation.fitting import Stretch, fit_steps
from plastica.evaluation.problem import Problem
from plastica.evaluation.splits import VALIDATION_FRACTION
from plastica.evaluation.subject import Outcome
from plastica.measures import shares
from plastica.measures.errors import nrmse
from plastica.measures.metrics import ONLINE
from plastica.models import Examples
from plastica.networks.contract import Network
from plastica.networks.running import BLOCK_STEPS, Simulation
from plastica.prediction.predictor import Blueprint
from plastica.readouts import Block, Fitted, Learner, Readout, linear_baseline

PLOTTED_STEPS = 1000
_Features = Callable[[np.ndarray], Iterable[tuple[np.ndarray, np.ndarray]]]


@dataclass(frozen=True, kw_only=True, eq=False)
class Supervised(Problem):
    """A network runs through ``inputs`` from the step ``start``, beginning at its initial state.

    Attributes:
        inputs: Of shape (time, channels).
        targets: Of shape (time, outputs). NaN marks a target that is not known.
        adapt: The steps that the rule sees, in rising order.
        train: The steps that fit the readout, in rising order.
        test: The steps that are scored, in rising order.
        start: The first step of the washout.
        reach: How far ahead of its step a target may lie.
        trivial: Predictions that need no fitting, by name, laid out like the targets.
        linear_lags: Also score a linear model on this many past inputs. 0 leaves it out.
        linear_columns: The inputs that it sees.
    """

    inputs: np.ndarray
    targets: np.ndarray
    adapt: np.ndarray
    train: np.ndarray
    test: np.ndarray
    start: int = 0
    reach: int = 0
    trivial: Mapping[str, np.ndarray] = field(default_factory=dict)
    linear_lags: int = 0
    linear_columns: slice = field(default_factory=lambda: slice(None))
    blueprint: Blueprint | None = None

    @abstractmethod
    def judge(self, predictions: np.ndarray) -> Outcome:
        """The metrics of outputs for the test steps, and what figures show of them."""

    @property
    def training_inputs(self) -> np.ndarray:
        return self.inputs[self.adapt]

    @property
    def known_training_steps(self) -> np.ndarray:
        """The training steps at which every target is known."""
        return self.train[~np.isnan(self.targets[self.train]).any(axis=1)]

    def score(self, network: Network, readout: Readout) -> Outcome:
        run = Simulation(network, self.inputs, self.start, revisited=self.test[0] < self.train[-1])
        fitted = self.fit(run, readout)
        outcome = self.test_outcome(run, fitted)
        if linear := fitted.linear:
            size = np.log10(np.sqrt(np.mean(linear.weights[:, 0] ** 2)))
            weights = {"output_weights": linear.weights[:, :1]}
            outcome |= Outcome({"output_weight_log10": size}, weights)
        return outcome | Outcome({}, {}, self.keep(network, fitted))

    def test_outcome(self, run: Simulation, fitted: Fitted) -> Outcome:
        """The scores on the test steps. A readout that learns there is marked ``online``."""
        if not self._learns_on(fitted):
            return self.judge(self.predict(run, fitted, self.test))
        return self.judge(self._outputs(fitted, run.features_at)) | Outcome({ONLINE: 1.0})

    def _learns_on(self, fitted: Fitted) -> bool:
        return (
            isinstance(fitted, Learner) and fitted.keep_learning and self.test[0] > self.train[-1]
        )

    def _outputs(self, fitted: Fitted, features_at: _Features) -> np.ndarray:
        """The outputs at the test steps. An online readout learns each target once it is known."""
        if not self._learns_on(fitted):
            return np.vstack(
                [fitted.predict(x, self.inputs[at]) for at, x in features_at(self.test)]
            )
        assert isinstance(fitted, Learner)
        steps = np.arange(self.train[-1] + 1, self.test[-1] + 1)
        blocks = (Block(x, self.inputs[at], self.targets[at]) for at, x in features_at(steps))
        return np.vstack(list(fitted.follow(blocks, max(self.reach, 1))))[self.test - steps[0]]

    def fit(self, run: Simulation, readout: Readout) -> Fitted:
        """Fit the readout on the training steps."""
        return fit_steps(readout, [Stretch(run, self.targets, self.known_training_steps)])

    def predict(self, run: Simulation, fitted: Fitted, steps: np.ndarray) -> np.ndarray:
        """The outputs at ``steps``."""
        return run.outputs_at(steps, fitted)

    def baselines(self, readout: Readout) -> Outcome:
        outcome = Outcome({})
        for name, values in self.trivial.items():
            predictions = np.broadcast_to(values, self.targets.shape)[self.test]
            outcome |= self.judge(predictions).named(name)
        if self.linear_lags:
            outcome |= self.judge(self._linear_predictions(readout)).named("linear")
        return outcome

    def _linear_predictions(self, readout: Readout) -> np.ndarray:
        """Test outputs of a linear readout on lagged inputs, with no network."""

        def lagged(steps: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
            for at in np.split(steps, range(BLOCK_STEPS, len(steps), BLOCK_STEPS)):
                earlier = np.maximum(at[:, None] - np.arange(self.linear_lags), 0)
                yield at, self.inputs[earlier, self.linear_columns].reshape(len(at), -1)

        steps = self.known_training_steps
        blocks = (Block(x, self.inputs[at], self.targets[at]) for at, x in lagged(steps))
        return self._outputs(linear_baseline(readout).fit_blocks(blocks, len(steps)), lagged)

    def examples(self) -> Examples:
        steps = self.known_training_steps
        span = slice(self.start, steps[-1] + 1)
        return Examples(self.inputs[span], self.targets[span], steps - self.start)

    def validation(self) -> Self:
        held_out = self.train[-max(2, round(len(self.train) * VALIDATION_FRACTION)) :]
        train = self.train[self.train < held_out[0] - self.reach]
        if len(train) < 2:
            raise InputError("the training span is too short to hold a validation span as well")
        adapt = self.adapt[self.adapt < held_out[0]]
        return replace(self, adapt=adapt, train=train, test=held_out, trivial={}, linear_lags=0)

    def on_training_span(self) -> Self:
        return replace(self, test=self.known_training_steps)


@dataclass(frozen=True, kw_only=True, eq=False)
class Regression(Supervised):
    """Scored by NRMSE. ``metrics`` names it for each output."""

    metrics: Sequence[str]

    def judge(self, predictions: np.ndarray) -> Outcome:
        targets = self.targets[self.test]
        errors = dict(zip(self.metrics, nrmse(predictions, targets), strict=True))
        squares = ((predictions - targets) / np.nanstd(targets, axis=0)).T ** 2
        found = dict(zip(self.metrics, map(shares.of_root_mean, squares), strict=True))
        return Outcome.of_shares(found, True) | Outcome(
            errors, traces(predictions, targets, self.metrics)
        )


def traces(
    predictions: np.ndarray, targets: np.ndarray, metrics: Sequence[str]
) -> dict[str, np.ndarray]:
    """The arrays of the figure ``predictions``. ``metrics`` names the score of each output."""
    return {
        "predictions": predictions[:PLOTTED_STEPS],
        "targets": targets[:PLOTTED_STEPS],
        "outputs": np.array(metrics),
    }


def ahead(series: np.ndarray, horizons: Sequence[int]) -> np.ndarray:
    """``series[t + h]`` for each horizon h, side by side. NaN past the end."""
    padded = np.pad(series, ((0, max(horizons)), (0, 0)), constant_values=np.nan)
    return np.hstack([padded[horizon : horizon + len(series)] for horizon in horizons])
