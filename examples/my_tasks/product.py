"""A task with a metric of its own: recall the product of two past inputs, scored by R²."""

from dataclasses import dataclass

import numpy as np

from plastica import evaluation, tasks


class Explained(evaluation.Supervised):
    def judge(self, predictions):
        targets = self.targets[self.test]
        return evaluation.Outcome({"r2": 1 - np.mean((predictions - targets) ** 2) / targets.var()})


@dataclass(frozen=True, kw_only=True)
class Product(tasks.RateTask):
    delay: int = 2
    steps: int = 2000

    metrics = (tasks.Metric("r2", "R²", better="higher", perfect=1.0),)
    figures = ("scores",)

    def pose(self, data, streams):
        inputs = streams("data").uniform(-1, 1, (self.steps, 1))
        _, train, test = np.split(np.arange(self.steps), [100, self.steps * 3 // 4])
        targets = np.roll(inputs, 1) * np.roll(inputs, self.delay)
        return Explained(inputs=inputs, targets=targets, adapt=train, train=train, test=test)
