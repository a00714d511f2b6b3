"""Files that the browser fetches from this server, so that nothing comes from the internet."""

import atexit
import json
import secrets
import shutil
import tempfile
import threading
import weakref
from functools import cache
from pathlib import Path

import plotly
from streamlit.components.v1 import declare_component

from qubosa.network.model import Network
from qubosa.views.map_page import LEAFLET_FOLDER
from qubosa.views.maps import MAP_STYLE, STREETS_SCRIPT, street_data

BROWSER_FOLDER = Path(__file__).with_name("browser")

_street_files: weakref.WeakKeyDictionary[Network, str] = weakref.WeakKeyDictionary()
_writing = threading.Lock()


def plotly_url() -> str:
    """Return an address relative to a page."""
    folder = Path(plotly.__file__).with_name("package_data")
    return f"component/{_serve('plotly', folder)}/plotly.min.js"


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
    return f"../{_serve(path.parent.name, path.parent)}/{path.name}"


@cache
def _serve(name: str, folder: Path) -> str:
    """Declaring a component is Streamlit's way to serve a folder with no configuration."""
    return declare_component(name, path=folder).name


@cache
def _streets_folder() -> Path:
    folder = Path(tempfile.mkdtemp(prefix="qubosa-streets-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
