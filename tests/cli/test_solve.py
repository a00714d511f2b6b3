import json
import re
from pathlib import Path

import gpxpy
import pandas as pd
import pytest
import scipy.io

import qubosa


@pytest.fixture
def report(qubosa_command, town):
    def run(*options):
        code, out, err = qubosa_command("solve", *town, "--json", *options)
        assert (code, err) == (0, "")
        return json.loads(out, parse_constant=pytest.fail)

    return run


def test_text_compares_both_routes(qubosa_command, town):
    code, out, _ = qubosa_command("solve", *town)
    assert code == 0
    for solver in ("Annealed", "Dijkstra"):
        assert re.search(rf"{solver} +220 m +2 +0% +[\d.,]+ [µm]?s\n", out)
    for part in ("route (our extension)", "11 variables", "T0", "α", "λ", "Optimal."):
        assert part in out


def test_the_papers_method_is_labelled(qubosa_command, town):
    out = qubosa_command("solve", *town, "--method", "paper", "--max-steps", "1e3").out
    assert "paper (with changed values)" in out
    assert "paper (as published)" in qubosa_command("solve", *town, "--method", "paper").out


def test_json_is_the_librarys_result(report):
    found = report("--method", "flip", "--seed", "7")
    network = qubosa.load_network("town.csv", nodes="places.csv")
    result = qubosa.solve(network, 1, 3, "flip", 7)
    names = "method seed valid nodes cost energy t0 alpha penalty max_steps lower_bound proven"
    for name in names.split():
        assert found[name] == getattr(result, name)
    assert (found["gap"], found["dijkstra_cost"]) == (0, 220)
    assert found["verdict"]["outcome"] == "optimal"


def test_every_setting_reaches_the_run(report):
    settings = {
        "method": "flip",
        "t0": 50.0,
        "alpha": 0.99,
        "penalty": 400.0,
        "max_steps": 100,
        "t_min": 2.0,
        "start": "route",
        "formulation": "flow",
    }
    found = report(*(f"--{name.replace('_', '-')}={value}" for name, value in settings.items()))
    assert found.items() >= settings.items()
    assert found["steps"] == 100


def test_southern_and_western_points_snap(report):
    found = report("--from", "-33.40001,-70.60001", "--to", "-33.401,-70.599")
    assert found["nodes"] == [1, 2, 3]


def test_one_way_streets_give_a_proven_detour(report):
    found = report("--directed")
    assert (found["nodes"], found["lower_bound"], found["proven"]) == ([1, 4, 3], 300, True)


def test_equal_ends_cost_nothing(report):
    found = report("--to", "1")
    assert (found["nodes"], found["cost"], found["gap"]) == ([1], 0, 0)


def test_finding_no_route_is_not_an_error(report, qubosa_command, town):
    found = report("--penalty", "1")
    assert (found["valid"], found["nodes"], found["cost"], found["gap"]) == (False, [], None, None)
    assert (found["energy"], found["verdict"]["cause"]) == (2, "penalty")
    code, out, _ = qubosa_command("solve", *town, "--penalty", "1")
    assert code == 0
    assert re.search("Annealed +no route", out)


def test_files_hold_the_run_that_is_printed(report):
    names = ["r.geojson", "r.GPX", "r.csv", "r.qubo", "r.mtx"]
    found = report("--save", "run.json", *(f"--export={name}" for name in names))
    assert found["energy"] == report()["energy"]
    result = qubosa.open_run(Path("run.json").read_bytes()).result
    assert (result.nodes, result.seconds) == (found["nodes"], found["seconds"])
    assert json.loads(Path("r.geojson").read_text())["features"][0]["properties"]["cost"] == 220
    assert len(gpxpy.parse(Path("r.GPX").read_bytes()).tracks) == 2
    assert pd.read_csv("r.csv").step.iloc[-1] == found["steps"]
    assert "p qubo 0 11 " in Path("r.qubo").read_text()
    assert scipy.io.mmread("r.mtx", spmatrix=False).shape == (11, 11)


def test_a_map_page_is_written_with_or_without_coordinates(qubosa_command, town):
    for area in (town, ["town.csv", "--from=1", "--to=3"]):
        code, _, err = qubosa_command("solve", *area, "--seed=4", "--export=map.html")
        assert (code, err) == (0, "")
        page = Path("map.html").read_text("utf-8")
        assert "Dijkstra, 220" in page
        assert "seed 4" in page
        assert not re.search(r"<(script|link)[^>]+(src|href)=", page)
        Path("map.html").unlink()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--from", "99"], "no node 99"),
        (["--to", "5"], "different components"),
        (["--to", "-70.6,-33.4"], "swapped"),
        (["--alpha", "1"], "between 0 and 1"),
        (["--t0", "-1e3"], "zero or more"),
        (["--penalty", "nan"], "greater than zero"),
        (["--max-steps", "1.5"], "whole number"),
        (["--seed", "x"], "--seed"),
        (["--method", "quantum"], "--method"),
        (["--method", "route", "--directed"], "one-way streets"),
        (["--export", "route.kml"], "must end in one of"),
        (["--export", "town.csv"], "holds the network itself"),
        (["--save", "absent/run.json"], "no folder absent"),
        (["--save", "."], "is a folder"),
        (["--save", "x" * 300], "cannot be written"),
    ],
)
def test_bad_input_is_one_sentence(refusal, town, options, message):
    assert message in refusal("solve", *town, *options)


def test_an_unknown_area_is_named(refusal):
    assert "no file or area named 'nowhere'" in refusal("solve", "nowhere", "--from=1", "--to=2")


def test_no_file_is_written_if_one_cannot_be(refusal, town):
    options = ["--from=1", "--to=3", "--save=run.json", "--export=route.gpx"]
    assert "not on a map" in refusal("solve", "town.csv", *options)
    assert not Path("run.json").exists()
