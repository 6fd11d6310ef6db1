"""The growing echo state network."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from plastica.core.least_squares import Factor
from plastica.core.settings import Count, NonNegative, OpenFraction, at_most
from plastica.core.streams import Streams
from plastica.models.base import Examples, RateModel, TrainedModel
from plastica.models.inputs import AllChannels
from plastica.networks.contract import only_reservoir
from plastica.networks.reservoir import Reservoir
from plastica.networks.running import Simulation


@dataclass(frozen=True, kw_only=True)
class Growing(RateModel, TrainedModel):
    """A reservoir of separate blocks, as many as validation data advises (Qiao et al., 2017).

    The weights of a block are ``U S V``, for random orthogonal matrices U and V. The singular
    values S are below 1, so the block forgets its past without any rescaling. Readouts on the first
    block, the first two, and so on up to all, are judged on the end of the training span. The best
    size is kept.

    Args:
        units: The most neurons that it may grow to.
        blocks: The number of blocks that make up ``units``.
        smallest_singular_value: The lower end of the uniform range of S.
        largest_singular_value: The upper end of that range.
        constant_input: The value of one more input that never changes, and so acts as a bias.
        alpha: The ridge penalty of the readout that judges a size. None is 0.
        validation_fraction: The share of the training steps that judges it.
    """

    blocks: Count
    smallest_singular_value: OpenFraction
    largest_singular_value: OpenFraction
    constant_input: NonNegative
    alpha: NonNegative | None
    validation_fraction: OpenFraction

    def __post_init__(self) -> None:
        super().__post_init__()
        at_most("blocks", self.blocks, self.units, "the number of units")
        at_most(
            "smallest_singular_value",
            self.smallest_singular_value,
            self.largest_singular_value,
            "the largest singular value",
        )

    @property
    def sizes(self) -> np.ndarray:
        """The number of neurons after each addition."""
        return np.arange(1, self.blocks + 1) * self.units // self.blocks

    def build(self, channels: int, streams: Streams) -> Reservoir:
        """The reservoir with all its sub-reservoirs."""
        rng = streams("recurrent weights")
        blocks = []
        for size in np.diff(self.sizes, prepend=0):
            left, _, right = np.linalg.svd(rng.standard_normal((size, size)))
            singular = rng.uniform(self.smallest_singular_value, self.largest_singular_value, size)
            blocks.append((left * singular) @ right)
        inputs = AllChannels(
            scaling=self.input_scaling, constant=self.constant_input, bias_scaling=self.bias_scaling
        )
        drive = inputs.draw(self.units, channels, streams)
        return only_reservoir(self.cell.network(sparse.block_diag(blocks), drive, streams))

    def train(self, examples: Examples, streams: Streams) -> Reservoir:
        full = self.build(examples.inputs.shape[1], streams)
        kept = slice(self._best_size(full, examples))
        return full.replace(
            weights=full.weights[kept, kept],
            input_weights=full.input_weights[kept],
            input_bias=full.input_bias[kept],
            bias=0.0,
            gain=1.0,
        )

    def _best_size(self, full: Reservoir, examples: Examples) -> int:
        """The one of the :attr:`sizes` whose readout does best on the end of the training span."""
        # Sub-reservoirs do not interact, so one run of the largest gives the states of every size.
        run = Simulation(full, examples.inputs)

        def factor_of(steps: np.ndarray) -> Factor:
            factor = Factor(self.units, examples.targets.shape[1])
            for block_steps, states in run.features_at(steps):
                factor.add(states, examples.targets[block_steps])
            return factor

        held_out = max(1, round(len(examples.steps) * self.validation_fraction))
        training = factor_of(examples.steps[:-held_out])
        validation = factor_of(examples.steps[-held_out:])

        errors = []
        for size in self.sizes:
            solution = training.leading(size).solve(self.alpha or 0)
            errors.append(validation.leading(size).squared_errors(solution).sum())
        return int(self.sizes[np.argmin(errors)])
