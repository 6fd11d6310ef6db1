"""Forecasting columns of the user's own file."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

from plastica.core.settings import Count, InputError, Interval, SettingError, Whole, at_most
from plastica.core.streams import Streams
from plastica.data.cache import Cache
from plastica.data.scaling import Scaling
from plastica.evaluation.splits import Split, require_distinct
from plastica.evaluation.supervised import Supervised
from plastica.io.cells import Name, as_list, listed, shown
from plastica.io.continuation import both_files
from plastica.io.panel import Panel, read_panel
from plastica.io.records import read_test_panel, records_of, require_one_step
from plastica.io.selection import FEWEST_STEPS
from plastica.io.time_steps import common_step
from plastica.measures.metrics import MASE, NRMSE, RMSE, Metric
from plastica.prediction.blueprint import Schema
from plastica.prediction.forecasting.scoring import of_outputs
from plastica.prediction.forecasting.season import LONGEST_SEASON, season_of
from plastica.prediction.forecasting.series import Series
from plastica.tasks.base import Data
from plastica.tasks.forecast.direct import DirectForecasting
from plastica.tasks.forecast.loop import LoopForecasting
from plastica.tasks.forecast.new_records import on_new_records
from plastica.tasks.forecast.problem import Forecasting, Splits, places_among
from plastica.tasks.own_file import FileTask, Loaded, Origins, rolling_note

_FEWEST_TRAINING_STEPS = 3
_HORIZONS_IN_A_SEARCH = 4  # its gap, its judged steps and its fit each take one, with one to spare
_MOST_BANDS = 200
_MOST_LAGS = 1000
_SERIES_ASKED_FOR_A_SEASON = 50
_SMALLEST_SIZE = 1e-100  # the squared errors of smaller values come near to underflow


@dataclass(frozen=True, kw_only=True)
class Forecast(FileTask):
    """Predict columns some steps ahead. The end of each series is held out.

    Growing spread, season and trend are taken out before the network. Its readout is blended with
    simple forecasts, as far as validation inside the training span advises. The series of one file
    share one network and one readout.

    Args:
        target: The column or columns to predict. None is allowed if only one could be meant.
        known: Inputs whose future values are known, such as a planned promotion. The forecasters
            and the linear baseline see those. Rows after the last target are not trained on.
        test_path: A file to test on, which continues the series or holds new records.
        horizons: How many steps ahead. Every step of the test span is an origin.
        holdout: Hold out this many steps instead, and forecast them all from one origin.
        origins: Fit the readout again at this many evenly spaced places in the test span. With a
            ``holdout``, that many of them follow one another. None is 1, or what
            ``test_fraction=auto`` needs.
        refits: Also score the readout as fitted without each eighth of the training steps, so that
            the intervals of a comparison cover the luck of those steps.
        season: The steps in a season. None takes it from the times, and 1 is none.
        blend: False leaves the simple forecasts out, and shows the network's readout alone.
        closed_loop: Fit one step ahead and iterate, feeding the targets as they are. Other
            ``inputs`` are fed only if they are named, and are forecast too unless they are known.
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
    origins: Origins | None = None
    refits: bool = False
    known: Name | Sequence[Name] | None = None
    test_path: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require_distinct(self.horizons)
        at_most("bands", self.bands, _MOST_BANDS, "the limit")
        at_most("lags", self.lags, _MOST_LAGS, "the limit")
        if self.closed_loop and self.bands:
            fix = "a closed loop feeds its targets as they are: leave out task.bands"
            raise SettingError("closed_loop", "true", fix)
        if self.holdout and list(self.horizons) != [1]:
            fix = "forecasts every step that it holds out: leave out task.horizons"
            raise SettingError("holdout", self.holdout, fix)

    # What it measures.

    @property
    def figures(self) -> Sequence[str]:  # type: ignore[override]
        if self.holdout:
            return "forecast", "scores"
        return "forecast", "predictions"

    @property
    def metrics(self) -> Sequence[Metric]:
        if self.holdout:
            return [MASE]
        return [
            *(NRMSE.ahead(horizon) for horizon in self.horizons),
            *of_outputs(RMSE, self.horizons, self.target_labels),
            *of_outputs(NRMSE, self.horizons, self.target_labels),
            *(MASE.ahead(horizon) for horizon in self.horizons),
        ]

    @property
    def objectives(self) -> list[str]:
        if self.holdout:
            return [MASE.name]
        return [NRMSE.ahead(horizon).name for horizon in self.horizons]

    @property
    def headline(self) -> list[str]:
        if self.holdout:
            return self.objectives
        in_data_units = of_outputs(RMSE, self.horizons, self.target_labels)
        return self.objectives + [metric.name for metric in in_data_units]

    @property
    def ranked_by(self) -> str:
        return self.objectives[-1]

    @property
    def is_forecast(self) -> bool:
        return True

    @property
    def target_labels(self) -> list[str]:
        """The targets as the user wrote them. The metrics are named before any file is read."""
        return [str(name) for name in as_list(self.target)]

    # What it reads.

    def load(self, cache: Cache) -> Data:
        panel = read_panel(
            self.path,
            self,
            as_list(self.target),
            as_list(self.inputs) or None,
            self._split,
            only_targets=self.closed_loop,
            known=as_list(self.known),
        )
        if self.closed_loop:
            require_one_step(records_of(self.path, panel.names, panel.timelines))
        if self.known:
            panel = panel.without_plans()
        if self.test_path is None:
            return self._arrays(panel)

        test = read_test_panel(self.test_path, self, panel, self.path)
        if self.known:
            test = test.without_plans()
        return self._arrays(*both_files(panel, test, follows_without_times=bool(self.holdout)))

    def split_of(self, steps: int) -> Split:
        for_horizons = _HORIZONS_IN_A_SEARCH * max(self.horizons)
        for_season = 2 * (self.season or 0)
        return self._rolling(steps, self.origins, for_horizons + for_season)

    def _stage_count(self, lengths: np.ndarray) -> int:
        """How often the readout is fitted, for series of these ``lengths``."""
        if len(lengths) == 1 and not self.holdout and not self.test_path:
            return self.split_of(int(lengths[0])).origins
        return self.origins or 1

    def _split(self, steps: int, alone: bool) -> int:
        """The length of the training span in a series of ``steps``, which may be ``alone``."""
        if self.test_path:
            return steps
        if not self.holdout:
            if alone:
                return self.training_steps(steps)
            return max(round(steps * (1 - self.held_fraction)), 1)

        origins = self.origins or 1
        if alone:
            if steps < FEWEST_STEPS:
                self.training_steps(steps)  # which refuses the file
            most = (steps - 2) // (1 + origins)
            reason = f"for {steps} steps and task.origins={origins}"
            at_most("holdout", self.holdout, most, reason)
        split = steps - self.holdout * origins
        if split < _FEWEST_TRAINING_STEPS:  # among many series, a short one is all training
            return steps
        return split

    def _splits(self, data: Data) -> Splits:
        """The length of each series' training span, which is 0 for a new record of a test file."""
        if "splits" in data:
            return tuple(data["splits"].tolist())
        lengths = data["lengths"].tolist()
        return tuple(self._split(steps, alone=len(lengths) == 1) for steps in lengths)

    def _arrays(self, panel: Panel, splits: np.ndarray | None = None) -> Data:
        """With a test file, ``splits`` says how many steps of each series are not from that."""
        _require_ordinary_size(panel)
        lengths = np.array([len(line.times) for line in panel.timelines])
        arrays = {
            "inputs": panel.inputs,
            "targets": panel.targets,
            "lengths": lengths,
            "times": panel.times,
            "time_step": np.array(common_step(panel.timelines) or ""),
            "series_names": np.array(panel.names),
            "input_names": np.array(panel.input_names),
            "target_names": np.array(panel.target_names),
        }
        if splits is not None:
            arrays["splits"] = splits
        if panel.known_names:
            arrays["known_names"] = np.array(panel.known_names)
        season, season_notes = self._season(panel, longest=max(self._splits(arrays)))
        arrays["season"] = np.array(season)
        arrays["notes"] = np.array(panel.notes + season_notes + self._notes_on_inputs(panel))
        return Loaded(self, arrays)

    def _notes_on_inputs(self, panel: Panel) -> list[str]:
        notes = []
        if panel.known_names:
            notes.append(f"  known ahead: {listed(panel.known_names)}")
        given = panel.target_names + panel.known_names
        unknown = [name for name in panel.input_names if name not in given]
        if self.closed_loop and unknown:
            notes.append(
                f"  The loop must forecast {listed(unknown)} too. Name an input whose future is "
                "known in task.known."
            )
        return notes

    def _season(self, panel: Panel, longest: int) -> tuple[int, list[str]]:
        """The steps in a season, and notes on it. ``longest`` is the longest training span."""
        if self.season is not None and self.season < longest:
            season = self.season
            notes = []
        else:
            seasons = [season_of(line) for line in panel.timelines[:_SERIES_ASKED_FOR_A_SEASON]]
            season = max(seasons, key=seasons.count)
            notes = [f"  season: {season} steps, from the times"]
            if season == 1:
                notes = ["  season: none known. Give one in task.season"]
        if season > 1 and longest < 2 * season:
            notes.append(
                f"  A season of {season} steps cannot be taken out: that needs two of them, and "
                f"the training span has {longest} steps."
            )
        return season, notes

    def describe(self, data: Data) -> list[str]:
        problem = self.pose(data, Streams(0))
        lines = list(data["notes"])
        if isinstance(problem, DirectForecasting):
            preparation = problem.fitter(problem.splits).inputs.preparation
            lines += [f"  {line}" for line in preparation.describe(problem.schema.outputs)]
        if self.origins is None and problem.stage_count > 1:
            steps = len(problem.series[0].values)
            lines.append(rolling_note(problem.splits[0], steps, problem.stage_count))
        named_origins = zip(problem.names, problem.origins, strict=True)
        too_short = [name for name, origins in named_origins if not len(origins)]
        if too_short:
            count = len(too_short)
            lines.append(f"  {count:,} series are too short to be scored: {listed(too_short)}")
        return ["\n".join(lines)]

    def unused_settings(self, data: Data) -> dict[str, str]:
        unused = super().unused_settings(data)
        if self.holdout:
            unused["test_fraction"] = "task.holdout says how much is held out"
        if self.test_path:
            unused["test_fraction"] = "task.test_path is tested on"
        if 0 in self._splits(data):
            unused["origins"] = "a new record is never fitted"
        if self.season is not None and self.season != data["season"]:
            longest = max(self._splits(data))
            unused["season"] = f"the training span has only {longest:,} steps"
        if self.closed_loop:
            unused["blend"] = "a closed loop is never blended"
            unused["lags"] = "a closed loop is fed only its latest outputs"
            unused["scaling"] = "a closed loop always scales to the range of the training span"
        elif not places_among(data["input_names"].tolist(), data["target_names"].tolist()):
            unused["lags"] = "it repeats the targets' past, and task.inputs leaves a target out"
        return unused

    # The problem that it poses.

    def pose(self, data: Data, streams: Streams) -> Forecasting:
        return self._once(data, "problem", lambda: self._problem(data))

    def pose_validation(self, data: Data, streams: Streams) -> Forecasting:
        return self._once(data, "validation", self.pose(data, streams).validation)

    def pose_shifted(self, data: Data, streams: Streams, size: float) -> Supervised | None:
        problem = self.pose(data, streams)
        if not isinstance(problem, DirectForecasting) or not problem.schema.anchors:
            return None
        return self._once(data, f"shifted by {size}", lambda: problem.shifted(size)).as_stream()

    def _problem(self, data: Data) -> Forecasting:
        cuts = data["lengths"].cumsum()[:-1]
        series = map(Series, np.split(data["inputs"], cuts), np.split(data["targets"], cuts))
        settings: dict[str, Any] = {
            "series": list(series),
            "splits": self._splits(data),
            "times": np.split(data["times"], cuts),
            "names": data["series_names"].tolist(),
            "schema": self._schema(data),
            "target_labels": self.target_labels,
            "holdout": bool(self.holdout),
            "season": int(data["season"]),
            "washout": self.washout,
            "linear_lags": self.linear_lags,
            "stage_count": self._stage_count(data["lengths"]),
            "refits": self.refits,
        }
        problem: Forecasting
        if self.closed_loop:
            problem = LoopForecasting(**settings)
        else:
            problem = DirectForecasting(
                **settings, scaling=self.scaling, bands=self.bands, lags=self.lags, blend=self.blend
            )
        if 0 in problem.splits:
            problem = on_new_records(problem)
        self._require_room(problem)
        self._require_something_to_score(problem)
        return problem

    def _schema(self, data: Data) -> Schema:
        inputs = data["input_names"].tolist()
        targets = data["target_names"].tolist()
        horizons = range(1, self.holdout + 1) if self.holdout else self.horizons
        return Schema(
            kind="closed_loop" if self.closed_loop else "forecast",
            inputs=inputs,
            outputs=targets,
            horizons=list(horizons),
            anchors=[] if self.closed_loop else places_among(inputs, targets),
            known=data.get("known_names", np.empty(0)).tolist(),
            reading=self.reading,
            time_step=str(data.get("time_step", "")) or None,
        )

    def _require_room(self, problem: Forecasting) -> None:
        """The horizons and the washout must fit in the longest series."""
        split = max(problem.training_lengths(problem.splits))
        lengths = [len(series.values) for series in problem.series]
        steps = max(lengths)
        if not self.holdout:
            tested = int(np.subtract(lengths, problem.splits).max())
            spans = f"with {split} training and {tested} test steps"
            at_most("horizons", self.horizons, min(split, tested) - 2, spans)
        elif split - self.holdout < 2 or not problem.stages:
            too_long = f"is too long for series of up to {steps} steps"
            raise SettingError("holdout", self.holdout, too_long)
        washout = problem.washout_for(problem.splits)
        at_most("washout", washout, split - problem.reach - 2, f"with {split} training steps")

    def _require_something_to_score(self, problem: Forecasting) -> None:
        name = problem.unscorable_target()
        if name is None:
            return
        fix = "is constant or empty in the test span. Raise task.test_fraction"
        if self.holdout:
            fix = "is empty in the test span. Raise task.holdout"
        raise InputError(f"task.target: the column {shown(name)} {fix}")


def _require_ordinary_size(panel: Panel) -> None:
    """Refuse a target whose errors could not be squared. The readers refuse huge values."""
    for series, targets in zip(panel.names, panel.each(panel.targets), strict=True):
        sizes = np.nan_to_num(np.abs(targets)).max(axis=0)
        for name, size in zip(panel.target_names, sizes, strict=True):
            if 0 < size < _SMALLEST_SIZE:
                where = f" in the series {shown(series)}" if series else ""
                raise InputError(
                    f"task.target: no value of the column {shown(name)}{where} is above "
                    f"{size:.2g} in size, which is too small to compute errors with. Give it in "
                    f"a unit that brings its values above {_SMALLEST_SIZE:g}"
                )
