"""Downloaded areas on disk: one `.qubosa.gz` file each, named by its key."""

import contextlib
import gzip
import json
import os
import re
import tempfile
import uuid
import zlib
from functools import lru_cache
from pathlib import Path

from qubosa import environment
from qubosa.errors import NetworkError, SettingError
from qubosa.network.area import Area
from qubosa.network.download.presets import find_preset
from qubosa.network.storage import FORMAT, SUFFIX, VERSION, from_bytes

_KEY = re.compile(r"[a-z][a-z0-9_.-]{0,120}")
_HEAD = re.compile(rf'\{{"format":"{FORMAT}","version":{VERSION},"name":("(?:[^"\\]|\\.)*")')
_HEAD_BYTES = 4096

# The path, size and time of change: a check is repeated only when one of them differs.
Stamp = tuple[Path, int, int]


def areas_cache() -> Path:
    """Each format has its own folder, so two versions of qubosa can share a cache."""
    return environment.cache_folder() / f"areas-v{VERSION}"


def cached_areas() -> list[Area]:
    """List the downloads whose checksum holds, without building their networks."""
    try:
        paths = sorted(areas_cache().glob(f"*{SUFFIX}"))
    except OSError:
        return []
    return [area for path in paths if (area := _listed(path))]


def cached_area(key: str) -> Area | None:
    """Return a download that is certain to load. A damaged one is set aside."""
    path = _path(key)
    stamp = _stamp(path)
    if stamp is None:
        return None
    area = _listed(path)
    if area is not None and _loads(stamp):
        return area
    with contextlib.suppress(OSError):  # a read-only cache, or another tab was quicker
        path.replace(path.with_name(f"{path.name}.damaged"))
    return None


def check_writable() -> None:
    """Fail before a download rather than after it."""
    folder = areas_cache()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise _unwritable(error) from error


def store_area(key: str, title: str, content: bytes) -> Area:
    path = _path(key)
    try:
        write_atomically(path, content)
    except OSError as error:
        raise _unwritable(error) from error
    return _area(key, title, path)


def write_atomically(path: Path, content: bytes) -> None:
    """A reader finds the whole new file or none of it, even after a power cut."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        with partial.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _path(key: str) -> Path:
    if not _KEY.fullmatch(key):
        raise SettingError(f"{key!r} cannot be the key of a downloaded area.")
    return areas_cache() / f"{key}{SUFFIX}"


def _area(key: str, title: str, path: Path) -> Area:
    preset = find_preset(key)
    return Area(key, title, path, preset.ends if preset else None, origin="download")


def _listed(path: Path) -> Area | None:
    key, stamp = path.name.removesuffix(SUFFIX), _stamp(path)
    title = _title(stamp) if stamp and _KEY.fullmatch(key) else None
    return None if title is None else _area(key, title, path)


def _stamp(path: Path) -> Stamp | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return path, status.st_size, status.st_mtime_ns


@lru_cache(maxsize=4096)
def _title(stamp: Stamp) -> str | None:
    try:
        # Unpacking all of it verifies gzip's checksum, at a small part of the cost of parsing it.
        head = _HEAD.match(gzip.decompress(stamp[0].read_bytes())[:_HEAD_BYTES].decode())
        return head and json.loads(head[1])
    except (OSError, EOFError, ValueError, zlib.error):
        return None


@lru_cache(maxsize=4096)
def _loads(stamp: Stamp) -> bool:
    try:
        from_bytes(stamp[0].read_bytes())
    except (OSError, NetworkError):
        return False
    return True


def _unwritable(error: OSError) -> SettingError:
    return SettingError(
        f"The download cannot be saved in the cache folder ({error.strerror or error}). "
        "Set QUBOSA_CACHE to a folder that can be written."
    )
