"""`qubosa tour`, and the files that a tour is saved and exported to."""

import csv
import json
from pathlib import Path

import gpxpy
import pytest
from scipy.io import mmread

import qubosa

TOUR = "tour", "helsinki", "--random", 12, "--max-steps", 20_000, "--seconds", 1000


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_tour_and_all_its_files(qubosa_command):
    names = ("t.csv", "t.geojson", "t.gpx", "t.html", "t.mtx")
    exports = [word for name in names for word in ("--export", name)]
    printed = json.loads(qubosa_command(*TOUR, "--json", "--save", "t.json", *exports).out)
    assert printed["cost"] == pytest.approx(printed["exact_cost"])
    assert (printed["exact_proven"], printed["gap"]) == (True, 0)
    assert printed["cost"] <= min(printed["no_heat_cost"], printed["nearest_stop_cost"]) + 1e-6

    tour = qubosa.open_run("t.json").result
    network = tour.model.network
    assert (tour.order, tour.nodes) == (printed["order"], printed["nodes"])
    assert tour.frames[-1].energy == printed["final_energy"]
    assert tour.state @ mmread("t.mtx") @ tour.state + tour.model.offset == pytest.approx(tour.cost)
    assert "shortest tour" in [trace.name for trace in tour.plot().data]
    assert all(rival in str(tour) for rival in ("cold restarts", "Nearest stop", "Exact (HiGHS)"))

    rows = list(csv.DictReader(Path("t.csv").read_text().splitlines()))
    assert sum(float(row["leg_to_next"]) for row in rows) == pytest.approx(tour.cost)
    assert qubosa.read_stops(network, "t.csv").ids == tour.order
    assert qubosa.read_stops(network, "t.geojson").ids == printed["stops"]
    gpx = gpxpy.parse(Path("t.gpx").read_text("utf-8"))
    assert len(gpx.waypoints) == 12
    assert [track.length_2d() for track in gpx.tracks] == pytest.approx([tour.cost] * 2, rel=0.01)
    assert "Shortest tour" in Path("t.html").read_text("utf-8")
    assert qubosa_command("tour", "helsinki", "--stops", "t.csv", "--seconds", 0).code == 0


def test_an_incomplete_tour_is_exported_as_one(qubosa_command):
    ran = qubosa_command(*TOUR, "--penalty", 200, "--export", "t.geojson", "--export", "t.csv")
    features = json.loads(Path("t.geojson").read_text())["features"]
    skipped = features[0]["properties"]["skipped"]
    assert features[0]["geometry"] is None
    assert f"Incomplete: {len(skipped)} of 12 stops skipped." in ran.out
    rows = csv.DictReader(Path("t.csv").read_text().splitlines())
    assert [int(row["node"]) for row in rows if not row["place"]] == skipped


def test_refusals(refusal):
    Path("s.csv").write_text("node\n1380411608\n25345665\n58753656")
    assert "from 3 to 2,000" in refusal("tour", "helsinki", "--random", 2001)
    assert "at most 100" in refusal("tour", "helsinki", "--random", 101, "--export", "t.qubo")
    assert "stops themselves" in refusal(
        "tour", "helsinki-blocks", "--stops=s.csv", "--export=s.csv"
    )
    assert "cannot be opened" in refusal("tour", "helsinki", "--stops", "absent.csv")


@pytest.mark.parametrize(
    ("field", "value"),
    [("kind", "fleet"), ("stops", [0, 0, 1]), ("stops", [0, 1, 99]), ("stops", [0, 1, 2])],
)
def test_a_damaged_tour_is_refused(field, value):
    tour = qubosa.solve_tour(qubosa.synthetic_network(60, 3), range(1, 41), max_steps=10)
    document = json.loads(qubosa.save_run(tour))
    assert qubosa.open_run(json.dumps(document).encode()).result.order == tour.order
    with pytest.raises(qubosa.QubosaError, match="saved run"):
        qubosa.open_run(json.dumps(document | {field: value}).encode())
