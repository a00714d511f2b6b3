"""Helper processes that run this same qubosa."""

import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path


def start_serving(module: str, *, quiet: bool = False) -> "subprocess.Popen[bytes]":
    """Run the module's `serve()`, with pipes in and out. If `quiet`, its errors get a pipe too."""
    command = [sys.executable, "-P", "-c", f"from {module} import serve; serve()"]
    settings = {"PYTHONPATH": os.pathsep.join(map(str, sys.path)), "OPENBLAS_NUM_THREADS": "1"}
    pipe = subprocess.PIPE
    return subprocess.Popen(
        command, stdin=pipe, stdout=pipe, stderr=pipe if quiet else None, env=os.environ | settings
    )


def memory_limit(root: Path = Path("/")) -> int:
    """Return the machine's memory in bytes, or less if a container or a service is held to less."""
    import psutil

    limits, groups = [psutil.virtual_memory().total], [Path()]
    with suppress(OSError):
        lines = (root / "proc/self/cgroup").read_text().splitlines()
        groups += (Path(line.split(":", 2)[-1].lstrip("/")) for line in lines)
    # The two versions of Linux's control groups. The limit of each parent holds too.
    for folder, name in (("", "memory.max"), ("memory", "memory.limit_in_bytes")):
        for group in {parent for own in groups for parent in (own, *own.parents)}:
            with suppress(OSError, ValueError):
                limits.append(int((root / "sys/fs/cgroup" / folder / group / name).read_text()))
    return int(min(limits))
