"""`qubosa anneal`, and through it the readers of QUBO files."""

import gzip
import json
import pickle
from io import BytesIO
from pathlib import Path

import dimod
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from dimod.serialization import coo
from scipy import io, sparse

from qubosa import anneal_matrix, build_qubo, load_network
from qubosa.anneal.matrix import annealer
from qubosa.export.qubo_files import to_matrix_market, to_qbsolv
from qubosa.qubo.matrix_files import read_matrix_file
from qubosa.study.pairs import far_pairs
from tests.qubo.graphs import all_states

TINY = "c a comment\np qubo 0 3 2 1\n0 0 -1\n2 2 -2.5\n0 2 3\n"
BANNER = "%%MatrixMarket matrix coordinate real general\n"
REPORTED = Path(__file__).with_name("reported_qubos")
BQM = (REPORTED / "dimod.bqm").read_bytes()


def as_bytes(write, *arrays, **named):
    write(stream := BytesIO(), *arrays, **named)
    return stream.getvalue()


def sparse_file(**changes):
    parts = {"format": b"csr", "shape": [2, 2], "data": [1, 1], "indices": [0, 1]}
    return as_bytes(np.savez, **parts | {"indptr": [0, 1, 2]} | changes)


def json_model(**changes):
    return json.dumps(json.loads((REPORTED / "dimod.json").read_text()) | changes)


@pytest.fixture
def annealed(qubosa_command):
    def run(*arguments):
        code, out, err = qubosa_command("anneal", *arguments, "--json")
        assert (code, err) == (0, "")
        return json.loads(out)

    return run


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


@pytest.mark.parametrize(
    ("name", "options", "energy"),
    [("bqp100_1.qubo", ["--maximise"], 7970), ("G11.txt", ["--sweeps", 20_000], 564)],
)
def test_a_published_instance_reaches_its_known_best(annealed, shared_data, name, options, energy):
    assert annealed(shared_data / "qubo" / name, *options)["energy"] == energy


@pytest.mark.parametrize(
    ("command", "energy", "on", "reading"),
    [
        ("dense.csv", -4, [1, 2], "rows of Q"),
        ("dense.npy", -4, [1, 2], "NumPy"),
        ("sparse.npz", -4, [1, 2], "SciPy"),
        ("coo_binary.qubo", -4, [1, 2], "on bits"),
        ("dimod.bqm", -3.5, [2], "on spins"),
        ("dimod.json", -3.5, [2], "on spins"),
        ("biqmac.sparse", -5, [2, 3], "counts twice"),
        ("maximise.qubo --maximise", 4, [1, 2], "qbsolv"),
        ("unused_bits.qubo", -4, [4, 12], "qbsolv"),
        ("maxcut.txt --format biqmac", 0, None, "counts twice"),
        ("biqmac.sparse --format maxcut", 3, None, "max-cut"),
        ("coo_binary.qubo --format ising", -6, [1, 2], "on spins"),
    ],
)
def test_a_reported_file_gives_its_right_value(annealed, command, energy, on, reading):
    name, *options = command.split()
    report = annealed(REPORTED / name, *options)
    assert report["energy"] == energy
    assert on in (None, report["on"])
    assert reading in report["notes"][0]


@pytest.mark.parametrize("options", [[], ["--maximise"]])
def test_a_graph_is_reported_by_its_cut(qubosa_command, options):
    out = " ".join(qubosa_command("anneal", REPORTED / "maxcut.txt", *options).out.split())
    assert "Largest cut 4," in out
    assert "choose the format biqmac" in out


