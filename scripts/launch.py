"""Set up .venv if it is missing or out of date, then start the app or the tests.

    python3 scripts/launch.py app [Streamlit's options]
    python3 scripts/launch.py test [pytest's options]

On Windows, write py in place of python3. Once it is set up, neither needs the internet.
"""

# This file keeps to the syntax of Python 3.6, so that an old Python is told that it is too old.
import hashlib
import os
import platform
import re
import subprocess
import sys
import sysconfig
import venv
from importlib.util import find_spec
from pathlib import Path

OLDEST_PYTHON = (3, 11)
if sys.version_info < OLDEST_PYTHON:
    sys.exit(f"qubosa needs Python 3.11 or newer, and this is {platform.python_version()}.")

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# Only an environment that holds this file is ever deleted.
OWN_MARK = "made-by-qubosa"
# The extra that each task installs as far as it can, and the module that it runs.
TASKS = {
    "app": ("quantum", ["streamlit", "run", "app.py"]),
    "test": ("test", ["pytest", "--numprocesses=2", "--dist=loadgroup"]),
}
# Two Pythons that print the same can use the same wheels.
PRINT_KIND = "import sysconfig as s; print(s.get_config_var('EXT_SUFFIX'), s.get_platform())"
NO_WHEEL = re.compile(r"No matching distribution found for ([\w.-]+)|ResolutionImpossible")
# pip says that it found no wheel in this case too. It asks for hatchling first, which has a wheel
# for every Python.
NO_INDEX = re.compile(r"Retry\(total=0|distribution found for hatchling")


class NoWheelError(Exception):
    """A package has no wheel for this Python and this computer."""


def main() -> int:
    task, *options = sys.argv[1:] or [""]
    if task not in TASKS:
        sys.exit(__doc__)
    extra, module = TASKS[task]
    _make_environment()
    if not any(_is_current(name) for name in (task, "test")):
        _set_up(extra)
        _stamp(task).write_text(_fingerprint())
    command = [str(PYTHON), "-m", *module, *options]
    os.chdir(ROOT)
    if os.name != "nt":
        os.execv(PYTHON, command)
    return subprocess.call(command)


def requirements_of(extra: str) -> list[str]:
    import tomllib  # An old Python does not have it.

    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    found = []
    for requirement in project["optional-dependencies"][extra]:
        if requirement.startswith("qubosa["):
            for inner in requirement.removeprefix("qubosa[").removesuffix("]").split(","):
                found += requirements_of(inner.strip())
        else:
            found.append(requirement)
    return list(dict.fromkeys(found))


def _make_environment() -> None:
    if _kind_of(PYTHON) == _kind_of(Path(sys.executable)):
        return
    if (ENVIRONMENT / OWN_MARK).exists() and not ENVIRONMENT.is_symlink():
        print(f"{ENVIRONMENT} was made by another Python, so it is made again.", flush=True)
    elif os.path.lexists(ENVIRONMENT):
        sys.exit(f"{ENVIRONMENT} was not made by this Python: delete or rename it, and try again.")
    venv.create(ENVIRONMENT, clear=True, symlinks=os.name != "nt")
    (ENVIRONMENT / OWN_MARK).touch()


def _kind_of(python: Path) -> bytes:
    try:
        return subprocess.run([python, "-c", PRINT_KIND], capture_output=True, check=False).stdout
    except OSError:
        return b""


def _set_up(extra: str) -> None:
    print(f"Installing into {ENVIRONMENT}. This takes a few minutes, once.", flush=True)
    # Compiling numba or GDAL's bindings would take long, and then fail on most computers.
    pip = [*_pip(), "install", "--disable-pip-version-check", "-q", "--only-binary=:all:"]
    try:
        if not _install(pip, "-e", "."):
            print("Some tested versions have no wheel here, so pip chose others.", flush=True)
    except NoWheelError as missing:
        sys.exit(
            f"qubosa cannot run on Python {platform.python_version()} for "
            f"{sysconfig.get_platform()}, because {missing} has no wheel for it: "
            "use a 64-bit Python 3.13 (on Windows on ARM, the one for x64)."
        )
    requirements = requirements_of(extra)
    try:
        _run_pip([*pip, "-c", "constraints.txt", *requirements])
    except NoWheelError:
        for requirement in requirements:
            try:
                # With the app's own list, so that pip picks no version that would break the app.
                _install(pip, "-r", "requirements.txt", requirement)
            except NoWheelError:
                print(f"{requirement} has no wheel here, so what needs it is left out.", flush=True)


def _install(pip: list[str], *wanted: str) -> bool:
    """Install the tested versions, or else others. Return whether it was the tested ones."""
    try:
        _run_pip([*pip, "-c", "constraints.txt", *wanted])
    except NoWheelError:
        # An older macOS or Linux may have wheels only for older versions.
        _run_pip([*pip, *wanted])
        return False
    return True


def _run_pip(command: list[str]) -> None:
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, errors="replace")
    if done.returncode == 0:
        return
    said = done.stdout + done.stderr
    if NO_INDEX.search(said):
        sys.exit(f"{said}\npip could not reach its package index. Check the internet or the proxy.")
    missing = NO_WHEEL.search(said)
    if missing:
        raise NoWheelError(missing[1] or "a package that it needs")
    sys.exit(f"{said}\nThe install failed: see pip's message above.")


def _pip() -> list[str]:
    """The command that installs into the environment."""
    own_pip = [str(PYTHON), "-m", "pip"]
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
    lists = ("requirements.txt", "constraints.txt", "pyproject.toml")
    return hashlib.sha256(b"".join((ROOT / name).read_bytes() for name in lists)).hexdigest()


def _is_current(task: str) -> bool:
    return _stamp(task).exists() and _stamp(task).read_text() == _fingerprint()


if __name__ == "__main__":
    sys.exit(main())
