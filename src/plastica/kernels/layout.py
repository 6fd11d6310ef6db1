"""How a reservoir lies in memory for the kernels.

Rows are sorted by length and cut into slices of ``LANES`` rows. A slice is stored slot by slot:
the first entry of each of its rows, then the second, and so on, so one vector operation serves
``LANES`` neurons. Short rows are padded with zero weights, and sorting keeps that padding small.
"""

from typing import Any, NamedTuple

import numpy as np

from plastica.kernels.lanes import LANES


class Sliced(NamedTuple):
    """A sparse matrix. Slice ``s`` owns the entries ``starts[s] : starts[s + 1]``."""

    starts: np.ndarray
    sources: np.ndarray
    values: np.ndarray


class Packed(NamedTuple):
    """A reservoir. Per-neuron vectors are in the neurons' own order, padded to whole slices.

    ``order`` names the neuron in each lane of each slice. With ``dense_inputs``, slot k of every
    input row is channel k. With ``dense``, the neurons are in their own order, and slot k of every
    recurrent row is neuron k. The activation is ``scale * tanh(scale * v) + 1 - scale``: tanh for
    a scale of 1, the logistic sigmoid for 1/2. A ``linear`` network has none. ``mixing`` is empty,
    or a full matrix slice by slice, with the neurons in their own order.
    """

    units: int
    order: np.ndarray
    recurrent: Sliced
    inputs: Sliced
    dense_inputs: bool
    input_bias: np.ndarray
    gain: np.ndarray
    bias: np.ndarray
    leak: np.ndarray
    scale: float
    dense: bool = False
    linear: bool = False
    mixing: np.ndarray = np.empty(0)


Network = Packed  # its name in estimators that were pickled with version 0.1.0


def padded_size(units: int) -> int:
    """The number of lanes that hold ``units`` neurons."""
    slices = (units + LANES - 1) // LANES
    return slices * LANES


def pad(vector: np.ndarray, fill: float = 0) -> np.ndarray:
    """A copy of a per-neuron vector, extended to whole slices."""
    padded = np.full(padded_size(len(vector)), fill, vector.dtype)
    padded[: len(vector)] = vector
    return padded


def state_buffer(state: np.ndarray) -> np.ndarray:
    """A padded state with one more element, always zero, that padded synapses read.

    No Hebbian update can then turn padding into a synapse.
    """
    buffer = np.zeros(padded_size(len(state)) + 1)
    buffer[: len(state)] = state
    return buffer


def longest_first(row_lengths: np.ndarray) -> np.ndarray:
    """The ``order`` that sorts rows by falling length."""
    return np.argsort(-pad(row_lengths), kind="stable").astype(np.uint32)


def aligned_zeros(size: int) -> np.ndarray:
    """Zeros that start on a vector's boundary, so that no load straddles two cache lines."""
    room = np.zeros(size + LANES)
    skipped = -room.ctypes.data // room.itemsize % LANES
    return room[skipped : skipped + size]


def pack(matrix: Any, order: np.ndarray, padding_source: int) -> tuple[Sliced, np.ndarray]:
    """Slice a CSR matrix. Also returns where each element of ``matrix.data`` went.

    ``order`` names the row in each lane. The zeros that pad a row read from ``padding_source``.
    """
    lengths = np.diff(matrix.indptr)
    slots_of_slices = pad(lengths)[order].reshape(-1, LANES).max(axis=1)
    starts = np.concatenate([[0], np.cumsum(slots_of_slices * LANES)]).astype(np.int64)

    # For each element: the lane of its row, counted over all slices, and its slot in that row.
    lanes_of_rows = np.argsort(order)[: len(lengths)]
    lane = np.repeat(lanes_of_rows, lengths)
    slot = np.arange(len(matrix.data)) - np.repeat(matrix.indptr[:-1], lengths)
    positions = starts[lane // LANES] + slot * LANES + lane % LANES

    # Loads limit a gather, and narrow indices need half as many.
    fits_narrow = max(matrix.shape[1], padding_source) <= np.iinfo(np.uint16).max
    sources = np.full(starts[-1], padding_source, dtype=np.uint16 if fits_narrow else np.uint32)
    values = aligned_zeros(starts[-1])
    sources[positions] = matrix.indices
    values[positions] = matrix.data
    return Sliced(starts, sources, values), positions


def pack_full(matrix: np.ndarray) -> np.ndarray:
    """A dense square matrix in slices of rows, without any index."""
    padded = np.pad(matrix, ((0, padded_size(len(matrix)) - len(matrix)), (0, 0)))
    values = aligned_zeros(padded.size)
    values[:] = padded.reshape(-1, LANES, len(matrix)).transpose(0, 2, 1).ravel()
    return values
