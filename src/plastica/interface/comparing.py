"""``plastica.compare``: whether some rules help on a user's data, in one call."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from plastica.core.settings import InputError
from plastica.interface.api import Request, Result, carry_out, parse_words
from plastica.interface.data_files import task_of_answers
from plastica.interface.rule_objects import GivenRule
from plastica.runner.overrides import Axis


def compare(
    data: Any,
    target: Any = None,
    rules: Sequence[Any] = ("hadsp", "ip", "anti_oja"),
    horizons: Sequence[int] | None = None,
    *overrides: str,
    out: str | Path | None = None,
    config_dir: str | Path | None = None,
    **settings: Any,
) -> Result:
    """Run ``experiment=compare``, which tunes each rule and holds it against its rivals.

    Those are its own model without plasticity, its matched control, the best fixed network, and the
    baselines with no reservoir. Searches are added until the intervals are narrow, unless
    ``trials`` or ``tune__searches`` fixes their number.

    Args:
        data: A file, a DataFrame, a Series or an array to forecast, or a pair of sequences and
            their labels or numbers.
        target: The column or columns to predict, if more than one could be meant.
        rules: Each is the name of a rule's config, or an object with an ``adapt`` method. To be
            tuned, an object of your own lists its ranges in the attribute ``search_space``.
        horizons: How many steps ahead to forecast. None is one.
        overrides: More words of the command line, such as ``"tune.budget=30"``.
        out: The run's folder. None is a new one under ``outputs/``.
        config_dir: A folder of your own configs.
        settings: More keys of the command line, with ``__`` for a dot, as in ``trials=20``,
            ``task="classify"`` or ``task__holdout=18``. None leaves a key as it is, and ``"null"``
            sets it to null.
    """
    names, given_rules = _named(rules)
    values = {"out": out, "task.target": target, "task.horizons": horizons}
    values |= {key.replace("__", "."): value for key, value in settings.items()}
    if isinstance(data, str | Path):
        values["task.path"] = data
        data = None
    elif isinstance(data, tuple) and len(data) == 2:
        values.setdefault("task", task_of_answers(data[1]))

    axes = [Axis.of("experiment", "compare"), Axis.of("rule", *names)]
    for key, value in values.items():
        if isinstance(value, str) and value == "null":
            axes.append(Axis.of(key, None))
        elif value is not None:
            axes.append(Axis.of(key, value))
    words, other_config_dir = parse_words(overrides)
    folders = other_config_dir or (str(config_dir) if config_dir else None)
    return carry_out(Request([*axes, *words], folders, data, given_rules))


def _named(rules: Any) -> tuple[list[str], list[GivenRule]]:
    """The name of each rule, and the options for those of them that are objects."""
    if isinstance(rules, str) or hasattr(rules, "adapt"):
        rules = [rules]
    names: list[str] = []
    given_rules = []
    for rule in rules:
        if isinstance(rule, str):
            names += [name.strip() for name in rule.split(",")]
        else:
            given_rules.append(GivenRule.of(rule, taken=names))
            names.append(given_rules[-1].name)
    if not names:
        raise InputError('rules is empty: name at least one, as in rules=["hadsp"]')
    return names, given_rules
