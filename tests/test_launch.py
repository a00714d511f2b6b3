"""The README's launcher, with pip and the program that it starts replaced."""

import re
import runpy
import shutil
import subprocess
import sys

import pytest
from packaging.requirements import Requirement

from scripts import launch
from tests.support import ROOT

PINS = "constraints.txt"
NO_WHEEL = "ERROR: No matching distribution found for {}>=1"
PIN_HAS_NO_WHEEL = "ERROR: ResolutionImpossible: for help visit pip's documentation"
REFUSED = "WARNING: Retrying (Retry(total=0, connect=None)) after connection broken\n"


@pytest.fixture
def environment(tmp_path, monkeypatch):
    """Where .venv will be, in a clone that holds only the lists of packages."""
    for name in ("requirements.txt", PINS, "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    folder = tmp_path / ".venv"
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(launch, "PYTHON", folder / launch.PYTHON.relative_to(launch.ENVIRONMENT))
    monkeypatch.setattr(launch, "ENVIRONMENT", folder)
    monkeypatch.setattr(launch, "ROOT", tmp_path)
    return folder


@pytest.fixture
def start(environment, monkeypatch):
    """Start a task where pip fails with what `complaint` returns. Return what was installed."""
    run = subprocess.run
    monkeypatch.setattr(launch, "_pip", lambda: ["pip"])
    monkeypatch.setattr(launch.os, "execv", lambda *_: None)
    monkeypatch.setattr(launch.subprocess, "call", lambda _: 0)

    def start(task="app", complaint=lambda command: ""):
        installed = []

        def run_but_not_pip(command, **options):
            if command[0] != "pip":
                return run(command, **options)
            said = complaint(" ".join(command)) or ""
            if not said:
                installed.append(" ".join(command))
            return subprocess.CompletedProcess(command, int(bool(said)), "", said)

        monkeypatch.setattr(launch.subprocess, "run", run_but_not_pip)
        monkeypatch.setattr(sys, "argv", ["launch.py", task])
        assert launch.main() == 0
        return installed

    return start


def test_the_tested_wheels_are_installed_once_and_again_when_a_pin_changes(start, tmp_path):
    app, quantum = start()
    assert app.endswith(f"--only-binary=:all: -c {PINS} -e .")
    assert PINS in quantum and "dimod" in quantum and "pytest" not in quantum
    assert start() == []
    (tmp_path / PINS).write_text("streamlit==1.68.0")
    assert start() == [app, quantum]


@pytest.mark.parametrize(("task", "kept"), [("app", "dwave-samplers"), ("test", "pytest-xdist")])
def test_an_extra_with_no_wheel_is_named_and_the_rest_is_installed(start, capsys, task, kept):
    installed = start(task, lambda asked: "minorminer" in asked and NO_WHEEL.format("minorminer"))
    assert any(kept in command for command in installed)
    assert all(PINS in command for command in installed)
    assert re.findall(r"(\w+)\S* has no wheel", capsys.readouterr().out) == ["minorminer"]


def test_a_pin_with_no_wheel_gives_way(start, capsys):
    installed = start(complaint=lambda asked: PINS in asked and PIN_HAS_NO_WHEEL)
    assert installed[0].endswith("-e .")
    assert "pip chose others" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("said", "told", "blames_the_internet"),
    [
        (NO_WHEEL.format("llvmlite"), r"\Aqubosa cannot run on Python 3.*llvmlite.*\Z", False),
        (REFUSED + NO_WHEEL.format("llvmlite"), "could not reach", True),
        (NO_WHEEL.format("hatchling"), "could not reach", True),
        ("OSError: No space left on device", "No space left", False),
    ],
)
def test_a_failed_install_is_explained_and_tried_again(start, said, told, blames_the_internet):
    with pytest.raises(SystemExit, match=told) as failure:
        start(complaint=lambda _: said)
    assert ("internet" in str(failure.value)) == blames_the_internet
    assert len(start()) == 2


def test_an_old_python_gets_one_sentence(monkeypatch):
    monkeypatch.setattr(sys, "version_info", (3, 10, 13))
    with pytest.raises(SystemExit, match=r"^qubosa needs Python 3\.11 or newer"):
        runpy.run_path(launch.__file__)


def pretend_another_python_made_it(monkeypatch):
    monkeypatch.setattr(launch, "_kind_of", lambda python: python == launch.PYTHON)


@pytest.mark.parametrize("its_python_is_gone", [False, True])
def test_our_environment_from_another_python_is_made_again(
    start, environment, monkeypatch, its_python_is_gone
):
    first = start()
    (environment / "old-package").touch()
    if its_python_is_gone:
        launch.PYTHON.unlink()
    else:
        pretend_another_python_made_it(monkeypatch)
    assert start() == first
    assert not (environment / "old-package").exists()


def test_the_users_own_environment_is_used_but_never_deleted(start, environment, monkeypatch):
    launch.venv.create(environment)
    (environment / "their-package").touch()
    assert start()
    pretend_another_python_made_it(monkeypatch)
    with pytest.raises(SystemExit, match="delete or rename it"):
        start()
    assert (environment / "their-package").exists()


def listed(name):
    lines = (ROOT / name).read_text().splitlines()
    return [Requirement(line) for line in lines if not line.startswith("#")]


def test_every_dependency_has_a_pin_that_it_allows():
    pins = listed(PINS)
    for needed in [*listed("requirements.txt"), *map(Requirement, launch.requirements_of("test"))]:
        versions = [str(pin.specifier)[2:] for pin in pins if pin.name == needed.name.lower()]
        assert versions, f"{needed}: run python -m scripts.constraints write"
        assert all(needed.specifier.contains(one, prereleases=True) for one in versions), needed


def test_streamlit_is_capped_at_the_tested_release():
    (allowed,) = [one.specifier for one in listed("requirements.txt") if one.name == "streamlit"]
    (pinned,) = [str(one.specifier)[2:] for one in listed(PINS) if one.name == "streamlit"]
    major, minor, _ = pinned.split(".")
    assert f"{major}.{int(minor) + 1}.0" not in allowed
