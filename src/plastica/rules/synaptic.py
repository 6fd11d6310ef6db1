"""Hebbian rules.

In each, ``x`` is the presynaptic state before a step and ``y`` the postsynaptic state after it.
"""

from dataclasses import dataclass

from plastica.core.settings import Leak, NonNegative, Whole
from plastica.kernels import plasticity
from plastica.rules.online import SynapticRule


@dataclass(frozen=True, kw_only=True)
class Oja(SynapticRule):
    """``w += eta y (x - y w)`` (Oja, 1982)."""

    learning_rate: NonNegative = 1e-6
    epochs: Whole = 10

    def kernel_terms(self) -> tuple[int, float, float]:
        return plasticity.OJA, float(self.learning_rate), 0.0


@dataclass(frozen=True, kw_only=True)
class AntiOja(Oja):
    """``w -= eta y (x - y w)`` (Morales et al., 2021, Appendix B; Wang et al., 2021, Eq. 15)."""

    def kernel_terms(self) -> tuple[int, float, float]:
        return plasticity.OJA, -float(self.learning_rate), 0.0


@dataclass(frozen=True, kw_only=True)
class AntiHebbian(SynapticRule):
    """``w -= eta y x``, then each neuron's inputs are scaled to length 1 (Morales et al., Eq. 16).

    The scaling makes the rule non-local. It acts from the first step, whatever the learning rate,
    and so takes the spectral radius to about 1. A neuron with no inputs keeps none.

    >>> from plastica import Reservoir
    >>> reservoir = Reservoir([[3, 4], [0, 0]], input_weights=[1, 1])
    >>> AntiHebbian().adapt(reservoir, [0.1, 0.2]).reservoir.weights.toarray().round(3)
    array([[0.6, 0.8],
           [0. , 0. ]])
    """

    learning_rate: NonNegative = 1e-6
    epochs: Whole = 8

    def kernel_terms(self) -> tuple[int, float, float]:
        return plasticity.NORMALISED_HEBB, -float(self.learning_rate), 0.0


@dataclass(frozen=True, kw_only=True)
class BCM(SynapticRule):
    """``w += eta y (y - theta) x`` (Bienenstock, Cooper and Munro, 1982).

    Each neuron's threshold starts at 0, carries over between epochs, and follows
    ``theta += threshold_rate (y**2 - theta)`` after the weights have changed.
    """

    learning_rate: NonNegative = 1e-6
    epochs: Whole = 10
    threshold_rate: Leak = 0.01

    def kernel_terms(self) -> tuple[int, float, float]:
        return plasticity.BCM, float(self.learning_rate), float(self.threshold_rate)
