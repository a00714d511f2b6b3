"""What a map fetches from this server: its scripts, its styles and its streets."""

import json
import secrets
import weakref
from contextlib import suppress
from pathlib import Path

from qubosa.network.model import Network
from qubosa.ui.browser_files import (
    BROWSER_FOLDER,
    remove_temporary_file,
    serve_folder,
    temporary_file,
)
from qubosa.views.map_page import LEAFLET_FOLDER
from qubosa.views.maps import MAP_STYLE, STOPS_SCRIPT, STREETS_SCRIPT, street_data

_file_names: weakref.WeakKeyDictionary[Network, str] = weakref.WeakKeyDictionary()


def map_scripts() -> list[tuple[str, str]]:
    files = (
        LEAFLET_FOLDER / "leaflet.js",
        STREETS_SCRIPT,
        STOPS_SCRIPT,
        BROWSER_FOLDER / "app_map.js",
    )
    return [(path.name, _from_map_frame(path)) for path in files]


def map_styles() -> list[tuple[str, str]]:
    return [
        (path.name, _from_map_frame(path)) for path in (LEAFLET_FOLDER / "leaflet.css", MAP_STYLE)
    ]


def streets_url(network: Network) -> str | None:
    """Publish the streets under a name that cannot be guessed, for as long as the network lives."""
    name = _file_names.setdefault(network, f"{secrets.token_hex(16)}.json")

    def make_text() -> str:
        weakref.finalize(network, remove_temporary_file, name)
        return json.dumps(street_data(network), separators=(",", ":"))

    with suppress(OSError):
        return _from_map_frame(temporary_file(name, make_text))
    return None  # on a full disk, the streets go inside the map


def _from_map_frame(path: Path) -> str:
    return f"../{serve_folder(path.parent)}/{path.name}"
