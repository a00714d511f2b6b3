"""Lists of stops and tables of legs as people have them, with their right values."""

import csv
import gzip
import json
import signal
import subprocess
import sys
from pathlib import Path

import gpxpy
import pytest

import qubosa

REPORTED = Path(__file__).with_name("reported_tours")
NAMES = {"Depot", "Bakery", "Library", "School", "Market", "Clinic", "Museum"}
LISTS = (
    "named.csv hash_names.csv depot_above.csv same_corner.csv depot_twice.csv lat_longitude.csv "
    "gtfs_stops.txt one_cell.csv gps_headers.csv russian.csv no_header.csv dms.csv points.kml "
    "points.gpx points.json points_shp.zip"
)
TABLES = {
    "zero_leg.csv": 17,
    "one_way_legs.csv": 60,
    "long_leg.csv": 20,
    "no_leg.csv": 13,
    "no_leg_none.csv": 13,
    "city_x_y.csv": 199.48,
    "six.tsp": 200,
    "five.atsp": 58,
    "wrapped_lower_row.tsp": 15,
    "bare_section.tsp": 160,
}
NAMED = (REPORTED / "named.csv").read_text()


@pytest.fixture
def tour(qubosa_command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        code, out, err = qubosa_command("tour", *arguments, "--json", "--seconds", 600)
        assert code == 0, err
        return json.loads(out)

    return run


@pytest.mark.parametrize("file", LISTS.split())
def test_every_list_of_the_seven_places_gives_their_tour_and_names(tour, file):
    found = tour("helsinki", "--stops", REPORTED / file)
    assert (found["cost"], found["proven"]) == (pytest.approx(4957.0, abs=0.05), True)
    assert {name.lstrip("#25 ") for name in found["names"]} - {"Bakery office"} == NAMES
    assert (found["names"][0], sum(found["legs"])) == ("Depot", pytest.approx(found["cost"]))


@pytest.mark.parametrize(("file", "right"), TABLES.items())
def test_every_table_gives_its_right_value(tour, file, right):
    found = tour(REPORTED / file)
    assert (found["cost"], found["proven"]) == (pytest.approx(right, abs=0.005), True)


@pytest.mark.parametrize(
    ("file", "words"),
    [
        ("two_sheets.xlsx", "not 'More'. Choose another with --sheet"),
        ("same_corner.csv", "together: “2. Bakery” and “8. Bakery office”"),
        ("russian.csv", "'Широта' was read as the latitude"),
        ("named.csv", "One-way streets were ignored"),
    ],
)
def test_what_was_guessed_or_left_is_said(tour, file, words):
    assert words in " ".join(tour("helsinki", "--stops", REPORTED / file)["notes"])


def test_another_sheet_can_be_chosen(tour):
    found = tour("helsinki", "--stops", REPORTED / "two_sheets.xlsx", "--sheet", "More")
    assert set(found["names"]) == {"Market", "Clinic", "Museum"}


def test_addresses_are_refused_with_a_way_to_get_positions(refusal):
    said = refusal("tour", "helsinki", "--stops", REPORTED / "addresses.csv")
    assert "no positions" in said and "geocoder" in said


def test_unusable_stops_are_named_at_once_and_a_flag_goes_on_without_them(tour, refusal):
    head, depot, *others = NAMED.splitlines()
    Path("s.csv").write_text("\n".join([head, depot, "Far,60.3,25.1", "Blank,,", *others]))
    said = refusal("tour", "helsinki", "--stops", "s.csv")
    assert all(word in said for word in ("'Far' on line 3", "'Blank' on line 4", "--skip-unusable"))
    found = tour("helsinki", "--stops", "s.csv", "--skip-unusable")
    assert sorted(found["numbers"]) == [1, *range(4, 10)]
    assert "2 stops of 9 left out" in " ".join(found["notes"])


def test_a_list_that_lies_elsewhere_is_told_where(refusal):
    said = refusal("tour", "gothenburg", "--stops", REPORTED / "named.csv")
    assert "qubosa fetch --centre 60.1699,24.9462 --radius" in said


def test_names_numbers_and_columns_are_the_same_text_in_every_output(tour):
    name = '=1+1 <b>"&'
    rows = [[*row, f"floor {n}"] for n, row in enumerate(csv.reader(NAMED.splitlines()))]
    rows[0][3], rows[2][0] = "note", name
    with Path("s.csv").open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    exports = [
        word for end in ("csv", "gpx", "geojson", "html") for word in ("--export", f"t.{end}")
    ]
    found = tour("helsinki", "--stops", "s.csv", "--save", "t.json", *exports)
    assert dict(zip(found["numbers"], found["names"], strict=True))[2] == name
    written = {row["stop"]: row for row in csv.DictReader(Path("t.csv").read_text().splitlines())}
    assert list(map(int, written)) == found["numbers"]
    assert (written["2"]["name"], written["2"]["note"]) == (f"'{name}", "floor 2")
    point = gpxpy.parse(Path("t.gpx").read_text()).waypoints[1]
    assert point.name == f"2. {name}" and "floor 2" in point.description
    feature = json.loads(Path("t.geojson").read_text())["features"][3]["properties"]
    assert (feature["stop"], feature["name"], feature["note"]) == (2, name, "floor 2")
    assert '<b>"&' not in Path("t.html").read_text()
    opened = qubosa.open_run("t.json").result
    assert opened.names == found["names"] and "floor 2" in str(opened)


def test_a_tour_file_is_written_and_read_as_a_start_and_a_reference(tour):
    best = tour(REPORTED / "six.tsp", "--export", "best.tour")
    again = tour(REPORTED / "six.tsp", "--start", "best.tour", "--t0", 0, "--max-steps", 1)
    assert (again["cost"], again["order"]) == (200, best["order"])
    Path("poor.tour").write_text("TOUR_SECTION\n1 4 2 5 3 6 -1\n")
    problem = qubosa.tour_problem(REPORTED / "six.tsp", reference="poor.tour")
    assert (
        problem.reference.cost == problem.model.table[[0, 3, 1, 4, 2, 5], [3, 1, 4, 2, 5, 0]].sum()
    )


@pytest.mark.parametrize("as_list", [True, False])
@pytest.mark.parametrize(
    ("content", "words"),
    [
        (gzip.compress(b"lat,lon\n" + b"60.17,24.94\n" * 3_900_000), "at most 2,000"),
        (b"lat,lon\n60.17,24.94\n60.171,24.94\n" + b"x" * 100_000 + b",1", "ine 4"),
    ],
    ids=["many rows", "long cell"],
)
def test_a_huge_input_gets_a_short_refusal(refusal, tmp_path, content, words, as_list):
    (tmp_path / "big").write_bytes(content)
    said = refusal("tour", *("helsinki", "--stops") * as_list, tmp_path / "big")
    assert words in said and len(said) < 500


@pytest.mark.skipif(sys.platform == "win32", reason="a child gets no Ctrl-C of its own there")
def test_ctrl_c_ends_a_proof_whose_round_never_would():
    script = (
        "import sys, threading, scipy.optimize, qubosa.cli\n"
        "scipy.optimize.linprog = lambda *_, **__: (print(flush=True), threading.Event().wait())\n"
        "sys.exit(qubosa.cli.main())"
    )
    command = [sys.executable, "-c", script, "tour", REPORTED / "six.tsp", "--seconds", "1e6"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.wait(600) == 130


@pytest.mark.parametrize(
    "content",
    [
        *(
            (REPORTED.with_name("reported_qubos") / name).read_text()
            for name in ("count_line.bq", "blank_half.csv")
        ),
        "3\n0,0,-2\n1,1,-3\n2,2,1\n0,1,4\n1,2,-2",
        "-2,,\n4,-3,\n0,-2,1",
        "-2\t4\t0\n\t-3\t-2\n\t\t1",
        ";a;b;c\na;-2;4;0\nb;;-3;-2\nc;;;1",
    ],
)
def test_a_q_with_one_count_or_an_empty_half(qubosa_command, tmp_path, content):
    (tmp_path / "q").write_text(content)
    ran = qubosa_command("anneal", tmp_path / "q", "--json")
    assert "counts once" in ran.out and -4 in json.loads(ran.out).values()
