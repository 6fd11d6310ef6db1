"""Information processing capacity as a task."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from plastica.core.settings import Count, SettingError, Whole, at_most
from plastica.core.streams import Streams
from plastica.evaluation.problem import Problem
from plastica.measures.capacity import capacities
from plastica.measures.metrics import Metric
from plastica.networks.contract import Network
from plastica.networks.running import BLOCK_STEPS, advance
from plastica.readouts import Readout
from plastica.tasks.base import Data, Outcome
from plastica.tasks.rate import RateTask

_MOST_TARGETS = 200_000


@dataclass(frozen=True, kw_only=True)
class Capacity(RateTask):
    """Measure the information processing capacity (Dambre et al., 2012).

    This extends the memory capacity to nonlinear functions of the past. The input is uniform on
    [-1, 1], and each target z is a product of Legendre polynomials of past inputs. Its capacity is
    the share of its variance that a linear readout explains::

        capacity = 1 − min_W ‖z − X W‖² / ‖z‖²

    ``ipc_degree<d>`` sums that over the targets of degree d, and ``ipc_total`` over all. The total
    is at most the number of neurons. The job's readout plays no part.

    Args:
        adapt_steps: The length of the input that the rule sees.
        washout: Steps that are run but not measured.
        steps: The number of steps that are measured.
        delays: For degree 1, 2, and so on: how many delays, from 0, its targets may use.
    """

    adapt_steps: Count
    washout: Whole
    steps: Count
    delays: Sequence[Count]

    figures = ("capacity", "memory")

    def __post_init__(self) -> None:
        super().__post_init__()
        at_most("delays", self.delays, self.steps, "the number of steps")
        count = 0
        for degree, delays in enumerate(self.delays, start=1):
            count += math.comb(delays + degree - 1, degree)
        if count > _MOST_TARGETS:
            problem = f"gives {count:,} targets, and must give at most {_MOST_TARGETS:,}"
            raise SettingError("delays", self.delays, problem)

    @property
    def metrics(self) -> Sequence[Metric]:
        labels = {
            "ipc_total": "total capacity",
            "ipc_low_degrees": "capacity at degrees 2 and 3",
            "ipc_high_degrees": "capacity at degrees 4 and up",
            "ipc_above_degree4": "capacity at degrees 5 and up",
        }
        for degree in range(1, len(self.delays) + 1):
            labels[f"ipc_degree{degree}"] = f"capacity at degree {degree}"
        return [Metric(name, label, "higher") for name, label in labels.items()]

    @property
    def headline(self) -> list[str]:
        nonlinear = ["ipc_low_degrees", "ipc_high_degrees"] if len(self.delays) > 1 else []
        return ["ipc_total", "ipc_degree1", *nonlinear]

    def pose(self, data: Data, streams: Streams) -> Problem:
        return _CapacityProblem(self, streams)


@dataclass(frozen=True)
class _CapacityProblem(Problem):
    """Measures the network itself, on input that is drawn block by block and never kept."""

    task: Capacity
    streams: Streams

    @property
    def training_inputs(self) -> np.ndarray:
        return self.streams("data").uniform(-1, 1, (self.task.adapt_steps, 1))

    def score(self, network: Network, readout: Readout) -> Outcome:
        found = capacities(lambda: self._blocks(network), self.task.delays, self._measured_inputs)
        by_degree = found.by_degree
        metrics = {f"ipc_degree{degree}": total for degree, total in enumerate(by_degree, start=1)}
        if len(by_degree) > 1:
            metrics |= {
                "ipc_low_degrees": by_degree[1:3].sum(),
                "ipc_high_degrees": by_degree[3:].sum(),
                "ipc_above_degree4": by_degree[4:].sum(),
            }
        at_edge = [target[-1] == self.task.delays[len(target) - 1] - 1 for target in found.targets]
        metrics |= {
            "ipc_total": by_degree.sum(),
            "ipc_at_longest_delay": found.values[at_edge].sum(),
            "ipc_threshold": found.threshold,
            "rank": found.rank,
        }
        delays = np.arange(self.task.delays[0])
        return Outcome(
            metrics, {"capacity_by_degree": by_degree, "memory": found.memory, "delays": delays}
        )

    def _inputs(self) -> tuple[list[np.ndarray], Iterator[np.ndarray]]:
        """The blocks of input during the washout, and those after it."""
        rng = self.streams("test data")
        washout = list(_uniform_blocks(rng, self.task.washout))
        return washout, _uniform_blocks(rng, self.task.steps + max(self.task.delays) - 1)

    def _measured_inputs(self) -> Iterator[np.ndarray]:
        return self._inputs()[1]

    def _blocks(self, network: Network) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Each block of measured input, with the network's features."""
        washout, measured = self._inputs()
        state = network.initial_state()
        for inputs in washout:
            _, state = advance(network, inputs[:, None], state)
        for inputs in measured:
            features, state = advance(network, inputs[:, None], state)
            yield inputs, features


def _uniform_blocks(rng: np.random.Generator, steps: int) -> Iterator[np.ndarray]:
    for first in range(0, steps, BLOCK_STEPS):
        yield rng.uniform(-1, 1, min(BLOCK_STEPS, steps - first))
