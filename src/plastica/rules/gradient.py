"""Training a reservoir's input weights, biases and gains on the readout's error."""

import contextlib
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from plastica.core.settings import Count, NonNegative
from plastica.networks.reservoir import DivergenceError, Reservoir
from plastica.readouts import Readout, Ridge
from plastica.rules.base import Adaptation, Rule, Seed, checked_inputs
from plastica.rules.best_of import loss_unless_diverged
from plastica.rules.supervision import Supervision, known_steps, required
from plastica.rules.through_time import Parameters, TrainingLoss

_FIRST_CHECKED_ROUND = 5
_FITS_TO_SET_OUT = 2  # one chooses the penalty, and one weighs the outputs
_LONGEST_WASHOUT = 300
_SAMPLED_STEPS = 2000  # from which the states' means and variances are taken
_REMEMBERED_STEPS = 30  # of L-BFGS

# What one unit of the optimiser's coordinates is worth. The input weights have their own size.
_BIAS_UNIT = 0.05
_GAIN_UNIT = 0.3


@dataclass(frozen=True, kw_only=True)
class Gradient(Rule):
    """A supervised rule that trains the input weights, the biases and the gains through time.

    Each round fits a ridge readout, and finds the exact gradient of its error by backpropagation
    through time. L-BFGS then takes a step. The recurrent weights stay as they are, and an input
    that is not wired to a neuron stays unwired.

    The end of the training span is not trained on. It judges the network as it was given, after
    5, 10, 20, 40 ... rounds and after the last, and the best of those is kept.

    Args:
        rounds: How often the readout is fitted and the gradient found.
        least_penalty: The least ridge penalty while training, as a share of the states' summed
            squared deviations. With none, the readout rests on differences so fine that the error
            is too rough to descend.
        least_drive: If the input moves the neurons by less than this standard deviation, the input
            weights are first scaled up to it. A search often leaves them far smaller.
    """

    needs_targets: ClassVar[bool] = True

    rounds: Count = 80
    least_penalty: NonNegative = 1e-9
    least_drive: NonNegative = 0.05

    @property
    def fits(self) -> int:
        """The most readouts that it fits: to set out, in its rounds, and to judge."""
        judged_networks = 1 + len(_checked_rounds(self.rounds))
        return _FITS_TO_SET_OUT + self.rounds + judged_networks

    def adapt(
        self,
        reservoir: Reservoir,
        inputs: ArrayLike,
        rng: Seed = None,
        supervision: Supervision | None = None,
    ) -> Adaptation:
        checked_inputs(self, reservoir, inputs)
        supervision = required(self, supervision)
        descent = self._descend(reservoir, supervision)

        candidates = {0: reservoir}
        for rounds in _checked_rounds(len(descent.losses)):
            candidates[rounds] = reservoir.replace(**descent.best_of_first(rounds)._asdict())
        kept = min(candidates, key=lambda key: loss_unless_diverged(supervision, candidates[key]))
        history = {"training_loss": np.array(descent.losses)}
        return Adaptation(candidates[kept], history, {"kept_round": kept})

    def _descend(self, reservoir: Reservoir, supervision: Supervision) -> "_Descent":
        inputs, targets = _with_short_washout(*supervision.held_in())
        steps = known_steps(targets)
        sampled = steps[steps < steps[0] + _SAMPLED_STEPS]

        start = _driven_by_at_least(self.least_drive, reservoir, inputs[sampled])
        states = start.run(inputs[: sampled[-1] + 1])[sampled]
        coordinates = _Coordinates(start, inputs[sampled].mean(axis=0), states.mean(axis=0))

        ridge = _as_ridge(supervision.readout)
        loss = TrainingLoss(start, inputs, targets, ridge, supervision.lags)
        at_the_start = coordinates.parameters_at(coordinates.origin)
        alpha = ridge.alpha
        if alpha is None:  # it is chosen once, or the loss would jump from round to round
            alpha = loss.slope(at_the_start).alpha
        least_alpha = self.least_penalty * len(steps) * float(states.var(axis=0).sum())
        loss = replace(loss, ridge=replace(ridge, alpha=max(alpha, least_alpha)))
        if targets.shape[1] > 1:  # so that each output's error counts, however small it is
            loss = replace(loss, units_of_cost=loss.slope(at_the_start).costs)

        descent = _Descent(loss, coordinates)
        descent.run(self.rounds)
        return descent


def _checked_rounds(last: int) -> list[int]:
    """They double, since noisy data is overfitted within a few rounds, and clean data never."""
    doubled = _FIRST_CHECKED_ROUND * 2 ** np.arange(last.bit_length())
    rounds = doubled[doubled < last].tolist()
    return [*rounds, last] if last else []


