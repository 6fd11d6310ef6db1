"""Generated datasets, their cache, and readers for files."""

from plastica.data.bands import FilterBank
from plastica.data.generators import MackeyGlass

__all__ = ["FilterBank", "MackeyGlass"]
