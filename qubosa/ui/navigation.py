"""The list of pages. It imports little, so that the browser is busy while the rest loads."""

import gc
from functools import cache

import streamlit as st

from qubosa.ui.browser_files import BROWSER_FOLDER, browser_component, plotly_url

ROUTE_PAGE = "pages/route.py"
PAGES = {
    ROUTE_PAGE: ("Route", "route"),
    "pages/area.py": ("Area", "map"),
    "pages/qubo.py": ("QUBO", "grid_on"),
    "pages/tuning.py": ("Tuning", "tune"),
    "pages/quantum.py": ("Quantum", "memory"),
    "pages/paper.py": ("Paper", "article"),
    "pages/lessons.py": ("Lessons", "school"),
}
READY = "navigation_ready"
STARTING = "**qubosa** is starting. Its very first start also compiles, which takes longer."


def navigation() -> st.Page:
    # Without an icon of our own, Streamlit fetches each page's from Google.
    # An emoji would make it load its table of them, which delays the first page.
    st.set_page_config(page_title="qubosa", page_icon=BROWSER_FOLDER / "icon.svg", layout="wide")
    st.session_state[READY] = True
    pages = [
        st.Page(path, title=title, icon=f":material/{icon}:")
        for path, (title, icon) in PAGES.items()
    ]
    page = st.navigation(pages, position="top")
    st.logo(BROWSER_FOLDER / "logo.svg", size="medium")
    st.html(BROWSER_FOLDER / "app.css")
    browser_component("keep_history")(key="unseen_history")
    browser_component("load_plotly")(key="unseen_plotly", data={"url": plotly_url()})
    # Always there, so that the page does not move once the libraries are in.
    notice = st.empty()
    if not _load_libraries.cache_info().currsize:
        notice.info(STARTING)
        _load_libraries()
        notice.empty()
    return page


@cache
def _load_libraries() -> None:
    # The collector would go over these modules again and again, now and at every later pause.
    gc.disable()
    try:
        import qubosa.ui.map_view  # noqa: F401
        from qubosa.anneal.warm_up import warm_up_models

        # Ahead of the methods: numba compiles one thing at a time, and every page needs these.
        warm_up_models()
        gc.freeze()
    finally:
        gc.enable()
