"""Embedding, programming the chip and reading it, against enumeration and minorminer's checker."""

from itertools import islice

import networkx as nx
import numpy as np
import psutil
import pytest

from qubosa import build_qubo, load_network, synthetic_network
from qubosa.study.anatomy import five_node_problem
from qubosa.study.pairs import far_pairs
from qubosa.study.quantum import noise
from qubosa.study.quantum.chips import Chip, has_quantum_extra, load_chip
from qubosa.study.quantum.embedding import Search
from qubosa.study.quantum.noise import QUANTUM, THERMAL, NoiseStudy
from qubosa.study.quantum.program import make_program, precision_needed
from qubosa.study.sampler_comparison import INSTALL
from tests.qubo.graphs import all_states, matrix_energies

pytestmark = pytest.mark.skipif(not has_quantum_extra(), reason=f"Ocean is absent: {INSTALL}")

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
    from minorminer.utils import is_valid_embedding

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
    couplings = program.couplings
    ranges = np.abs(program.fields).max() / 4, couplings.max(), couplings.min() / -2
    assert max(ranges) == pytest.approx(1)
    bits, broken = program.read(spins[1234], random)
    assert (bits.tolist(), broken.any()) == (states[1234].tolist(), False)


@pytest.mark.parametrize(("name", "largest_field"), [("Pegasus", 4), ("Zephyr", 6)])
def test_precision_is_the_cheapest_street_over_the_largest_coefficient(name, largest_field):
    for model in (MODEL, build_qubo(PROBLEM.network, "s", "t", 0.01)):
        spin = model.to_bqm().spin
        shares = [abs(h) / largest_field for h in spin.linear.values()]
        shares += [j if j > 0 else -j / 2 for j in spin.quadratic.values()]
        expected = min(1, 2 / 2 / max(shares))
        assert precision_needed(model, load_chip(name)) == pytest.approx(expected)


@pytest.mark.parametrize(("name", "least_total"), [("Pegasus", -18), ("Zephyr", -13)])
def test_the_sum_of_a_qubits_couplings_stays_in_range(name, least_total):
    """All of a qubit's neighbours are in its chain: 15 on Pegasus, and 10 a half on Zephyr."""
    chip = load_chip(name)
    wiring = nx.Graph(chip.couplers.tolist())
    hub = max(wiring, key=wiring.degree)
    chain, owners = [hub, *wiring[hub]], np.full(chip.qubit_count, -1)
    owners[chain] = 0
    owners[np.flatnonzero(owners < 0)[: MODEL.size - 1]] = range(1, MODEL.size)
    couplings = make_program(MODEL, chip, owners, 100).couplings
    assert couplings.min() == pytest.approx(least_total / (15 if name == "Pegasus" else 10))


def test_a_zephyr_coupler_counts_for_the_half_on_which_the_other_qubit_lies():
    chip = load_chip("Zephyr")
    groups = chip.groups_of(chip.couplers)
    assert np.bincount(groups.ravel()).max() == 10
    towards = chip.positions[chip.couplers[:, ::-1]] - chip.positions[chip.couplers]
    for qubit in (1230, 1245, 3005, 4325):
        low, high = (towards[groups == 2 * qubit + half].mean(axis=0) for half in (0, 1))
        assert np.bincount(groups.ravel())[2 * qubit : 2 * qubit + 2].tolist() == [10, 10]
        assert low @ high < 0


def reads(embedded, annealer, strength, level):
    program = make_program(MODEL, embedded.chip, embedded.outcome.owners, strength)
    study = NoiseStudy(PROBLEM, MODEL, program)
    for _ in range(20):
        study.add_read(annealer, level)
    return study.reads[annealer, level]


@pytest.mark.parametrize("annealer", [THERMAL, QUANTUM])
def test_weak_chains_break_and_noise_raises_the_energy(embedded, annealer):
    # At a strength of 4, the chains leave the problem half of the chip's range.
    cases = (2, 0), (0.1, 0), (4, 0), (4, 0.3)
    sound, weak, quiet, noisy = (reads(embedded, annealer, *case) for case in cases)
    assert np.mean([read.energy for read in sound]) < np.mean([read.energy for read in weak]) - 2
    assert sum(read.broken_chains.any() for read in sound) < 5
    assert all(read.broken_chains.any() for read in weak)
    assert np.mean([read.energy for read in noisy]) > np.mean([read.energy for read in quiet]) + 2


def test_the_quantum_annealer_has_a_transverse_field(embedded, monkeypatch):
    with_field = [read.energy for read in reads(embedded, QUANTUM, 2, 0)]
    assert with_field == [read.energy for read in reads(embedded, QUANTUM, 2, 0)]
    monkeypatch.setattr(noise, "FIRST_TRANSVERSE_FIELD", 0)
    assert with_field != [read.energy for read in reads(embedded, QUANTUM, 2, 0)]


def test_reads_that_were_stopped_go_on_to_the_same_result(embedded):
    program = make_program(MODEL, embedded.chip, embedded.outcome.owners, 1)
    whole, stopped = (NoiseStudy(PROBLEM, MODEL, program) for _ in range(2))
    shares = list(whole.fill(2))
    assert [*islice(stopped.fill(2), 17), *stopped.fill(2)] == shares
    assert stopped.rows() == whole.rows()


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
    assert Search(model, chip, 0.5).wait().failure == "deadline"
    assert not set(psutil.Process().children()) - before

    steps = Search(model, chip, 600).run()
    next(steps)
    assert set(psutil.Process().children()) - before
    steps.close()
    assert not set(psutil.Process().children()) - before
