"""Figures of the spiking neuron."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from plastica.report.figures.style import Drawing, colour, grid, having, legend, mean_band, plain
from plastica.report.naming import names
from plastica.study.results import JobResult, group_by, select

_SISS = {False: "without SISS", True: "with SISS"}
_MOST_DENDRITES = 3


class _Column(NamedTuple):
    """One rule's panels, from top to bottom.

    Attributes:
        heat_maps: The weights of all synapses, with a panel for each setting of SISS.
        dendrites: The mean weights of signal and of noise, with a panel for each dendrite.
    """

    heat_maps: np.ndarray
    dendrites: np.ndarray
    spikes: Axes
    rate: Axes

    @classmethod
    def of(cls, panels: np.ndarray, heat_maps: int) -> "_Column":
        return cls(panels[:heat_maps], panels[heat_maps:-2], panels[-2], panels[-1])


def overview(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """For each task: the input, then each rule's weights, spikes and rate, in a column."""
    for task, group in group_by(jobs, "task").items():
        caption = (
            f"Task {task}. The input raster and the spikes are from the first trial. All else is "
            "the mean over trials, and bands are 95% intervals."
        )
        yield Drawing(f"spiking_{task}", _overview_of_task(group), caption)


def _overview_of_task(jobs: Sequence[JobResult]) -> Figure:
    rules = group_by(jobs, "rule")
    modes = sorted(group_by(jobs, "model.siss"))
    first = jobs[0].good[0].arrays
    is_signal = first["signal"].reshape(first["weights"].shape[1:])  # (dendrites, synapses)
    shows_dendrites = is_signal.any() and len(modes) == 1
    dendrites = min(len(is_signal), _MOST_DENDRITES) if shows_dendrites else 0
    heights = [*(2 for _ in range(len(modes) + dendrites)), 0.6, 2]

    size = (max(3 * len(rules), 7), 2.4 + 0.75 * sum(heights))
    figure = Figure(figsize=size, layout="constrained")
    top, bottom = figure.subfigures(2, squeeze=False, height_ratios=(2.6, sum(heights)))[:, 0]
    raster, rates = top.subplots(1, 2)
    _inputs(raster, rates, jobs[0])
    options = {"sharex": True, "sharey": "row", "squeeze": False, "height_ratios": heights}
    axes = bottom.subplots(len(heights), len(rules), **options)

    columns = [_Column.of(panels, len(modes)) for panels in axes.T]
    for column, (rule, of_rule) in zip(columns, rules.items(), strict=True):
        column.heat_maps[0].set_title(plain(rule))
        column.rate.plot(first["steps"], first["targets"], "k:", label="target")
        column.rate.set_xlabel("step")
        for row, mode in enumerate(modes):
            for job in select(of_rule, {"model.siss": mode})[:1]:
                image = _draw_job(column, row, job, is_signal)

    _label_rows(columns[0], modes)
    columns[-1].rate.legend(fontsize=7)
    bottom.colorbar(image, ax=columns[-1].heat_maps, label="weight", aspect=8 * len(modes))
    return figure


def _draw_job(column: _Column, row: int, job: JobResult, is_signal: np.ndarray) -> AxesImage:
    """A job in its rule's column, where ``row`` is the place of its setting of SISS."""
    arrays = job.good[0].arrays
    steps = arrays["steps"]
    weights = job.stack("weights")  # (trials, time, dendrites, synapses)
    for dendrite, panel in enumerate(column.dendrites):
        _by_group(panel, steps, weights[:, :, dendrite], is_signal[dendrite])
    spikes = np.flatnonzero(arrays.get("spikes", []))
    column.spikes.vlines(spikes, -row - 0.9, -row, colour(row), linewidth=0.2)
    label = _SISS[job.settings["model.siss"]]
    mean_band(column.rate, steps, job.stack("rates"), color=colour(row), label=label)
    return _heat_map(column.heat_maps[row], weights.mean(axis=0), job.settings["task.steps"])


def _label_rows(column: _Column, modes: Sequence[bool]) -> None:
    for panel, mode in zip(column.heat_maps, modes, strict=True):
        panel.set_ylabel(f"synapse\n{_SISS[mode]}")
    for number, panel in enumerate(column.dendrites, start=1):
        panel.set_ylabel(f"weight\ndendrite {number}")
    if len(column.dendrites):
        column.dendrites[-1].legend(fontsize=7, ncols=2)
    column.spikes.set(ylabel="spikes", yticks=[])
    column.rate.set_ylabel("rate")


def _inputs(raster: Axes, rates: Axes, job: JobResult) -> None:
    arrays = job.good[0].arrays
    if "input_spikes" in arrays:
        steps, synapses = np.nonzero(arrays["input_spikes"])
        raster.vlines(steps, synapses + 0.55, synapses + 1.45, "k", linewidth=0.2, rasterized=True)
    raster.set(xlabel="step", ylabel="synapse", title="input")
    raster.set_ylim(len(arrays["signal"]) + 0.5, 0.5)
    raster.locator_params(axis="y", integer=True)
    _by_group(rates, arrays["steps"], job.stack("input_rates"), arrays["signal"])
    rates.set(xlabel="step", ylabel="input rate", ylim=(0, None))
    if arrays["signal"].any():
        rates.legend(fontsize=7, ncols=2)


