"""The README's launcher, with pip and the program that it starts replaced."""

import sys

import pytest

from scripts import launch


@pytest.fixture
def start_app(tmp_path, monkeypatch):
    """Start the app where pip cannot install `failing`. Return the commands that were run."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(launch, "ENVIRONMENT", tmp_path)
    monkeypatch.setattr(launch, "PYTHON", tmp_path)
    monkeypatch.setattr(launch, "_pip", lambda: ["pip"])
    monkeypatch.setattr(launch.os, "execv", lambda *_: None)
    monkeypatch.setattr(sys, "argv", ["launch.py", "app"])

    def start(failing=None):
        commands = []

        def call(command, **_):
            commands.append(command)
            return int(command[-1] == failing)

        monkeypatch.setattr(launch.subprocess, "call", call)
        assert launch.main() == 0
        return commands

    return start


@pytest.mark.parametrize("failing", [None, ".[quantum]"])
def test_the_app_starts_with_or_without_the_quantum_extra(start_app, capsys, failing):
    commands = start_app(failing)
    assert [command[-1] for command in commands] == [".", ".[quantum]", "app.py"]
    assert all("--prefer-binary" in command for command in commands[:2])
    assert ("could not be installed" in capsys.readouterr().out) == bool(failing)
    assert [command[-1] for command in start_app()] == ["app.py"]


def test_a_failed_install_is_said_and_tried_again(start_app):
    with pytest.raises(SystemExit, match="install failed"):
        start_app(".")
    assert len(start_app()) == 3