@pytest.mark.parametrize("form", ["from 0", "from 1", "mtx"])
def test_a_cut_is_what_networkx_counts(annealed, saved, form):
    graph, first = nx.gnm_random_graph(9, 20, seed=1), int(form == "from 1")
    for tail, head in graph.edges:
        graph[tail][head]["weight"] = (tail * head) % 5 - 1.5
    lines = (f"{b + first} {a + first} {w}" for a, b, w in graph.edges(data="weight"))
    text, mtx = "9 20\n" + "\n".join(lines), as_bytes(io.mmwrite, nx.to_scipy_sparse_array(graph))
    report = annealed(saved(mtx), "--format=maxcut") if form == "mtx" else annealed(saved(text))
    best = max(nx.cut_size(graph, np.flatnonzero(x), weight="weight") for x in all_states(9))
    side = [node - first for node in report["on"]]
    assert report["cut"] == nx.cut_size(graph, side, weight="weight") == best


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("form", ["bqm 1", "bqm 2", "float32", "json", "coo"])
def test_what_dimod_writes_has_dimods_energies(saved, form, vartype):
    labels = [7, 3, 40, 0, 5] if form == "coo" else ["a", ("x", (1, 2)), 3, 0, "alone"]
    model = dimod.BQM(vartype, dtype=np.float32 if form == "float32" else float)
    model.add_linear_from(zip(labels, [0.5, -1, 0, 2, -3], strict=True))
    for first, second, bias in [(0, 1, 2), (3, 0, -1.5), (1, 3, 4), (2, 3, -2.25)]:
        model.add_quadratic(labels[first], labels[second], bias)
    if form == "coo":
        content = coo.dumps(model, vartype_header=True)
    else:
        model.offset = 1.25
        content = model.to_file(version=1 if form == "bqm 1" else 2).read()
    path = saved(json.dumps(model.to_serializable()) if form == "json" else content)
    for maximise, pick in ((False, min), (True, max)):
        samples = anneal_matrix(path, maximise=maximise)
        assert samples.best_energy == model.energy(samples.best)
        assert samples.best_energy == pick(dimod.ExactSolver().sample(model).record.energy)


@pytest.mark.parametrize("size", [1, 2, 3, 4])
def test_what_numpy_scipy_and_pandas_write_is_the_same_matrix(saved, size):
    q = np.random.default_rng(size).integers(-9, 10, (size, size)) + 0.5
    numbered, named = pd.DataFrame(q), pd.DataFrame(q, *[list("cdab"[:size])] * 2)
    forms = [
        *(as_bytes(write, q) for write in (np.save, np.savez_compressed, np.savetxt)),
        as_bytes(np.save, np.asfortranarray(q, np.float16)),
        *(
            as_bytes(sparse.save_npz, sparse.coo_array(q).asformat(form))
            for form in ("coo", "csr", "csc", "bsr", "dia")
        ),
        json.dumps(q.tolist()),
        "sep=;\n" + "".join(";".join(map(str, row)) + ";\n" for row in q),
    ]
    if size > 1:
        forms += [
            table.to_csv(index=index, **style)
            for table in (numbered, named, named.rename_axis("name"))
            for index in (True, False)
            for style in ({}, {"sep": ";", "decimal": ","}, {"sep": "\t"}, {"quoting": 1})
        ]
    for content in forms:
        assert np.array_equal(read_matrix_file(saved(content)).matrix.toarray(), q), content


@pytest.mark.parametrize(
    ("content", "energy", "other", "other_energy"),
    [
        ("0 0 -1\n1 1 -2\n0 1 1e-05\n2 2 1", -2.99999, "ising", -3.99999),
        ("0 0 -1\n1 1 -2\n0 1 -4", -7, "dense", -5),
        ("0,0,-1\n1,1,-2\n0,1,-4", -5, "coo", -7),
    ],
)
def test_a_second_reading_is_named_and_can_be_chosen(saved, content, energy, other, other_energy):
    guessed, chosen = anneal_matrix(saved(content)), anneal_matrix(saved(content), format=other)
    assert (guessed.best_energy, chosen.best_energy) == pytest.approx((energy, other_energy))
    assert f"choose the format {other}." in " ".join(guessed.notes)
    assert "choose" not in " ".join(chosen.notes)


def test_millions_of_unused_variables_are_not_annealed(qubosa_command, saved, monkeypatch):
    def anneal_reads(couplings, *rest, real=annealer.anneal_reads):
        assert len(couplings.linear) == 1
        return real(couplings, *rest)

    monkeypatch.setattr(annealer, "anneal_reads", anneal_reads)
    out = qubosa_command("anneal", saved("p qubo 0 5000000 1 0\n7 7 -1\n")).out
    assert "-1, in 10 of 10 reads" in out
    assert out.split("counted from 0")[1].split()[:2] == ["7", "The"]


