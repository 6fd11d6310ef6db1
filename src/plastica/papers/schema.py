"""What ``conf/published/`` may hold. A run is refused if its file does not fit."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from plastica.config.build import build, no_such
from plastica.core.settings import Count, SettingError, Settings, check, keys_under
from plastica.papers.verdicts import Role
from plastica.study.paired import RELATIONS
from plastica.study.record import GROUPS, RunRecord
from plastica.study.results import NOT_SETTINGS

_NUMBER = r"-?\d+(\.\d+)?([eE][-+]?\d+)?"
_PRINTED = re.compile(rf"{_NUMBER}( ?± ?{_NUMBER})?")
_ROOTS = (*GROUPS, "probe", "tune", "protocol", "seed", "trials", "experiment")


def _part(kind: type, data: Any, key: str) -> Any:
    check(key, data, dict)
    return build({"_target_": f"{__name__}.{kind.__name__}", **data}, key)


def _check_selector(key: str, selector: Mapping[str, Any]) -> None:
    for name, value in selector.items():
        if name not in NOT_SETTINGS and name.partition(".")[0] not in _ROOTS:
            raise SettingError(f"{key}.{name}", value, no_such(name, [*NOT_SETTINGS, *_ROOTS]))
    with keys_under(key):
        check("role", selector.get("role", "score"), Role)
        check("calibrated", selector.get("calibrated", False), bool)


@dataclass(frozen=True, kw_only=True)
class Value(Settings):
    """A printed value that is set apart from the rest of its row and column."""

    value: str | float | None
    role: Role = "score"
    calibrated: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.value is not None and not _PRINTED.fullmatch(str(self.value)):
            problem = 'must be a number as printed, such as "0.50 ± 0.1"'
            raise SettingError("value", self.value, problem)


@dataclass(frozen=True, kw_only=True)
class ClaimSettings(Settings):
    """A claim. Its key ``is`` is a word of Python's, and so is ``relation`` here.

    Args:
        text: In words.
        subject: The selector of what it is about.
        than: One or more selectors, each of which changes the subject into a reference.
        cases: Selectors to add to the subject, one for each case, or the table's ``rows``.
        where: Where the paper makes it.
        ours: Whether it is a check of our own.
    """

    text: str
    subject: dict
    relation: str
    than: dict | Sequence[dict]
    cases: Literal["rows"] | Sequence[dict]
    where: str = ""
    ours: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.relation not in RELATIONS:
            raise SettingError("is", self.relation, f"must be one of {', '.join(RELATIONS)}")
        cases = [] if self.cases == "rows" else self.cases
        references = [self.than] if isinstance(self.than, dict) else self.than
        for key, selectors in {
            "subject": [self.subject],
            "than": references,
            "cases": cases,
        }.items():
            for selector in selectors:
                _check_selector(key, selector)
        if any("metric" not in {**case, **self.subject} for case in cases):
            raise SettingError("cases", self.cases, "each case, or the subject, must name a metric")


@dataclass(frozen=True, kw_only=True)
class Layout(Settings):
    """A table of ``ratios``, or of a ``calibration``."""

    title: str
    note: str
    row_header: Sequence[str]
    rows: Sequence[dict]
    columns: Sequence[dict] | None = None
    metric: str | None = None


@dataclass(frozen=True, kw_only=True)
class Published(Settings):
    """What one table or figure of a paper prints and claims.

    Args:
        source: The paper, in short.
        citation: The same in full.
        table: Which table or figure.
        trials: How many trials are behind each printed mean. None is as many as ours.
        spread_over_trials: Whether a printed ± is the standard deviation over those.
        readings: The experiment that varies the paper's open settings.
        columns: Selectors, each with a ``label``.
        rows: Selectors, each with a ``label`` for each of ``row_header``, and the ``values``.
    """

    source: str
    citation: str
    table: str
    trials: Count | None = None
    spread_over_trials: bool = True
    readings: str | None = None
    title: str = ""
    note: str = ""
    row_header: Sequence[str] | None = None
    columns: Sequence[dict] | None = None
    rows: Sequence[dict] | None = None
    claims: list | None = None
    ratios: dict | None = None
    calibration: dict | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.rows or self.columns:
            self._check_table()
        for index, claim in enumerate(self.claims or []):
            check(f"claims.{index}", claim, dict)
            given = {("relation" if key == "is" else key): value for key, value in claim.items()}
            if _part(ClaimSettings, given, f"claims.{index}").cases == "rows" and not self.rows:
                raise SettingError(f"claims.{index}.cases", "rows", "needs a table with rows")
        for key, needed in (("ratios", "columns"), ("calibration", "metric")):
            if (layout := getattr(self, key)) and not getattr(_part(Layout, layout, key), needed):
                raise SettingError(f"{key}.{needed}", None, "is required")

    def _check_table(self) -> None:
        for key in ("title", "row_header", "rows", "columns"):
            if not getattr(self, key):
                raise SettingError(key, None, "is required for a table")
        header, columns = self.row_header or [], self.columns or []
        for index, column in enumerate(columns):
            _check_selector(f"columns.{index}", column)
            check(f"columns.{index}.label", column.get("label"), str)
        for index, row in enumerate(self.rows or []):
            key, label, values = f"rows.{index}", row.get("label"), row.get("values")
            _check_selector(key, row)
            if not isinstance(label, list) or len(label) != len(header):
                raise SettingError(
                    f"{key}.label", label, f"must list {len(header)}, as row_header does"
                )
            if not isinstance(values, list) or len(values) > len(columns):
                raise SettingError(
                    f"{key}.values", values, f"must list at most {len(columns)}, one a column"
                )
            if any("metric" not in row | column for column in columns):
                raise SettingError(
                    f"{key}.metric", None, "must be named by the row or by each column"
                )
            for place, value in enumerate(values):
                given = value if isinstance(value, dict) else {"value": value}
                _part(Value, given, f"{key}.values.{place}")


@dataclass(frozen=True, kw_only=True)
class Effect(Settings):
    """A central effect of a paper: the score of ``subject`` over that of a reference."""

    label: str
    subject: dict
    than: dict
    published: float | None = None


def check_run(run: RunRecord) -> None:
    """Raise an ``InputError`` if the run's published values or effects cannot be used."""
    if run.report["published"]:
        _part(Published, run.report["published"], "report.published")
    if readings := run.report.get("readings"):
        for key, hint in {
            "source": str,
            "citation": str,
            "effect": str,
            "effects": list,
            "fixed": dict,
        }.items():
            check(f"readings.{key}", readings.get(key), hint)
        for index, effect in enumerate(readings["effects"]):
            _part(Effect, effect, f"readings.effects.{index}")
        for variation in readings["variations"]:
            _part(Published, variation["published"], "report.published")
