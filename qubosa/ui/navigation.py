"""The list of pages. It imports little, so that the browser is busy while the rest loads."""

import gc
from functools import cache

import streamlit as st

from qubosa.ui.browser_files import BROWSER_FOLDER, browser_component, plotly_url
from qubosa.ui.visitor import greet_browser

ROUTE_PAGE, TOUR_PAGE, OWN_PAGE = "pages/route.py", "pages/tour.py", "pages/own.py"
PAGES = {
    ROUTE_PAGE: ("Route", "route"),
    TOUR_PAGE: ("Tour", "conversion_path"),
    "pages/tuning.py": ("Tuning", "tune"),
    "pages/lessons.py": ("Lessons", "school"),
    OWN_PAGE: ("Own QUBO", "function"),
    "pages/area.py": ("Area", "map"),
    "pages/qubo.py": ("QUBO", "grid_on"),
    "pages/quantum.py": ("Quantum", "memory"),
    "pages/paper.py": ("Paper", "article"),
}
PROBLEM_PAGES = {"route": ROUTE_PAGE, "tour": TOUR_PAGE, "qubo": OWN_PAGE}
# The others fold into a menu.
PAGES_IN_THE_BAR = 4
READY = "navigation_ready"
STARTING = "**qubosa** is starting. Its very first start also compiles, which can take a minute."


def navigation() -> st.Page:
    # Without an icon of our own, Streamlit fetches each page's from Google.
    # An emoji would make it load its table of them, which delays the first page.
    icon = BROWSER_FOLDER / "icon.svg"
    st.set_page_config("qubosa", icon, layout="wide", initial_sidebar_state="collapsed")
    st.session_state[READY] = True
    pages = [
        st.Page(path, title=title, icon=f":material/{icon}:")
        for path, (title, icon) in PAGES.items()
    ]
    groups = {"": pages[:PAGES_IN_THE_BAR], "More": pages[PAGES_IN_THE_BAR:]}
    page = st.navigation(groups, position="top")
    st.html(BROWSER_FOLDER / "app.css")
    where = {"names": [one.url_path for one in pages], "shown": page.url_path}
    browser_component("page_changes")(key="unseen_pages", data=where)
    greet_browser()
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
        gc.set_threshold(50_000)
    finally:
        gc.enable()
