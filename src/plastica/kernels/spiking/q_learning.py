"""The ESN controller: Q-learning of when to supply the reserve (Section 3.2.2)."""

from typing import NamedTuple

import numpy as np

from plastica.kernels.jit import kernel

ACTIONS = 2  # 0 withholds the reserve, and 1 supplies it
NO_ACTION = -1


class Agent(NamedTuple):
    """A small reservoir with a linear estimate of each action's value.

    Attributes:
        features: A constant 1, then the reservoir's state.
        values: One row of readout weights for each action: withhold, and supply.
        last_action: One element: the action that ``features`` led to, or ``NO_ACTION`` at first.
        exploration: The chance of a random action, at each step.
    """

    weights: np.ndarray
    input_weights: np.ndarray
    features: np.ndarray
    values: np.ndarray
    last_action: np.ndarray
    exploration: np.ndarray
    discount: float
    learning_rate: float
    reward_scale: float


@kernel
def choose(
    agent: Agent, observation: np.ndarray, rate_error: float, time: int, rng: np.random.Generator
) -> int:
    """Learn from the last action's reward (Eq. 17) by normalised LMS, then pick the next one."""
    before = agent.features.copy()
    last = agent.last_action[0]
    drive = agent.weights @ before[1:] + agent.input_weights @ observation
    agent.features[1:] = np.tanh(drive)
    if last != NO_ACTION:
        reward = -agent.reward_scale * abs(rate_error)
        goal = reward + agent.discount * (agent.values @ agent.features).max()
        surprise = goal - agent.values[last] @ before
        agent.values[last] += agent.learning_rate * surprise / (before @ before) * before

    explores = rng.random() < agent.exploration[time]
    random_action = rng.random() < 1 / ACTIONS  # always drawn, so that every step takes two numbers
    if explores:
        agent.last_action[0] = random_action
    else:
        agent.last_action[0] = (agent.values @ agent.features).argmax()
    return agent.last_action[0]
