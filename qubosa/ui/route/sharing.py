"""Taking a run away: as a link, a saved file, or an export."""

from collections.abc import Callable
from urllib.parse import urlencode

import streamlit as st

from qubosa.anneal.trace import Recording
from qubosa.errors import QubosaError
from qubosa.export.qubo_files import to_matrix_market, to_qbsolv
from qubosa.export.routes import routes_to_geojson, routes_to_gpx
from qubosa.export.saved_run import open_run, save_run
from qubosa.export.tables import trace_to_csv
from qubosa.study.problem import Problem
from qubosa.ui.areas import UPLOAD_KEY
from qubosa.ui.links import link_parameters
from qubosa.ui.visit import Visit
from qubosa.views.map_page import map_page


def show_sharing(visit: Visit) -> None:
    if visit.area.key == UPLOAD_KEY:
        st.caption("These streets came from a file, which a link cannot hold. A saved run can.")
    else:
        st.caption(
            "This link, which is also in the address bar, repeats the run of these settings."
        )
        page = (st.context.url or "").partition("?")[0]
        st.code(f"{page}?{urlencode(link_parameters(visit))}", language=None, wrap_lines=True)
    if visit.problem and visit.runs:
        _downloads(visit.problem, visit.runs[-1])
    st.file_uploader(
        "Open a saved run", type="json", key="saved_run", on_change=_open_saved, args=(visit,)
    )


def _downloads(problem: Problem, recording: Recording) -> None:
    result = recording.result
    files: list[tuple[str, str, Callable[[], str | bytes]]] = [
        ("Save run", "qubosa-run.json", lambda: save_run(recording)),
        ("Map (HTML)", "map.html", lambda: map_page(problem, result)),
        ("Trace (CSV)", "trace.csv", lambda: trace_to_csv(recording)),
        ("QUBO (qbsolv)", "model.qubo", lambda: to_qbsolv(result.model)),
        ("QUBO (Matrix Market)", "model.mtx", lambda: to_matrix_market(result.model)),
    ]
    if problem.network.geographic:
        files += [
            ("Routes (GeoJSON)", "routes.geojson", lambda: routes_to_geojson(problem, result)),
            ("Routes (GPX)", "routes.gpx", lambda: routes_to_gpx(problem, result)),
        ]
    with st.container(horizontal=True):
        for label, name, make in files:
            st.download_button(label, make, name, on_click="ignore", icon=":material/download:")


def _open_saved(visit: Visit) -> None:
    if upload := st.session_state["saved_run"]:
        try:
            visit.restore(open_run(upload.getvalue()))
        except QubosaError as error:
            visit.notices.append(str(error))
