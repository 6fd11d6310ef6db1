"""Homeostasis, which holds each neuron at the activity that it had in calibration."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from plastica.core.settings import Count, Fraction, Interval
from plastica.kernels import homeostasis
from plastica.kernels.homeostasis import SetPoints
from plastica.networks.reservoir import Reservoir
from plastica.rules.carry import Carry
from plastica.rules.compiled import CompiledRule, KernelLearner
from plastica.rules.learning import Learner

_LARGEST_GAIN_RATE = 0.2  # with more, one outlier could turn a gain negative


@dataclass(frozen=True, kw_only=True)
class Homeostasis(CompiledRule):
    """Each neuron holds the mean and the variance that its response had in calibration.

    It repairs what drifts later, so it is meant for ``stays_on=true``. While it calibrates, it
    changes nothing. It measures the mean m and the variance v of each response y = f(a z + b), and
    the mean s of the summed input z. Step n has the weight n there, so that the start from rest
    hardly counts. Afterwards each step makes these changes, with d = y - m::

        da = eta_a a (1 - min(d**2 / v, 10)) / 2
        db = -eta_b d / slope - s da

    The slope is the mean of f' in calibration, which is 1 - m**2 - v for tanh units. It is at least
    a twentieth of the steepest.

    Args:
        bias_rate: eta_b. The mean comes back in about 1 / eta_b steps.
        gain_rate: eta_a, likewise for the variance. With 0 the gains stay as they are.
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

    def fuses(self, rules: Sequence[CompiledRule]) -> bool:
        return len(rules) == 1

    def learner(self, rules: Sequence["Homeostasis"], carry: Carry) -> Learner:
        return _HomeostaticLearner(rules, carry)


class _HomeostaticLearner(KernelLearner):
    rules: Sequence[Homeostasis]

    def run_kernel(self, inputs: np.ndarray, states: np.ndarray) -> None:
        (rule,) = self.rules
        points = SetPoints(*self.traces)
        calibrating_steps = max(rule.calibration - int(points.steps[0]), 0)
        rates = (float(rule.bias_rate), float(rule.gain_rate))
        homeostasis.epoch(
            self.network, self.state, inputs, points, calibrating_steps, *rates, states
        )
