import numpy as np
import pytest
from scipy import sparse

from benchmarks.instances import KNOWN_MINIMA, read_instance
from qubosa import anneal_matrix
from qubosa.errors import SettingError
from tests.qubo.graphs import all_states


@pytest.mark.parametrize("name", KNOWN_MINIMA)
def test_it_reaches_the_known_minima(shared_data, name):
    samples = anneal_matrix(read_instance(shared_data / "qubo" / f"{name}.sparse"))
    assert samples.energies.min() == KNOWN_MINIMA[name]


@pytest.mark.parametrize("size", [1, 2, 12])
@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_it_finds_the_minimum_that_enumeration_finds(size, scale):
    q = scale * np.random.default_rng(size).normal(size=(size, size))
    states, samples = all_states(size), anneal_matrix(q)
    np.testing.assert_allclose(samples.energies.min(), ((states @ q) * states).sum(axis=1).min())
    np.testing.assert_allclose(samples.energies, [x @ q @ x for x in samples.states])


def test_every_way_to_write_q_gives_the_same_samples():
    q = np.random.default_rng(0).integers(-9, 10, (30, 30))
    forms = [
        q.tolist(),
        tuple(map(tuple, q.tolist())),
        q.astype(np.float16),
        (q + q.T) / 2,
        np.triu(q) + np.tril(q, -1).T,
        sparse.coo_matrix(q),
        sparse.dok_array(q),
    ]
    expected = anneal_matrix(q, 3).states
    assert all(np.array_equal(anneal_matrix(form, 3).states, expected) for form in forms)
    assert not np.array_equal(anneal_matrix(q, 3, seed=1).states, expected)


def test_a_diagonal_or_zero_matrix_needs_no_couplings():
    assert anneal_matrix(np.diag([-1, 2, -3]), reads=2).states.tolist() == [[1, 0, 1]] * 2
    assert anneal_matrix(np.zeros((3, 3)), reads=2).energies.tolist() == [0, 0]


@pytest.mark.parametrize("chosen", [{}, {"t0": 1e-9}, {"t_min": 1e9}])
def test_the_reported_temperatures_cool_and_give_the_same_samples(chosen):
    q = np.random.default_rng(0).normal(size=(30, 30))
    first = anneal_matrix(q, 5, **chosen)
    assert first.t0 >= first.t_min
    assert np.array_equal(anneal_matrix(q, 5, t0=first.t0, t_min=first.t_min).states, first.states)


@pytest.mark.parametrize(
    ("matrix", "options", "message"),
    [
        (np.zeros((2, 3)), {}, "square"),
        (np.zeros((0, 0)), {}, "not empty"),
        ((3, 3), {}, "square"),
        ([[1, 2], [3]], {}, "differ in length"),
        ([[1j]], {}, "real numbers"),
        ("Q", {}, "real numbers"),
        ([[np.nan]], {}, "NaN"),
        ([[np.inf]], {}, "beyond"),
        ([[1]], {"sweeps": 0}, "sweeps"),
        ([[1]], {"reads": 2.5}, "reads"),
        ([[1]], {"seed": -1}, "seed"),
        ([[1]], {"t0": 0}, "T0"),
        ([[1]], {"t0": 1, "t_min": 5}, "must not be above T0"),
    ],
)
def test_bad_input_is_named(matrix, options, message):
    with pytest.raises(SettingError, match=message):
        anneal_matrix(matrix, **options)
