"""`qubosa anneal`, and through it the readers of .qubo and .mtx files."""

import gzip
import json

import numpy as np
import pytest
from scipy import io, sparse

from qubosa import anneal_matrix, build_qubo, load_network
from qubosa.export.qubo_files import to_matrix_market, to_qbsolv
from qubosa.qubo.matrix_files import read_matrix_file
from qubosa.study.pairs import far_pairs

TINY = "c a comment\np qubo 0 3 2 1\n0 0 -1\n2 2 -2.5\n0 2 3\n"
BANNER = "%%MatrixMarket matrix coordinate real general\n"


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "q.qubo"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.mark.parametrize("write", [to_qbsolv, to_matrix_market])
def test_our_own_files_come_back_exactly(qubosa_command, saved, write):
    network = load_network("helsinki-blocks")
    model = build_qubo(network, *next(far_pairs(network)))
    path = saved(write(model))
    assert (read_matrix_file(path).matrix != model.matrix).nnz == 0
    report = json.loads(qubosa_command("anneal", str(path), "--json")[1])
    assert report["energy"] + report["offset"] == pytest.approx(model.energy(report["state"]))
    assert report["energies"] == anneal_matrix(path).energies.tolist()


@pytest.mark.parametrize("form", [np.array, sparse.coo_array])
@pytest.mark.parametrize("symmetric", [False, True])
def test_what_scipy_writes_has_the_same_energies(tmp_path, form, symmetric):
    q = np.random.default_rng(0).integers(-9, 10, (5, 5))
    q = q + q.T if symmetric else q
    io.mmwrite(tmp_path / "q.mtx", form(q))
    read = read_matrix_file(tmp_path / "q.mtx").matrix.toarray()
    assert np.array_equal(read + read.T, q + q.T)


def test_qbsolvs_own_example_reaches_its_known_maximum(shared_data):
    q = read_matrix_file(shared_data / "qubo" / "bqp100_1.qubo").matrix
    assert anneal_matrix(-q).energies.min() == -7970


@pytest.mark.parametrize(
    "content",
    [
        TINY,
        TINY.replace("\n", " \r\n\r\n").encode("utf-8-sig"),
        TINY.replace(" ", "\t").replace("-", "−").encode("utf-16"),
        gzip.compress(TINY.encode(), mtime=0),
    ],
)
def test_the_lowest_state_is_printed_however_the_file_was_saved(qubosa_command, saved, content):
    code, out, err = qubosa_command("anneal", str(saved(content)))
    assert (code, err) == (0, "")
    assert "-2.5, in 10 of 10 reads" in out
    assert out.split("counted from 0")[1].split()[-1] == "2"


def test_a_repeated_entry_is_added_and_noted(saved):
    samples = anneal_matrix(saved("p qubo 0 1 2 0\n0 0 -1\n0 0 -2"))
    assert samples.energies[0] == -3
    assert "given again" in samples.notes[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        (b"\x00\x01\x02\x03", "not text"),
        ("800 1600\n1 793 1\n", "has neither"),
        (TINY[:-6], "promises 3 entries, but it ends after 2"),
        (TINY + "1 1 1\n", "Line 6 is one entry more"),
        (TINY.replace("2.5", "2,5"), "Line 4 has '-2,5'"),
        (TINY.replace("2.5", "inf"), "Line 4 has '-inf'"),
        (TINY.replace("0 2 3", "0 3 3"), "Line 5 names variable 3"),
        (TINY.replace("0 2 3", "0 -1 3"), "Line 5 has '-1'"),
        (TINY.replace("0 2 3", "0 2"), "Line 5 should hold"),
        ("p qubo 0 0 0 0", "0 variables"),
        ("p qubo 0 99999999999 0 0", "99,999,999,999 variables"),
        (BANNER + "9 9 99999999999", "the limit is 10,000,000"),
        (BANNER + "2 3 0", "not 2 by 3"),
        (BANNER + "2 2 1\n0 1 5", "run from 1 to 2"),
        (BANNER.replace("real", "complex") + "1 1 1\n1 1 1 1", "must be real"),
        (BANNER.replace("general", "symmetric") + "2 2 2\n1 2 1\n2 1 1", "both sides"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(qubosa_command, saved, content, message):
    code, out, err = qubosa_command("anneal", str(saved(content)))
    assert (code, out) == (2, "")
    assert err.startswith("qubosa: q.qubo cannot be read.")
    assert message in err
