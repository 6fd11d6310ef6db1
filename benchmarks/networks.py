"""The reservoir that the kernel benchmarks run."""

from plastica import Reservoir, models
from plastica.core.streams import Streams


def esn(units: int, density: float) -> Reservoir:
    """A signed random reservoir, whose rows are of unequal length."""
    settings = {"spectral_radius": 0.95, "input_scaling": 1.0, "constant_input": 1.0, "leak": 1.0}
    model = models.Signed(units=units, density=density, activation="tanh", **settings)
    return model.build(1, Streams(0))
