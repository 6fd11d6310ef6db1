"""Information processing capacity (Dambre, Verstraeten, Schrauwen and Massar, 2012).

A target is a product of normalised Legendre polynomials of past inputs. For inputs uniform on
[-1, 1] the targets are orthonormal. A target's capacity is the share of its variance that a
linear readout of the states explains, and all capacities add up to at most the states' rank.
"""

import functools
import itertools
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from scipy import special

from plastica.core.least_squares import Factor
from plastica.kernels.products import delayed_products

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

    The stream is read three times: to factor the states' covariance, to project the targets on
    the whitened states, and to remove the overlap that sampling leaves between the targets that
    pass the threshold. Memory does not grow with the stream's length. Its first
    ``max(delays) - 1`` steps serve only as the past of later ones.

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

    products, squares = np.zeros((len(targets), rank + 1)), np.zeros(len(targets))
    maker = _TargetMaker(targets, past)
    for inputs, states in _with_past(stream, past):
        white = (states - factor.means) @ whitening
        basis = np.column_stack([white, np.ones(len(white))]).astype(np.float32)
        for rows, block in maker.blocks(inputs):
            products[rows] += block @ basis
            squares[rows] += np.vecdot(block, block)
    products, sums = products[:, :-1], products[:, -1]
    raw = np.square(products).sum(axis=1) / (squares - sums**2 / steps)

    threshold = 2 * float(special.chdtri(rank, FALSE_ALARM / len(targets))) / steps
    found, values = np.flatnonzero(raw > threshold), np.zeros(len(targets))
    if len(found):
        maker = _TargetMaker([targets[index] for index in found], past)
        explained = _without_overlap(products[found], maker, stream)
        values[found] = np.maximum(explained - rank / steps, 0) / (1 - rank / steps)
    return Capacities(targets, values, rank, threshold)


def _without_overlap(products: np.ndarray, maker: "_TargetMaker", stream: Stream) -> np.ndarray:
    """Capacities that allow for the targets being only nearly orthogonal on a finite sample.

    The targets rebuild each white state as ``R = Z P``. With ``M = P'P`` and ``H = R'R``, the span
    of R explains ``trace(M H^-1 M)`` of the states, which cannot be more than their rank. That
    total is shared out by the rows of P. For orthogonal targets each gets its plain capacity.
    """
    left, singular, _ = np.linalg.svd(products, full_matrices=False)
    kept = singular > 1e-4 * singular[0]
    left, singular = left[:, kept], singular[kept]
    mixing, rebuilt = left.astype(np.float32), Factor(len(singular))
    for inputs, _ in _with_past(stream, maker.past):
        parts = (block.T @ mixing[rows] for rows, block in maker.blocks(inputs))
        rebuilt.add(functools.reduce(np.add, parts))
    _, lengths, directions = rebuilt.svd
    inverse_root = directions.T / np.where(lengths > 1e-4 * lengths[0], lengths, np.inf)
    return np.square((left * singular) @ inverse_root).sum(axis=1)


def _with_past(stream: Stream, past: int) -> Iterable[tuple[np.ndarray, np.ndarray]]:
    """Blocks in which the inputs begin ``past`` steps before the states."""
    earlier = np.empty(0)
    for inputs, states in stream():
        earlier = np.concatenate([earlier, inputs.ravel()])
        if len(earlier) > past:
            yield earlier, states[past - len(earlier) :]
            earlier = earlier[len(earlier) - past :]


class _TargetMaker:
    """Evaluates targets in float32, which is safe against white states and twice as fast."""

    def __init__(self, targets: Sequence[tuple[int, ...]], past: int) -> None:
        factors = [Counter(target) for target in targets]
        self.count, self.past = len(targets), past
        self.starts = np.cumsum([0, *map(len, factors)])
        self.degrees = np.array([degree for own in factors for degree in own.values()])
        self.offsets = past - np.array([delay for own in factors for delay in own])

    def blocks(self, inputs: np.ndarray) -> Iterator[tuple[slice, np.ndarray]]:
        """The targets a few at a time, each as a row over the steps that follow the past."""
        top = self.degrees.max()
        polynomials = legendre.legvander(inputs, top) * np.sqrt(2 * np.arange(top + 1) + 1)
        signals = np.ascontiguousarray(polynomials.T, np.float32)
        buffer = np.empty((_TARGETS_AT_ONCE, len(inputs) - self.past), np.float32)
        for first in range(0, self.count, _TARGETS_AT_ONCE):
            block = buffer[: self.count - first]
            delayed_products(signals, self.starts[first:], self.degrees, self.offsets, block)
            yield slice(first, first + len(block)), block
