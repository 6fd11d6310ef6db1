"""Figures of the spiking neuron."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from plastica.report.figures.style import Drawing, colour, grid, having, legend, mean_band, plain
from plastica.report.naming import names
from plastica.study.results import JobResult, group_by, select

_SISS = {False: "without SISS", True: "with SISS"}


def overview(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """For each task: the input, then each rule's weights, spikes and rate, in a column."""
    for task, group in group_by(jobs, "task").items():
        rules, modes = group_by(group, "rule"), sorted(group_by(group, "model.siss"))
        first = group[0].good[0].arrays
        signal = first["signal"].reshape(first["weights"].shape[1:])
        dendrites = range(min(len(signal), 3)) if signal.any() and len(modes) == 1 else range(0)
        heights = [2] * (len(modes) + len(dendrites)) + [0.6, 2]

        size = (max(3 * len(rules), 7), 2.4 + 0.75 * sum(heights))
        figure = Figure(figsize=size, layout="constrained")
        top, bottom = figure.subfigures(2, squeeze=False, height_ratios=(2.6, sum(heights)))[:, 0]
        raster, rates = top.subplots(1, 2)
        _inputs(raster, rates, group[0])
        options = {"sharex": True, "sharey": "row", "squeeze": False, "height_ratios": heights}
        axes = bottom.subplots(len(heights), len(rules), **options)

        for column, (rule, own) in zip(axes.T, rules.items(), strict=True):
            column[0].set_title(plain(rule))
            column[-1].plot(first["steps"], first["targets"], "k:", label="target")
            column[-1].set_xlabel("step")
            for row, mode in enumerate(modes):
                if job := next(iter(select(own, {"model.siss": mode})), None):
                    steps, weights = job.good[0].arrays["steps"], job.stack("weights")
                    image = _heat_map(column[row], weights.mean(axis=0), job.settings["task.steps"])
                    for d in dendrites:
                        _by_group(column[len(modes) + d], steps, weights[:, :, d], signal[d])
                    spikes = np.flatnonzero(job.good[0].arrays.get("spikes", []))
                    column[-2].vlines(spikes, -row - 0.9, -row, colour(row), linewidth=0.2)
                    mean_band(
                        column[-1], steps, job.stack("rates"), color=colour(row), label=_SISS[mode]
                    )

        labels = [f"synapse\n{_SISS[mode]}" for mode in modes]
        labels += [f"weight\ndendrite {d + 1}" for d in dendrites] + ["spikes", "rate"]
        for panel, label in zip(axes[:, 0], labels, strict=True):
            panel.set_ylabel(label)
        axes[-2, 0].set_yticks([])
        axes[-1, -1].legend(fontsize=7)
        if dendrites:
            axes[len(modes) + dendrites[-1], 0].legend(fontsize=7, ncols=2)
        bottom.colorbar(image, ax=axes[: len(modes), -1], label="weight", aspect=8 * len(modes))
        caption = (
            f"Task {task}. The input raster and the spikes are from the first trial. All else is "
            "the mean over trials, and bands are 95% intervals."
        )
        yield Drawing(f"spiking_{task}", figure, caption)


def _inputs(raster: Axes, rates: Axes, job: JobResult) -> None:
    arrays = job.good[0].arrays
    if "input_spikes" in arrays:
        steps, synapses = np.nonzero(arrays["input_spikes"])
        raster.vlines(steps, synapses + 0.55, synapses + 1.45, "k", linewidth=0.2, rasterized=True)
    raster.set(
        xlabel="step", ylabel="synapse", title="input", ylim=(len(arrays["signal"]) + 0.5, 0.5)
    )
    raster.locator_params(axis="y", integer=True)
    _by_group(rates, arrays["steps"], job.stack("input_rates"), arrays["signal"])
    rates.set(xlabel="step", ylabel="input rate", ylim=(0, None))
    if arrays["signal"].any():
        rates.legend(fontsize=7, ncols=2)


def _heat_map(axes: Axes, weights: np.ndarray, steps: int) -> AxesImage:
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
    dendrites = min(jobs[0].good[0].arrays["pools"].shape[1], 3)
    figure, axes = grid(dendrites + 1, len(rules), panel=(3.8, 1.6), sharex=True)
    for column, (rule, own) in zip(axes.T, rules.items(), strict=True):
        for job, name in names(own).items():
            label = _SISS[job.settings["model.siss"]] if len(own) <= 2 else plain(name)
            steps, pools = job.good[0].arrays["steps"], job.stack("pools")
            for dendrite in range(dendrites):
                mean_band(column[dendrite], steps, pools[:, :, dendrite], label=label)
            mean_band(column[-1], steps, job.stack("supply"))
        column[0].set_title(plain(rule))
        column[-1].set_xlabel("step")
    labels = [*(f"pool of dendrite {d + 1}" for d in range(dendrites)), "soma's reserve"]
    for panel, label in zip(axes[:, 0], labels, strict=True):
        panel.set_ylabel(label)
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
    usual = {key: Counter(job.settings[key] for job in jobs).most_common(1)[0][0] for key in keys}
    rules = group_by(jobs, "rule")
    figure, axes = grid(len(keys), len(rules), panel=(3.8, 2.6), sharey=True)
    for row, key, other in zip(axes, keys, keys[::-1], strict=True):
        for panel, (rule, own) in zip(row, rules.items(), strict=True):
            for line in group_by(select(own, {other: usual[other]}), "task").values():
                line.sort(key=lambda job: job.settings[key])
                for episode in _selective_episodes(line[0]):
                    metric, label = f"weight_divergence_{episode}", episode.replace("_", " ")
                    samples = np.column_stack([job.values(metric) for job in line])
                    x = [job.settings[key] for job in line]
                    mean_band(panel, x, samples, marker="o", markersize=3, label=plain(label))
            panel.axvline(usual[key], color="0.5", linestyle=":")
            panel.set(title=plain(rule), xlabel=key)
        row[0].set_ylabel("weight divergence")
    legend(figure, axes[0, 0], columns=3)
    caption = "Means over trials with 95% intervals. The dotted lines mark the fitted values."
    yield Drawing("calibration", figure, caption)
