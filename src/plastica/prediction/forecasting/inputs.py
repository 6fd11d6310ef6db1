"""From a series' columns to the rows that the members of a blend are fitted on and applied to."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from plastica.core.storage import Storable
from plastica.data.features import Features
from plastica.data.memory import NO_MEMORY, Memory
from plastica.data.scaling import Scaler, Scaling
from plastica.prediction.forecasting.preparation import Preparation
from plastica.prediction.forecasting.series import (
    Series,
    filled,
    known_leads,
    steps_after,
    steps_before,
)

_ENOUGH_TO_FORGET = 40  # steps after which a network's initial state no longer matters
_STILL = 0.5  # the middle of the range that an input is usually scaled to
_OTHER_INPUT_GAIN = 4  # gives inputs in [0, 1] about the spread of the targets' lags

_FEWEST_OTHER_LAGS = 2
_MOST_OTHER_LAGS = 24
_MOST_OTHER_COLUMNS = 48
_ROWS_FOR_AN_OTHER_COLUMN = 40


@dataclass(frozen=True, eq=False)
class Inputs(Storable):
    """What the network and the readouts see of a series.

    Inputs that are not targets are the *others*. They may be of no use, so each readout comes in
    two *views*: without them, and with them.

    Attributes:
        preparation: Takes growth, season and trend out of the columns.
        features: Scales the prepared channels, and adds delayed and filtered copies.
        other_lags: How many values of each other input a readout sees.
        washout: The first steps of each series, which are not fitted.
        known: The others whose future values are known, by their places among the inputs.
    """

    preparation: Preparation
    features: Features
    other_lags: int
    washout: int
    known: tuple[int, ...] | None = None

    @classmethod
    def fit(
        cls,
        training: Sequence[Series],
        preparation: Preparation,
        *,
        scaling: Scaling,
        bands: int,
        lags: int,
        washout: int,
        known: Sequence[int] = (),
    ) -> "Inputs":
        """Scale to the ``training`` spans, and add ``bands`` and ``lags`` of each target.

        The network is also fed each ``known`` input as it will be at the nearest horizon.
        """
        anchors = list(preparation.anchors)
        channels = np.vstack([preparation.channels(series.values) for series in training])
        features = Features(Scaler.fit(scaling, channels))
        if bands:
            features = features.with_bands(channels, anchors or [0], bands)
        features = features.with_lags(anchors, lags).with_lead(known, min(preparation.horizons))

        others = max(training[0].values.shape[1] - len(anchors), 1)
        columns = min(len(channels) // _ROWS_FOR_AN_OTHER_COLUMN, _MOST_OTHER_COLUMNS)
        other_lags = int(np.clip(columns // others, _FEWEST_OTHER_LAGS, _MOST_OTHER_LAGS))
        return cls(preparation, features, other_lags, washout, tuple(known))

    @property
    def others(self) -> list[int]:
        """The input columns that are not targets."""
        columns = range(len(self.preparation.steady))
        return [column for column in columns if column not in self.preparation.anchors]

    @property
    def sources(self) -> np.ndarray:
        """For each of the network's channels, the input column that it is made from."""
        preparation = self.preparation
        of_prepared = np.array([*range(len(preparation.steady)), *preparation.anchors])
        return of_prepared[self.features.sources]

    @property
    def views(self) -> list[bool]:
        """For each copy of a readout, whether it sees the other inputs."""
        if not self.preparation.anchors:
            return [True]
        if not self.others:
            return [False]
        return [False, True]

    @property
    def history(self) -> int:
        """How many steps of a series a forecast needs."""
        preparation = self.preparation
        needed = min(self.washout + 1, max(preparation.lags, _ENOUGH_TO_FORGET))
        season = int(preparation.seasons.max())
        # A pooled model has been fitted on series that were too young for a pattern. Others not.
        if season > 1 and not preparation.pooled:
            return max(needed, 2 * season)
        return needed

    @property
    def tail(self) -> int:
        """How many rows of one piece of a series the next piece needs."""
        # A change looks back one step further, and the median that hides a spike two.
        reach = max(self.preparation.reach, self.features.longest_delay, self.other_lags) + 2
        return reach + self.features.lead

    def fed(self, values: np.ndarray, memory: Memory = NO_MEMORY) -> np.ndarray:
        """The network's inputs for ``values`` (time, inputs), of shape (time, channels)."""
        return self.features.apply(self.preparation.channels(values, memory), memory)

    def seen(self, fed: np.ndarray, with_others: bool) -> np.ndarray:
        """Rows of the network's inputs in one view, in which the other inputs may be held still."""
        if with_others or not self.others:
            return fed
        still = fed.copy()
        still[:, np.isin(self.sources, self.others)] = _STILL
        return still

    def past_of_others(self, fed: np.ndarray, steps: np.ndarray) -> np.ndarray:
        """The latest values of the other inputs that are not known, one row for each step."""
        unknown = [column for column in self.others if column not in (self.known or ())]
        past = steps_before(steps, np.arange(self.other_lags))
        values = fed[past[..., None], np.array(unknown, int)]
        return _OTHER_INPUT_GAIN * values.reshape(len(steps), -1)

    def plans(self, values: np.ndarray, steps: np.ndarray) -> np.ndarray:
        """The latest and the coming values of the known inputs, with a row for each of ``steps``.

        They are scaled as the network's inputs are, but are not clipped, since a plan may well go
        beyond the usual. An input that keeps to no level is given relative to its present value.
        """
        known = list(self.known or ())
        if not known:
            return np.empty((len(steps), 0))
        columns = filled(values[:, known])
        latest = steps_before(steps, np.arange(self.other_lags))
        coming = steps_after(steps, known_leads(self.preparation.horizons), len(columns))
        around = columns[np.hstack([latest, coming])]
        scaler = self.features.scaler
        zeros = np.where(self.preparation.steady[known], scaler.offset[known], around[:, :1])
        scaled = (around - zeros) / scaler.scale[known]
        return _OTHER_INPUT_GAIN * scaled.reshape(len(steps), -1)
