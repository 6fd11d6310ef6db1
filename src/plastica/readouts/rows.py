"""The training rows of a linear readout, on their way into a factorisation."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from plastica.core.least_squares import Factor, in_own_basis
from plastica.core.settings import InputError
from plastica.readouts.base import Block, FittedReadout, Readout, feature_columns, weights_at


class Columns(NamedTuple):
    """Some rows as side-by-side ``arrays``, the targets last, and the rows' ``weights`` if any."""

    arrays: list[np.ndarray]
    weights: np.ndarray | None


class Rows:
    """A readout's ``count`` training rows, which can be read once.

    With fewer rows than features, the features become coordinates in a basis of the rows
    themselves, which is smaller. :meth:`in_features` turns a solution back.

    Attributes:
        blocks: The rows, a few at a time.
        are_weighted: Whether they come with weights.
        features: The number of features, or of coordinates.
        targets: The number of targets.
    """

    def __init__(self, readout: Readout, blocks: Iterable[Block], count: int) -> None:
        self.count = count
        self._readout = readout
        self._basis: np.ndarray | None = None

        remaining = self._columns_of(blocks)
        first = next(remaining, None)
        if first is None:
            raise self._too_few()
        self.blocks: Iterable[Columns] = itertools.chain([first], remaining)
        self.are_weighted = first.weights is not None
        self.features = sum(array.shape[1] for array in first.arrays[:-1])
        self.targets = first.arrays[-1].shape[1]
        self._original_features = self.features

        if count < self.features:
            features, targets, weights = self.whole()
            coordinates, self._basis = in_own_basis(features)
            self.blocks = [Columns([coordinates, targets], weights)]
            self.features = coordinates.shape[1]

    def _columns_of(self, blocks: Iterable[Block]) -> Iterator[Columns]:
        readout = self._readout
        for block in blocks:
            states, inputs, targets = block
            if len(states):
                features = feature_columns(states, inputs, readout.input_degree, readout.squares)
                yield Columns([*features, targets], block.weights)

    def _too_few(self) -> InputError:
        return InputError(f"{self.count} training rows are too few to fit {self._readout}")

    def whole(self) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
        """All features, of shape (rows, features), all targets, and any weights."""
        arrays, weights = zip(*self.blocks, strict=True)
        *features, targets = map(np.vstack, zip(*arrays, strict=True))
        all_weights = np.concatenate(weights) if self.are_weighted else None
        return np.hstack(features), targets, all_weights

    def factors(self, ends: Sequence[int]) -> list[Factor]:
        """One factor for each stretch of rows, given the row at which each stretch ends."""
        factors = [Factor(self.features, self.targets) for _ in ends]
        stretches = list(itertools.pairwise([0, *ends]))
        rows_seen = 0
        for columns, weights in self.blocks:
            for factor, (start, end) in zip(factors, stretches, strict=True):
                part = slice(max(start - rows_seen, 0), max(end - rows_seen, 0))
                if len(columns[-1][part]):
                    of_part = [array[part] for array in columns]
                    factor.add(*of_part, weights=weights_at(weights, part))
            rows_seen += len(columns[-1])
        for factor in factors:
            if not factor.rows:
                raise self._too_few()
            factor.original_features = self._original_features
        return factors

    def in_features(self, solution: np.ndarray) -> np.ndarray:
        """A ``solution`` for these rows as one for the readout's features, intercept first."""
        if self._basis is None:
            return solution
        return np.vstack([solution[0], self._basis @ solution[1:]])

    def fitted(self, solution: np.ndarray, alpha: float) -> FittedReadout:
        """The readout that has a ``solution`` for these rows, found with the penalty ``alpha``."""
        solution = self.in_features(solution)
        readout = self._readout
        return FittedReadout(
            solution[0], solution[1:], readout.input_degree, alpha, readout.squares
        )
