"""The five ways of holding the neuron's rate at a target."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

import numpy as np

from plastica.core.settings import Fraction, Interval, Leak, Positive, Settings
from plastica.core.spectrum import spectral_radius
from plastica.kernels.spiking import loop
from plastica.kernels.spiking.q_learning import Agent


@dataclass(frozen=True, kw_only=True)
class Controller(Settings):
    """Base of the spiking rules. ``kind`` selects the branch of the compiled loop."""

    kind: ClassVar[int]

    def agent(self, observations: int, steps: int, rng: np.random.Generator) -> Agent:
        """The learner that the loop consults. Only :class:`ESNControl` has a real one."""
        matrix, vector = np.zeros((0, 0)), np.zeros(0)
        return Agent(matrix, matrix, vector, matrix, np.full(1, -1), vector, 0.0, 0.0, 0.0)


class STDP(Controller):
    """No control: every change that STDP asks for is made."""

    kind = loop.STDP


class HSS(Controller):
    """Homeostatic synaptic scaling: all weights are multiplied by ``1 - (rate - target)``."""

    kind = loop.HSS


class FFDA(Controller):
    """Growth is paid from a reserve, supplied in proportion to ``target - rate`` (Eq. 16)."""

    kind = loop.FFDA


class PPD(Controller):
    """Growth is paid from a reserve, supplied by looking one window ahead (Algorithm 2)."""

    kind = loop.PPD


@dataclass(frozen=True, kw_only=True)
class ESNControl(Controller):
    """Growth is paid from a reserve, which a Q-learner supplies in full or withholds.

    The learner sees the pools, the weights and the rate through a dense tanh reservoir, and is
    rewarded with ``-reward_scale * |target - rate|`` (Section 3.2.2).

    Args:
        units: The reservoir's size.
        spectral_radius: The paper's contraction coefficient.
        input_scaling: Input weights are uniform within plus and minus this.
        discount: gamma.
        first_exploration: epsilon at the first step. It falls linearly.
        last_exploration: epsilon at the last step.
        learning_rate: The step of the normalised LMS update of the action values.
        reward_scale: k_rew.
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
            features=np.r_[1.0, np.zeros(self.units)],
            values=np.zeros((2, self.units + 1)),
            last_action=np.full(1, -1),
            exploration=np.linspace(self.first_exploration, self.last_exploration, steps),
            discount=float(self.discount),
            learning_rate=float(self.learning_rate),
            reward_scale=float(self.reward_scale),
        )
