"""Set up .venv if it is missing or out of date, then start the app or the tests.

    python3 scripts/launch.py app [Streamlit's options]
    python3 scripts/launch.py test [pytest's options]

Once it is set up, neither needs the internet.
"""

# So that an old Python gets as far as being told that it is too old.
from __future__ import annotations

import hashlib
import os
import subprocess
import sys
import venv
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)
# What each task installs, and the module that it runs.
TASKS = {
    "app": (".", ["streamlit", "run", "app.py"]),
    "test": (".[test]", ["pytest", "--numprocesses=2", "--dist=loadgroup"]),
}


def main() -> int:
    task, *options = sys.argv[1:] or [""]
    if task not in TASKS:
        sys.exit(__doc__)
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"qubosa needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    requirement, module = TASKS[task]
    if not any(_is_current(name) for name in (task, "test")):
        _set_up(requirement, with_quantum=task == "app")
        _stamp(task).write_text(_fingerprint())
    command = [str(PYTHON), "-m", *module, *options]
    os.chdir(ROOT)
    if os.name != "nt":
        os.execv(PYTHON, command)
    return subprocess.call(command)


def _set_up(requirement: str, *, with_quantum: bool) -> None:
    print(f"Installing into {ENVIRONMENT}. This takes a few minutes, once.", flush=True)
    # The newest numba has no wheel for Intel Macs, and pip would rather compile it than go back.
    install = [*_pip(), "install", "--disable-pip-version-check", "-q", "--prefer-binary"]
    if subprocess.call([*install, "-e", requirement], cwd=ROOT):
        sys.exit("The install failed: see pip's message above. It needs the internet once.")
    if with_quantum and subprocess.call([*install, "-e", ".[quantum]"], cwd=ROOT):
        print(
            "D-Wave's packages could not be installed (see pip's message above), so the app "
            "starts without the parts that need them. To try again, run this in the clone:\n"
            f'  {PYTHON} -m pip install -e ".[quantum]"',
            flush=True,
        )


def _pip() -> list[str]:
    """Make the environment, and return the command that installs into it."""
    own_pip = [str(PYTHON), "-m", "pip"]
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, symlinks=os.name != "nt")
    for probe in ([*own_pip, "--version"], [str(PYTHON), "-m", "ensurepip"]):
        if subprocess.run(probe, capture_output=True, check=False).returncode == 0:
            return own_pip
    # Debian and Ubuntu ship Python without ensurepip.
    if find_spec("pip"):
        return [sys.executable, "-m", "pip", "--python", str(PYTHON)]
    sys.exit("This Python has no pip. On Debian or Ubuntu: sudo apt install python3-venv")


def _stamp(task: str) -> Path:
    return ENVIRONMENT / f"installed-for-{task}"


def _fingerprint() -> str:
    lists = (ROOT / "requirements.txt", ROOT / "pyproject.toml")
    return hashlib.sha256(b"".join(path.read_bytes() for path in lists)).hexdigest()


def _is_current(task: str) -> bool:
    return PYTHON.exists() and _stamp(task).exists() and _stamp(task).read_text() == _fingerprint()


if __name__ == "__main__":
    sys.exit(main())
