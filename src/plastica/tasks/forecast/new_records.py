"""Testing a forecaster on records that are no continuation of its training series."""

from dataclasses import replace

from plastica.core.settings import InputError
from plastica.io.cells import shown
from plastica.tasks.forecast.problem import Forecasting

_LEAST_WARM_UP = 3
_FEWEST_TARGETS = 2


def on_new_records(problem: Forecasting) -> Forecasting:
    """``problem`` as fitted to its first series, and tested on those whose split is 0.

    The first steps of such a record only warm the model up: as many as the washout, or two seasons.
    """
    count = problem.splits.index(0)
    apart = replace(
        problem,
        trained_on=problem.series[:count],
        series=problem.series[count:],
        times=problem.times[count:],
        names=problem.names[count:],
        stage_count=1,
    )
    warm_up = max(apart.washout_for(problem.splits), 2 * problem.season, _LEAST_WARM_UP)
    needed = warm_up + problem.reach + _FEWEST_TARGETS

    splits = []
    for name, (values, _) in zip(apart.names, apart.series, strict=True):
        if len(values) < needed:
            record = f"its series {shown(name)}" if name else "it"
            raise InputError(
                f"task.test_path does not continue task.path, and {record} has only "
                f"{len(values):,} steps. A new record needs {needed:,}, of which {warm_up:,} warm "
                "the model up. If it does continue, give both files times that show it"
            )
        splits.append(len(values) - problem.reach if problem.holdout else warm_up)
    return replace(apart, splits=tuple(splits))
