"""Settings that come from environment variables, read at the time of each call."""

import os
import tempfile
from collections.abc import Callable
from pathlib import Path

import platformdirs

OVERPASS_URL = "https://overpass-api.de/api/interpreter"
NOMINATIM_URL = "https://nominatim.openstreetmap.org/search"
TILES_URL = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"

_NO = ("", "0", "false", "no", "off")


def offline() -> bool:
    """Whether every outside request is turned off: tiles, downloads and place search."""
    return _is_on("QUBOSA_OFFLINE")


def place_search_enabled() -> bool:
    """Whether whoever runs the app has accepted the geocoder's policy for all its visitors."""
    return _is_on("QUBOSA_PLACE_SEARCH") and not offline()


def overpass_url() -> str:
    return _text("QUBOSA_OVERPASS_URL") or OVERPASS_URL


def nominatim_url() -> str:
    return _text("QUBOSA_NOMINATIM_URL") or NOMINATIM_URL


def tiles_url() -> str | None:
    """Return the URL template of the background map, or None when offline."""
    return None if offline() else _text("QUBOSA_TILES_URL") or TILES_URL


def areas_folder() -> Path | None:
    """Return the folder whose files are offered as areas, if one is named."""
    return _path("QUBOSA_AREAS")


def cache_folder() -> Path:
    """Return the folder for downloads, which may not exist yet.

    A folder named by QUBOSA_CACHE is taken as it is, because a read-only one can hold areas
    prepared for a class. The default gives way to a temporary folder when it cannot be written.
    """
    return _path("QUBOSA_CACHE") or _usual_folder(platformdirs.user_cache_path)


def data_folder() -> Path:
    """Return the folder for a class's rounds. Unlike a cache, no system clears it."""
    return _path("QUBOSA_DATA") or _usual_folder(platformdirs.user_data_path)


def _usual_folder(find: Callable[..., Path]) -> Path:
    try:
        usual = find("qubosa", appauthor=False)
    except (RuntimeError, KeyError, OSError):
        return _temporary_folder()
    # With no home folder, the path still starts with a literal "~".
    return usual if usual.is_absolute() and _can_write(usual) else _temporary_folder()


def _temporary_folder() -> Path:
    user = os.getuid() if hasattr(os, "getuid") else "cache"
    return Path(tempfile.gettempdir()) / f"qubosa-{user}"


def _can_write(folder: Path) -> bool:
    nearest = next((path for path in (folder, *folder.parents) if os.access(path, os.F_OK)), None)
    return nearest is not None and nearest.is_dir() and os.access(nearest, os.W_OK | os.X_OK)


def _text(name: str) -> str:
    return os.environ.get(name, "").strip()


def _is_on(name: str) -> bool:
    return _text(name).lower() not in _NO


def _path(name: str) -> Path | None:
    text = _text(name)
    # Path.expanduser raises where there is no home folder.
    return Path(os.path.expanduser(text)) if text else None  # noqa: PTH111
