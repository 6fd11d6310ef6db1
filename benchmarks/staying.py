"""What a rule that stays on costs: time over the serial kernel's frozen run, and memory."""

import os

os.environ.setdefault("OMP_NUM_THREADS", "1")

import tracemalloc

import numpy as np
from common import seconds, write_table
from networks import esn, serially

from plastica import ESNRegressor, Reservoir, rules
from plastica.networks.running import BLOCK_STEPS, Simulation
from plastica.rules.staying import PlasticNetwork

SIZES = (30, 100, 300, 1000)
CONNECTIONS = 10  # of a neuron
BLOCKS = 3
TURNS = 15
STREAM_UNITS = 100
STREAM_PIECE = 1000
STREAM_LENGTHS = (10_000, 1_000_000)
RULES = {
    "homeostasis": (rules.Homeostasis(calibration=100), "tanh"),
    "ip": (rules.GaussianIP(epochs=1), "tanh"),
    "ip_exponential": (rules.ExponentialIP(epochs=1), "sigmoid"),
    "anti_oja": (rules.AntiOja(learning_rate=1e-8, epochs=1), "tanh"),
}


def cost(rule: rules.StatefulRule, reservoir: Reservoir) -> float:
    """The time of a run as a trial makes it, over that of the bare serial kernel."""
    inputs = np.random.default_rng(0).random((BLOCKS * BLOCK_STEPS, 1))
    network = PlasticNetwork(reservoir, rule, (rule.init(reservoir),))

    def staying() -> None:
        Simulation(network, inputs).state_before(len(inputs))

    def frozen() -> None:
        for block in np.split(inputs, BLOCKS):
            serially(reservoir, block)

    times = np.array([[seconds(staying), seconds(frozen)] for _ in range(1 + TURNS)])[1:]
    return float(np.median(times[:, 0] / times[:, 1]))


def peaks(rule: rules.StatefulRule, reservoir: Reservoir) -> list[float]:
    """The most MiB that an estimator's stream has taken, at each of the lengths."""
    rng = np.random.default_rng(0)
    training = rng.random((STREAM_PIECE, 1))
    estimator = ESNRegressor(model=reservoir, rule=rule, washout=0, stays_on=True)
    stream = estimator.fit(training, training[:, 0]).stream()

    tracemalloc.start()
    found = []
    for steps in range(STREAM_PIECE, max(STREAM_LENGTHS) + 1, STREAM_PIECE):
        stream.predict(rng.random((STREAM_PIECE, 1)))
        if steps in STREAM_LENGTHS:
            found.append(tracemalloc.get_traced_memory()[1] / 2**20)
    tracemalloc.stop()
    return found


def main() -> None:
    rows = []
    for name, (rule, activation) in RULES.items():
        reservoirs = {
            units: esn(units, CONNECTIONS / units).replace(activation=activation) for units in SIZES
        }
        costs = [f"{cost(rule, reservoir):.2f}x" for reservoir in reservoirs.values()]
        memory = [f"{peak:.2f} MiB" for peak in peaks(rule, reservoirs[STREAM_UNITS])]
        rows.append([f"`{name}`", *costs, *memory])
    header = ["rule", *(f"{units:,} units" for units in SIZES)]
    header += [f"peak by step {steps:,}" for steps in STREAM_LENGTHS]
    note = (
        f"Time is over that of the serial kernel's frozen run, with {CONNECTIONS} connections a "
        f"neuron. Memory is that of an estimator's stream of {STREAM_UNITS} units, in pieces of "
        f"{STREAM_PIECE:,} steps."
    )
    write_table("staying", header, rows, note)


if __name__ == "__main__":
    main()
