"""A student's own QUBO, against dimod and enumeration."""

import io
import json
import math
from itertools import product
from pathlib import Path

import dimod
import networkx as nx
import numpy as np
import pytest

import qubosa
from qubosa.examples.cameras import cameras
from qubosa.examples.two_teams import two_teams
from qubosa.study.own.catalog import named_problem
from qubosa.user_files import load_file
from tests.study.benches import install_work_clock

MINE = Path(__file__).with_name("independent_set.py")
A, B, C = dimod.Binaries("abc")


@pytest.fixture(scope="module")
def city():
    return qubosa.load_network("helsinki")


def proven(problem):
    list(problem.exact_rounds(600))
    return problem


def test_a_further_problem_does_all_that_a_route_does(tmp_path, monkeypatch):
    install_work_clock(monkeypatch)
    load_file(MINE)
    network = qubosa.load_network("helsinki-blocks")
    problem, graph = named_problem("kiosks", network), network.to_networkx()
    result = problem.anneal()
    assert result.cost == len(result.on) == max(map(len, nx.find_cliques(nx.complement(graph))))
    assert not graph.subgraph(result.on).edges
    assert "Best found" in str(result) and "ptimal" not in str(result)
    assert result.history().best_energy.is_monotonic_increasing
    assert result.plot(parts=True, heat_capacity=True).data
    assert "Bit that is on" in result.map().get_root().render()
    table = problem.sweep({"penalty": [0.3, 2]}, runs=4).table()
    assert table.p_valid.tolist() == [0, 1] and table.p_success.isna().all()
    assert problem.anneal(settings=problem.tune(0.3).winner).valid
    result.save(tmp_path / "run.json")
    opened = qubosa.open_run(tmp_path / "run.json").result
    assert (opened.on, opened.energy, opened.settings) == (
        result.on,
        result.energy,
        result.settings,
    )
    assert opened.history().equals(result.history())
    for suffix in ("geojson", "gpx", "html", "csv", "qubo", "mtx"):
        result.export(tmp_path / f"run.{suffix}")
    features = json.loads((tmp_path / "run.geojson").read_text())["features"]
    assert [one["properties"]["label"] for one in features[1:]] == result.on


@pytest.mark.parametrize("seed", range(12))
def test_energies_are_dimods_and_the_best_is_that_of_enumeration(seed):
    spins, maximise, draw = seed % 2, seed % 3 == 0, np.random.default_rng(seed)
    cost = dimod.BQM(np.triu(draw.normal(size=(9, 9)), 1), "SPIN" if spins else "BINARY")
    cost.add_linear_from(enumerate(draw.normal(size=9)))
    cost.offset = 2.5
    bits = [(dimod.Spin(v) + 1) / 2 if spins else dimod.Binary(v) for v in range(9)]
    rules = (dimod.quicksum(bits[:6]) - 2) ** 2 + bits[7] * bits[8]
    problem = proven(qubosa.qubo_problem(cost, rules, maximise=maximise, reference="highs"))
    states = [dict(enumerate(values)) for values in product((-spins, 1), repeat=9)]
    best = (max if maximise else min)(cost.energy(one) for one in states if not rules.energy(one))
    result, sign = problem.anneal(seed=seed), -1 if maximise else 1
    assert result.cost == pytest.approx(best) == problem.reference.cost
    assert result.verdict.outcome == "optimal"
    hot = problem.anneal(t0=50, schedule="constant", penalty=0.7, max_steps=50)
    for values, energy in ((hot.values, hot.energy), (hot.final.values, hot.final_energy)):
        assert energy == pytest.approx(cost.energy(values) + sign * 0.7 * rules.energy(values))


@pytest.mark.parametrize("make", [cameras, two_teams])
def test_the_examples_come_close_to_the_best_and_beat_cold_restarts(city, make):
    table = proven(make(city)).compare({"hot": {}, "cold": {"restarts": "auto"}}, runs=10).table()
    assert (table.steps <= 1000 * city.node_count).all()
    assert table.mean_gap[0] < 0.015 < table.gap_low[1]


@pytest.mark.parametrize(
    "file", ["queretaro/centro_drive.graphml", "formats/piedmont_osmnx1.2.2.graphml"]
)
@pytest.mark.parametrize("make", [cameras, two_teams])
def test_so_they_do_on_other_towns(shared_data, file, make):
    problem = proven(make(qubosa.load_network(shared_data / file)))
    assert problem.compare({"automatic": {}}, runs=20).table().mean_gap[0] < 0.015


def test_the_penalty_of_cameras_has_two_wrong_sides(city):
    problem = proven(cameras(city))
    small, large = problem.anneal(penalty=0.5), problem.anneal(penalty=30)
    unwatched = sum(not {u, v} & set(small.on) for u, v in city.to_networkx().edges)
    assert small.verdict.headline == f"Not valid: {unwatched} rules are broken."
    assert (small.cost, len(small.decoded.broken.edges)) == (math.inf, unwatched)
    assert "λ is too large" in large.verdict.explanation
    for result in (small, large):
        assert (
            problem.anneal(
                settings=result.verdict.remedy.apply(qubosa.Settings(penalty=result.penalty))
            ).cost
            < large.cost
        )


def test_bits_lie_on_streets_and_an_extra_bit_is_named(city):
    u, v = next(iter(city.to_networkx().edges))
    result = qubosa.qubo_problem(
        {((v, u), (v, u)): -1, ("slack", "slack"): 1}, network=city
    ).anneal()
    assert (result.on, len(result.decoded.lit.edges)) == ([(v, u)], 1)
    assert "'slack' is not on the map" in str(result)
    assert qubosa.routes_to_gpx(result).count("<trk>") == 1


def test_a_reference_that_is_beaten_is_not_called_optimal():
    verdict = qubosa.qubo_problem(-A - B, reference=-1).anneal().verdict
    assert (verdict.outcome, "must be wrong" in verdict.headline) == ("unproven", True)


def test_rules_that_nothing_keeps_are_named_as_the_cause():
    problem = proven(qubosa.qubo_problem(A + B, (A + B - 3) ** 2, reference="highs"))
    assert "impossible to keep" in problem.anneal().verdict.explanation
    assert "no state keeps" in problem.reference_note()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((A + B, A + B - 1), "below zero"),
        ((np.eye(2), np.eye(3)), "same size"),
        ((A + B, dimod.Binary("d")), "share no bit"),
        ((np.array([[math.nan]]),), "NaN"),
        ((A, A * math.nan), "rules cannot be used"),
        ((io.BytesIO(b"nonsense"),), "cannot be read"),
        (({(7, 7): 1}, None, qubosa.load_network("helsinki-blocks")), "7 is not on the map"),
    ],
)
def test_bad_formulas_are_refused_with_their_cause(arguments, words):
    with pytest.raises(qubosa.SettingError, match=words):
        qubosa.qubo_problem(*arguments)


def test_a_bit_may_be_in_only_one_formula():
    assert qubosa.qubo_problem(A - B, (B + C - 2) ** 2).anneal().on == ["b", "c"]


@pytest.mark.parametrize("code", ["x = 1\n1 / 0", "x = 1\ndef (", "import sys\nsys.exit(3)"])
def test_a_loaded_file_that_fails_has_its_line_named(tmp_path, code):
    (tmp_path / "mine.py").write_text(code)
    with pytest.raises(qubosa.SettingError, match=r"line 2 of mine\.py"):
        load_file(tmp_path / "mine.py")
