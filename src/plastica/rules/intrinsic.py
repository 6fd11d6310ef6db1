"""Intrinsic plasticity: gradient descent on the divergence of a neuron's outputs from a target.

With ``y = f(a z + b)`` and the target density ``p``, each step makes the changes::

    Δb = η (f''/f' + f' p'(y) / p(y))
    Δa = η / a + z Δb
"""

from dataclasses import dataclass
from typing import Annotated

from numpy.polynomial import Polynomial

from plastica.core.settings import InputError, Interval, NonNegative, OpenFraction, Positive, Whole
from plastica.networks.reservoir import Activation, Conditions
from plastica.rules.online import IntrinsicRule

_Y = Polynomial([0.0, 1.0])
_SLOPES = {"tanh": 1 - _Y**2, "sigmoid": _Y * (1 - _Y), "linear": _Y**0}  # f', in terms of y


def _bias_gradient(activation: Activation, log_density_slope: Polynomial | float) -> Polynomial:
    """``Δb / η`` as a polynomial in y. The derivative of f' by y is ``f'' / f'``."""
    slope = _SLOPES[activation]
    return slope.deriv() + slope * log_density_slope


@dataclass(frozen=True, kw_only=True)
class GaussianIP(IntrinsicRule):
    """Intrinsic plasticity (IP) with a Gaussian target (Schrauwen et al., 2008).

    Each neuron changes its own gain a and bias b, so that its outputs come to follow a Gaussian
    distribution. The weights stay as they are. For a tanh neuron with the summed input z and the
    output y, each step makes these changes (Morales et al., 2021, Eqs. 10 and 11)::

        Δb = −η (−μ / σ² + (y (2 σ² + 1 − y² + μ y)) / σ²)
        Δa = η / a + z Δb

    Args:
        mean: μ, the mean of the target distribution.
        std: σ, its standard deviation.
    """

    learning_rate: NonNegative = 1e-6
    epochs: Whole = 100
    mean: Annotated[float, Interval(-1, 1)] = 0.0
    std: Positive = 0.5

    def bias_gradient(self, activation: Activation) -> Polynomial:
        return _bias_gradient(activation, (self.mean - _Y) / self.std**2)


@dataclass(frozen=True, kw_only=True)
class ExponentialIP(IntrinsicRule):
    """Intrinsic plasticity with an exponential target (Triesch, 2005).

    An exponential distribution of outputs keeps a neuron quiet most of the time. It needs sigmoid
    units, whose outputs are positive. With the summed input z and the output y, each step changes
    the bias b and the gain a (Wang et al., 2021, Eqs. 13 and 14)::

        Δb = η (1 − (2 + 1 / μ) y + y² / μ)
        Δa = η / a + z Δb

    Args:
        mean: μ, the mean of the target distribution.
    """

    learning_rate: NonNegative = 1e-5
    epochs: Whole = 20
    mean: OpenFraction = 0.2

    def check(self, conditions: Conditions) -> Conditions:
        if conditions.activation != "sigmoid":
            raise InputError(
                "an exponential target needs positive activity, and only sigmoid units have it: "
                "use model=sigmoid or model.activation=sigmoid"
            )
        return conditions

    def bias_gradient(self, activation: Activation) -> Polynomial:
        return _bias_gradient(activation, -1 / self.mean)
