"""The five ways of holding the neuron's rate at a target."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

import numpy as np

from plastica.core.settings import Fraction, Interval, Leak, Positive, Settings
from plastica.core.spectrum import spectral_radius
from plastica.kernels.spiking import loop
from plastica.kernels.spiking.q_learning import ACTIONS, NO_ACTION, Agent


@dataclass(frozen=True, kw_only=True)
class Controller(Settings):
    """Base of the spiking rules. ``kind`` selects the branch of the compiled loop."""

    kind: ClassVar[int]

    def agent(self, observations: int, steps: int, rng: np.random.Generator) -> Agent:
        """The learner that the loop consults. Only :class:`ESNControl` has a real one."""
        return Agent(
            weights=np.zeros((0, 0)),
            input_weights=np.zeros((0, 0)),
            features=np.zeros(0),
            values=np.zeros((0, 0)),
            last_action=np.full(1, NO_ACTION),
            exploration=np.zeros(0),
            discount=0.0,
            learning_rate=0.0,
            reward_scale=0.0,
        )


class STDP(Controller):
    """Spike-timing-dependent plasticity (STDP) alone, with no control of the firing rate.

    A weight grows if its input spiked shortly before the neuron did, and shrinks if the order was
    the reverse. The other spiking rules limit or correct these changes (Nikitin et al., 2021).
    With t the time of the neuron's latest spike less that of the input's::

        t ≥ 0:  Δw = A_+ (1 − w) exp(−t / τ_+)
        t < 0:  Δw = −A_− w exp(t / τ_−)
    """

    kind = loop.STDP


class HSS(Controller):
    """Homeostatic synaptic scaling (HSS) corrects STDP by scaling all weights alike.

    They shrink while the neuron fires too often, and grow while it fires too rarely
    (Nikitin et al., 2021)::

        w ← w (1 − (rate − target))
    """

    kind = loop.HSS


class FFDA(Controller):
    """The weights may grow only as far as a reserve can pay for it, under feedback control.

    Each dendrite has a pool that pays for the increases that STDP asks for. The supply to the pools
    is in proportion to ``target - rate`` (Nikitin et al., 2021, Eq. 16).
    """

    kind = loop.FFDA


class PPD(Controller):
    """The weights may grow only as far as a reserve can pay for it, under predictive control.

    The neuron is simulated one window ahead twice, with empty pools and with full ones. The supply
    lies between the two, where the rate would meet the target (Nikitin et al., 2021, Algorithm 2).
    """

    kind = loop.PPD


@dataclass(frozen=True, kw_only=True)
class ESNControl(Controller):
    """The weights may grow only as far as a reserve can pay for it, under a learning controller.

    A Q-learner either supplies the reserve in full or withholds it. It sees the pools, the weights
    and the rate through a dense tanh reservoir (Nikitin et al., 2021, Section 3.2.2). Its reward
    is ``-reward_scale * |target - rate|``.

    Args:
        units: The reservoir's size.
        spectral_radius: That of its weights, which the paper calls the contraction coefficient.
        input_scaling: Input weights are uniform within plus and minus this.
        discount: γ, the weight of the next step's value against the present reward.
        first_exploration: The chance of a random action at the first step. It falls linearly.
        last_exploration: That chance at the last step.
        learning_rate: The step of the normalised LMS update of the action values.
        reward_scale: k_rew, which multiplies the reward.
    """

    units: Annotated[int, Interval(1, 2000)] = 25
    spectral_radius: Positive = 0.9
    input_scaling: Positive = 1.0
    discount: Annotated[float, Interval(0, 1, open_high=True)] = 0.4
    first_exploration: Fraction = 0.05
    last_exploration: Fraction = 0.005
    learning_rate: Leak = 0.1
    reward_scale: Positive = 10.0

    kind = loop.ESN

    def agent(self, observations: int, steps: int, rng: np.random.Generator) -> Agent:
        weights = rng.uniform(-1, 1, (self.units, self.units))
        return Agent(
            weights=weights * self.spectral_radius / spectral_radius(weights),
            input_weights=self.input_scaling * rng.uniform(-1, 1, (self.units, observations)),
            features=np.concatenate([[1.0], np.zeros(self.units)]),
            values=np.zeros((ACTIONS, self.units + 1)),
            last_action=np.full(1, NO_ACTION),
            exploration=np.linspace(self.first_exploration, self.last_exploration, steps),
            discount=float(self.discount),
            learning_rate=float(self.learning_rate),
            reward_scale=float(self.reward_scale),
        )
