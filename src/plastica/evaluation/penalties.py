"""Scoring one network under many ridge penalties, with one simulation and one factorisation."""

import dataclasses
import hashlib
import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from plastica.core.least_squares import Factor
from plastica.evaluation.problem import Problem
from plastica.evaluation.subject import Outcome
from plastica.networks.contract import Network, Pooling
from plastica.readouts import Block, Fitted, FittedReadout, Ridge
from plastica.readouts.rows import Rows

_MOST_KEPT_VALUES = 2**24


def score_each(
    problem: Problem, network: Network, readout: Ridge, alphas: Sequence[float]
) -> list[Outcome]:
    """What ``problem.score`` gives with each of ``alphas`` in the readout."""
    shared: list[tuple[Rows, Factor]] = []
    remembering, settings = _Remembering(network), dataclasses.asdict(readout)
    each: list[dict[str, Any]] = [settings | {"alpha": alpha} for alpha in alphas]
    readouts = (_Sharing(**own, shared=shared) for own in each)
    return [problem.score(remembering, own) for own in readouts]


@dataclasses.dataclass(frozen=True, kw_only=True)
class _Sharing(Ridge):
    """Its nth fit uses the factor of the nth fit of all that have the same list ``shared``."""

    shared: list
    fits: Iterator = dataclasses.field(default_factory=itertools.count)

    def fit_blocks(self, blocks: Iterable[Block], rows: int) -> FittedReadout:
        if (number := next(self.fits)) == len(self.shared):
            given = Rows(self, blocks, rows)
            self.shared.append((given, given.factors([rows])[0]))
        for _ in blocks:  # so that the network is asked for the same stretches each time
            pass
        given, factor = self.shared[number]
        _ = factor.svd
        return given.fitted(factor.solve(self.alpha, self.normal_equations), self.alpha)


class _Remembering(Network):
    """Answers a question that it has been asked before from memory, up to 128 MiB."""

    def __init__(self, network: Network) -> None:
        self._network, self._room = network, _MOST_KEPT_VALUES
        self._answers: dict[object, Any] = {}

    def __getattr__(self, name: str) -> Any:
        return getattr(self._network, name)

    def _ask(self, method: Callable[..., Any], arrays: Sequence[np.ndarray], *given: Any) -> Any:
        digest = hashlib.sha256(b"|".join(own.tobytes() for own in arrays)).digest()
        key = method.__name__, digest, *(own for own in given if isinstance(own, str))
        if key in self._answers:
            return self._answers[key]
        answer = method(*given)
        self._room -= sum(map(np.size, answer))
        if self._room >= 0:
            self._answers[key] = answer
        return answer

    def initial_state(self) -> np.ndarray:
        return self._network.initial_state()

    def advance(self, inputs: np.ndarray, state: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self._ask(self._network.advance, [inputs, state], inputs, state)

    def snapshots(self, inputs: np.ndarray, state: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self._ask(self._network.snapshots, [inputs, state], inputs, state)

    def pooled(self, sequences: Sequence[np.ndarray], pooling: Pooling) -> np.ndarray:
        return self._ask(self._network.pooled, sequences, sequences, pooling)

    def run_each(self, sequences: Sequence[np.ndarray]) -> list[np.ndarray]:
        return self._ask(self._network.run_each, sequences, sequences)

    def run(self, *given: Any, **named: Any) -> np.ndarray:
        return self._network.run(*given, **named)

    def free_run(
        self, state: np.ndarray, first_input: np.ndarray, readout: Fitted, steps: int
    ) -> np.ndarray:
        return self._network.free_run(state, first_input, readout, steps)

    def free_runs(
        self, states: np.ndarray, first_inputs: np.ndarray, readout: Fitted, steps: int
    ) -> np.ndarray:
        return self._network.free_runs(states, first_inputs, readout, steps)

    @property
    def reservoirs(self) -> Any:
        return self._network.reservoirs

    def with_reservoir(self, index: int, reservoir: Any) -> Network:
        return self._network.with_reservoir(index, reservoir)
