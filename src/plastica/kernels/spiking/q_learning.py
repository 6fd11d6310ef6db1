"""The ESN controller: Q-learning of when to supply the reserve (Section 3.2.2)."""

from typing import NamedTuple

import numpy as np

from plastica.kernels.jit import kernel


class Agent(NamedTuple):
    """A small reservoir with a linear estimate of each action's value.

    Attributes:
        features: A constant 1, then the reservoir's state.
        values: One row of readout weights for each action: withhold, and supply.
        last_action: One element: the action that ``features`` led to, or -1 at the start.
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
    before, last = agent.features.copy(), agent.last_action[0]
    drive = agent.weights @ before[1:] + agent.input_weights @ observation
    agent.features[1:] = np.tanh(drive)
    if last >= 0:
        reward = -agent.reward_scale * abs(rate_error)
        goal = reward + agent.discount * (agent.values @ agent.features).max()
        surprise = goal - agent.values[last] @ before
        agent.values[last] += agent.learning_rate * surprise / (before @ before) * before

    explore, coin = rng.random() < agent.exploration[time], rng.random() < 0.5
    agent.last_action[0] = coin if explore else (agent.values @ agent.features).argmax()
    return agent.last_action[0]
