"""Taking a run away: as a link, a saved file, or an export."""

import math
from collections.abc import Callable
from functools import partial
from urllib.parse import urlencode
from weakref import WeakKeyDictionary

import streamlit as st

from qubosa.anneal.trace import Recording
from qubosa.errors import QubosaError
from qubosa.export.files import qubo_megabytes
from qubosa.export.qubo_files import to_matrix_market, to_qbsolv
from qubosa.export.routes import routes_to_geojson, routes_to_gpx
from qubosa.export.saved_run import open_run, save_run
from qubosa.export.tables import rows_to_csv, trace_to_csv
from qubosa.study.protocol import Problem, Reference
from qubosa.ui.links import link_parameters
from qubosa.ui.text import plain
from qubosa.ui.visit import Visit
from qubosa.views.map_page import map_page

# Up to so many nodes or entries, making every file takes about a second.
MOST_UNASKED = 9000

# By file name: the content, or why there is none.
Made = dict[str, str | bytes | QubosaError]


def show_sharing(visit: Visit) -> None:
    playback = visit.playback
    if not playback.linkable:
        st.caption("This came from a file, which a link cannot hold. A saved run can.")
    else:
        st.caption(
            "This link, which is also in the address bar, repeats the run of these settings."
        )
        page = (st.context.url or "").partition("?")[0]
        st.code(
            f"{page}?{urlencode(link_parameters(visit), safe=',')}", language=None, wrap_lines=True
        )
    if playback.problem and playback.runs:
        _downloads(playback.problem, playback.runs[-1])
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
    if rows := problem.answer_rows(result):
        files.append(
            (
                f"{problem.answer_name.title()} (CSV)",
                f"{problem.answer_name}.csv",
                lambda: rows_to_csv(rows),
            )
        )
    for suffix, write in problem.own_exports().items():
        files.append((f"Answer ({suffix})", f"answer{suffix}", partial(write, result)))
    if problem.network.geographic:
        files += [
            ("Routes (GeoJSON)", "routes.geojson", lambda: routes_to_geojson(problem, result)),
            ("Routes (GPX)", "routes.gpx", lambda: routes_to_gpx(problem, result)),
        ]
    # Made before the click: Streamlit loses a file made on demand if the page redraws meanwhile.
    made, model = _files_made(recording, problem.reference), result.model
    with st.container(horizontal=True):
        for label, name, make in files:
            if name not in made:
                is_matrix = name.startswith("model")
                if (model.entry_count if is_matrix else model.network.node_count) > MOST_UNASKED:
                    size = f", about {math.ceil(qubo_megabytes(model)):,} MB" * is_matrix
                    st.button(f"Prepare: {label}{size}", on_click=_prepare, args=(made, name, make))
                    continue
                _prepare(made, name, make)
            if isinstance(content := made[name], QubosaError):
                st.button(label, disabled=True, help=plain(str(content)), icon=":material/block:")
            else:
                st.download_button(
                    label, content, name, on_click="ignore", icon=":material/download:"
                )


def _files_made(recording: Recording, reference: Reference) -> Made:
    """Keep the latest run's files only, and no longer than the run or its reference."""
    if reference not in st.session_state.get("files_made", {}).get(recording, ()):
        st.session_state["files_made"] = WeakKeyDictionary({recording: {reference: {}}})
    return st.session_state["files_made"][recording][reference]


def _prepare(made: Made, name: str, make: Callable[[], str | bytes]) -> None:
    try:
        made[name] = make()
    except QubosaError as error:
        # A new one, since a traceback would keep the run alive.
        made[name] = QubosaError(str(error))


def _open_saved(visit: Visit) -> None:
    if upload := st.session_state["saved_run"]:
        try:
            kind = visit.kind
            visit.restore(open_run(upload.getvalue()))
            if visit.kind != kind:
                visit.notices.append(f"That run is open on the {visit.playback.page} page.")
        except QubosaError as error:
            visit.notices.append(str(error))
