"""One long series, cut into stretches that run side by side.

Only the first stretch has its true start. The others begin from a guess. Each stretch then runs on
into the next and overwrites it, until the two agree: the network has forgotten the guess. Where
they never do, the serial kernel takes over from the true state.

Every choice depends on the network and the inputs alone, so a call always gives the same bits.
"""

import math

import numpy as np

from plastica.kernels import dynamics, side_by_side
from plastica.kernels.lanes import LANES, WIDE_REGISTERS
from plastica.kernels.layout import Packed, state_buffer
from plastica.kernels.side_by_side import Runs

SHORTEST = 1000
LEAST_WORK = 20_000_000
"""In synapses times steps. Below it, seeing to the seams would cost more than the lanes save."""
TOLERANCE = 1e-14
"""Two states agree if they differ by at most this share of their largest value."""

_SYNAPSES_PER_ACTIVATION = 25  # which take about as long as one neuron's response
_LEAD = 16  # serial steps at the start, whose last state is the guess
_TRIAL_STEPS = 8
_LONGEST_MEMORY = 0.75  # as a share of a stretch. With more, mending would cost all that is saved
_FEWEST_MENDED = 12  # steps between two looks at the seams
_WINDOW = 64  # steps over which a nudge is followed
_SAMPLES_PER_WINDOW = 8
_SAMPLED_NEURONS = 64
_NUDGE = 1e-8
_ROUNDING = 1e-16


def run(network: Packed, state: np.ndarray, inputs: np.ndarray, states: np.ndarray) -> int:
    """Fill ``states`` from ``state``, which it spends. Returns how many rows the lanes gave."""
    if not is_worth_cutting(network, len(inputs)):
        dynamics.run(network, state, inputs, states)
        return 0
    length = (len(inputs) - _LEAD) // LANES
    lead = len(inputs) - LANES * length
    begins = lead + length * np.arange(LANES)
    dynamics.run(network, state, inputs[:lead], states[:lead])
    guess = states[lead - 1]

    runs = Runs.of(network, inputs.shape[1])
    memory = _memory(network, runs, guess, inputs, begins)
    if memory > _LONGEST_MEMORY * length:
        dynamics.run(network, state, inputs[lead:], states[lead:])
        return 0
    runs.states(network.units)[:] = guess
    side_by_side.run(network, runs, inputs, begins, np.full(LANES, length), states)
    agreed = _mend_seams(network, runs, inputs, states, begins, memory)

    trusted = len(inputs)
    if not agreed.all():
        trusted = int(begins[1 + agreed.argmin()])
    if _amplifies_rounding(network, inputs, states[:trusted]):
        # The first stretch has the serial kernel's bits, unless a full matrix is summed.
        has_full_matrix = network.dense or len(network.mixing) > 0
        trusted = lead if has_full_matrix else int(begins[1])
    dynamics.run(network, state_buffer(states[trusted - 1]), inputs[trusted:], states[trusted:])
    return trusted - lead


def is_worth_cutting(network: Packed, steps: int) -> bool:
    """Whether :func:`run` tries the lanes for so many ``steps``."""
    synapses = len(network.recurrent.values) + len(network.mixing)
    work = steps * (synapses + _SYNAPSES_PER_ACTIVATION * network.units)
    return WIDE_REGISTERS and steps >= SHORTEST and work >= LEAST_WORK


def _memory(
    network: Packed, runs: Runs, guess: np.ndarray, inputs: np.ndarray, begins: np.ndarray
) -> float:
    """An estimate of the steps needed to forget a start, from how fast two starts converge."""
    # Neighbouring lanes get the same input, one from the guess and one from rest.
    lane_states = runs.states(network.units)
    lane_states[::2] = guess
    lane_states[1::2] = 0
    shared_begins = begins[1::2].repeat(2)
    no_states = np.empty((0, network.units))

    def gap_after(first: int, count: int) -> float:
        counts = np.full(LANES, count)
        side_by_side.run(network, runs, inputs, shared_begins + first, counts, no_states)
        return float(np.linalg.norm(lane_states[1::2] - lane_states[::2]))

    steps_between = 2 * _TRIAL_STEPS
    early_gap = gap_after(0, _TRIAL_STEPS)
    late_gap = gap_after(_TRIAL_STEPS, steps_between)
    if late_gap <= _ROUNDING * np.linalg.norm(lane_states) * 10:  # forgotten already
        return 2 * (_TRIAL_STEPS + steps_between)
    if not late_gap < early_gap:  # also if either is NaN
        return math.inf
    return steps_between * math.log(_ROUNDING) / math.log(late_gap / early_gap)


def _mend_seams(
    network: Packed,
    runs: Runs,
    inputs: np.ndarray,
    states: np.ndarray,
    begins: np.ndarray,
    memory: float,
) -> np.ndarray:
    """Run each stretch on into the next. Returns at which seams they came to agree."""
    # The last lane has no next stretch, and does the work of the one before it again.
    seams = np.append(begins[1:], begins[-1])
    lane_states = runs.states(network.units)
    lane_states[-1] = lane_states[-2]

    # The memory is only an estimate. Look first a little before it, and give up well after it.
    length = int(begins[1] - begins[0])
    first_look = round(0.8 * memory)
    furthest = min(length, round(1.5 * memory) + 2 * _FEWEST_MENDED)
    done = 0
    agreed = np.zeros(LANES, bool)
    while done < furthest and not agreed.all():
        count = max(_FEWEST_MENDED, first_look - done, done // 6)
        count = min(count, furthest - done)
        from_the_guess = states[seams + done + count - 1]
        side_by_side.run(network, runs, inputs, seams + done, np.full(LANES, count), states)
        gaps = np.abs(lane_states - from_the_guess).max(axis=1)
        agreed = gaps <= TOLERANCE * np.abs(lane_states).max(axis=1)
        done += count
    if agreed.all():  # a little further leaves no more than rounding error at the seam
        count = min(done // 6, furthest - done)
        side_by_side.run(network, runs, inputs, seams + done, np.full(LANES, count), states)
    return agreed[:-1]


def _amplifies_rounding(network: Packed, inputs: np.ndarray, states: np.ndarray) -> bool:
    """Whether a nudge grows where the neurons are least saturated.

    A strong input can hold a chaotic network in check. In a pause, the last digits that a seam
    leaves would grow, and might have died away again before the next seam.
    """
    first = _calmest_window(network, states)
    end = first + _WINDOW
    before = states[first - 1]
    direction = np.cos(np.arange(network.units) ** 2.0)  # irregular, with no random numbers
    nudge = _NUDGE * np.abs(before).max() * direction
    nudged = np.empty((_WINDOW, network.units))
    dynamics.run(network, state_buffer(before + nudge), inputs[first:end], nudged)
    return bool(np.linalg.norm(nudged[-1] - states[end - 1]) > np.linalg.norm(nudge))


def _calmest_window(network: Packed, states: np.ndarray) -> int:
    """The first step of the window whose states lie nearest to the middle of their range."""
    end = len(states) // _WINDOW * _WINDOW
    middle = 1 - network.scale
    sample = states[: end : _WINDOW // _SAMPLES_PER_WINDOW, :_SAMPLED_NEURONS] - middle
    activity = np.vecdot(sample, sample).reshape(-1, _SAMPLES_PER_WINDOW).mean(axis=1)
    calmest = 1 + int(activity[1:].argmin())  # the first window has no state before it
    return _WINDOW * calmest
