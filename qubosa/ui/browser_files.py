"""Giving the browser our scripts and those of packages, so that nothing comes from the internet."""

import atexit
import shutil
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st
from plotly.offline import get_plotlyjs
from streamlit.components.v1 import declare_component

BROWSER_FOLDER = Path(__file__).with_name("browser")

_writing = threading.Lock()


@cache
def browser_component(name: str, *helpers: str) -> Any:
    """Return the component of one of our scripts, which may use what its `helpers` define."""
    script = "".join((BROWSER_FOLDER / f"{one}.js").read_text("utf-8") for one in (*helpers, name))
    return st.components.v2.component(name, js=script, isolate_styles=False)


@cache
def serve_folder(folder: Path) -> str:
    """Return the folder's name under `component/`. This needs no configuration of Streamlit."""
    return declare_component(folder.name, path=folder).name


def temporary_file(name: str, make_text: Callable[[], str], *, anew: bool = False) -> Path:
    """Return a file to serve, written now if it is missing or is wanted `anew`.

    Systems clear old files out of their temporary folder, even under a running server.
    """
    with _writing:
        if not _temporary_folder().is_dir():
            _temporary_folder.cache_clear()
        path = _temporary_folder() / name
        if anew or not path.exists():
            # A full disk must not leave half a file to be served from then on.
            partial = path.with_suffix(".partial")
            partial.write_bytes(make_text().encode())
            partial.replace(path)
        return path


def remove_temporary_file(name: str) -> None:
    (_temporary_folder() / name).unlink(missing_ok=True)


def temporary_url(name: str) -> str:
    """Return the address of a temporary file, relative to a page."""
    with suppress(OSError):
        return f"component/{serve_folder(_temporary_folder())}/{name}"
    return ""


def plotly_url() -> str:
    # On a full disk the charts are missing, but the page is not.
    with suppress(OSError):
        return temporary_url(temporary_file("plotly.min.js", get_plotlyjs).name)
    return ""


@cache
def _temporary_folder() -> Path:
    Path(tempfile.gettempdir()).mkdir(parents=True, exist_ok=True)
    folder = Path(tempfile.mkdtemp(prefix="qubosa-served-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