def _heat_map(axes: Axes, weights: np.ndarray, steps: int) -> AxesImage:
    """``weights`` (time, dendrites, synapses), with a line between the dendrites."""
    _, dendrites, synapses = weights.shape
    extent = (0, steps, dendrites * synapses + 0.5, 0.5)
    flat = weights.reshape(len(weights), -1).T
    image = axes.imshow(flat, aspect="auto", vmin=0, vmax=1, extent=extent, interpolation="nearest")
    axes.hlines(synapses * np.arange(1, dendrites) + 0.5, 0, steps, "w", linewidth=0.6)
    axes.set_yticks(1 + synapses * np.arange(dendrites))
    return image


def _by_group(axes: Axes, steps: np.ndarray, values: np.ndarray, signal: np.ndarray) -> None:
    """``values`` (trial, time, synapse), averaged over the signal and over the noise synapses."""
    for chosen, label, shade in ((~signal, "noise", "0.4"), (signal, "signal", colour(2))):
        if chosen.any():
            mean_band(axes, steps, values[:, :, chosen].mean(axis=2), label=label, color=shade)


def reserves(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """The pool of each dendrite and the soma's supply, for each rule."""
    rules = group_by(jobs, "rule")
    dendrites = min(jobs[0].good[0].arrays["pools"].shape[1], _MOST_DENDRITES)
    figure, axes = grid(dendrites + 1, len(rules), panel=(3.8, 1.6), sharex=True)
    for column, (rule, of_rule) in zip(axes.T, rules.items(), strict=True):
        differ_in_siss_alone = len(group_by(of_rule, "model.siss")) == len(of_rule)
        for job, name in names(of_rule).items():
            label = _SISS[job.settings["model.siss"]] if differ_in_siss_alone else plain(name)
            steps = job.good[0].arrays["steps"]
            pools = job.stack("pools")
            for dendrite in range(dendrites):
                mean_band(column[dendrite], steps, pools[:, :, dendrite], label=label)
            mean_band(column[-1], steps, job.stack("supply"))
        column[0].set_title(plain(rule))
        column[-1].set_xlabel("step")
    for dendrite in range(dendrites):
        axes[dendrite, 0].set_ylabel(f"pool of dendrite {dendrite + 1}")
    axes[-1, 0].set_ylabel("soma's reserve")
    legend(figure, axes[0, 0])
    yield Drawing("reserves", figure, "The plasticity reserve, as means with 95% intervals.")


def _selective_episodes(job: JobResult) -> list[str]:
    episodes = job.record.config["task"].get("episodes", {})
    return [name for name, episode in episodes.items() if episode.get("synapses")]


def with_selective_episodes(jobs: Sequence[JobResult]) -> list[JobResult]:
    """The jobs in which some synapses get a stimulus of their own."""
    return [job for job in having("pools")(jobs) if _selective_episodes(job)]


def calibration(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """Each episode's weight divergence against the window and against the transfer speed."""
    keys = ("model.window", "model.transfer_speed")
    fitted = {key: _commonest(jobs, key) for key in keys}
    rules = group_by(jobs, "rule")
    figure, axes = grid(len(keys), len(rules), panel=(3.8, 2.6), sharey=True)
    for row, varied, held in zip(axes, keys, reversed(keys), strict=True):
        for panel, (rule, of_rule) in zip(row, rules.items(), strict=True):
            for line in group_by(select(of_rule, {held: fitted[held]}), "task").values():
                _draw_divergence(panel, line, varied)
            panel.axvline(fitted[varied], color="0.5", linestyle=":")
            panel.set(title=plain(rule), xlabel=varied)
        row[0].set_ylabel("weight divergence")
    legend(figure, axes[0, 0], columns=3)
    caption = "Means over trials with 95% intervals. The dotted lines mark the fitted values."
    yield Drawing("calibration", figure, caption)


def _commonest(jobs: Sequence[JobResult], key: str) -> float:
    value, _ = Counter(job.settings[key] for job in jobs).most_common(1)[0]
    return float(value)


def _draw_divergence(panel: Axes, jobs: Sequence[JobResult], key: str) -> None:
    """A line against ``key`` for each selective episode of the task that ``jobs`` share."""
    in_order = sorted(jobs, key=lambda job: job.settings[key])
    values = [job.settings[key] for job in in_order]
    for episode in _selective_episodes(in_order[0]):
        samples = np.column_stack([job.values(f"weight_divergence_{episode}") for job in in_order])
        label = plain(episode.replace("_", " "))
        mean_band(panel, values, samples, marker="o", markersize=3, label=label)
