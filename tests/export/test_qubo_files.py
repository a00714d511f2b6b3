import io
import re
import runpy
from dataclasses import replace

import dimod
import networkx as nx
import numpy as np
import pytest
import scipy.io
from dimod.serialization import coo

import qubosa
from qubosa.export.qubo_files import to_matrix_market, to_qbsolv
from tests.export.runs import AWKWARD_NAMES, village
from tests.support import ROOT, weighted_graph


def extremes():
    return qubosa.load_network(weighted_graph([("a", "b", 1e-9), ("b", "e", 1e17), ("a", "e", 0)]))


MODELS = {
    "degree": lambda: qubosa.build_qubo(village(), "a", "e"),
    "flow": lambda: qubosa.build_qubo(village(), "a", "e", formulation="flow"),
    "equal ends": lambda: qubosa.build_qubo(village(), "a", "a"),
    "exponents": lambda: qubosa.build_qubo(extremes(), "a", "e", penalty=1e-7 / 3),
}


@pytest.fixture(params=MODELS)
def model(request):
    return MODELS[request.param]()


def offset_in(text):
    (offset,) = re.findall(r"^[c%] offset (\S+)$", text, re.MULTILINE)
    return float(offset)


def read_qbsolv(text):
    """Comments, one program line, the diagonal, then couplers above it that are not zero."""
    program, *rows = (line.split() for line in text.splitlines() if not line.startswith("c "))
    assert program[:3] == ["p", "qubo", "0"]
    size, diagonals, couplers = map(int, program[3:])
    entries = [(int(row), int(column), float(value)) for row, column, value in rows]
    assert len({entry[:2] for entry in entries}) == len(entries) == diagonals + couplers
    assert all(row == column for row, column, _ in entries[:diagonals])
    assert all(row < column and value for row, column, value in entries[diagonals:])
    matrix = np.zeros((size, size))
    for row, column, value in entries:
        matrix[row, column] = value
    return matrix


def read_matrix_market(text):
    return scipy.io.mmread(io.BytesIO(text.encode("ascii")), spmatrix=False).toarray()


FORMATS = [(to_qbsolv, read_qbsolv), (to_matrix_market, read_matrix_market)]


@pytest.mark.parametrize(("write", "read"), FORMATS)
def test_matrix_and_offset_come_back_exactly(model, write, read):
    text = write(model)
    matrix, offset = read(text), offset_in(text)
    np.testing.assert_array_equal(matrix, model.matrix.toarray())
    assert offset == model.offset
    for state in np.random.default_rng(0).integers(0, 2, (20, model.size)):
        assert state @ matrix @ state + offset == pytest.approx(model.energy(state))


def test_dimod_reads_the_qbsolv_file(model):
    text = to_qbsolv(model)
    bqm = coo.loads(text, vartype=dimod.BINARY)
    bqm.offset = offset_in(text)
    assert bqm == model.to_bqm()


@pytest.mark.parametrize(("write", "read"), FORMATS)
@pytest.mark.parametrize("name", [*AWKWARD_NAMES, "x\n0 0 5\nc offset 1", "𝄞" * 2000], ids=len)
def test_names_cannot_leave_their_comment(write, read, name):
    streets = village(ids=[name, *"bcde"]).streets
    model = qubosa.build_qubo(qubosa.Network(replace(streets, name=name)), name, "e")
    text = write(model)
    np.testing.assert_array_equal(read(text), model.matrix.toarray())
    assert offset_in(text) == model.offset
    assert text.isascii()
    assert max(map(len, text.splitlines())) <= 1024


def test_the_example_decodes_another_samplers_answer(capsys):
    example = runpy.run_path(ROOT / "examples" / "other_sampler.py")
    graph, ends = example["network"].to_networkx(), (example["source"], example["target"])
    shortest = nx.dijkstra_path_length(graph, *ends)
    assert example["best"].cost == pytest.approx(shortest)
    assert f"A route of cost {shortest:g}" in capsys.readouterr().out


@pytest.mark.parametrize(("write", "read"), FORMATS)
def test_a_cycle_qubo_is_written_with_its_offset_and_no_penalty(write, read):
    model = qubosa.build_qubo(qubosa.synthetic_network(12, 4), 1, 12, formulation="cycle")
    text = write(model)
    np.testing.assert_array_equal(read(text), model.matrix.toarray())
    assert offset_in(text) == model.offset
    assert "penalty" not in text
