"""`qubosa reproduce`, judged by the files that it leaves."""

import csv
import itertools
from xml.etree import ElementTree

import networkx as nx
import pytest
from matplotlib.image import imread

from qubosa import load_network
from qubosa.study.paper import Measurement

QUICKLY = ("--runs", 1, "--variants", "multiplier")
FIGURES = ("figure-1", "figure-2a", "figure-2b", "figure-3", "table-3-p", "table-3-r")
TABLES = ("1", "2", "2-endings", "3-printed", "3-recomputed", "3-measured")


@pytest.fixture(autouse=True)
def empty_computer(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("QUBOSA_CACHE", str(tmp_path / "cache"))


def read(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def test_it_writes_everything_on_the_bundled_area_and_says_so(qubosa_command, tmp_path):
    code, out, _ = qubosa_command("reproduce", "--out", "new/paper", "--seed", 3, *QUICKLY)
    assert code == 0
    assert "the bundled Helsinki centre takes its place" in out
    assert "Method block (our extension), seed 3" in out

    folder = tmp_path / "new" / "paper"
    images = {f"{name}.{suffix}" for name in FIGURES for suffix in ("png", "svg", "pdf")}
    tables = {f"table-{n}.csv" for n in TABLES} | {f"{name}.csv" for name in FIGURES[:4]}
    assert {path.name for path in folder.iterdir()} == images | tables
    for name in FIGURES:
        assert imread(folder / f"{name}.png")[..., :3].std() > 0.05
        assert ElementTree.parse(folder / f"{name}.svg").getroot().tag.endswith("svg")

    rows = read(folder / "table-3-measured.csv")
    assert [(row["variant"], row["runs"], row["seed"]) for row in rows] == [
        ("multiplier", "1", "3")
    ] * 13
    ends = int(rows[-1]["source"]), int(rows[-1]["target"])
    optimum = nx.dijkstra_path_length(load_network("helsinki").to_networkx(), *ends)
    assert float(rows[-1]["optimum"]) == pytest.approx(optimum)
    assert float(read(folder / "table-1.csv")[9]["measured"]) == pytest.approx(optimum)
    for name, column, cost in (("3", "dijkstra", optimum), ("1", "annealed", 11 + 11)):
        edges = [row for row in read(folder / f"figure-{name}.csv") if row[column] == "1"]
        assert sum(float(row["cost"]) for row in edges) == pytest.approx(cost)
    assert len(read(folder / "figure-2b.csv")) == load_network("helsinki").edge_count


def test_ctrl_c_keeps_the_runs_and_a_file_needs_no_map(qubosa_command, tmp_path, monkeypatch):
    fill = Measurement.fill

    def interrupted(measurement, runs):
        yield from itertools.islice(fill(measurement, runs), 103)
        raise KeyboardInterrupt

    monkeypatch.setattr(Measurement, "fill", interrupted)
    (tmp_path / "plain.csv").write_text("u,v,length\na,b,1\nb,c,2\na,c,4\n")
    area = ("--area", "plain.csv", "--from", "a", "--to", "c")
    code, out, _ = qubosa_command("reproduce", "--out", ".", *area, "--full", *QUICKLY[2:])
    assert code == 130
    assert "There is no Figure 2a" in out
    assert [row["runs"] for row in read(tmp_path / "table-3-measured.csv")] == ["100", "3"]
    assert read(tmp_path / "table-1.csv")[9]["measured"] == "3.0"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--from", "1"), "both --from and --to"),
        (("--area", "queretaro"), "qubosa fetch queretaro"),
        (("--runs", 0), "number of runs"),
        (("--seed", -1), "seed"),
        (("--area", "helsinki", "--from", "nowhere", "--to", "1"), "nowhere"),
    ],
)
def test_bad_options_write_nothing(refusal, tmp_path, options, cause):
    assert cause in refusal("reproduce", "--out", "paper", *options)
    assert not (tmp_path / "paper").exists()


def test_a_file_in_the_folders_place_is_refused(refusal, tmp_path):
    (tmp_path / "paper").touch()
    assert "cannot be made" in refusal("reproduce", "--out", "paper", *QUICKLY)
