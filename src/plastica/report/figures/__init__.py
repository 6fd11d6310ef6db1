"""Figures by name. Experiments list the ones they want under ``report.figures``."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import matplotlib

from plastica.report.diagnostics import diagnosed
from plastica.report.drift import followed_in_time
from plastica.report.figures import (
    arena,
    capacity,
    drift,
    dynamics,
    effects,
    horizons,
    learning,
    own_data,
    scores,
    simulation,
    sweeps,
)
from plastica.report.figures.saving import save
from plastica.report.figures.style import STYLE, EffectPlot, Plot, having
from plastica.study.differences import Difference
from plastica.study.results import JobResult

FIGURES: dict[str, Plot | EffectPlot] = {
    "predictions": Plot(scores.predictions, having("predictions", "targets", "outputs")),
    "forecast": Plot(own_data.forecasts, having("forecast_titles")),
    "simulation": Plot(simulation.simulations, having("measured", "simulated")),
    "confusion": Plot(own_data.confusion, having("confusion")),
    "scores": Plot(scores.scores, having()),
    "capacity": Plot(capacity.by_degree, having("capacity_by_degree")),
    "memory": Plot(capacity.memory_curves, having("memory", "delays")),
    "epochs": Plot(learning.score_by_epoch, learning.with_curves),
    "sweep": Plot(sweeps.sweep, sweeps.swept),
    "horizons": Plot(horizons.horizons, horizons.with_horizons),
    "arena": EffectPlot(arena.heat_map, arena.has_a_rule),
    "ranks": Plot(arena.critical_differences, arena.over_many_datasets),
    "budget": Plot(arena.score_by_budget, arena.tuned),
    "effects": EffectPlot(effects.forest, effects.has_effects),
    "diagnostics": Plot(dynamics.before_and_after, diagnosed),
    "error_over_time": Plot(drift.error_over_time, followed_in_time),
    "attractor": Plot(dynamics.attractors, having("true_path", "generated_path")),
}


class Drawn(NamedTuple):
    """The caption of each PNG file, a line for each figure that is missing, and any faults."""

    captions: dict[Path, str]
    warnings: list[str]
    faults: dict[str, Exception]


def draw(
    wanted: Mapping[str, Plot | EffectPlot],
    jobs: Sequence[JobResult],
    differences: Sequence[Difference],
    folder: Path,
) -> Drawn:
    """Write each figure as PNG and PDF. A fault in one does not stop the others."""
    folder.mkdir(exist_ok=True)
    drawn = Drawn({}, [], {})
    if not any(job.good or job.observed for job in jobs):
        return drawn
    with matplotlib.rc_context(STYLE):
        for name, figure in wanted.items():
            try:
                drawings = figure.drawings(jobs, differences)
                if drawings is None:
                    drawn.warnings.append(f"The figure {name} does not suit these jobs.")
                for drawing in drawings or ():
                    drawn.captions[save(drawing, folder)] = drawing.caption
            except OSError:  # a full disk is no fault of the figure
                raise
            except Exception as error:
                drawn.faults[name] = error
                drawn.warnings.append(f"The code of the figure {name} failed: {error!r}.")
    return drawn
