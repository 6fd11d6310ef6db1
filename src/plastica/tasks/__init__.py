"""Tasks: what is fed to a network, and how it is split, fitted and scored."""

from plastica.measures.metrics import Metric
from plastica.tasks.bands import BandExamples
from plastica.tasks.base import Task
from plastica.tasks.benchmark import Benchmark
from plastica.tasks.capacity import Capacity
from plastica.tasks.chaos import ValidTime
from plastica.tasks.classify import Classify, PublicClassify
from plastica.tasks.direct import DirectPrediction
from plastica.tasks.dynamics import Dynamics
from plastica.tasks.forecast import Forecast
from plastica.tasks.free_run import FreeRun
from plastica.tasks.growth import Assembly, Growth
from plastica.tasks.m3 import M3
from plastica.tasks.memory import Memory
from plastica.tasks.rate import RateTask
from plastica.tasks.regress import Regress
from plastica.tasks.simulate import PublicSimulate, Simulate
from plastica.tasks.stimulation import Stimulation

__all__ = [
    "M3",
    "Assembly",
    "BandExamples",
    "Benchmark",
    "Capacity",
    "Classify",
    "DirectPrediction",
    "Dynamics",
    "Forecast",
    "FreeRun",
    "Growth",
    "Memory",
    "Metric",
    "PublicClassify",
    "PublicSimulate",
    "RateTask",
    "Regress",
    "Simulate",
    "Stimulation",
    "Task",
    "ValidTime",
]
