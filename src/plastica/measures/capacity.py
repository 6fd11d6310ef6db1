"""Information processing capacity (Dambre, Verstraeten, Schrauwen and Massar, 2012).

A target is a product of normalised Legendre polynomials of past inputs. For inputs uniform on
[-1, 1] the targets are orthonormal. A target's capacity is the share of its variance that a
linear readout of the states explains, and all capacities add up to at most the states' rank.
"""

import functools
import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy import special

from plastica.core.least_squares import Factor
from plastica.kernels.products import delayed_products

Stream = Callable[[], Iterable[tuple[np.ndarray, np.ndarray]]]
"""Starts a run from its beginning, and yields blocks of (inputs, states after those inputs)."""

RANK_TOLERANCE = 1e-10
FALSE_ALARM = 1e-3
_SAMPLE_STEPS = 50_000
_MOST_UNEVEN = 100
_STEPS_AT_ONCE = 512
_TARGETS_AT_ONCE = 256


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


def capacities(
    stream: Stream,
    delays: Sequence[int],
    inputs: Callable[[], Iterable[np.ndarray]] | None = None,
) -> Capacities:
    """Measure every target of degree d whose delays are all below ``delays[d - 1]``.

    The start of the stream gives the states' rank, and whitens them well enough for float32. If
    the rest turns out to be unlike it, all of the stream does. One pass then projects the targets
    on the states. Another removes the overlap that sampling leaves between the targets that pass
    the threshold: it needs only the inputs, which ``inputs`` may give without running the network.
    Memory does not grow with the stream's length. Its first ``max(delays) - 1`` steps serve only
    as the past of later ones.

    The threshold is what chance would pass for any of the targets in one search of a thousand,
    doubled because high-degree targets have heavier tails than that chi-squared bound assumes.
    """
    targets = [
        target
        for degree, count in enumerate(delays, start=1)
        for target in itertools.combinations_with_replacement(range(count), degree)
    ]
    past = max(delays) - 1

    maker = _TargetMaker(targets, past)
    projection = _project(stream, maker, _SAMPLE_STEPS)
    if projection.steps > _SAMPLE_STEPS and not projection.is_evenly_white:
        projection = _project(stream, maker, math.inf)
    rank = len(projection.variances)
    steps = projection.steps
    values = np.zeros(len(targets))
    if rank == 0:
        return Capacities(targets, values, 0, 0.0)

    products = projection.products @ (projection.axes / np.sqrt(projection.variances))
    raw = np.square(products).sum(axis=1) / projection.target_squares
    threshold = 2 * float(special.chdtri(rank, FALSE_ALARM / len(targets))) / steps
    found = np.flatnonzero(raw > threshold)
    if len(found):
        found_maker = _TargetMaker([targets[index] for index in found], past)
        inputs_again = inputs() if inputs else (block for block, _ in stream())
        explained = _without_overlap(products[found], found_maker, inputs_again)
        chance = rank / steps
        values[found] = np.maximum(explained - chance, 0) / (1 - chance)
    return Capacities(targets, values, rank, threshold)


class _Projection(NamedTuple):
    """Sums over all ``steps`` of a stream, for centred targets Z and centred, whitened states B.

    Attributes:
        products: ``Z'B``, of shape (targets, rank).
        target_squares: The diagonal of ``Z'Z``.
        variances: The rising eigenvalues of ``B'B``, which are equal if the whitening was exact.
        axes: Its eigenvectors.
    """

    steps: int
    products: np.ndarray
    target_squares: np.ndarray
    variances: np.ndarray
    axes: np.ndarray

    @property
    def is_evenly_white(self) -> bool:
        """Whether the states that gave the whitening were like the rest."""
        if not len(self.variances):
            return False
        return bool(self.variances[0] > self.variances[-1] / _MOST_UNEVEN)


def _whitening(stream: Stream, past: int, steps: float) -> tuple[np.ndarray, np.ndarray]:
    """The mean of about so many states, and a matrix that makes their independent parts white."""
    factor = None
    for _, states in _with_past(stream(), past):
        factor = factor or Factor(states.shape[1])
        factor.add(states)
        if factor.rows >= steps:
            break
    if factor is None:
        raise ValueError(f"the stream must be longer than the longest delay, {past}")
    _, singular, directions = factor.svd
    largest = np.linalg.norm(factor.triangle[:, 1:], 2)
    rank = np.count_nonzero(singular > RANK_TOLERANCE * largest)
    return factor.means, directions[:rank].T / singular[:rank]


