"""``model=file``: reading a network, and its control."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import noise, random_reservoir
from hypothesis import given
from hypothesis import strategies as st
from scipy import io, sparse

from plastica import InputError
from plastica.core.streams import Streams
from plastica.io import model_file
from plastica.io.file_model import FileModel, RewiredFileModel
from plastica.networks.matching import with_same_degrees

W = np.array(
    [
        [0, 0, -1.5, 0, 0],
        [2, 0, 0, 0, 0.25],
        [0, 3, 0, 0, 0],
        [0, 0.5, -4, 0, 0],
        [0, 0, 0, 1, 0],
    ]
)
NAMES = ["ADAL", "AVAL", "AVBR", "DA1", "RIML"]
EDGES = [(source, target, W[target, source]) for target, source in np.argwhere(W)]
LABELLED = pd.DataFrame(W, index=NAMES, columns=NAMES)
NAMED_EDGES = pd.DataFrame([(NAMES[s], NAMES[t], w) for s, t, w in EDGES], columns=["a", "b", "w"])


def edges(header, row):
    lines = [header, *(row(*edge) for edge in EDGES)]
    return lambda path: Path(path).write_text("\n".join(lines))


WRITERS = {
    "dense.npy": lambda path: np.save(path, W),
    "among_others.npz": lambda path: np.savez(path, inputs=np.ones((5, 2)), W=W),
    "sparse.npz": lambda path: sparse.save_npz(path, sparse.csc_matrix(W)),
    "dense.mat": lambda path: io.savemat(path, {"A": W, "leak": 0.3}),
    "sparse.mat": lambda path: io.savemat(path, {"net": {"A": sparse.csc_matrix(W)}}),
    "sparse.mtx": lambda path: io.mmwrite(path, sparse.coo_matrix(W)),
    "dense.mtx": lambda path: io.mmwrite(path, W),
    "plain.csv": lambda path: np.savetxt(path, W, delimiter=","),
    "plain.txt.gz": lambda path: np.savetxt(path, W),
    "pandas.csv": lambda path: pd.DataFrame(W).to_csv(path),
    "no_index.csv": lambda path: pd.DataFrame(W).to_csv(path, index=False),
    "labelled.csv": LABELLED.to_csv,
    "german.csv": lambda path: LABELLED.to_csv(path, sep=";", decimal=","),
    "other_order.csv": LABELLED[NAMES[::-1]].to_csv,
    "blank_zeros.csv": LABELLED.replace(0, np.nan).to_csv,
    "labelled.xlsx": LABELLED.to_excel,
    "numpy_edges.txt": lambda path: np.savetxt(path, EDGES),
    "from_one.txt": edges("# a comment", lambda s, t, w: f"{s + 1} {t + 1} {w}"),
    "unknown_header.csv": lambda path: NAMED_EDGES.to_csv(path, index=False),
    "names.tsv": lambda path: NAMED_EDGES.to_csv(path, sep="\t", index=False, header=False),
    "pandas_edges.csv": NAMED_EDGES.set_axis(["source", "target", "w"], axis=1).to_csv,
    "post_first.csv": edges(
        "post,pre,type,synapses,delay", lambda s, t, w: f"{NAMES[t]},{NAMES[s]},chem,{w},7"
    ),
    "types_first.csv": edges(
        "source_type,target_type,source,target,weight", lambda s, t, w: f"in,out,{s},{t},{w}"
    ),
    "long_ids.csv": edges(
        "pre_root_id,post_root_id,syn_count", lambda s, t, w: f"{10**18 + s},{10**18 + t},{w}"
    ),
}


def weights_of(path, **settings):
    return FileModel(path=path, **settings).build(1, Streams(0)).weights.toarray()


@pytest.mark.parametrize("name", WRITERS)
def test_each_format_gives_the_same_matrix_either_way_round(name):
    WRITERS[name](name)
    np.testing.assert_array_equal(weights_of(name), W)
    np.testing.assert_array_equal(weights_of(name, transpose=True), W.T)


@pytest.mark.parametrize("header", ["", "from,to\n"])
def test_pairs_of_names_have_the_weight_one_and_repeats_add_up(header):
    Path("e.csv").write_text(header + "a,b\nb,c\nc,a\na,b\n")
    np.testing.assert_array_equal(weights_of("e.csv"), [[0, 0, 1], [2, 0, 0], [0, 1, 0]])
    both_ways = weights_of("e.csv", undirected=True)
    np.testing.assert_array_equal(both_ways, [[0, 2, 1], [2, 0, 1], [1, 1, 0]])


def test_the_identifier_of_a_connection_is_not_its_weight():
    Path("e.csv").write_text("Source,Target,Id\n0,1,5\n1,2,6\n2,0,7\n")
    np.testing.assert_array_equal(weights_of("e.csv"), np.roll(np.eye(3), 1, axis=0))


@pytest.mark.parametrize("text", ["0 1\n1 2\n2 0\n", "post pre\npre x\nx post\n"])
def test_a_first_connection_that_looks_like_a_header_is_none(text):
    Path("e.txt").write_text(text)
    np.testing.assert_array_equal(weights_of("e.txt"), np.roll(np.eye(3), 1, axis=0))


@pytest.mark.parametrize(
    ("name", "transpose", "said"),
    [
        ("dense.npy", False, "from neuron j to neuron i"),
        ("dense.npy", True, "from neuron i to neuron j"),
        ("post_first.csv", False, "from the column 'pre' to the column 'post'"),
        ("from_one.txt", True, "from column 2 to column 1"),
    ],
)
def test_it_says_which_way_round_it_read(name, transpose, said):
    WRITERS[name](name)
    (note,) = FileModel(path=name, transpose=transpose).notes
    assert "5 neurons and 7 connections" in note
    assert said in note


NOT_FINITE = np.where(W == 3, np.nan, W)
REFUSED = {
    "wide.npy": (lambda path: np.save(path, W[:4]), "not square: it has 4 rows and 5 columns"),
    "wide.csv": (lambda path: np.savetxt(path, W[:4], delimiter=","), "not square"),
    "tall.csv": (lambda path: np.savetxt(path, W[:, 1:4], delimiter=","), "not square"),
    "lacks_one.csv": (LABELLED.iloc[:, 1:].to_csv, "not square"),
    "nan.npy": (
        lambda path: np.save(path, NOT_FINITE),
        "not finite: it has nan in row 3, column 2",
    ),
    "nan.mtx": (lambda path: io.mmwrite(path, sparse.coo_matrix(NOT_FINITE)), "not finite"),
    "nan.csv": (lambda path: np.savetxt(path, NOT_FINITE, delimiter=","), "line 3.*not finite"),
    "blank.csv": (pd.DataFrame(NOT_FINITE).to_csv, "line 4.*not finite"),
    "inf.csv": (edges("", lambda s, t, w: f"{s},{t},{np.inf if w == 1 else w}"), "not finite"),
    "first.csv": (edges("a,b,nan", lambda s, t, w: f"n{s},n{t},{w}"), "line 1.*not finite"),
    "second.csv": (edges("pre,post,w\nn1,n0,", lambda s, t, w: f"n{s},n{t},{w}"), "line 2.*finite"),
    "complex.npy": (lambda path: np.save(path, W * 1j), "real numbers"),
    "two.npz": (lambda path: np.savez(path, A=W, B=W), "choose an array with model.sheet"),
    "two.csv": (edges("from,to,x,y", lambda s, t, w: f"{s},{t},{w},1"), "model.columns="),
    "empty.csv": (lambda path: Path(path).touch(), "is empty"),
    "absent.npy": (lambda path: None, "no such file"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_bad_file_is_refused_by_name(name):
    write, reason = REFUSED[name]
    write(name)
    with pytest.raises(InputError, match=f"{name}.*{reason}"):
        FileModel(path=name)


def test_input_weights_are_given_or_drawn_and_the_rest_is_rescaled():
    inputs = noise(5)
    np.savez("net.npz", W=W, Win=inputs)
    model = FileModel(path="net.npz", input_sheet="Win", spectral_radius=0.8, input_scaling=2)
    reservoir = model.build(2, Streams(0))
    np.testing.assert_array_equal(reservoir.input_weights, 2 * inputs)
    assert not reservoir.input_bias.any()
    assert np.abs(np.linalg.eigvals(reservoir.weights.toarray())).max() == pytest.approx(0.8)
    with pytest.raises(InputError, match="for 2 channels, and the task feeds 3"):
        model.require_channels(3)

    first, second = (FileModel(path="net.npz").build(3, Streams(0, trial)) for trial in (0, 1))
    assert first.input_weights.shape == (5, 3)
    assert not np.allclose(first.input_weights, second.input_weights)


def test_input_weights_go_to_their_neurons_by_name():
    LABELLED.to_csv("w.csv")
    pd.Series([5.0, 4, 3, 2, 1], NAMES[::-1], name="smell").to_csv("in.csv")
    reservoir = FileModel(path="w.csv", input_path="in.csv").build(1, Streams(0))
    np.testing.assert_array_equal(reservoir.input_weights.ravel(), [1, 2, 3, 4, 5])


def test_a_saved_reservoir_is_taken_whole():
    saved = random_reservoir(leak=0.3, activation="sigmoid")
    model_file.write_network("saved.npz", saved)
    built = FileModel(path="saved.npz").build(2, Streams(0))
    np.testing.assert_array_equal(built.run(noise(20)), saved.run(noise(20)))


def test_weights_without_a_loop_cannot_be_rescaled():
    np.save("chain.npy", np.eye(4, k=1))
    with pytest.raises(InputError, match="spectral radius of 0"):
        FileModel(path="chain.npy", spectral_radius=0.9)


@given(st.integers(0, 10**6), st.integers(1, 25), st.floats(0, 1))
def test_rewiring_keeps_each_neurons_degrees_signs_and_outgoing_weights(seed, units, density):
    rng = np.random.default_rng(seed)
    before = rng.normal(size=(units, units)) * (rng.random((units, units)) < density)
    after = with_same_degrees(sparse.csr_array(before), rng).toarray()
    np.testing.assert_array_equal(np.sort(after, axis=0), np.sort(before, axis=0))
    np.testing.assert_array_equal(np.sort(np.sign(after)), np.sort(np.sign(before)))
    np.testing.assert_array_equal(after.diagonal(), before.diagonal())


def test_the_control_loses_the_modules_and_keeps_the_radius_and_the_inputs():
    rng = np.random.default_rng(0)
    in_a_module = np.kron(np.eye(4), np.ones((20, 20))) > 0
    np.save("modules.npy", in_a_module * (rng.random((80, 80)) < 0.3) * rng.random((80, 80)))
    original = FileModel(path="modules.npy").build(1, Streams(0))
    first, second = (RewiredFileModel(path="modules.npy").build(1, Streams(0, n)) for n in (0, 1))
    assert in_a_module[first.weights.nonzero()].mean() == pytest.approx(0.27, abs=0.08)
    assert (first.weights != second.weights).nnz > 0
    assert first.spectral_radius == pytest.approx(original.spectral_radius)
    np.testing.assert_array_equal(first.input_weights, original.input_weights)
