"""Homeostasis, which holds each neuron at the activity that it had in calibration."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

from plastica.core.settings import Count, Fraction, Interval
from plastica.kernels import homeostasis
from plastica.kernels.dynamics import Loop
from plastica.kernels.homeostasis import LARGEST_RATIO, LEAST_SLOPE, TINY_VARIANCE, SetPoints
from plastica.networks.reservoir import Activation, Reservoir
from plastica.rules.carry import Carry
from plastica.rules.compiled import CompiledRule, KernelLearner
from plastica.rules.learning import Learner
from plastica.rules.stepwise import StepLearner, StepRule, named_trace, share_a_loop

_LARGEST_GAIN_RATE = 0.2  # with more, one outlier could turn a gain negative


@dataclass(frozen=True, kw_only=True)
class Homeostasis(CompiledRule):
    """Each neuron holds the mean and the variance that its response had in calibration.

    It repairs what drifts later, so it is meant for ``stays_on=true``. While it calibrates, it
    changes nothing. It measures the mean m and the variance v of each response y = f(a z + b), and
    the mean s of the summed input z. Step n has the weight n there, so that the start from rest
    hardly counts. Afterwards each step makes these changes, with d = y - m::

        Δa = η_a a (1 − min(d² / v, 10)) / 2
        Δb = −η_b d / slope − s Δa

    The slope is the mean of f' in calibration, which is 1 − m² − v for tanh units. It is at least
    a twentieth of the steepest.

    Args:
        bias_rate: η_b. The mean comes back in about 1 / η_b steps.
        gain_rate: η_a, likewise for the variance. With 0 the gains stay as they are.
        calibration: The steps of calibration. It ends sooner if the first epoch does.
        epochs: The number of passes over the training inputs.
    """

    bias_rate: Fraction = 1.5e-3
    gain_rate: Annotated[float, Interval(0, _LARGEST_GAIN_RATE)] = 1e-4
    calibration: Count = 5000
    epochs: Count = 1

    def initial_traces(self, reservoir: Reservoir, rng: np.random.Generator) -> np.ndarray:
        return np.zeros((len(SetPoints._fields), reservoir.units))

    def end_epoch(self, traces: np.ndarray) -> None:
        SetPoints(*traces).steps[:] = self.calibration

    def as_steps(self, activation: Activation) -> StepRule:
        return _HomeostaticSteps(
            bias_rate=self.bias_rate,
            gain_rate=self.gain_rate,
            calibration=self.calibration,
            scale=0.5 if activation == "sigmoid" else 1.0,
            linear=activation == "linear",
        )

    def fuses(self, rules: Sequence[CompiledRule]) -> bool:
        return len(rules) == 1 or share_a_loop(rules)

    def learner(self, rules: Sequence[CompiledRule], carry: Carry) -> Learner:
        if len(rules) == 1:
            return _HomeostaticLearner(rules, carry)
        return StepLearner(rules, carry)


class _HomeostaticLearner(KernelLearner):
    rules: Sequence[Homeostasis]

    def run_kernel(
        self, inputs: np.ndarray, targets: np.ndarray | None, loop: Loop, states: np.ndarray
    ) -> None:
        (rule,) = self.rules
        points = SetPoints(*self.traces)
        calibrating_steps = max(rule.calibration - int(points.steps[0]), 0)
        rates = (float(rule.bias_rate), float(rule.gain_rate))
        homeostasis.epoch(
            self.network, self.state, inputs, points, calibrating_steps, *rates, loop, states
        )


@dataclass(frozen=True, kw_only=True)
class _HomeostaticSteps(StepRule):
    """Its traces are the :class:`SetPoints`, in their order. The unnamed one is the mean."""

    bias_rate: float
    gain_rate: float
    calibration: int
    scale: float
    linear: bool

    def trace(self, neuron: Any) -> Any:
        return neuron.trace + _share(self, neuron) * (neuron.response - neuron.trace)

    @named_trace
    def variance(self, neuron: Any) -> Any:
        share = _share(self, neuron)
        return (1 - share) * (neuron.variance + share * (neuron.response - neuron.trace) ** 2)

    @named_trace
    def mean_input(self, neuron: Any) -> Any:
        return neuron.mean_input + _share(self, neuron) * (neuron.net_input - neuron.mean_input)

    @named_trace
    def steps(self, neuron: Any) -> Any:
        return np.minimum(neuron.steps + 1, self.calibration)

    def gain(self, neuron: Any) -> Any:
        return neuron.gain + _gain_change(self, neuron)

    def bias(self, neuron: Any) -> Any:
        steepest = self.scale**2
        slope = steepest - (neuron.trace - (1 - self.scale)) ** 2 - neuron.variance
        slope = np.where(self.linear, 1.0, np.maximum(slope, LEAST_SLOPE * steepest))
        fall = self.bias_rate * (neuron.response - neuron.trace) / slope
        fall += neuron.mean_input * _gain_change(self, neuron)
        return np.where(neuron.steps < self.calibration, neuron.bias, neuron.bias - fall)


def _share(rule: Any, neuron: Any) -> Any:
    """The weight of this step in the set points."""
    return np.where(neuron.steps < rule.calibration, 2 / (neuron.steps + 2), 0.0)


def _gain_change(rule: Any, neuron: Any) -> Any:
    square = (neuron.response - neuron.trace) ** 2
    ratio = (square + TINY_VARIANCE) / (neuron.variance + TINY_VARIANCE)
    change = rule.gain_rate * neuron.gain * (1 - np.minimum(ratio, LARGEST_RATIO)) / 2
    return np.where(neuron.steps < rule.calibration, 0.0, change)
