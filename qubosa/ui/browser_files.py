"""Giving the browser our scripts and those of packages, so that nothing comes from the internet."""

from functools import cache
from pathlib import Path
from typing import Any

import plotly
import streamlit as st
from streamlit.components.v1 import declare_component

BROWSER_FOLDER = Path(__file__).with_name("browser")


@cache
def browser_component(name: str) -> Any:
    script = (BROWSER_FOLDER / f"{name}.js").read_text("utf-8")
    return st.components.v2.component(name, js=script, isolate_styles=False)


@cache
def serve_folder(folder: Path) -> str:
    """Return the folder's name under `component/`. This needs no configuration of Streamlit."""
    return declare_component(folder.name, path=folder).name


def plotly_url() -> str:
    """Return an address relative to a page."""
    folder = Path(plotly.__file__).with_name("package_data")
    return f"component/{serve_folder(folder)}/plotly.min.js"
