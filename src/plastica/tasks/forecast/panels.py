"""What the figure ``forecast`` shows of a trial: a few stretches of forecasts beside the truth."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from plastica.prediction.blueprint import Schema
from plastica.prediction.forecasting.series import Series

_MOST_PANELS = 4
_MOST_FORECASTS = 240
_LEAST_HISTORY = 48


class Panel(NamedTuple):
    """Forecasts of one target of one series, for the rising ``steps``.

    ``bounds`` has the shape (3, steps): the forecasts, and both ends of their intervals.
    """

    title: str
    series: int
    target: int
    steps: np.ndarray
    bounds: np.ndarray


def panels(
    bounds: np.ndarray,
    origins: Sequence[np.ndarray],
    names: Sequence[str],
    schema: Schema,
    holdout: bool,
) -> Iterator[Panel]:
    """A holdout has one panel for each target. Otherwise the nearest and furthest horizon each do.

    Args:
        bounds: Of shape (3, origins, horizons, targets), with one series after another.
        origins: Those of each series.
        names: The name of each series.
        schema: Has the horizons, and the names of the targets.
        holdout: Whether all horizons from the first origin are shown.
    """
    horizons = np.array(schema.horizons)
    ends = np.cumsum([len(steps) for steps in origins])
    for series, of_series in enumerate(np.split(bounds, ends[:-1], axis=1)):
        if not len(origins[series]):
            continue
        for target in range(len(schema.outputs)):
            title = _title(names[series], schema.outputs, target)
            of_target = of_series[..., target]
            if holdout:
                yield Panel(title, series, target, origins[series][0] + horizons, of_target[:, 0])
                continue
            for horizon in sorted({horizons.min(), horizons.max()}):
                ahead = "1 step ahead" if horizon == 1 else f"{horizon} steps ahead"
                at_horizon = of_target[:, :_MOST_FORECASTS, list(horizons).index(horizon)]
                steps = origins[series][:_MOST_FORECASTS] + horizon
                yield Panel(f"{title}, {ahead}", series, target, steps, at_horizon)


def _title(series: str, targets: Sequence[str], target: int) -> str:
    if not series:
        return targets[target]
    if len(targets) == 1:
        return series
    return f"{series}, {targets[target]}"


def as_arrays(
    found: Iterable[Panel], series: Sequence[Series], times: Sequence[np.ndarray]
) -> dict[str, np.ndarray]:
    """The first few panels, each with some history, as a trial stores them.

    ``forecast/N`` has a row for each of ``forecast_times/N``: the truth, and then the bounds.
    """
    within_data = (_until(panel, len(series[panel.series].targets)) for panel in found)
    with_steps = (panel for panel in within_data if len(panel.steps))
    shown = list(itertools.islice(with_steps, _MOST_PANELS))

    arrays = {"forecast_titles": np.array([panel.title for panel in shown])}
    for number, panel in enumerate(shown):
        first = max(panel.steps[0] - max(len(panel.steps) // 2, _LEAST_HISTORY), 0)
        span = slice(first, panel.steps[-1] + 1)
        truth = series[panel.series].targets[span, panel.target]
        line = np.full((len(truth), 4), np.nan)
        line[:, 0] = truth
        line[panel.steps - first, 1:] = panel.bounds.T
        arrays[f"forecast/{number}"] = line
        arrays[f"forecast_times/{number}"] = times[panel.series][span]
    return arrays


def _until(panel: Panel, length: int) -> Panel:
    """Only its steps within a series of that ``length``."""
    count = np.count_nonzero(panel.steps < length)
    return panel._replace(steps=panel.steps[:count], bounds=panel.bounds[:, :count])
