"""Forecasting columns of the user's own file."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

from plastica.core.settings import Count, InputError, Interval, SettingError, Whole, at_most
from plastica.core.streams import Streams
from plastica.data.cache import Cache
from plastica.data.scaling import Scaling
from plastica.evaluation.forecast_scores import of_outputs
from plastica.evaluation.forecasters import DirectForecasting, LoopForecasting
from plastica.evaluation.forecasting import Forecasting
from plastica.evaluation.splits import require_distinct
from plastica.io.cells import Name, as_list, listed, shown
from plastica.io.panel import Panel, read_panel
from plastica.io.selection import FEWEST_STEPS
from plastica.measures.metrics import MASE, NRMSE, RMSE, Metric
from plastica.prediction.forecasting.season import LONGEST_SEASON, season_of
from plastica.prediction.forecasting.series import Series
from plastica.prediction.predictor import Schema
from plastica.tasks.base import Data
from plastica.tasks.own_file import FileTask

_FEWEST_TRAINING_STEPS = 3
_POSED: list[Any] = []


@dataclass(frozen=True, kw_only=True)
class Forecast(FileTask):
    """Predict columns some steps ahead. The end of each series is held out.

    Growing spread, season and trend are taken out before the network. Its readout is blended with
    simple forecasts, as far as validation inside the training span advises. The series of one file
    share one network and one readout.

    Args:
        target: The column or columns to predict. None is allowed if only one could be meant.
        horizons: How many steps ahead. Every step of the test span is an origin.
        holdout: Hold out this many steps instead, and forecast them all from one origin.
        origins: Fit the readout again at this many evenly spaced places in the test span. With a
            ``holdout``, that many of them follow one another.
        season: The steps in a season. None takes it from the times, and 1 is none.
        blend: False leaves the simple forecasts out, and shows the network's readout alone.
        closed_loop: Fit one step ahead and iterate, feeding only the targets as they are.
        bands: Also feed this many band-filtered copies of each target.
        lags: Also feed this many earlier values of each target. A closed loop has none.
        scaling: How inputs are scaled: ``well_covered`` clips them to their 1st and 99th
            percentiles, ``unit_range`` does not clip, and ``robust`` uses the quartiles. A closed
            loop always uses ``unit_range``.
    """

    target: Name | Sequence[Name] | None
    horizons: Sequence[Count]
    closed_loop: bool
    bands: Whole
    lags: Whole
    scaling: Scaling = "well_covered"
    holdout: Annotated[int, Interval(1, 1000)] | None = None
    season: Annotated[int, Interval(1, 10 * LONGEST_SEASON)] | None = None
    blend: bool = True
    origins: Annotated[int, Interval(1, 100)] = 1

    @property
    def figures(self) -> Sequence[str]:  # type: ignore[override]
        return "forecast", "scores" if self.holdout else "predictions"

    def __post_init__(self) -> None:
        super().__post_init__()
        require_distinct(self.horizons)
        at_most("bands", self.bands, 200, "the limit")
        at_most("lags", self.lags, 1000, "the limit")
        if self.closed_loop and (self.bands or self.inputs is not None):
            problem = (
                "a closed loop feeds only its own targets: leave out task.inputs and task.bands"
            )
            raise SettingError("closed_loop", "true", problem)
        if self.holdout and list(self.horizons) != [1]:
            problem = "forecasts every step that it holds out: leave out task.horizons"
            raise SettingError("holdout", self.holdout, problem)

    @property
    def metrics(self) -> Sequence[Metric]:
        if self.holdout:
            return [MASE]
        scaled = map(MASE.ahead, self.horizons)
        return [*self._overall, *self._of_outputs(RMSE), *self._of_outputs(NRMSE), *scaled]

    @property
    def objectives(self) -> list[str]:
        return [metric.name for metric in self._overall]

    @property
    def headline(self) -> list[str]:
        return self.objectives + [own.name for own in self._of_outputs(RMSE) if not self.holdout]

    @property
    def ranked_by(self) -> str:
        return self.objectives[-1]

    @property
    def _overall(self) -> list[Metric]:
        return [MASE] if self.holdout else [NRMSE.ahead(horizon) for horizon in self.horizons]

    def _of_outputs(self, metric: Metric) -> list[Metric]:
        return of_outputs(metric, self.horizons, list(map(str, as_list(self.target))))

    def _split(self, steps: int, alone: bool) -> int:
        """The length of a training span. Among many series, a short one is all training."""
        if alone and steps < FEWEST_STEPS:
            self.training_steps(steps)
        if not self.holdout:
            return (
                self.training_steps(steps)
                if alone
                else round(steps * (1 - self.test_fraction)) or 1
            )
        if alone:
            most = (steps - 2) // (1 + self.origins)
            at_most(
                "holdout", self.holdout, most, f"for {steps} steps and task.origins={self.origins}"
            )
        held = self.holdout * self.origins
        return steps - held if steps >= held + _FEWEST_TRAINING_STEPS else steps

    def load(self, cache: Cache) -> Data:
        inputs = as_list(self.target) if self.closed_loop else as_list(self.inputs) or None
        panel = read_panel(
            self.path, self, as_list(self.target), inputs, self._split, self.closed_loop
        )
        return self._arrays(panel)

    def _arrays(self, panel: Panel) -> Data:
        if self.closed_loop and len(panel.names) > 1:
            problem = f"takes one series, and {self.path} holds {len(panel.names):,}. Leave it out"
            raise SettingError("closed_loop", "true", problem)
        seasons = [season_of(line) for line in panel.timelines[:50]]
        season = self.season or max(seasons, key=seasons.count)
        source = "from the times" if season > 1 else "none known. Give one in task.season"
        note = f"  season: {season} steps, {source}" if season > 1 else f"  season: {source}"
        return {
            "inputs": panel.inputs,
            "targets": panel.targets,
            "lengths": np.array([len(line.times) for line in panel.timelines]),
            "times": panel.times,
            "series_names": np.array(panel.names),
            "input_names": np.array(panel.input_names),
            "target_names": np.array(panel.target_names),
            "season": np.array(season),
            "notes": np.array(panel.notes + [note] * (self.season is None)),
        }

    def describe(self, data: Data) -> list[str]:
        problem, lines = self.pose(data, Streams(0)), list(data["notes"])
        if isinstance(problem, DirectForecasting):
            lines += [
                f"  {own}" for own in problem.inputs.preparation.describe(problem.schema.outputs)
            ]
        pairs = zip(problem.names, problem.origins, strict=True)
        if short := [name for name, origins in pairs if not len(origins)]:
            lines.append(f"  {len(short):,} series are too short to be scored: {listed(short)}")
        return ["\n".join(lines)]

    def pose(self, data: Data, streams: Streams) -> Forecasting:
        """Nothing in it is random, so trials share it, with its baselines."""
        if not _POSED or _POSED[0] != self or _POSED[1] is not data:
            _POSED[:] = self, data, self._posed(data)
        return _POSED[2]

    def _posed(self, data: Data) -> Forecasting:
        cuts, alone = data["lengths"].cumsum()[:-1], len(data["lengths"]) == 1
        inputs, outputs = data["input_names"].tolist(), data["target_names"].tolist()
        direct = not self.closed_loop and set(outputs) <= set(inputs)
        shared: dict[str, Any] = {
            "series": list(
                map(Series, np.split(data["inputs"], cuts), np.split(data["targets"], cuts))
            ),
            "splits": [self._split(int(steps), alone) for steps in data["lengths"]],
            "times": np.split(data["times"], cuts),
            "names": data["series_names"].tolist(),
            "schema": Schema(
                kind="closed_loop" if self.closed_loop else "forecast",
                inputs=inputs,
                outputs=outputs,
                horizons=list(range(1, self.holdout + 1) if self.holdout else self.horizons),
                anchors=[inputs.index(name) for name in outputs if direct],
                reading=self.reading,
            ),
            "holdout": bool(self.holdout),
            "season": int(data["season"]),
            "washout": self.washout,
            "linear_lags": self.linear_lags,
            "stages": self.origins,
        }
        own = {key: getattr(self, key) for key in ("scaling", "bands", "lags", "blend")}
        problem = (
            LoopForecasting(**shared) if self.closed_loop else DirectForecasting(**shared, **own)
        )
        self._require_room(problem)
        return problem

    def _require_room(self, problem: Forecasting) -> None:
        """In the longest series, and something to score in all of them together."""
        longest = int(np.argmax(problem.splits))
        split, steps = problem.splits[longest], len(problem.series[longest].values)
        if not self.holdout:
            spans = f"with {split} training and {steps - split} test steps"
            at_most("horizons", self.horizons, min(split, steps - split) - 2, spans)
        elif split - self.holdout < 2 or not any(map(len, problem.origins)):
            raise SettingError(
                "holdout", self.holdout, f"is too long for series of up to {steps} steps"
            )
        at_most(
            "washout", problem.unfitted, split - problem.reach - 2, f"with {split} training steps"
        )
        wanted = problem.scoring.wanted
        for name, column in zip(problem.schema.outputs, np.moveaxis(wanted, 2, 0), strict=True):
            for own in [column.ravel()] if self.holdout else column.T:
                known = own[~np.isnan(own)]
                if not len(known) or (
                    not self.holdout and np.ptp(known) <= 1e-14 * np.abs(known).max()
                ):
                    fix = "is constant or empty in the test span. Raise task.test_fraction"
                    raise InputError(f"task.target: the column {shown(name)} {fix}")
