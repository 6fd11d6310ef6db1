"""What a run does for a network from a file: it sizes the rivals to it, and adds its control."""

from collections.abc import Sequence

from plastica.config.build import build, without
from plastica.config.changes import Change
from plastica.config.implied import NO_RULE
from plastica.config.loader import Loader
from plastica.config.resolving import resolve_one
from plastica.study.chosen_references import CONTROLS_OF_MODELS

SIZE_KEY = "model.units"
_WITH_CONTROL = Change("probe.control=true")
_GIVEN_MODELS = {Change(f"model={name}") for pair in CONTROLS_OF_MODELS.items() for name in pair}


def has_given_network(job: Sequence[Change]) -> bool:
    """Whether the job's model is a network from a file, or its control."""
    return not _GIVEN_MODELS.isdisjoint(job)


def with_its_size(loader: Loader, job: Sequence[Change]) -> list[Change]:
    """``job``, with the size of its given network in place of any other, for its rivals to take."""
    if not has_given_network(job):
        return list(job)
    changes = [change for change in job if change.root == "model"]
    config = loader.compose_changes(changes, optional=[change.key for change in changes]).config
    model = build(without(resolve_one(config, "model"), ["_search_"]), "model")
    return [*(change for change in job if change.key != SIZE_KEY), Change.of(SIZE_KEY, model.units)]


def keys_for_rivals(job: Sequence[Change]) -> set[str]:
    """The keys that ``job`` may hold although its own config has no place for them."""
    return {SIZE_KEY} if has_given_network(job) else set()


def with_controls(jobs: Sequence[list[Change]], for_all: bool) -> list[list[Change]]:
    """``jobs``, and the control of each given network that has no rule and asks for one.

    Args:
        jobs: Each with its model.
        for_all: Whether their experiment sets ``probe.control``.
    """
    controls = []
    for job in jobs:
        asks = _WITH_CONTROL in job
        if all(change.key != _WITH_CONTROL.key for change in job):
            asks = for_all
        for model, control in CONTROLS_OF_MODELS.items():
            choice = Change(f"model={model}")
            if asks and NO_RULE in job and choice in job:
                others = [change for change in job if change != choice]
                controls.append([Change(f"model={control}"), *others])
    present = set(map(frozenset, jobs))
    return [*jobs, *(job for job in controls if frozenset(job) not in present)]
