import os
import subprocess
import sys

import pytest

from qubosa.cli import serve, solve
from tests.support import ROOT


@pytest.mark.parametrize("command", ["serve", "info", "fetch", "solve", "sweep", "reproduce"])
def test_every_command_is_listed_and_has_help(qubosa_command, command):
    assert f"    {command}" in qubosa_command("--help").out
    code, out, _ = qubosa_command(command, "--help")
    assert code == 0
    assert out.startswith(f"usage: qubosa {command}")


@pytest.mark.parametrize(("arguments", "port"), [((), None), (("--port=9000",), 9000)])
def test_no_command_starts_the_app(qubosa_command, monkeypatch, arguments, port):
    ports = []
    monkeypatch.setattr(serve, "run", lambda args: ports.append(args.port) or 0)
    assert qubosa_command(*arguments).code == 0
    assert ports == [port]


def test_a_mistyped_command_gets_one_line(refusal):
    assert "invalid choice: 'slove'" in refusal("slove")
    assert "both --from and --to" in refusal("solve", "helsinki")


def test_ctrl_c_ends_quietly(qubosa_command, town, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(solve, "open_problem", interrupt)
    assert qubosa_command("solve", *town) == (130, "", "")


def test_it_runs_as_a_module_where_output_has_no_greek(town):
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONIOENCODING": "ascii"}
    command = [sys.executable, "-m", "qubosa", "solve", *town]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    assert "Optimal." in done.stdout
