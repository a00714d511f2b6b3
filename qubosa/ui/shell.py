"""What every page shares: the visit, its link, and compiling in the background."""

import threading
from collections.abc import Callable
from functools import cache
from weakref import WeakKeyDictionary

import streamlit as st

from qubosa.anneal.warm_up import warm_up_all
from qubosa.compiled import COMPILING, NOTICE
from qubosa.study.challenge.rounds import drop_expired_hourly
from qubosa.ui.area.loading import show_loading
from qubosa.ui.areas import SYNTHETIC_PREFIX
from qubosa.ui.jobs import start_job, wait_for
from qubosa.ui.links import link_parameters, visit_from_link
from qubosa.ui.navigation import PROBLEM_PAGES, READY, navigation
from qubosa.ui.polling import REDRAWING
from qubosa.ui.refresh import keep_for_a_refresh, take_over
from qubosa.ui.run_process import start_processes
from qubosa.ui.text import plain, shortened
from qubosa.ui.visit import Visit
from qubosa.ui.visitor import tab_watch
from qubosa.ui.workers import LOADS, Job, Work
from qubosa.user_files import LOADED

# With this many tabs, runs get processes of their own.
CROWD = 5
_is_open: WeakKeyDictionary[Visit, Callable[[], bool]] = WeakKeyDictionary()


def open_page(
    *, own_link: bool = False, kind: str | None = "route", on_stage: bool = False
) -> Visit:
    """Begin a page. Return the tab's visit, made from its link if the tab is new.

    A page with its `own_link` writes the address bar itself. `kind` is that of the page's
    problem; with None, it stays with the one that was open.
    """
    if READY not in st.session_state:
        # On a cold server, a link to a page runs that page without app.py.
        navigation()
        st.rerun()
    compiler()
    _tidy_rounds()
    if "visit" not in st.session_state and not take_over(link := st.query_params.to_dict()):
        visit = st.session_state["visit"] = _open_link(link, kind or "route")
        visit.notices.extend(filter(None, LOADED.values()))
        _is_open[visit] = tab_watch()
        if sum(is_open() for is_open in list(_is_open.values())) >= CROWD:
            start_processes()
        if on_stage and visit.kind != kind:
            # Safe only here, where no part of a page can be asking for news yet.
            st.switch_page(PROBLEM_PAGES[visit.kind])
    visit = st.session_state["visit"]
    visit.collect()
    visit.kind = kind or visit.kind
    parameters = link_parameters(visit)
    keep_for_a_refresh(visit, None if own_link else parameters)
    if not own_link and st.query_params.to_dict() != parameters:
        st.query_params.from_dict(parameters)
    # Always there, so that a notice does not move the map to another slot and reset its view.
    with st.container(key="notices"):
        if NOTICE.compiling:
            st.toast(COMPILING, icon=":material/hourglass:")
        _show_notices(visit)
        show_loading(visit)
    return visit


def _open_link(parameters: dict[str, str], kind: str) -> Visit:
    """A link can ask for a huge area. That work takes its turn, and ends with the tab."""

    def work(job: Job) -> Work:
        yield 0.0
        return visit_from_link(parameters, kind=kind)

    if not parameters.get("area", "").startswith(SYNTHETIC_PREFIX):
        with st.spinner("Opening the area…"):
            return visit_from_link(parameters, kind=kind)
    start_job(LOADS, job := Job(work))
    return wait_for(job, "Opening the area…")


def _show_notices(visit: Visit) -> None:
    """A notice stays until the user does something; a redraw of our own does not count."""
    kept = st.session_state.get("notices", []) if st.session_state.pop(REDRAWING, False) else []
    st.session_state["notices"] = kept + visit.notices
    visit.notices.clear()
    for notice in st.session_state["notices"]:
        st.warning(plain(shortened(notice)), icon=":material/info:")


@cache
def compiler() -> threading.Thread:
    """Start compiling every method, once for the server."""
    thread = threading.Thread(target=warm_up_all, name="qubosa-compile", daemon=True)
    thread.start()
    return thread


@cache
def _tidy_rounds() -> None:
    threading.Thread(target=drop_expired_hourly, name="qubosa-tidy", daemon=True).start()
