"""A method or a formulation needs one registration, and no change to the package."""

import json
from concurrent.futures import Executor, Future
from itertools import product
from unittest.mock import patch

import numpy as np
import pytest

import qubosa
from qubosa.anneal.methods import METHODS, REGISTRY
from qubosa.anneal.run import Run
from qubosa.anneal.trace import record
from qubosa.qubo.formulations import FORMULATIONS
from qubosa.study.anatomy import five_node_problem
from qubosa.study.paper import table_variants
from qubosa.study.route.verdict import judge
from tests import plug_ins
from tests.qubo.graphs import matrix_energies


@pytest.fixture(autouse=True)
def registered():
    plug_ins.register()
    yield
    del FORMULATIONS["one-exit"]
    for methods in REGISTRY.values():
        methods.pop("pairs", None)


@pytest.fixture(scope="module")
def problem():
    return five_node_problem()


@pytest.mark.parametrize(
    ("method", "formulation"), [("pairs", None), ("pairs", "one-exit"), ("flip", "one-exit")]
)
def test_they_solve_and_sweep(problem, method, formulation):
    ends, steps = (problem.network, "s", "t"), 3000 if method == "pairs" else None
    result = qubosa.solve(*ends, method, formulation=formulation, max_steps=steps)
    assert (result.nodes, result.cost) == (list("sabt"), 8)
    assert judge(problem, result).outcome == "optimal"
    settings = qubosa.Settings(method, formulation=formulation, max_steps=600)
    rows = qubosa.sweep(*ends, {"penalty": [0.5, 6]}, runs=3, settings=settings).rows()
    assert rows[0]["valid_share"] == 0 < rows[1]["valid_share"]


def test_a_bit_in_three_constraints_has_the_right_energy(problem):
    model = qubosa.build_qubo(problem.network, "s", "t", 7, formulation="one-exit")
    states = np.array(list(product((0, 1), repeat=model.size)))[::5]
    assert matrix_energies(model, states).tolist() == [model.energy(state) for state in states]


def test_a_plug_in_is_labelled_as_the_users_and_its_run_is_saved(problem):
    settings = qubosa.Settings("pairs", formulation="one-exit", max_steps=400)
    recording = record(Run(problem.plan(settings)))
    again = qubosa.open_run(qubosa.save_run(recording)).result
    assert again.plan.label == "pairs (your own)"
    assert np.array_equal(again.state, Run(again.plan).finish().state)
    assert table_variants()["pairs"].label == "pairs (yours)"


def test_its_saved_run_opens_and_is_judged_where_the_method_is_unknown(problem):
    result = qubosa.solve(problem.network, "s", "t", "pairs", max_steps=30)
    content, verdict = qubosa.save_run(result), result.verdict
    with patch.dict(METHODS):
        del METHODS["pairs"]
        again = qubosa.open_run(content).result
        assert (again.method, again.energy) == ("pairs", result.energy)
        assert again.verdict == verdict
        assert qubosa.save_run(again) == content
        assert "pairs" not in METHODS
        with pytest.raises(qubosa.QubosaError, match="register it first"):
            qubosa.solve(problem.network, "s", "t", settings=again.settings)
    assert json.loads(content)["made_by"] == qubosa.__version__


def test_a_wrong_claim_is_named_at_registration_and_harms_no_other_method(problem):
    def register(**claims):
        qubosa.register_method(type("Odd", (plug_ins.Pairs,), {"name": "odd", **claims})())

    with pytest.raises(qubosa.QubosaError, match=r'such as \("degree",\)'):
        register(written_for="degree")
    with pytest.raises(qubosa.QubosaError, match="weak_sliders"):
        register(weak_sliders={"T0": "It is cold."})
    with pytest.warns(UserWarning, match="'degre', which is none of degree"):
        register(written_for=("degre",))
    assert qubosa.solve(problem.network, "s", "t").valid
    with pytest.raises(qubosa.QubosaError, match="needs the degre formulation"):
        qubosa.solve(problem.network, "s", "t", "odd")


def test_settings_and_single_values_go_together_in_every_call(problem):
    ends, settings = (problem.network, "s", "t"), qubosa.Settings("flip", t0=3, seed=5)
    first = qubosa.solve(*ends, settings=settings, max_steps=50)
    assert (first.method, first.t0, first.seed, first.max_steps) == ("flip", 3, 5, 50)
    second = qubosa.solve(*ends, "pairs", 0, settings=first.settings)
    assert (second.method, second.t0, second.seed) == ("pairs", 3, 0)
    study = qubosa.sweep(*ends, {"t0": [1]}, runs=1, method="pairs", max_steps=9)
    assert (study.rows()[0]["method"], study.rows()[0]["max_steps"]) == ("pairs", 9)


def test_a_cluster_with_another_version_is_refused(problem):
    class Older(Executor):
        def submit(self, function, *arguments):
            future = Future()
            with patch.object(qubosa, "__version__", "0.1.0"):
                future.set_result(function(*arguments))
            return future

    with pytest.raises(qubosa.QubosaError, match=r"cluster has qubosa 0\.1\.0"):
        qubosa.sweep(problem.network, "s", "t", {"t0": [1]}, runs=1, executor=Older())


def test_mistakes_in_a_plug_in_are_named(problem):
    class Silent(plug_ins.Pairs):
        def walk(self, model, temperatures, random):
            yield np.zeros(model.size, int)

    class Impostor(plug_ins.Pairs):
        name = "paper"

    qubosa.register_method(Silent())
    with pytest.raises(qubosa.QubosaError, match="one for each temperature"):
        qubosa.solve(problem.network, "s", "t", "pairs")
    with pytest.raises(qubosa.QubosaError, match="qubosa itself uses the name paper"):
        qubosa.register_method(Impostor())
    with pytest.raises(qubosa.QubosaError, match="an instance"):
        qubosa.register_method(Silent)
    with pytest.raises(qubosa.QubosaError, match="a name and a title"):
        qubosa.register_formulation(qubosa.Formulation)
