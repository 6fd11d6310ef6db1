"""Time plastica's kernels beside ReservoirPy: one run, one thread, float64, the same weights.

Run with ``make benchmark``. Exits with 1 if the states disagree or a target is missed.
"""

import platform
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import reservoirpy
from reservoirpy import nodes
from scipy import sparse
from threadpoolctl import threadpool_limits

from plastica import Reservoir

STEPS = 5000
REPEATS = 9
TOLERANCE = 1e-12


@dataclass
class Race:
    """The same work done twice. Each side returns an array, and says how many steps it takes."""

    name: str
    target: float
    ours: Callable[[], np.ndarray]
    peer: Callable[[], np.ndarray]
    peer_steps: int = STEPS
    comparable: bool = True


def random_reservoir(units: int, inputs_each: int, rng: np.random.Generator) -> Reservoir:
    weights = np.zeros((units, units))
    for row in weights:
        row[rng.choice(units, inputs_each, replace=False)] = rng.uniform(-1, 1, inputs_each)
    weights *= 0.9 / np.abs(np.linalg.eigvals(weights)).max()
    return Reservoir(weights, rng.uniform(-1, 1, units), input_bias=rng.uniform(-0.1, 0.1, units))


def peer_arguments(reservoir: Reservoir) -> dict:
    return {
        "W": sparse.csr_array(reservoir.weights, copy=True),
        "Win": reservoir.input_weights.copy(),
        "bias": reservoir.input_bias.copy(),
    }


def run_race(name: str, target: float, reservoir: Reservoir, inputs: np.ndarray) -> Race:
    return Race(
        name,
        target,
        ours=lambda: reservoir.replace().run(inputs),  # a fresh copy, so packing is timed too
        peer=lambda: nodes.Reservoir(**peer_arguments(reservoir)).run(inputs),
    )


def races() -> list[Race]:
    rng = np.random.default_rng(0)
    inputs = rng.uniform(-1, 1, (STEPS, 1))
    return [run_race("run, 260 units, 12 inputs each", 8, random_reservoir(260, 12, rng), inputs)]


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def main() -> int:
    print(f"{platform.machine()}, ReservoirPy {reservoirpy.__version__}, best of {REPEATS}\n")
    print("| Work | plastica, µs/step | ReservoirPy, µs/step | Ratio | Target | Largest gap |")
    print("| --- | --- | --- | --- | --- | --- |")
    passed = True
    for race in races():
        ours, peer = race.ours(), race.peer()  # also compiles
        gap = np.abs(ours - peer).max() if race.comparable else None
        turns = [(seconds(race.ours), seconds(race.peer)) for _ in range(REPEATS)]
        our_step, peer_step = 1e6 * np.min(turns, axis=0) / (STEPS, race.peer_steps)
        ratio = peer_step / our_step
        passed &= ratio >= race.target and (gap is None or gap <= TOLERANCE)
        print(
            f"| {race.name} | {our_step:.2f} | {peer_step:.1f} | {ratio:.1f}x | {race.target}x "
            f"| {'n/a' if gap is None else f'{gap:.0e}'} |"
        )
    return 0 if passed else 1


if __name__ == "__main__":
    with threadpool_limits(1):
        sys.exit(main())
