"""Problems with a target at each time step, fitted and scored without keeping the states."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from plastica.measures.errors import nrmse
from plastica.readouts import Block, FittedReadout, Readout
from plastica.reservoir import Reservoir
from plastica.tasks.base import Outcome
from plastica.tasks.rate import Problem

BLOCK_STEPS = 4096
PLOTTED_STEPS = 1000


@dataclass(frozen=True, kw_only=True, eq=False)
class Supervised(Problem):
    """A reservoir runs through ``inputs`` from the step ``start``, beginning at the zero state.

    Attributes:
        inputs: Of shape (time, channels).
        targets: Of shape (time, outputs). NaN marks a target that is not known.
        adapt: The steps that the rule sees.
        train: The steps that fit the readout, in rising order.
        test: The steps that are scored, in rising order.
        start: The first step of the washout.
    """

    inputs: np.ndarray
    targets: np.ndarray
    adapt: slice
    train: np.ndarray
    test: np.ndarray
    start: int = 0

    @property
    def training_inputs(self) -> np.ndarray:
        return self.inputs[self.adapt]

    def fit(self, reservoir: Reservoir, readout: Readout) -> tuple[FittedReadout, np.ndarray]:
        """The fitted readout, and its predictions for the test steps."""
        steps = self.known_training_steps
        run = Playback(reservoir, self.inputs, self.start)
        fitted = readout.fit_blocks(
            (Block(x, self.inputs[at], self.targets[at]) for at, x in run.states_at(steps)),
            len(steps),
        )
        blocks = [fitted.predict(x, self.inputs[at]) for at, x in run.states_at(self.test)]
        return fitted, np.vstack(blocks)

    @property
    def known_training_steps(self) -> np.ndarray:
        """The training steps at which every target is known."""
        return self.train[~np.isnan(self.targets[self.train]).any(axis=1)]

    def linear_predictions(self, readout: Readout, lags: int) -> np.ndarray:
        """Test predictions of the same readout on the last ``lags`` inputs, with no reservoir."""

        def lagged(steps: np.ndarray) -> np.ndarray:
            earlier = np.maximum(steps[:, None] - np.arange(lags), 0)
            return self.inputs[earlier].reshape(len(steps), -1)

        steps = self.known_training_steps
        fitted = replace(readout, input_degree=0).fit_blocks(
            (Block(lagged(at), self.inputs[at], self.targets[at]) for at in _batches(steps)),
            len(steps),
        )
        return np.vstack([fitted.predict(lagged(at)) for at in _batches(self.test)])


class Playback:
    """A reservoir on its way through a series, a block of steps at a time."""

    def __init__(self, reservoir: Reservoir, inputs: np.ndarray, start: int) -> None:
        self.reservoir, self.inputs, self.start = reservoir, inputs, start
        self.now, self.state = start, np.zeros(1)

    def states_at(self, steps: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Yield blocks of ``steps`` with their states. Rewinds if it is already past them."""
        if steps[0] < self.now:
            self.now, self.state = self.start, np.zeros(1)
        while self.now <= steps[-1]:
            first, end = self.now, min(self.now + BLOCK_STEPS, steps[-1] + 1)
            states = self.reservoir.run(self.inputs[first:end], self.state)
            self.now, self.state = end, states[-1]
            wanted = steps[np.searchsorted(steps, first) : np.searchsorted(steps, end)]
            if len(wanted):
                yield wanted, states[wanted - first]


def _batches(steps: np.ndarray) -> list[np.ndarray]:
    return np.split(steps, range(BLOCK_STEPS, len(steps), BLOCK_STEPS))


@dataclass(frozen=True, kw_only=True, eq=False)
class Regression(Supervised):
    """Scored by NRMSE.

    Attributes:
        metrics: The name of each output's NRMSE.
        trivial: Predictions that need no fitting, by name, laid out like the targets.
        linear_lags: Also score a linear model on this many past inputs. 0 leaves it out.
    """

    metrics: Sequence[str]
    trivial: Mapping[str, np.ndarray] = field(default_factory=dict)
    linear_lags: int = 0

    def score(self, reservoir: Reservoir, readout: Readout) -> Outcome:
        fitted, predictions = self.fit(reservoir, readout)
        arrays = {
            "predictions": predictions[:PLOTTED_STEPS],
            "targets": self.targets[self.test[:PLOTTED_STEPS]],
            "outputs": np.array(self.metrics),
            "output_weights": fitted.weights,
        }
        return Outcome(self.errors(predictions), arrays)

    def baselines(self, readout: Readout) -> Outcome:
        predictions = {name: values[self.test] for name, values in self.trivial.items()}
        if self.linear_lags:
            predictions["linear"] = self.linear_predictions(readout, self.linear_lags)
        return Outcome(
            {
                f"{name}_{metric}": error
                for name, values in predictions.items()
                for metric, error in self.errors(values).items()
            }
        )

    def errors(self, predictions: np.ndarray) -> dict[str, float]:
        """The metrics of predictions for the test steps."""
        return dict(zip(self.metrics, nrmse(predictions, self.targets[self.test]), strict=True))


def ahead(series: np.ndarray, horizons: Sequence[int]) -> np.ndarray:
    """``series[t + h]`` for each horizon h, side by side. NaN past the end."""
    padded = np.pad(series, ((0, max(horizons)), (0, 0)), constant_values=np.nan)
    return np.hstack([padded[horizon : horizon + len(series)] for horizon in horizons])
