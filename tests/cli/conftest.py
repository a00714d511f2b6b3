from typing import NamedTuple

import pytest

from qubosa.cli import main


class Ran(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def qubosa_command(capsys):
    def run(*arguments):
        try:
            code = main(list(map(str, arguments)))
        except SystemExit as stop:
            code = stop.code
        return Ran(code, *capsys.readouterr())

    return run


@pytest.fixture
def refusal(qubosa_command):
    """Run a command that must fail as bad input does, and return its one line."""

    def run(*arguments):
        code, out, err = qubosa_command(*arguments)
        assert (code, out, err.count("\n")) == (2, "", 1)
        assert err.startswith("qubosa: ")
        return err

    return run


@pytest.fixture
def town(tmp_path, monkeypatch):
    """South and west of (0, 0). From 1 to 3 is 220 m, or 300 m if one-way streets are obeyed."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "town.csv").write_text(
        "u,v,length,oneway\n1,2,100,no\n3,2,120,yes\n1,4,150,no\n4,3,150,no\n5,6,100,no\n"
    )
    (tmp_path / "places.csv").write_text(
        "id,lat,lon\n1,-33.4,-70.6\n2,-33.4,-70.599\n3,-33.401,-70.599\n4,-33.401,-70.6\n"
        "5,-33.403,-70.6\n6,-33.403,-70.599\n"
    )
    return "town.csv", "--nodes", "places.csv", "--from", "1", "--to", "3"
