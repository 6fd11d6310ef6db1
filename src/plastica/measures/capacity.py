"""Information processing capacity (Dambre, Verstraeten, Schrauwen and Massar, 2012).

A target is a product of normalised Legendre polynomials of past inputs. For inputs uniform on
[-1, 1] the targets are orthonormal. A target's capacity is the share of its variance that a
linear readout of the states explains, and all capacities add up to at most the states' rank.
"""

import itertools
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from scipy import special

from plastica.kernels.products import delayed_products
from plastica.least_squares import Factor

Stream = Callable[[], Iterable[tuple[np.ndarray, np.ndarray]]]
"""Starts a run from its beginning, and yields blocks of (inputs, states after those inputs)."""

RANK_TOLERANCE = 1e-10
FALSE_ALARM = 1e-3
_TARGETS_AT_ONCE = 192


@dataclass(frozen=True, eq=False)
class Capacities:
    """The result of a search.

    Attributes:
        targets: Each target as its sorted delays. One that repeats n times has a polynomial of
            degree n, so ``(0, 0, 3)`` is ``P2(u[t]) P1(u[t - 3])``.
        values: Each target's capacity, less its chance level, or 0 if it is below the threshold.
        rank: The number of independent directions in the states.
        threshold: The least raw capacity that counts.
    """

    targets: list[tuple[int, ...]]
    values: np.ndarray
    rank: int
    threshold: float

    @property
    def by_degree(self) -> np.ndarray:
        """The total capacity at degree 1, 2, and so on."""
        return np.bincount([len(target) - 1 for target in self.targets], self.values)

    @property
    def memory(self) -> np.ndarray:
        """The linear capacity at delay 0, 1, and so on."""
        return self.values[[len(target) == 1 for target in self.targets]]


def capacities(stream: Stream, delays: Sequence[int]) -> Capacities:
    """Measure every target of degree d whose delays are all below ``delays[d - 1]``.

    The stream is read twice: to factor the states' covariance, and to project the targets on
    the whitened states. Memory does not grow with its length. Its first ``max(delays) - 1``
    steps serve only as the past of later ones.

    The threshold is what chance would pass for any of the targets in one search of a thousand,
    doubled because high-degree targets have heavier tails than that chi-squared bound assumes.
    """
    targets = [
        target
        for degree, count in enumerate(delays, start=1)
        for target in itertools.combinations_with_replacement(range(count), degree)
    ]
    past = max(delays) - 1

    factor = None
    for _, states in _with_past(stream, past):
        factor = factor or Factor(states.shape[1])
        factor.add(states)
    if factor is None:
        raise ValueError(f"the stream must be longer than the longest delay, {past}")
    _, singular, directions = factor.svd
    rank = int((singular > RANK_TOLERANCE * np.linalg.norm(factor.triangle[:, 1:], 2)).sum())
    steps = factor.rows
    if rank == 0:
        return Capacities(targets, np.zeros(len(targets)), 0, 0.0)
    whitening = directions[:rank].T / singular[:rank]

    projector = _Projector(targets, past, rank)
    for inputs, states in _with_past(stream, past):
        projector.add(inputs, (states - factor.means) @ whitening)
    raw = projector.explained(steps)

    threshold = 2 * float(special.chdtri(rank, FALSE_ALARM / len(targets))) / steps
    chance = rank / steps
    values = np.where(raw > threshold, (raw - chance) / (1 - chance), 0.0)
    return Capacities(targets, values, rank, threshold)


def _with_past(stream: Stream, past: int) -> Iterable[tuple[np.ndarray, np.ndarray]]:
    """Blocks in which the inputs begin ``past`` steps before the states."""
    earlier = np.empty(0)
    for inputs, states in stream():
        earlier = np.concatenate([earlier, inputs.ravel()])
        if len(earlier) > past:
            yield earlier, states[past - len(earlier) :]
            earlier = earlier[len(earlier) - past :]


class _Projector:
    """Running products of the targets with the whitened states, with 1, and with themselves.

    A block is multiplied in float32, which is safe once the states are white, and twice as fast.
    Blocks are added up in float64.
    """

    def __init__(self, targets: Sequence[tuple[int, ...]], past: int, rank: int) -> None:
        factors = [Counter(target) for target in targets]
        self.starts = np.cumsum([0, *map(len, factors)])
        self.degrees = np.array([degree for own in factors for degree in own.values()])
        self.offsets = past - np.array([delay for own in factors for delay in own])
        self.products = np.zeros((len(targets), rank + 1))
        self.squares = np.zeros(len(targets))

    def add(self, inputs: np.ndarray, white: np.ndarray) -> None:
        top = self.degrees.max()
        polynomials = legendre.legvander(inputs, top) * np.sqrt(2 * np.arange(top + 1) + 1)
        signals = np.ascontiguousarray(polynomials.T, np.float32)
        basis = np.column_stack([white, np.ones(len(white))]).astype(np.float32)
        buffer = np.empty((_TARGETS_AT_ONCE, len(white)), np.float32)
        for first in range(0, len(self.squares), _TARGETS_AT_ONCE):
            block = buffer[: len(self.squares) - first]
            delayed_products(signals, self.starts[first:], self.degrees, self.offsets, block)
            self.products[first : first + len(block)] += block @ basis
            self.squares[first : first + len(block)] += np.vecdot(block, block)

    def explained(self, steps: int) -> np.ndarray:
        variation = self.squares - self.products[:, -1] ** 2 / steps
        return np.square(self.products[:, :-1]).sum(axis=1) / variation
