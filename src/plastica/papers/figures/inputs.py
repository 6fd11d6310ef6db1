"""The figure of band-filtered inputs."""

from collections.abc import Iterator, Sequence

from plastica.report.figures.style import Drawing, grid, legend
from plastica.study.results import JobResult


def bands(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """A series and some of its bands, each with its moving average."""
    arrays = jobs[0].good[0].arrays
    titles = ["series", *(f"{low:g} to {high:g} cycles per step" for low, high in arrays["edges"])]
    figure, axes = grid(len(titles), 1, panel=(8, 1.2), sharex=True)
    for index, (panel, title) in enumerate(zip(axes[:, 0], titles, strict=True)):
        panel.plot(arrays["steps"], arrays["signals"][:, index], label="signal")
        panel.plot(arrays["steps"], arrays["averages"][:, index], label="moving average")
        panel.set_title(title, loc="left", fontsize=9)
    figure.supxlabel("step")
    figure.supylabel("value")
    legend(figure, axes[0, 0])
    caption = f"The moving average is over the last {jobs[0].settings['task.window']} steps."
    yield Drawing("bands", figure, caption)
