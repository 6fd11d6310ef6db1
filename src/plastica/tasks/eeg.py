"""The EEG eye state benchmark: a label at each time step."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from plastica.data import public
from plastica.data.cache import Cache
from plastica.data.scaling import Scaler
from plastica.data.tables import read_arff
from plastica.settings import OpenFraction, Whole, at_most
from plastica.streams import Streams
from plastica.tasks.base import Data
from plastica.tasks.rate import RateTask
from plastica.tasks.supervised import Classification


@dataclass(frozen=True, kw_only=True)
class EyeState(RateTask):
    """Tell open eyes from closed ones, from 14 channels. The majority class is scored beside it.

    Channels are scaled by their median and quartiles on the training steps, and glitches clipped.

    Args:
        path: A copy of the ARFF file. None looks in the data folder.
        split: ``time`` holds out the end of the recording. ``shuffled`` holds out single steps at
            random, whose neighbours are then trained on: an optimistic score.
        test_fraction: The share of steps held out.
        washout: Steps that are run but neither fitted nor scored.
    """

    path: str | None
    split: Literal["time", "shuffled"]
    test_fraction: OpenFraction
    washout: Whole

    figures = ("scores",)

    @property
    def headline(self) -> list[str]:
        return ["accuracy", "balanced_accuracy"]

    def load(self, cache: Cache) -> Data:
        values = read_arff(self.path or str(public.local_paths("eeg_eye")[0]))
        return {"inputs": values[:, :-1], "labels": values[:, -1].astype(int)}

    def pose(self, data: Data, streams: Streams) -> Classification:
        inputs, labels = data["inputs"], data["labels"]
        kept = round(len(inputs) * (1 - self.test_fraction))
        at_most("washout", self.washout, kept - 2, "to leave steps to train on")
        steps = np.arange(self.washout, len(inputs))
        if self.split == "shuffled":
            steps = streams("data").permutation(steps)
        train, test = map(np.sort, np.split(steps, [min(kept, len(inputs) - 1) - self.washout]))
        classes = np.eye(labels.max() + 1)
        return Classification(
            inputs=Scaler.robust(inputs[train]).apply(inputs),
            targets=classes[labels],
            adapt=train,
            train=train,
            test=test,
            trivial={"majority": classes[np.bincount(labels[train]).argmax()]},
        )
