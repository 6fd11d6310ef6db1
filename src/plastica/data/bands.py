"""Causal band-pass filters that turn one series into many related inputs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from plastica.core.settings import Count, Interval, Positive, SettingError, Settings
from plastica.data.cache import Cache, Dataset
from plastica.data.memory import NO_MEMORY, Memory

_NYQUIST = 0.5  # the highest frequency, in cycles per sample
_LONGEST_SEGMENT = 1024  # samples, in an estimate of the spectrum

Frequency = Annotated[float, Interval(0, _NYQUIST, open_low=True, open_high=True)]


def band_pass(
    series: np.ndarray, edges: np.ndarray, order: int, memory: Memory = NO_MEMORY, name: str = ""
) -> np.ndarray:
    """A vector through a Butterworth filter for each band, as an array of (time, bands).

    ``edges`` has a row for each band, with its low and high edge in cycles per sample. The
    filters go on from what ``memory`` has under ``name``.
    """
    from scipy import signal  # slow to import, and cached datasets do not need it

    delays = memory.recall(f"{name} delays", np.zeros((len(edges), order, 2))).copy()
    new = series[memory.first_new :]
    filtered = np.empty((len(new), len(edges)))
    for place, band in enumerate(edges):
        sections = signal.butter(order, band, "bandpass", fs=1, output="sos")
        filtered[:, place], delays[place] = signal.sosfilt(sections, new, zi=delays[place])
    memory.keep(f"{name} delays", delays)
    return memory.joined(name, filtered)


def spectral_bands(series: np.ndarray, count: int) -> np.ndarray:
    """The edges of ``count`` adjoining bands, with equal shares of a vector's amplitude spectrum.

    The result is of shape (count, 2), in cycles per sample.
    """
    from scipy import signal

    frequencies, power = signal.welch(series, nperseg=min(len(series), _LONGEST_SEGMENT))
    # The floor keeps the shares rising where there is no power, so that no band is empty.
    amplitude = np.sqrt(power) + 1e-9 * np.sqrt(power.max()) + 1e-300
    inner = slice(1, -1)  # a band-pass filter can have no edge at 0 or at the highest frequency
    shares = np.r_[0, np.cumsum(amplitude[inner]) / amplitude[inner].sum()]
    up_to = np.r_[frequencies[1] / 2, frequencies[inner]]
    cuts = np.interp(np.linspace(0, 1, count + 1), shares, up_to)
    return np.column_stack([cuts[:-1], cuts[1:]])


@dataclass(frozen=True, kw_only=True)
class FilterBank(Settings):
    """Bands given by their low edges, in cycles per sample (Cazalets and Dambre, 2023, Eq. 10).

    Args:
        low_edges: Runs of low edges, each ``[edge]`` or ``[first, last, step]``.
        narrow_up_to: Bands with a low edge up to this are narrow, and the others wide.
        narrow_width: The width of a narrow band.
        wide_width: The width of a wide band.
        order: The order of the Butterworth prototype.
        first_band_gain: Multiplies the first band, which also carries the series' mean.
    """

    low_edges: Sequence[Sequence[Frequency]]
    narrow_up_to: Frequency
    narrow_width: Frequency
    wide_width: Frequency
    order: Count
    first_band_gain: Positive

    def __post_init__(self) -> None:
        super().__post_init__()
        for run in self.low_edges:
            is_range = len(run) == 3 and run[0] <= run[1]
            if len(run) != 1 and not is_range:
                problem = "each item must be [edge] or [first, last, step], with first <= last"
                raise SettingError("low_edges", self.low_edges, problem)
        if self.edges.max() >= _NYQUIST:
            raise SettingError("low_edges", self.low_edges, f"every band must end below {_NYQUIST}")

    @property
    def edges(self) -> np.ndarray:
        """The low and high edge of each band, of shape (bands, 2)."""
        low_edges: list[float] = []
        for run in self.low_edges:
            if len(run) == 1:
                low_edges.extend(run)
            else:
                first, last, step = run
                low_edges.extend(np.arange(first, last + step / 2, step))
        low = np.round(low_edges, 12)  # so that an edge at narrow_up_to is not just above it
        width = np.where(low <= self.narrow_up_to, self.narrow_width, self.wide_width)
        return np.column_stack([low, low + width])

    @property
    def gains(self) -> np.ndarray:
        """The factor on each band."""
        return np.r_[self.first_band_gain, np.ones(len(self.edges) - 1)]

    def apply(self, series: np.ndarray) -> np.ndarray:
        """Filter a vector into an array of shape (time, bands)."""
        return band_pass(series, self.edges, self.order) * self.gains


@dataclass(frozen=True, kw_only=True)
class BandFiltered(Dataset):
    """The first column of the dataset ``series``, through the filters of ``bank``."""

    series: Dataset
    bank: FilterBank

    def generate(self, cache: Cache) -> np.ndarray:
        return self.bank.apply(cache.get(self.series)[:, 0])


def load_with_bands(
    cache: Cache, series: Dataset, bank: FilterBank | None
) -> dict[str, np.ndarray]:
    """The ``series``, and its ``bands`` if there is a bank."""
    data = {"series": cache.get(series)}
    if bank is not None:
        filtered = BandFiltered(name=f"{series.name}_band", series=series, bank=bank)
        data["bands"] = cache.get(filtered)
    return data
