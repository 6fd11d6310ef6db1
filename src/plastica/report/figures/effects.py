"""The forest plot: each rule against each of its references."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.figure import Figure

from plastica.report.comparison import main_effects
from plastica.report.figures.style import Drawing, colour, grid, plain
from plastica.report.naming import dataset_titles
from plastica.report.sentences import Wording, coverage_note
from plastica.study.differences import Difference, differences
from plastica.study.results import JobResult

_COLOURS = {"better": colour(0), "worse": colour(1)}
_UNDECIDED = "0.35"
_BETTER_SIDE = {"lower": ": left is better", "higher": ": right is better", None: ""}
_GAP_BETWEEN_RULES = 0.7  # in rows


def with_effects(jobs: Sequence[JobResult]) -> Sequence[JobResult]:
    """All jobs, if a rule among them was compared with anything."""
    return jobs if main_effects(differences(jobs)) else []


def forest(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """For each dataset: the differences on its main metric, in percent, with their intervals."""
    effects = main_effects(differences(jobs))
    wording = Wording(jobs)
    for dataset, title in dataset_titles(jobs).items():
        shown = [effect for effect in effects if effect.dataset == dataset]
        if shown:
            caption = (
                f"Task {title}: each difference with its 95% interval. A filled dot survives the "
                f"correction for the number of comparisons. {coverage_note(shown)}"
            )
            yield Drawing(f"effects_{dataset}", _forest(shown, wording), caption)


def _forest(effects: Sequence[Difference], wording: Wording) -> Figure:
    rules = list(dict.fromkeys(effect.job for effect in effects))
    gaps = np.array([_GAP_BETWEEN_RULES * rules.index(effect.job) for effect in effects])
    rows = np.arange(len(effects)) + gaps
    figure, axes = grid(panel=(8.5, 0.9 + 0.27 * (rows[-1] + 1)))
    panel = axes[0, 0]
    panel.axvline(0, color="0.6", linewidth=0.8)

    labels = []
    for row, effect in zip(rows, effects, strict=True):
        mean, low, high = effect.percent
        line_colour = _COLOURS.get(effect.verdict, _UNDECIDED)
        fill = _COLOURS.get(effect.verdict, "w")
        panel.plot([low, high], [row, row], "-", color=line_colour)
        panel.plot(mean, row, "o", color=line_colour, markerfacecolor=fill)
        reference = wording.reference(effect.reference)
        labels.append(plain(f"{wording.name(effect.job)} against {reference}"))

    metric = effects[0].metric
    panel.set_yticks(rows, labels)
    panel.set_xlabel(plain(f"difference in {metric.label} (%){_BETTER_SIDE[metric.better]}"))
    panel.set_ylim(rows[-1] + _GAP_BETWEEN_RULES, -_GAP_BETWEEN_RULES)
    return figure
