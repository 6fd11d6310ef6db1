"""Short-term memory capacity (Jaeger, 2001)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from plastica.core.settings import Count, Positive, Several
from plastica.core.streams import Streams
from plastica.evaluation.phases import Phase, testing
from plastica.evaluation.problem import Attempt, Problem
from plastica.evaluation.supervised import Supervised
from plastica.measures.errors import squared_correlation
from plastica.measures.metrics import MEMORY, Metric
from plastica.readouts import Readout
from plastica.tasks.base import Data, Outcome
from plastica.tasks.rate import RateTask


@dataclass(frozen=True, kw_only=True)
class Memory(RateTask):
    """Measure how many past inputs a linear readout can recall (Jaeger, 2001).

    The input is random, and uniform around zero. An output y_k is fitted to the input of k steps
    ago, for each k up to ``max_delay``. The memory capacity sums the squared correlations::

        mc = Σ_k corr(y_k[t], u[t − k])²

    ``mc`` is scored on fresh input. ``mc_in_sample`` is scored on the training span, where chance
    alone adds about ``max_delay * units / train_steps``.

    Args:
        max_delay: The longest delay. It is also the washout.
        train_steps: The length of the span that the rule sees and that fits the readout.
        test_steps: The length of the fresh input.
        amplitude: The input lies between minus and plus this.
    """

    max_delay: Count
    train_steps: Several
    test_steps: Several
    amplitude: Positive = 1.0

    figures = ("memory",)

    @property
    def metrics(self) -> Sequence[Metric]:
        return [MEMORY, Metric("mc_in_sample", "memory capacity on the training input", "higher")]

    @property
    def objectives(self) -> list[str]:
        return ["mc"]

    def pose(self, data: Data, streams: Streams) -> Problem:
        split = self.max_delay + self.train_steps
        inputs = self.amplitude * streams("data").uniform(-1, 1, split + self.test_steps)
        padded = np.pad(inputs[:-1], (self.max_delay, 0), constant_values=np.nan)
        train = np.arange(self.max_delay, split)
        return _Recall(
            inputs=inputs[:, None],
            targets=sliding_window_view(padded, self.max_delay)[:, ::-1],
            adapt=train,
            train=train,
            test=np.arange(split, len(inputs)),
        )


class _Recall(Supervised):
    """Output k is the input of k + 1 steps ago. The training span is scored too."""

    def phases(self, readout: Readout) -> Sequence[Phase]:
        return [*super().phases(readout), testing(self.train)]

    def judge(self, predictions: np.ndarray) -> Outcome:
        curve = squared_correlation(predictions, self.targets[self.test])
        return Outcome({"mc": curve.sum()}, {"memory": curve, "delays": 1 + np.arange(len(curve))})

    def assess(self, attempt: Attempt) -> Outcome:
        on_fresh_input, on_training_input = attempt.predictions
        curve = squared_correlation(on_training_input, self.targets[self.train])
        in_sample = Outcome({"mc_in_sample": curve.sum()}, {"memory_in_sample": curve})
        fresh = self.judge(on_fresh_input) | self.check_evidence(on_fresh_input)
        return fresh | self.online_mark(attempt) | in_sample
