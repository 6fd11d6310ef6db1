"""Rules that are given to ``plastica.compare`` as objects: their names, ranges and models.

A run uses the object itself. It also leaves a pickle and a config of it in its folder, so that the
command line can train the winner later. Reports and saved models never read those.
"""

import dataclasses
import hashlib
import itertools
import numbers
import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

import cloudpickle
import yaml

from plastica.config.build import without
from plastica.config.implied import rule_file_keys
from plastica.config.resolving import literal
from plastica.core import files
from plastica.core.provenance import config_options
from plastica.core.settings import InputError
from plastica.estimators.parameters import with_parameters
from plastica.rules.base import Adapts
from plastica.rules.combinators import Combination
from plastica.study.rule_object import MARK, RuleObject


@dataclasses.dataclass(frozen=True)
class GivenRule:
    """A rule object as an option of the group ``rule``.

    Attributes:
        name: The option's name.
        config: What the option's file would hold: the tunable settings, their ranges and the model.
        rule_object: The rule itself.
    """

    name: str
    config: dict[str, Any]
    rule_object: RuleObject

    @classmethod
    def of(cls, rule: Any, taken: Collection[str]) -> "GivenRule":
        """The option for ``rule``, under a name that is not yet ``taken``.

        The rule's attributes ``search_space`` and ``model``, if it has them, take the place of
        ``_search_`` and ``_model_``. A built-in rule has its config's, less what was set by hand.
        """
        if isinstance(rule, type):
            raise InputError(f"rules: {rule.__name__} is a class. Pass {rule.__name__}() instead")
        if not isinstance(rule, Adapts):
            raise InputError(f"rules: {rule!r:.60} is no rule's name, and has no adapt method")

        space = _search_space(rule)
        config: dict[str, Any] = {MARK: type(rule).__qualname__}
        for key in space:
            value = getattr(rule, key, None)
            if not isinstance(value, numbers.Real):
                problem = f"{key} is not one of its numbers"
                raise InputError(f"{type(rule).__name__}.search_space: {problem}")
            config[key] = int(value) if isinstance(value, numbers.Integral) else float(value)
        config["_search_"] = space
        if model := _model(rule):
            config["_model_"] = model
        return cls(_free_name(rule, taken), config, RuleObject(rule))

    def export(self, folder: Path) -> None:
        """Write it into ``folder``, which ``--config-dir`` can then name."""
        path = (folder / f"{self.name}.pkl").resolve()
        with files.replacing(path) as temporary:
            temporary.write_bytes(self.rule_object.pickled)
        config = {
            "_target_": f"{__name__}.load_rule",
            "file": literal(str(path)),
            "checksum": _checksum(self.rule_object.pickled),
            **without(self.config, [MARK]),
        }
        text = yaml.safe_dump(config, sort_keys=False)
        files.write_text(folder / "rule" / f"{self.name}.yaml", text)


def load_rule(file: str, checksum: str, **settings: float) -> Adapts:
    """The rule that :meth:`GivenRule.export` stored, with some of its settings changed."""
    path = Path(file)
    content = path.read_bytes() if path.is_file() else b""
    if _checksum(content) != checksum:
        fix = "pass the rule to plastica.compare again"
        raise InputError(f"{file} is missing or has changed: {fix}")
    rule = cloudpickle.loads(content)
    return with_parameters(rule, settings) if settings else rule


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _free_name(rule: Adapts, taken: Collection[str]) -> str:
    """The name of its class in snake case, numbered if that is taken or is a config's."""
    stem = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", type(rule).__name__).lower().strip("_")
    unavailable = {*taken, *config_options("rule")}
    names = itertools.chain([stem], (f"{stem}_{number}" for number in itertools.count(2)))
    return next(name for name in names if name not in unavailable)


def _shipped_keys(kind: type) -> dict[str, Any]:
    """The keys in the config of a built-in class of rules. Any other class has none."""
    if not kind.__module__.startswith("plastica.") or issubclass(kind, Combination):
        return {}
    return rule_file_keys(f"plastica.rules.{kind.__name__}")


def _search_space(rule: Adapts) -> dict[str, Any]:
    shipped = _shipped_keys(type(rule))
    if not shipped or not dataclasses.is_dataclass(rule):
        return dict(getattr(rule, "search_space", {}))
    defaults = {field.name: field.default for field in dataclasses.fields(rule)}
    ranges = shipped.get("_search_", {})
    return {key: ends for key, ends in ranges.items() if getattr(rule, key) == defaults[key]}


def _model(rule: Adapts) -> str | None:
    """The model that it names, else that of its built-in base class, or of a chain's first rule."""
    named = getattr(rule, "model", None)
    if isinstance(named, str):
        return named
    if isinstance(rule, Combination):
        return next(filter(None, map(_model, dict(rule.rules).values())), None)
    for kind in type(rule).__mro__:
        if model := _shipped_keys(kind).get("_model_"):
            return model
    return None