@pytest.mark.parametrize(
    ("opening", "repeated", "count"),
    [
        (TINY, "\n", 26_000_000),
        ("0 0 1\n", "1 ", 1_000_000),
        ("[", "[],", 13_000_000),
        ("", "1," * 3200 + "1\n", 2),
    ],
    ids=["blank lines", "one line", "lists", "dense"],
)
def test_a_small_file_that_unpacks_to_much_work_is_refused(
    refusal, saved, opening, repeated, count
):
    content = gzip.compress((opening + repeated * count).encode(), compresslevel=1)
    assert "limit" in refusal("anneal", saved(content))


def test_a_packed_array_with_too_many_entries_is_refused(refusal, saved):
    assert "limit" in refusal("anneal", saved(as_bytes(np.savez, np.ones((3200, 3200), bool))))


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
    assert out.split("counted from 0")[1].split()[0] == "2"


def test_a_repeated_entry_is_added_and_noted(saved):
    samples = anneal_matrix(saved("p qubo 0 1 2 0\n0 0 -1\n0 0 -2"))
    assert samples.energies[0] == -3
    assert "given again" in samples.notes[-1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        (b"\x00\x01\x02\x03", "not text"),
        ("800 1600\n1 793 1\n", "promises 1,600 entries"),
        ("2\n2 1\n1 1 5\n2 1\n2 2 5\n", "several problems"),
        ("1,2\n3,4\n5,6\n", "3 by 2, which is not square"),
        ("1,2,3,4\n1,,3,4\n1,2,3,4\n1,2,3,4", "Line 2 has ''"),
        (",a,b\nb,1,2\na,3,4\n", "same names, in the same order"),
        ("n/a,3,0\n0,2,1\n0,0,1\n", "Line 1 has 'n/a'"),
        ("0,0,1\n#N/A,1,2\n", "Line 2 has '#N/A'"),
        ("0 0 1\n0 1 x\n", "Line 2 has 'x'"),
        ("0 0 1\n0 1.5 2\n", "Line 2 names variable 1.5"),
        ('{"nodes": []}', "to_serializable"),
        (pickle.dumps(np.eye(2)), "pickle"),
        (as_bytes(np.save, np.array([{}])), "pickle"),
        (as_bytes(np.save, np.eye(2) * 1j), "real numbers"),
        (as_bytes(np.save, np.eye(2))[:-1], "cut short"),
        (as_bytes(np.savez, [1], [2]), "2 arrays"),
        (sparse_file(indices=[0, 10**9]), "damaged"),
        (sparse_file(indptr=[0, 10**9, 0]), "damaged"),
        (sparse_file(shape=[10**11, 10**11]), "100,000,000,000 variables"),
        (BQM[:248] + b"\0\0\0\xf0" + BQM[252:], "does not have"),
        (BQM[:-1], "cut short"),
        (BQM.replace(b"BQM", b"CQM"), "only a BinaryQuadraticModel"),
        (json_model(quadratic_head=[0, 2 * 10**9]), "does not have"),
        (json_model(variable_labels=[0, 1, 1]), "one label of its own"),
        (TINY[:-6], "promises 3 entries, but it ends after 2"),
        (TINY + "1 1 1\n", "Line 6 is one entry more"),
        (TINY.replace("2.5", "2,5"), "Line 4 has '-2,5'"),
        (TINY.replace("2.5", "inf"), "Line 4 has '-inf'"),
        (TINY.replace("0 2 3", "0 3 3"), "Line 5 names variable 3"),
        (TINY.replace("0 2 3", "0 -1 3"), "Line 5 names variable -1"),
        (TINY.replace("0 2 3", "0 2"), "Line 5 should hold"),
        ("p qubo 0 0 0 0", "0 variables"),
        ("p qubo 0 99999999999 0 0", "99,999,999,999 variables"),
        (BANNER + "9 9 99999999999", "the limit is 10,000,000"),
        (BANNER + "2 3 0", "not 2 by 3"),
        (BANNER + "2 2 1\n0 1 5", "run from 1 to 2"),
        (BANNER.replace("real", "complex") + "1 1 1\n1 1 1 1", "must be real"),
        (BANNER.replace("general", "symmetric") + "2 2 2\n1 2 1\n2 1 1", "both sides"),
    ],
    ids=lambda value: repr(value[:16]) if isinstance(value, str) else "bytes",
)
def test_a_bad_file_is_refused_with_its_cause(qubosa_command, saved, content, message):
    code, out, err = qubosa_command("anneal", str(saved(content)))
    assert (code, out) == (2, "")
    assert err.startswith("qubosa: q.qubo cannot be read.")
    assert message in err
