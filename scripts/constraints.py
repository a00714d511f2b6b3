"""Write constraints.txt, or check that its versions have wheels everywhere. Both need uv.

python -m scripts.constraints write   keeps the file's versions where they still fit
python -m scripts.constraints check   resolves wheels for each platform and Python
"""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import product

from scripts.launch import ROOT, requirements_of

PYTHONS = ("3.11", "3.12", "3.13", "3.14", "3.15")
PLATFORMS = (
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
    "x86_64-pc-windows-msvc",
    "aarch64-pc-windows-msvc",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
)
INTEL_MAC = "sys_platform == 'darwin' and platform_machine == 'x86_64'"
# Where the tested versions have no wheel. `check` shows when a line is missing here.
OTHER_VERSIONS = (
    f"numba<0.63; {INTEL_MAC} and python_version < '3.14'",
    f"numba==0.63.0b1; {INTEL_MAC} and python_version == '3.14'",
    f"llvmlite==0.46.0b1; {INTEL_MAC} and python_version == '3.14'",
    f"numpy<2.4; {INTEL_MAC} and python_version < '3.15'",
    f"cryptography<49; {INTEL_MAC} and python_version < '3.15'",
    "contourpy>=1.4; python_version >= '3.15'",
    "numpy>=2.5.2; python_version >= '3.15'",
    "pyproj>=3.8; python_version >= '3.15'",
)
HEADER = "# The tested versions, which the launcher installs. scripts/constraints.py writes this.\n"


def resolve(requirements: list[str], *options: str) -> subprocess.CompletedProcess[str]:
    """Resolve the app's own requirements together with these."""
    command = ["uv", "pip", "compile", "-q", "--no-header", "--no-annotate", "--only-binary=:all:"]
    return subprocess.run(
        [*command, *options, "requirements.txt", "-"],
        input="\n".join(requirements),
        cwd=ROOT,
        env=os.environ | {"MACOSX_DEPLOYMENT_TARGET": "15.0", "UV_PYTHON_DOWNLOADS": "never"},
        capture_output=True,
        text=True,
    )


def write() -> None:
    path = ROOT / "constraints.txt"
    options = ("--universal", f"--python-version={PYTHONS[0]}", f"--output-file={path}")
    done = resolve([*requirements_of("test"), *OTHER_VERSIONS], *options)
    if done.returncode:
        sys.exit(done.stderr)
    path.write_text(HEADER + path.read_text())


def check(platform: str, python: str) -> tuple[bool, str]:
    """Whether the pins take nothing away from this platform, and a line that says what resolves."""

    def resolves(requirements: list[str], *, pinned: bool = True) -> bool:
        pins = ["--constraints=constraints.txt"] if pinned else []
        target = (f"--python-platform={platform}", f"--python-version={python}")
        return resolve(requirements, *target, *pins).returncode == 0

    if not resolves([]):
        if resolves([], pinned=False):
            return False, "A PIN OF THE APP HAS NO WHEEL"
        return True, "the app's dependencies have no wheels"
    tests = requirements_of("test")
    missing = [] if resolves(tests) else [one for one in tests if not resolves([one])]
    if lost := [one for one in missing if resolves([one], pinned=False)]:
        return False, f"A PIN HAS NO WHEEL FOR {', '.join(lost)}"
    return True, f"app, and tests without {', '.join(missing)}" if missing else "app and tests"


def main() -> None:
    if sys.argv[1:] == ["write"]:
        return write()
    if sys.argv[1:] != ["check"]:
        sys.exit(__doc__)
    targets = list(product(PLATFORMS, PYTHONS))
    with ThreadPoolExecutor() as pool:
        results = list(pool.map(lambda target: check(*target), targets))
    for (platform, python), (_, line) in zip(targets, results, strict=True):
        print(f"{platform:24} {python}  {line}")
    sys.exit(not all(passed for passed, _ in results))


if __name__ == "__main__":
    main()
