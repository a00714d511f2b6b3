"""Own problems, schedules and sweeps of any problem, from the command line."""

import csv
import json

from tests.study.test_own_problem import MINE


def test_a_loaded_problem_is_solved_and_swept(qubosa_command):
    problem = ("helsinki-blocks", "--load", MINE, "--problem", "kiosks")
    report = json.loads(qubosa_command("solve", *problem, "--schedule", "linear", "--json").out)
    assert (report["cost"], report["schedule"]) == (len(report["on"]), "linear")
    assert "Mean cost" in qubosa_command("sweep", *problem, "--vary", "penalty", "--runs", 2).out


def test_a_tours_moves_and_a_files_restarts_are_swept(qubosa_command, tmp_path):
    def column(name, *arguments):
        qubosa_command("sweep", *arguments, "--runs", 2, "--out", tmp_path / "out.csv")
        return [
            row[name] for row in csv.DictReader((tmp_path / "out.csv").read_text().splitlines())
        ]

    assert "adaptive" in column("moves", "helsinki", "--random", 9, "--vary", "moves")
    (tmp_path / "q.csv").write_text("-2,4,0\n0,-3,-2\n0,0,1\n")
    for area in ((), ("helsinki",)):
        file = (*area, "--qubo", tmp_path / "q.csv")
        assert column("mean_cost", *file, "--vary", "restarts=none,3") == ["-4.0", "-4.0"]
