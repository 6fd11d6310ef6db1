"""Hebbian rules.

In each, ``x`` is the presynaptic state before a step and ``y`` the postsynaptic state after it.
"""

from dataclasses import dataclass

from plastica.core.settings import Leak, NonNegative, Whole
from plastica.kernels import plasticity
from plastica.rules.online import SynapticRule


@dataclass(frozen=True, kw_only=True)
class Oja(SynapticRule):
    """Oja's rule strengthens the weight between neurons that are active together (Oja, 1982).

    Its second term keeps the weights from growing without limit. With x the state of the sending
    neuron before a step, and y that of the receiving neuron after it::

        Δw = η y (x − y w)
    """

    learning_rate: NonNegative = 1e-6
    epochs: Whole = 10

    def kernel_terms(self) -> tuple[int, float, float]:
        return plasticity.OJA, float(self.learning_rate), 0.0


@dataclass(frozen=True, kw_only=True)
class AntiOja(Oja):
    """The anti-Oja rule is Oja's with the sign reversed, which makes neurons less alike.

    With x the state of the sending neuron before a step, and y that of the receiving neuron after
    it (Morales et al., 2021, Appendix B; Wang et al., 2021, Eq. 15)::

        Δw = −η y (x − y w)

    Nothing limits the weights, so the spectral radius grows with the number of epochs.
    """

    def kernel_terms(self) -> tuple[int, float, float]:
        return plasticity.OJA, -float(self.learning_rate), 0.0


@dataclass(frozen=True, kw_only=True)
class AntiHebbian(SynapticRule):
    """The anti-Hebbian rule weakens the weight between neurons that are active together.

    After each step, the vector w of a neuron's incoming weights is changed and then scaled to
    length 1. With x the states of the sending neurons before the step, and y that of the receiving
    neuron after it (Morales et al., 2021, Eq. 16)::

        w ← (w − η y x) / ‖w − η y x‖

    The scaling acts from the first step, whatever the learning rate, and so takes the spectral
    radius to about 1. A neuron with no inputs keeps none.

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
    """The BCM rule has a moving threshold (Bienenstock, Cooper and Munro, 1982).

    A neuron strengthens its active inputs while its state y is above its threshold θ, and
    weakens them while it is below. With x the state of the sending neuron before the step::

        Δw = η y (y − θ) x
        Δθ = threshold_rate (y² − θ)

    Each threshold starts at 0, moves after the weights, and carries over between epochs.

    Args:
        threshold_rate: How fast the threshold follows the squared state.
    """

    learning_rate: NonNegative = 1e-6
    epochs: Whole = 10
    threshold_rate: Leak = 0.01

    def kernel_terms(self) -> tuple[int, float, float]:
        return plasticity.BCM, float(self.learning_rate), float(self.threshold_rate)
