"""Fetch the published packages whose data the other scripts read. Nothing in them is run."""

import json
import shutil
import subprocess
import sys
import tarfile
from collections.abc import Iterator
from fnmatch import fnmatch
from pathlib import Path
from typing import Any


def fetch_wheel(name: str, version: str, folder: Path) -> None:
    pip = [sys.executable, "-m", "pip", "download", "--no-deps", "--only-binary=:all:"]
    subprocess.run([*pip, f"{name}=={version}"], cwd=folder, check=True)


def fetch_npm_package(name: str, version: str, folder: Path) -> None:
    npm = shutil.which("npm")
    if npm is None:
        sys.exit("npm is not installed. Install it, or name a folder with --packages.")
    subprocess.run([npm, "pack", "--ignore-scripts", f"{name}@{version}"], cwd=folder, check=True)


def find_package(folder: Path, pattern: str) -> Path:
    return next(folder.glob(pattern), None) or sys.exit(f"{folder} holds no {pattern}.")


def read_features(tarball: Path, *patterns: str) -> Iterator[tuple[str, list[Any]]]:
    """Yield the stem and the features of each GeoJSON file in an npm package that matches."""
    with tarfile.open(tarball) as archive:
        for member in archive:
            wanted = any(fnmatch(member.name, pattern) for pattern in patterns)
            if wanted and (content := archive.extractfile(member)):
                yield Path(member.name).stem, json.load(content)["features"]
