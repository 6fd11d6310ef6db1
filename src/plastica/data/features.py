"""From a file's columns to a reservoir's inputs. All is causal, but for known inputs."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from plastica.core.storage import Storable
from plastica.data.bands import FilterBank, band_pass, spectral_bands
from plastica.data.memory import NO_MEMORY, Memory
from plastica.data.scaling import Scaler

_BAND_ORDER = 2
_BAND_FIELDS = 5
_DELAY_FIELDS = 2


def fill_gaps(values: np.ndarray) -> np.ndarray:
    """Each NaN in ``values`` (time, columns) becomes the last value before it in its column.

    Those at the start stay.
    """
    steps = np.arange(len(values))[:, None]
    known_steps = np.where(np.isnan(values), 0, steps)
    last_known_steps = np.maximum.accumulate(known_steps, axis=0)
    return np.take_along_axis(values, last_known_steps, axis=0)


def tail_of(values: np.ndarray, rows: int) -> np.ndarray:
    """A copy of the last ``rows`` of ``values``, with their gaps filled from all earlier ones."""
    if np.isnan(values[-rows:]).any():
        values = fill_gaps(values)
    return values[-rows:].copy()


@dataclass(frozen=True, eq=False)
class Features(Storable):
    """Fill gaps, scale, and add band-filtered and delayed copies.

    Attributes:
        scaler: Of the columns. A gap before a column's first value is 0 after scaling.
        bands: One row for each band: its column, low edge, high edge, filter order and gain.
        keep_columns: Whether the columns themselves are fed beside their bands.
        delayed: One row for each delayed copy: its column and its delay. The delay of an input
            whose future is known may be negative.
    """

    scaler: Scaler
    bands: np.ndarray = field(default_factory=lambda: np.empty((0, _BAND_FIELDS)))
    keep_columns: bool = True
    delayed: np.ndarray = field(default_factory=lambda: np.empty((0, _DELAY_FIELDS), int))

    @classmethod
    def of_bank(cls, bank: FilterBank) -> "Features":
        """One unscaled column, seen only through ``bank``."""
        columns = np.zeros(len(bank.edges))
        orders = np.full(len(bank.edges), bank.order)
        bands = np.column_stack([columns, bank.edges, orders, bank.gains])
        return cls(Scaler.identity(1), bands, keep_columns=False)

    def with_bands(self, training: np.ndarray, columns: list[int], count: int) -> "Features":
        """Add ``count`` bands of each of ``columns``, chosen from the training span's spectrum.

        Each band's gain gives it the standard deviation of its column.
        """
        scaled = self.apply(training)
        bands = []
        for column in columns:
            signal = scaled[:, column]
            edges = spectral_bands(signal, count)
            spreads = band_pass(signal, edges, _BAND_ORDER).std(axis=0)
            gains = signal.std() / np.where(spreads > 0, spreads, np.inf)  # 0 for an empty band
            for (low, high), gain in zip(edges, gains, strict=True):
                bands.append([column, low, high, _BAND_ORDER, gain])
        return replace(self, bands=np.reshape(bands, (-1, _BAND_FIELDS)))

    def with_lags(self, columns: list[int], count: int) -> "Features":
        """Add the ``count`` values before the present one, for each of ``columns``."""
        delayed = list(itertools.product(columns, range(1, count + 1)))
        return replace(self, delayed=np.array(delayed, int).reshape(-1, _DELAY_FIELDS))

    def with_lead(self, columns: Sequence[int], steps: int) -> "Features":
        """Add the value that lies so many ``steps`` ahead, for each of ``columns``."""
        leads = np.array([[column, -steps] for column in columns], int).reshape(-1, _DELAY_FIELDS)
        return replace(self, delayed=np.vstack([self.delayed, leads]))

    @property
    def sources(self) -> np.ndarray:
        """For each input that :meth:`apply` gives, the column that it is made from."""
        columns = np.arange(len(self.scaler.offset) if self.keep_columns else 0)
        return np.concatenate([columns, self.bands[:, 0].astype(int), self.delayed[:, 0]])

    @property
    def lead(self) -> int:
        """How many steps ahead its furthest copy lies."""
        return -int(self.delayed[:, 1].min(initial=0))

    @property
    def longest_delay(self) -> int:
        """How many steps back its furthest copy lies."""
        return int(self.delayed[:, 1].max(initial=0))

    def apply(self, values: np.ndarray, memory: Memory = NO_MEMORY) -> np.ndarray:
        """The inputs for ``values`` (time, columns): the columns, the bands, the delayed copies."""
        scaled = self.scaler.apply(values)
        if not np.isfinite(scaled).all():
            scaled = np.nan_to_num(self.scaler.apply(fill_gaps(values)))
        if not self.keep_columns:
            return np.hstack(self._bands_of(scaled, memory))
        if not len(self.bands) and not len(self.delayed):
            return scaled
        return np.hstack([scaled, *self._bands_of(scaled, memory), self._delayed_copies(scaled)])

    def _bands_of(self, scaled: np.ndarray, memory: Memory) -> list[np.ndarray]:
        """One array of shape (time, 1) for each band."""
        filtered = []
        for place, (column, low, high, order, gain) in enumerate(self.bands):
            edges = np.array([[low, high]])
            band = band_pass(scaled[:, int(column)], edges, int(order), memory, f"band {place}")
            filtered.append(gain * band)
        return filtered

    def _delayed_copies(self, scaled: np.ndarray) -> np.ndarray:
        """Of shape (time, copies). Beyond either end of the series, the row there holds."""
        columns, delays = self.delayed.T
        earlier_steps = np.arange(len(scaled))[:, None] - delays
        return scaled[earlier_steps.clip(0, len(scaled) - 1), columns]

    def to_arrays(self) -> dict[str, np.ndarray]:
        """Everything about it, as plain arrays. The scaler's fields stand beside its own."""
        parts = {
            **vars(self.scaler),
            "bands": self.bands,
            "keep_columns": self.keep_columns,
            "delayed": self.delayed,
        }
        return {name: np.asarray(value) for name, value in parts.items()}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, np.ndarray]) -> "Features":
        """The inverse of :meth:`to_arrays`."""
        scaler = Scaler(
            arrays["offset"], arrays["scale"], float(arrays["low"]), float(arrays["high"])
        )
        return cls(scaler, arrays["bands"], bool(arrays["keep_columns"]), arrays["delayed"])
