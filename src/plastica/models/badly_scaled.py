"""Networks that nobody has tuned, for rules to rescue."""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np

from plastica.core.settings import Interval
from plastica.core.streams import Streams
from plastica.models.random import Signed
from plastica.networks.reservoir import Reservoir

Spread = Annotated[float, Interval(1, 1e6)]


@dataclass(frozen=True, kw_only=True)
class BadlyScaled(Signed):
    """The classic echo state network, with its spectral radius and its input scaling left to luck.

    Each network multiplies both by random factors of its own, whose logarithms are uniform.

    Args:
        radius_spread: The radius is at most so many times larger or smaller than is set.
        input_spread: The same for the input scaling.
    """

    radius_spread: Spread
    input_spread: Spread

    def build(self, channels: int, streams: Streams) -> Reservoir:
        of_radius, of_inputs = streams("scales").uniform(-1, 1, 2)
        input_scaling = np.multiply(self.input_scaling, self.input_spread**of_inputs)
        drawn = replace(
            self,
            spectral_radius=self.spectral_radius * self.radius_spread**of_radius,
            input_scaling=input_scaling.tolist(),
        )
        return Signed.build(drawn, channels, streams)
