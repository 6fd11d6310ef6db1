"""Scoring the forecasts of one series or of many."""

from collections.abc import Iterator, Sequence

import numpy as np

from plastica.evaluation.subject import Outcome
from plastica.evaluation.supervised import traces
from plastica.measures import shares
from plastica.measures.metrics import MASE, NRMSE, RMSE, Metric
from plastica.prediction.forecasting.series import Series, future, naive_error
from plastica.prediction.predictor import Schema

INTERVAL = 80
"""The percentage of the interval that a run checks and draws."""

_MOST_PANELS = 4
_SHOWN_STEPS = 240


def of_outputs(metric: Metric, horizons: Sequence[int], targets: Sequence[str]) -> list[Metric]:
    """One for each horizon and target. A lone target is not named."""
    names = targets if len(targets) > 1 else [""]
    return [metric.ahead(horizon, name) for horizon in horizons for name in names]


class Scoring:
    """Judges rows of forecasts: those from one series' ``origins``, then those from the next.

    MASE is the mean absolute error over that of the seasonal naive forecast on the training span.
    It is averaged within each series and then over them, leaving out any that never changed.
    For NRMSE over many series, each is first put in that same unit and centred on its own mean.
    """

    def __init__(
        self,
        series: Sequence[Series],
        splits: Sequence[int],
        origins: Sequence[np.ndarray],
        schema: Schema,
        season: int,
        holdout: bool,
    ) -> None:
        self.series, self.splits, self.origins = series, splits, origins
        self.schema, self.holdout = schema, holdout
        each = [
            future(own.targets, at, schema.horizons)
            for own, at in zip(series, origins, strict=True)
        ]
        units = np.array(
            [
                naive_error(own.targets[:split], season)
                for own, split in zip(series, splits, strict=True)
            ]
        )
        self.owners = np.repeat(np.arange(len(series)), list(map(len, origins)))
        self.wanted = np.concatenate(each)
        self.units = np.where(units > 0, units, np.nan if units.any() else 1.0)[self.owners, None]
        self._groups = self.owners if len(series) > 1 else None

    def _per_series(self, values: np.ndarray) -> np.ndarray:
        """The mean of each series' known ``values``, as (series, ...). NaN if it has none."""
        starts, known = np.flatnonzero(np.diff(self.owners, prepend=-1)), ~np.isnan(values)
        counts = np.add.reduceat(known, starts, dtype=int)
        return np.add.reduceat(np.where(known, values, 0), starts) / np.where(
            counts, counts, np.nan
        )

    def judge(self, forecasts: np.ndarray) -> Outcome:
        """The metrics, with what each part of the test data adds to them."""
        errors = forecasts.reshape(self.wanted.shape) - self.wanted
        errors[np.isnan(errors) & ~np.isnan(self.wanted)] = np.inf
        scaled = np.abs(errors) / self.units
        many = self._groups is not None
        scaled = self._per_series(scaled) if many else scaled
        if self.holdout:
            steps = scaled if many else scaled.reshape(-1, 1, scaled.shape[2])
            known = np.ma.masked_where(np.isnan(steps), steps).mean(axis=(1, 2)).filled(np.nan)
            return Outcome.of_shares({MASE.name: shares.of_mean(known)}, in_time=not many)

        horizons, names = self.schema.horizons, self.schema.outputs
        flat = errors.reshape(len(errors), -1)
        absolute = [shares.of_root_mean(own**2, self._groups) for own in flat.T]
        relative = [
            shares.of_root_mean(own**2, self._groups)
            for own in (errors / self._spread()).reshape(flat.shape).T
        ]
        found = {}
        for place, horizon in enumerate(horizons):
            found[NRMSE.ahead(horizon).name] = np.mean(
                relative[place * len(names) :][: len(names)], axis=0
            )
            found[MASE.ahead(horizon).name] = np.mean(
                [shares.of_mean(own) for own in scaled[:, place].T], axis=0
            )
        for metric, values in ((NRMSE, relative), (RMSE, absolute)):
            found |= {
                own.name: value
                for own, value in zip(of_outputs(metric, horizons, names), values, strict=True)
            }
        return Outcome.of_shares(found, in_time=not many)

    def _spread(self) -> np.ndarray:
        if self._groups is None:
            return np.nanstd(self.wanted, axis=0)
        scaled = self.wanted / self.units
        means = self._per_series(scaled)[np.unique(self.owners, return_inverse=True)[1]]
        return self.units * np.sqrt(np.nanmean((scaled - means) ** 2, axis=0))

    def coverage(self, bounds: np.ndarray) -> Outcome:
        """The share of the known targets that lie within the lower and the upper ``bounds``."""
        wanted = self.wanted.reshape(bounds[0].shape)
        inside = (bounds[1] <= wanted) & (wanted <= bounds[2])
        known = not np.isnan(bounds[1:]).all()
        return Outcome({f"coverage_{INTERVAL}": inside[~np.isnan(wanted)].mean()} if known else {})

    def shown(
        self, bounds: np.ndarray, times: Sequence[np.ndarray], names: Sequence[str]
    ) -> dict[str, np.ndarray]:
        """The arrays of the figures ``forecast`` and ``predictions``."""
        arrays: dict[str, np.ndarray] = {}
        titles: list[str] = []
        for title, index, target, steps, rows in self._panels(
            bounds.reshape(3, *self.wanted.shape), names
        ):
            first = max(steps[0] - max(len(steps) // 2, 48), 0)
            line = np.full((steps[-1] + 1 - first, 4), np.nan)
            line[:, 0], line[steps - first, 1:] = (
                self.series[index].targets[first : steps[-1] + 1, target],
                rows.T,
            )
            arrays[f"forecast/{len(titles)}"] = line
            arrays[f"forecast_times/{len(titles)}"] = times[index][first : steps[-1] + 1]
            titles.append(title)
            if len(titles) == _MOST_PANELS:
                break
        arrays["forecast_titles"] = np.array(titles)
        if self.holdout:
            return arrays
        metrics = [own.name for own in of_outputs(NRMSE, self.schema.horizons, self.schema.outputs)]
        return arrays | traces(bounds[0], self.wanted.reshape(bounds[0].shape), metrics)

    def _panels(
        self, bounds: np.ndarray, names: Sequence[str]
    ) -> Iterator[tuple[str, int, int, np.ndarray, np.ndarray]]:
        """A title, the series and the target, the steps that are forecast, and their bounds."""
        horizons = np.array(self.schema.horizons)
        for index in np.unique(self.owners):
            own, origins = bounds[:, self.owners == index], self.origins[index]
            for target, name in enumerate(self.schema.outputs):
                title = (
                    f"{names[index]}, {name}"
                    if len(self.schema.outputs) > 1 and names[index]
                    else names[index] or name
                )
                if self.holdout:
                    yield title, index, target, origins[0] + horizons, own[:, 0, :, target]
                    continue
                for place in dict.fromkeys([horizons.argmin(), horizons.argmax()]):
                    steps = origins + horizons[place]
                    steps = steps[steps < len(self.series[index].targets)][:_SHOWN_STEPS]
                    if len(steps):
                        ahead = f"{horizons[place]} step{'s' * int(horizons[place] > 1)} ahead"
                        yield (
                            f"{title}, {ahead}",
                            index,
                            target,
                            steps,
                            own[:, : len(steps), place, target],
                        )
