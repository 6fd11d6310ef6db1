import numpy as np
from helpers import noise
from hypothesis import given
from hypothesis import strategies as st

from plastica.data.views import Joined, View


@given(
    lengths=st.lists(st.integers(1, 20), min_size=1, max_size=5),
    stride=st.integers(1, 6),
    changes=st.integers(0, 2),
    backwards=st.booleans(),
)
def test_a_view_of_many_sequences_is_that_of_each_alone(lengths, stride, changes, backwards):
    sequences = [noise(length, seed=seed) for seed, length in enumerate(lengths)]
    view = View(stride, changes, backwards, np.zeros(2), np.ones(2), points=2)
    viewed = view.apply(Joined.of(sequences))
    for sequence, found, ends in zip(sequences, viewed.parts(), view.sampled(viewed), strict=True):
        wanted = np.array(
            [sequence[at : at + stride].mean(axis=0) for at in range(0, len(sequence), stride)]
        )
        for _ in range(changes):
            wanted = np.vstack([np.zeros(2), wanted[1:] - wanted[:-1]])
        wanted = (1.0 if changes else 0.5) * wanted[:: -1 if backwards else 1]
        np.testing.assert_allclose(found, wanted, atol=1e-12)
        np.testing.assert_allclose(ends, wanted[[0, -1]].ravel(), atol=1e-12)
