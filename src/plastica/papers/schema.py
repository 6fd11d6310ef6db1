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
_KEYS_OF_READINGS = {"source": str, "citation": str, "effect": str, "effects": list, "fixed": dict}
_ROOTS = (*GROUPS, "probe", "tune", "protocol", "seed", "trials", "experiment")


def _checked(kind: type, data: Any, key: str) -> Any:
    """``data``, which stands under ``key``, as one of the classes below."""
    check(key, data, dict)
    return build({"_target_": f"{__name__}.{kind.__name__}", **data}, key)


def _check_selector(key: str, selector: Mapping[str, Any]) -> None:
    for name, value in selector.items():
        root = name.partition(".")[0]
        if name not in NOT_SETTINGS and root not in _ROOTS:
            raise SettingError(f"{key}.{name}", value, no_such(name, [*NOT_SETTINGS, *_ROOTS]))
    with keys_under(key):
        check("role", selector.get("role", "score"), Role)
        check("calibrated", selector.get("calibrated", False), bool)


@dataclass(frozen=True, kw_only=True)
class Value(Settings):
    """A printed value that is set apart from the rest of its row and column.

    Args:
        start: What it is before any learning. Its change from that is then judged.
        calibrated: Marks this value alone. The paper's own ``calibrated`` marks all that depend on
            a setting.
    """

    value: str | float | None
    role: Role = "score"
    start: float | None = None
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
        _check_selector("subject", self.subject)
        for reference in references:
            _check_selector("than", reference)
        for case in cases:
            _check_selector("cases", case)
        if any("metric" not in {**case, **self.subject} for case in cases):
            raise SettingError("cases", self.cases, "each case, or the subject, must name a metric")


@dataclass(frozen=True, kw_only=True)
class Layout(Settings):
    """A table of ``ratios``, of a ``calibration``, of ``origins`` or of a ``tuned`` comparison."""

    title: str
    note: str
    row_header: Sequence[str]
    rows: Sequence[dict]
    columns: Sequence[dict] | None = None
    metric: str | None = None


def _check_rows_have(layout: dict, key: str, kinds: Mapping[str, type]) -> None:
    for index, row in enumerate(_checked(Layout, layout, key).rows):
        for name, kind in {"label": list, **kinds}.items():
            check(f"{key}.rows.{index}.{name}", row.get(name), kind)


@dataclass(frozen=True, kw_only=True)
class Published(Settings):
    """What one table or figure of a paper prints and claims.

    Args:
        source: The paper, in short.
        citation: The same in full.
        table: Which table or figure.
        calibrated: Each setting or reading that was picked by its outcome, with a selector of all
            that depends on it. It may be {}. If a table leaves it out, its report says so.
        one_stretch: Whether the printed values are of one unknown stretch of a chaotic series.
        trials: How many trials are behind each printed mean. None is as many as ours.
        spread_over_trials: Whether a printed ± is the standard deviation over those.
        readings: The experiment that varies the paper's open settings.
        columns: Selectors, each with a ``label``.
        rows: Selectors, each with a ``label`` for each of ``row_header``, and the ``values``.
    """

    source: str
    citation: str
    table: str
    calibrated: dict | None = None
    one_stretch: bool = False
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
    origins: dict | None = None
    tuned: dict | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.rows or self.columns:
            self._check_table()
        for name, selector in (self.calibrated or {}).items():
            check(f"calibrated.{name}", selector, dict)
            _check_selector(f"calibrated.{name}", selector)
        for index, claim in enumerate(self.claims or []):
            self._check_claim(claim, f"claims.{index}")
        if self.ratios and not _checked(Layout, self.ratios, "ratios").columns:
            raise SettingError("ratios.columns", None, "is required")
        if self.calibration and not _checked(Layout, self.calibration, "calibration").metric:
            raise SettingError("calibration.metric", None, "is required")
        if self.origins:
            _check_rows_have(self.origins, "origins", {"jobs": dict, "published": float})
        if self.tuned:
            _check_rows_have(self.tuned, "tuned", {"metric": str, "published": float})

    def _check_claim(self, claim: Any, key: str) -> None:
        check(key, claim, dict)
        fields = dict(claim)
        if "is" in fields:
            fields["relation"] = fields.pop("is")
        if _checked(ClaimSettings, fields, key).cases == "rows" and not self.rows:
            raise SettingError(f"{key}.cases", "rows", "needs a table with rows")

    def _check_table(self) -> None:
        for key in ("title", "row_header", "rows", "columns"):
            if not getattr(self, key):
                raise SettingError(key, None, "is required for a table")
        for index, column in enumerate(self.columns or []):
            _check_selector(f"columns.{index}", column)
            check(f"columns.{index}.label", column.get("label"), str)
        for index, row in enumerate(self.rows or []):
            self._check_row(row, f"rows.{index}")

    def _check_row(self, row: dict, key: str) -> None:
        _check_selector(key, row)
        label = row.get("label")
        header = self.row_header or []
        if not isinstance(label, list) or len(label) != len(header):
            problem = f"must list {len(header)}, as row_header does"
            raise SettingError(f"{key}.label", label, problem)

        values = row.get("values")
        columns = self.columns or []
        if not isinstance(values, list) or len(values) > len(columns):
            problem = f"must list at most {len(columns)}, one a column"
            raise SettingError(f"{key}.values", values, problem)
        if any("metric" not in row | column for column in columns):
            raise SettingError(f"{key}.metric", None, "must be named by the row or by each column")
        for place, value in enumerate(values):
            fields = value if isinstance(value, dict) else {"value": value}
            _checked(Value, fields, f"{key}.values.{place}")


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
        _checked(Published, run.report["published"], "report.published")
    readings = run.report.get("readings")
    if not readings:
        return
    for key, kind in _KEYS_OF_READINGS.items():
        check(f"readings.{key}", readings.get(key), kind)
    for index, effect in enumerate(readings["effects"]):
        _checked(Effect, effect, f"readings.effects.{index}")
    listed = [setting["name"] for setting in readings["settings"]] + list(readings["fixed"])
    for name in readings.get("calibrated") or {}:
        if name not in listed:
            problem = "must also be among the settings or under fixed, where its evidence is shown"
            raise SettingError("readings.calibrated", name, problem)
    for variation in readings["variations"]:
        _checked(Published, variation["published"], "report.published")