def _project(stream: Stream, maker: "_TargetMaker", sample_steps: float) -> _Projection:
    """Project the targets on the states, which their first ``sample_steps`` steps whiten."""
    mean, whitening = _whitening(stream, maker.past, sample_steps)
    width = whitening.shape[1] + 1
    products = np.zeros((maker.count, width))
    squares = np.zeros(maker.count)
    gram = np.zeros((width, width))
    for inputs, states in _with_past(stream(), maker.past):
        basis = _beside_ones((states - mean) @ whitening)
        gram += basis.T @ basis
        for rows, block in maker.blocks(inputs):
            products[rows] += block @ basis
            squares[rows] += np.vecdot(block, block)

    # The last column of the basis is 1, so its products are the sums that centre the rest.
    steps = round(gram[-1, -1])
    target_sums = products[:, -1]
    centre = gram[:-1, -1] / steps
    variances, axes = np.linalg.eigh(gram[:-1, :-1] - steps * np.outer(centre, centre))
    centred_products = products[:, :-1] - np.outer(target_sums, centre)
    return _Projection(steps, centred_products, squares - target_sums**2 / steps, variances, axes)


def _without_overlap(
    products: np.ndarray, maker: "_TargetMaker", inputs: Iterable[np.ndarray]
) -> np.ndarray:
    """Capacities that allow for the targets being only nearly orthogonal on a finite sample.

    The targets rebuild each white state as ``R = Z P``. With ``M = P'P`` and ``H = R'R``, the span
    of R explains ``trace(M H^-1 M)`` of the states, which cannot be more than their rank. That
    total is shared out by the rows of P. For orthogonal targets each gets its plain capacity.
    """
    left, singular, _ = np.linalg.svd(products, full_matrices=False)
    kept = singular > 1e-4 * singular[0]
    left = left[:, kept]
    singular = singular[kept]
    mixing = left.astype(np.float32)
    gram = np.zeros((len(singular) + 1, len(singular) + 1))
    without_states = ((block, block) for block in inputs)
    for inputs_with_past, _ in _with_past(without_states, maker.past):
        parts = (block.T @ mixing[rows] for rows, block in maker.blocks(inputs_with_past))
        rebuilt = _beside_ones(functools.reduce(np.add, parts))
        gram += rebuilt.T @ rebuilt
    centred = gram[:-1, :-1] - np.outer(gram[-1, :-1], gram[-1, :-1]) / gram[-1, -1]
    squares, directions = np.linalg.eigh(centred)
    inverse_root = directions / np.sqrt(np.where(squares > 1e-6 * squares[-1], squares, np.inf))
    return np.square((left * singular) @ inverse_root).sum(axis=1)


def _with_past(
    blocks: Iterable[tuple[np.ndarray, np.ndarray]], past: int
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Blocks that fit in the cache, in which the inputs begin ``past`` steps before the states."""
    earlier = np.empty(0)
    for inputs, states in blocks:
        earlier = np.concatenate([earlier, inputs.ravel()])
        if len(earlier) > past:
            states = states[past - len(earlier) :]
            for first in range(0, len(states), _STEPS_AT_ONCE):
                last = first + _STEPS_AT_ONCE
                yield earlier[first : last + past], states[first:last]
            earlier = earlier[len(earlier) - past :]


def _beside_ones(columns: np.ndarray) -> np.ndarray:
    joined = np.ones((len(columns), columns.shape[1] + 1), np.float32)
    joined[:, :-1] = columns
    return joined


class _TargetMaker:
    """Evaluates targets in float32, which is safe against white states and twice as fast.

    Attributes:
        starts: Where each target's factors begin in the next two arrays, and where the last end.
        degrees: The degree of each factor's polynomial.
        offsets: Where each factor's input begins, in inputs that begin ``past`` steps early.
    """

    def __init__(self, targets: Sequence[tuple[int, ...]], past: int) -> None:
        self.count = len(targets)
        self.past = past
        factors = [Counter(target) for target in targets]  # from each delay to its degree
        self.starts = np.cumsum([0, *map(len, factors)])
        self.degrees = np.array([degree for target in factors for degree in target.values()])
        self.offsets = past - np.array([delay for target in factors for delay in target])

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
