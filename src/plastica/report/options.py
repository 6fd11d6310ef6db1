"""The check of the names and the label that a user gives a report, before any trial runs."""

from plastica.config.build import no_such
from plastica.core.settings import SettingError
from plastica.report.latex import is_a_label
from plastica.study.baselines import BASELINES
from plastica.study.record import RunRecord


def check_options(run: RunRecord) -> None:
    """Raise a ``SettingError`` for a name that is not the run's, or a label unfit for LaTeX."""
    label = run.report.get("label")
    if label is not None and not is_a_label(label):
        problem = "may hold only letters, digits and the signs : _ . -"
        raise SettingError("report.label", label, problem)

    known = _nameable(run)
    for name, alias in (run.report.get("names") or {}).items():
        if name not in known:
            raise SettingError("report.names", name, no_such(str(name), known, "name of this run"))
        if not isinstance(alias, str) or not alias.strip():
            raise SettingError(
                f"report.names.{name}", alias, "must be text. Put a number in quotes"
            )


def _nameable(run: RunRecord) -> list[str]:
    """Its groups, swept keys, their values, metrics, baselines, and any controls to come."""
    names = list(BASELINES)
    for job in run.jobs:
        for key, value in {**job.groups, **job.swept}.items():
            names += [key, value]
        names += [job.label, *job.metrics, *job.headline, f"{job.groups['rule']}_matched_control"]
    return sorted(set(filter(None, names)))
