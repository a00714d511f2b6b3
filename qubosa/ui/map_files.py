"""What a map fetches from this server: its scripts, its styles and its streets."""

import atexit
import json
import secrets
import shutil
import tempfile
import threading
import weakref
from functools import cache
from pathlib import Path

from qubosa.network.model import Network
from qubosa.ui.browser_files import BROWSER_FOLDER, serve_folder
from qubosa.views.map_page import LEAFLET_FOLDER
from qubosa.views.maps import MAP_STYLE, STREETS_SCRIPT, street_data

_street_files: weakref.WeakKeyDictionary[Network, str] = weakref.WeakKeyDictionary()
_writing = threading.Lock()


def map_scripts() -> list[tuple[str, str]]:
    files = (LEAFLET_FOLDER / "leaflet.js", STREETS_SCRIPT, BROWSER_FOLDER / "app_map.js")
    return [(path.name, _from_map_frame(path)) for path in files]


def map_styles() -> list[tuple[str, str]]:
    return [
        (path.name, _from_map_frame(path)) for path in (LEAFLET_FOLDER / "leaflet.css", MAP_STYLE)
    ]


def streets_url(network: Network) -> str:
    """Publish the streets under a name that cannot be guessed, for as long as the network lives."""
    with _writing:
        if network not in _street_files:
            path = _streets_folder() / f"{secrets.token_hex(16)}.json"
            path.write_text(json.dumps(street_data(network), separators=(",", ":")), "utf-8")
            weakref.finalize(network, path.unlink, missing_ok=True)
            _street_files[network] = _from_map_frame(path)
        return _street_files[network]


def _from_map_frame(path: Path) -> str:
    return f"../{serve_folder(path.parent)}/{path.name}"


@cache
def _streets_folder() -> Path:
    folder = Path(tempfile.mkdtemp(prefix="qubosa-streets-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
