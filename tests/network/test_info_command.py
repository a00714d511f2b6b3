import argparse
import json

import pytest

from qubosa.cli import info


@pytest.fixture
def run_info(tmp_path, capsys):
    edges, nodes = tmp_path / "town.csv", tmp_path / "places.csv"
    edges.write_text("u,v,length,oneway,lanes\n1,2,70,yes\n2,3,110,no\n3,3,5,no\n")
    nodes.write_text("id,x,y\n1,10,50\n2,10.001,50\n3,10.001,50.001\n")

    def run(*options):
        parser = argparse.ArgumentParser()
        info.add_parser(parser.add_subparsers())
        args = parser.parse_args(["info", str(edges), "--nodes", str(nodes), *options])
        assert args.run(args) == 0
        return capsys.readouterr().out

    return run


def test_text_says_what_was_dropped_and_assumed(run_info):
    text = run_info()
    assert "180 m" in text
    assert "loops: 1 (an edge from a node to itself" in text
    assert "read as longitude and latitude" in text


@pytest.mark.parametrize(("options", "edges"), [((), 2), (("--one-way",), 3), (("--directed",), 3)])
def test_json(run_info, options, edges):
    report = json.loads(run_info("--json", *options))
    assert (report["nodes"], report["edges"], report["total_length"]) == (3, edges, 180)
    assert [(entry["what"], entry["number"]) for entry in report["dropped"]] == [("loops", 1)]