def _with_short_washout(inputs: np.ndarray, targets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every round would pay for the rest of a long one."""
    first = max(0, known_steps(targets)[0] - _LONGEST_WASHOUT)
    return inputs[first:], targets[first:]


def _driven_by_at_least(least_drive: float, reservoir: Reservoir, inputs: np.ndarray) -> Reservoir:
    """``reservoir`` with input weights that are large enough, and the same mean potentials."""
    means = inputs.mean(axis=0)
    drive = np.std((inputs - means) @ reservoir.input_weights.T)
    if not 0 < drive < least_drive:
        return reservoir
    weights = reservoir.input_weights * (least_drive / drive)
    shift = reservoir.gain * ((weights - reservoir.input_weights) @ means)
    return reservoir.replace(input_weights=weights, bias=reservoir.bias - shift)


def _as_ridge(readout: Readout) -> Ridge:
    """Ridge regression on the features of ``readout``, with its penalty if it has one."""
    alpha = readout.alpha if isinstance(readout, Ridge) else None
    return Ridge(alpha=alpha, input_degree=readout.input_degree, squares=readout.squares)


class _Coordinates:
    """The reservoirs around ``start``, as points of a space in which the loss is easy to descend.

    A new input weight or gain would also shift its neuron's mean potential, which matters far more
    than the change itself. Here the bias makes up for that, so only its own coordinate shifts it.

    Args:
        start: The reservoir at the origin.
        mean_input: Of shape (channels,).
        mean_state: That of ``start``, of shape (units,).
    """

    def __init__(self, start: Reservoir, mean_input: np.ndarray, mean_state: np.ndarray) -> None:
        self._start = start
        self._mean_input = mean_input
        self._mean_of_the_rest = start.weights @ mean_state + start.input_bias
        self._mean_potential = start.gain * self._mean_net_input(start.input_weights) + start.bias

        is_wired = start.input_weights != 0
        squares = np.sum(start.input_weights**2, axis=0)
        self._weight_units = is_wired * np.sqrt(squares / np.maximum(is_wired.sum(axis=0), 1))

    @property
    def origin(self) -> np.ndarray:
        """A point has the coordinates of the input weights, then the biases, then the gains."""
        return np.zeros(self._weight_units.size + 2 * self._start.units)

    def parameters_at(self, point: np.ndarray) -> Parameters:
        """The values that ``point`` stands for."""
        start = self._start
        of_weights, of_bias, of_gain = np.split(point, [-2 * start.units, -start.units])
        weights = start.input_weights + self._weight_units * of_weights.reshape(start.units, -1)
        gain = start.gain + _GAIN_UNIT * of_gain
        mean_potential = self._mean_potential + _BIAS_UNIT * of_bias
        bias = mean_potential - gain * self._mean_net_input(weights)
        return Parameters(weights, bias, gain)

    def gradient(self, at: Parameters, by_parameter: Parameters) -> np.ndarray:
        """The derivatives by the coordinates, from those by the parameters."""
        by_bias = by_parameter.bias
        by_weights = by_parameter.input_weights - np.outer(by_bias * at.gain, self._mean_input)
        by_gain = by_parameter.gain - by_bias * self._mean_net_input(at.input_weights)
        return np.concatenate(
            [(self._weight_units * by_weights).ravel(), _BIAS_UNIT * by_bias, _GAIN_UNIT * by_gain]
        )

    def _mean_net_input(self, input_weights: np.ndarray) -> np.ndarray:
        return input_weights @ self._mean_input + self._mean_of_the_rest


class _OutOfRoundsError(Exception):
    """Stops SciPy, which would finish its line search first."""


class _Descent:
    """One run of L-BFGS.

    Attributes:
        losses: The training loss in each round so far.
    """

    def __init__(self, loss: TrainingLoss, coordinates: _Coordinates) -> None:
        self.losses: list[float] = []
        self._tried: list[Parameters] = []
        self._loss = loss
        self._coordinates = coordinates

    def run(self, rounds: int) -> None:
        """Descend for so many rounds, or until the loss stops falling or the network diverges."""
        from scipy import optimize  # which takes long to import

        options = {"maxcor": _REMEMBERED_STEPS, "maxfun": rounds, "maxiter": rounds}
        with contextlib.suppress(_OutOfRoundsError, DivergenceError):
            optimize.minimize(
                self._round,
                self._coordinates.origin,
                args=(rounds,),
                jac=True,
                method="L-BFGS-B",
                options=options,
            )

    def best_of_first(self, rounds: int) -> Parameters:
        """Those with the least training loss in the first so many rounds."""
        return self._tried[np.argmin(self.losses[:rounds])]

    def _round(self, point: np.ndarray, most_rounds: int) -> tuple[float, np.ndarray]:
        if len(self.losses) == most_rounds:
            raise _OutOfRoundsError
        parameters = self._coordinates.parameters_at(point)
        slope = self._loss.slope(parameters)
        gradient = self._coordinates.gradient(parameters, slope.gradient)
        if not np.isfinite(slope.loss) or not np.isfinite(gradient).all():
            raise DivergenceError("the gradient overflowed")
        self.losses.append(slope.loss)
        self._tried.append(parameters)
        return slope.loss, gradient
