"""``adapt_on``: a rule adapts the network on one task, and another task scores it."""

import functools

from plastica.core.settings import InputError, SettingError, keys_under
from plastica.core.streams import Streams
from plastica.evaluation.subject import Source
from plastica.tasks.base import Data, Task
from plastica.tasks.rate import RateTask

KEY = "adapt_on"


def source_of(task: Task, data: Data, data_hash: str) -> Source:
    """What a rule adapts on, from the task that ``adapt_on`` names and its loaded ``data``."""
    if not isinstance(task, RateTask):
        problem = "has no training span to adapt on. Choose a task such as narma10 or forecast"
        raise SettingError(KEY, type(task).__name__, problem)
    return Source(functools.partial(task.pose, data), task.objective_metrics, data_hash)


def require_transferable(source: Source, task: Task, data: Data) -> None:
    """Raise an ``InputError`` unless ``task`` can score a network adapted on ``source``."""
    if not isinstance(task, RateTask):
        raise InputError(f"{KEY}: this task watches the rule itself, so it cannot adapt on another")
    with keys_under(KEY):
        channels_adapted = source.pose(Streams(0)).training_inputs.shape[1]
    with keys_under("task"):
        channels_scored = task.pose(data, Streams(0)).training_inputs.shape[1]
    if channels_adapted != channels_scored:
        raise InputError(
            f"{KEY}: that task feeds {channels_adapted} channels, and the one that is scored feeds "
            f"{channels_scored}. One network must take both, so give them as many inputs"
        )
