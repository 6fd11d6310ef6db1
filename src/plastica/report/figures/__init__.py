"""Figures by name. Experiments list the ones they want under ``report.figures``."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import matplotlib

from plastica.core import files
from plastica.papers.figures import growth, inputs, neurons, spiking
from plastica.report.figures import arena, capacity, learning, scores, sweeps
from plastica.report.figures.style import STYLE, Drawing, Painter
from plastica.report.jobs import JobResult

PAINTERS: dict[str, Painter] = {
    "predictions": scores.predictions,
    "scores": scores.scores,
    "activity": growth.activity,
    "regimes": growth.regimes,
    "spectral_radius": growth.spectral_radius,
    "assembly": growth.assembly,
    "assembly_inputs": growth.assembly_inputs,
    "bands": inputs.bands,
    "capacity": capacity.by_degree,
    "memory": capacity.memory_curves,
    "epochs": learning.score_by_epoch,
    "decorrelation": learning.decorrelation,
    "sweep": sweeps.sweep,
    "horizons": sweeps.horizons,
    "spiking": spiking.overview,
    "reserves": spiking.reserves,
    "calibration": spiking.calibration,
    "arena": arena.heat_map,
    "states": neurons.state_distributions,
    "phase_space": neurons.phase_space,
    "output_weights": neurons.output_weights,
}


def draw(
    names: Sequence[str], jobs: Sequence[JobResult], folder: Path, more: Iterable[Drawing] = ()
) -> tuple[dict[Path, str], list[str]]:
    """Write each figure as PNG and PDF. Returns the PNG files' captions, and what went wrong.

    ``more`` is drawn too, and is not asked for its figures before the style is set.
    """
    folder.mkdir(exist_ok=True)
    jobs = [job for job in jobs if job.good or job.observed]
    problems = []
    with matplotlib.rc_context(STYLE):
        captions = _save(more, folder)
        for name in names if jobs else ():
            try:
                captions |= _save(PAINTERS[name](jobs), folder)
            except (LookupError, ValueError, TypeError) as error:
                problems.append(f"The figure {name} does not suit these jobs ({error!r}).")
    return captions, problems


def _save(drawings: Iterable[Drawing], folder: Path) -> dict[Path, str]:
    captions = {}
    for drawing in drawings:
        stem = drawing.name.replace("/", "_")
        for kind, metadata in (("png", {}), ("pdf", {"CreationDate": None})):
            with files.replacing(folder / f"{stem}.{kind}") as path:
                drawing.figure.savefig(path, format=kind, metadata=metadata)
            drawing.figure.set_layout_engine("none")  # laid out once is enough
        captions[folder / f"{stem}.png"] = drawing.caption
    return captions
