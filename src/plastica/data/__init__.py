"""Generated datasets, their cache, and the scalers and filters that make inputs."""

from plastica.data.bands import FilterBank
from plastica.data.generators import Henon, Lorenz, MackeyGlass, Narma10

__all__ = ["FilterBank", "Henon", "Lorenz", "MackeyGlass", "Narma10"]
