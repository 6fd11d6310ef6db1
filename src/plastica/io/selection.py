"""Which columns of a table a run predicts, and which it feeds."""

from collections.abc import Sequence

import numpy as np

from plastica.core.settings import InputError
from plastica.io.cells import Name, listed, shown
from plastica.io.table import DataTable

FEWEST_STEPS = 20
_FEWEST_TO_TRAIN = 4
_FEWEST_TO_TEST = 2


def training_steps(path: str, steps: int, test_fraction: float) -> int:
    """The length of the training span in a series of ``steps``. ``path`` is for the message."""
    if steps < FEWEST_STEPS:
        raise InputError(f"{path} has {steps} rows, and at least {FEWEST_STEPS} are needed")
    wanted = round(steps * (1 - test_fraction))
    return min(max(wanted, _FEWEST_TO_TRAIN), steps - _FEWEST_TO_TEST)


def candidate_targets(table: DataTable) -> list[int]:
    """The columns that could be meant when no target is named. Yes and no come last in line."""
    usable, _ = table.usable([])
    return [index for index in usable if not table.is_flag(index)] or usable


def choose_targets(table: DataTable, given: Sequence[Name]) -> list[int]:
    """The columns to forecast: those ``given``, or else the only one that could be meant."""
    if given:
        return table.find(given, "target")
    candidates = candidate_targets(table)
    if len(candidates) == 1:
        return candidates
    if candidates:
        raise InputError(f"task.target is required: name one of {listed(table.names(candidates))}")
    _, left_out = table.usable([])
    reasons = [f"{table.sheet.names[index]} ({why})" for index, why in left_out.items()]
    problem = f"no column of {table.sheet.path} is plainly a series"
    raise InputError(f"task.target is required: {problem}. Left out: {listed(reasons) or 'none'}")


def choose_inputs(
    table: DataTable,
    given: Sequence[Name] | None,
    taken: Sequence[int],
    training: slice | np.ndarray | None,
) -> tuple[list[int], dict[int, str]]:
    """The input columns, and why each of the others is left out.

    Args:
        table: The file.
        given: The columns that the user named. None takes all that are of use.
        taken: Columns that have another use, such as the targets.
        training: The steps to train on, in which an input must vary. None checks no named
            column, and judges the others by all steps.
    """
    if given is not None:
        inputs = table.find(given, "inputs")
        if training is not None:
            require_varying(table, inputs, training, "inputs")
        others = table.sheet.other_columns([*inputs, *taken, *table.time_columns, *table.owners])
        return inputs, dict.fromkeys(others, "not in task.inputs")

    if training is None:
        training = slice(None)
    usable, left_out = table.usable(taken)
    inputs = []
    for index in usable:
        if _varies(table.column(index)[training]):
            inputs.append(index)
        else:
            left_out[index] = "constant in the training span"
    return inputs, left_out


def require_varying(
    table: DataTable, columns: Sequence[int], training: slice | np.ndarray, key: str
) -> None:
    """Refuse a column that the user named in ``task.<key>``, if it has nothing to learn from."""
    for index in columns:
        if not _varies(table.column(index)[training]):
            column = f"the column {shown(table.sheet.names[index])} of {table.sheet.path}"
            problem = "is constant or empty in the training span. Choose another"
            raise InputError(f"task.{key}: {column} {problem}")


def require_apart(targets: Sequence[str], inputs: Sequence[str], key: str = "inputs") -> None:
    """Refuse a target among the columns that ``task.<key>`` names, which a model may see."""
    both = [name for name in targets if name in inputs]
    if both:
        raise InputError(
            f"task.{key} names {listed(both)}, and so does task.target. The model would be shown "
            f"what it is to predict: leave it out of task.{key}"
        )


def _varies(values: np.ndarray) -> bool:
    """Whether two of the values differ, gaps aside."""
    return bool(np.fmin.reduce(values) < np.fmax.reduce(values))
