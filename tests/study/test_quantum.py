"""Embedding, programming the chip and reading it, against enumeration and minorminer's checker."""

import time

import networkx as nx
import numpy as np
import psutil
import pytest
from minorminer.utils import is_valid_embedding

from qubosa import build_qubo, load_network, synthetic_network
from qubosa.study.anatomy import five_node_problem
from qubosa.study.pairs import far_pairs
from qubosa.study.quantum import noise
from qubosa.study.quantum.chips import FIELD_RANGE, Chip, load_chip
from qubosa.study.quantum.embedding import Search
from qubosa.study.quantum.noise import QUANTUM, THERMAL, NoiseStudy
from qubosa.study.quantum.program import make_program, precision_needed
from tests.qubo.graphs import all_states, matrix_energies

PROBLEM = five_node_problem()
MODEL = build_qubo(PROBLEM.network, "s", "t", 5)


def small_chip(graph):
    return Chip("small", np.zeros((len(graph), 2)), np.array(list(graph.edges)))


@pytest.fixture(scope="module")
def embedded():
    """A chip so sparse that the five nodes need chains."""
    chip = small_chip(nx.random_regular_graph(4, 80, seed=0))
    search = Search(MODEL, chip, 60)
    assert search.wait().chain_lengths.max() > 1
    return search


def test_the_chips_have_their_published_sizes():
    assert [load_chip(name).qubit_count for name in ("Pegasus", "Zephyr")] == [5640, 4800]


def test_the_chains_are_an_embedding(embedded):
    owners = embedded.outcome.owners
    chains = {bit: np.flatnonzero(owners == bit).tolist() for bit in range(MODEL.size)}
    couplings, wiring = nx.Graph(list(MODEL.to_bqm().quadratic)), embedded.chip.couplers.tolist()
    assert is_valid_embedding(chains, couplings, nx.Graph(wiring))


@pytest.mark.parametrize("strength", [0.2, 3])
def test_with_whole_chains_the_chip_has_the_qubos_energies(embedded, strength):
    program = make_program(MODEL, embedded.chip, embedded.outcome.owners, strength)
    random, states = np.random.default_rng(0), all_states(MODEL.size)
    spins = 2 * states[:, program.owners] - 1
    on_chip = program.with_noise(0, random).energies((spins, range(spins.shape[1])))
    assert np.ptp(on_chip * program.scale - matrix_energies(MODEL, states)) < 1e-9
    ranges = np.abs(program.fields).max() / FIELD_RANGE, np.abs(program.couplings).max()
    assert max(ranges) == pytest.approx(1)
    bits, broken = program.read(spins[1234], random)
    assert (bits.tolist(), broken.any()) == (states[1234].tolist(), False)


def test_precision_is_the_cheapest_street_over_the_largest_coefficient():
    spin = MODEL.to_bqm().spin
    largest = max(*map(abs, spin.quadratic.values()), *(abs(h) / 4 for h in spin.linear.values()))
    assert precision_needed(MODEL) == pytest.approx(2 / 2 / largest)


def reads(embedded, annealer, strength, level):
    program = make_program(MODEL, embedded.chip, embedded.outcome.owners, strength)
    study = NoiseStudy(PROBLEM, MODEL, program)
    for _ in range(20):
        study.add_read(annealer, level)
    return study.reads[annealer, level]


@pytest.mark.parametrize("annealer", [THERMAL, QUANTUM])
def test_weak_chains_break_and_noise_raises_the_energy(embedded, annealer):
    sound, weak, noisy = (reads(embedded, annealer, *case) for case in ((2, 0), (0.1, 0), (2, 0.3)))
    assert np.mean([read.energy for read in sound]) < np.mean([read.energy for read in weak]) - 2
    assert sum(read.broken_chains.any() for read in sound) < 5
    assert all(read.broken_chains.any() for read in weak)
    assert np.mean([read.energy for read in noisy]) > np.mean([read.energy for read in sound]) + 2


def test_the_quantum_annealer_has_a_transverse_field(embedded, monkeypatch):
    with_field = [read.energy for read in reads(embedded, QUANTUM, 2, 0)]
    assert with_field == [read.energy for read in reads(embedded, QUANTUM, 2, 0)]
    monkeypatch.setattr(noise, "FIRST_TRANSVERSE_FIELD", 0)
    assert with_field != [read.energy for read in reads(embedded, QUANTUM, 2, 0)]


def test_a_qubo_with_no_couplings_is_embedded_and_solved():
    network = synthetic_network(5, 1)
    problem, chip = type(PROBLEM)(network, 1, 5), small_chip(nx.path_graph(3))
    model = build_qubo(network, 1, 5, formulation="cycle")
    program = make_program(model, chip, Search(model, chip, 60).wait().owners, 1)
    study = NoiseStudy(problem, model, program)
    assert list(study.fill(1))[-1] == 1
    assert {row["gap"] for row in study.rows()} == {0}


@pytest.mark.parametrize(
    ("graph", "failure"),
    [
        (nx.complete_graph(10), "too many bits"),
        (nx.path_graph(12), "too many couplings"),
        (nx.cycle_graph(40), "gave up"),
    ],
)
def test_no_embedding_is_a_result_with_its_reason(graph, failure):
    assert Search(MODEL, small_chip(graph), 60).wait().failure == failure


def test_the_deadline_and_closing_both_end_the_process():
    network = load_network("helsinki")
    model, chip = build_qubo(network, *next(far_pairs(network))), load_chip("Pegasus")
    before = set(psutil.Process().children())
    began = time.monotonic()
    assert Search(model, chip, 0.5).wait().failure == "deadline"
    assert time.monotonic() - began < 5

    steps = Search(model, chip, 600).run()
    next(steps)
    assert set(psutil.Process().children()) - before
    steps.close()
    assert not set(psutil.Process().children()) - before
