"""A visitor's own file: its first rows, a picker for each column, and the load."""

import io
from dataclasses import replace
from typing import Any

import streamlit as st

from qubosa.errors import QubosaError
from qubosa.network.loading import load_network
from qubosa.network.model import Network
from qubosa.network.readers import MAX_FILE_BYTES
from qubosa.network.readers.formats import NeedlessNodeTableError
from qubosa.network.readers.limits import TooLargeError
from qubosa.network.readers.parsing.content import SHAPEFILE_PARTS, zipped
from qubosa.network.readers.preview import Preview, preview_file
from qubosa.network.readers.request import MEASURED, ONE_WAY, TWO_WAY
from qubosa.ui.area.loading import start_loading
from qubosa.ui.area.sources import MODE_NAMES
from qubosa.ui.areas import UPLOAD_KEY, OpenArea
from qubosa.ui.polling import redraw_page
from qubosa.ui.text import show_error, show_table
from qubosa.ui.visit import Visit
from qubosa.ui.widgets import pressed

_LONGEST_CELL = 24
_UNWRAPPED = "<style>.st-key-first_rows table { white-space: nowrap }</style>"
_INSTEAD_OF_A_COLUMN = {
    "length": {MEASURED: "Measure on the map"},
    "direction": {TWO_WAY: "All two-way", ONE_WAY: "All one-way"},
}
_PICKERS = {
    "source": ("Source column", "The node at which each edge starts."),
    "target": ("Target column", "The node at which each edge ends."),
    "length": ("Length or cost column", "The number that a route adds up, such as a length."),
    "direction": ("Direction column", "It says yes for a one-way edge, and no for a two-way one."),
}


def show_upload(visit: Visit) -> None:
    upload = st.file_uploader(
        "Network file",
        max_upload_size=MAX_FILE_BYTES // 2**20,
        help="Only this browser tab can see it. It is not kept on the server.",
    )
    about_file = st.container()
    left, right = st.columns(2)
    nodes = left.file_uploader(
        "Node table (optional)",
        help="Positions for a table of edges (id, lat, lon) or a DIMACS file (.co).",
    )
    modes = {**MODE_NAMES, "all": "All ways"}
    mode = right.selectbox(
        "OpenStreetMap ways to keep",
        modes,
        index=None,
        format_func=modes.__getitem__,
        placeholder="As the file suggests",
    )
    options: dict[str, Any] = {}
    with about_file:
        if upload is None:
            st.caption(
                "A table of edges or a matrix (CSV or a workbook), GeoJSON, GeoPackage, "
                "a shapefile, KML, OpenStreetMap data, GraphML, GML, GEXF, Pajek, node-link JSON, "
                "TNTP or DIMACS; also packed as .gz, .bz2 or .zip."
            )
            file, ready = None, False
        else:
            file, identity = _with_its_parts(upload)
            try:
                options, ready = _choices(file, identity)
            except TooLargeError as error:
                show_error(f"{file.name} cannot be loaded. {error}")
                ready = False

    with right:
        if pressed("Open this file", key="open_file", type="primary", disabled=not ready) and file:
            start_loading(
                visit,
                f"Reading {file.name}…",
                lambda job: OpenArea(UPLOAD_KEY, _load(file, nodes, mode=mode, **options)),
            )
            redraw_page()


def _with_its_parts(upload: Any) -> tuple[Any, str]:
    """Return the file to read and what identifies it. A loose shapefile asks for its parts."""
    if not upload.name.lower().endswith(".shp"):
        return upload, upload.file_id
    parts = st.file_uploader(
        "The shapefile's other files (.shx, .dbf and .prj)",
        type=SHAPEFILE_PARTS[1:],
        accept_multiple_files=True,
        max_upload_size=MAX_FILE_BYTES // 2**20,
        key=f"parts_{upload.file_id}",
    )
    files = [upload, *parts]
    archive = io.BytesIO(zipped({f"lines{f.name[-4:].lower()}": f.getvalue() for f in files}))
    archive.name = upload.name
    return archive, "".join(part.file_id for part in files)


def _choices(file: Any, identity: str) -> tuple[dict[str, Any], bool]:
    """Show the first rows and the pickers. Return `load_network`'s options, and if they do."""
    whole, layer = _preview(file, identity, None), None
    if whole and len(whole.layers) > 1:
        layer = st.selectbox(
            "Layer or sheet",
            whole.layers,
            index=None,
            placeholder="Automatic",
            key=f"layer_{identity}",
        )
    preview = _preview(file, identity, layer) if layer else whole
    if preview is None or not preview.names:
        return {"layer": layer}, True
    with st.container(key="first_rows"):
        st.html(_UNWRAPPED)
        show_table([{name: _shortened(cell) for name, cell in row.items()} for row in preview.rows])
    st.caption(
        "Choose the two columns that name each edge's nodes, and the one with its cost."
        if preview.needs_ends
        else "These are the first rows. If a column is misread, choose the right one."
    )
    guesses = dict(zip(("source", "target"), preview.end_names or (), strict=False))
    roles = list(_PICKERS)[0 if preview.takes_ends else 2 :]
    sides, columns = st.columns(2), {}
    for number, role in enumerate(roles):
        label, about = _PICKERS[role]
        options = {name: name for name in preview.names} | _INSTEAD_OF_A_COLUMN.get(role, {})
        unknown = "Choose" if preview.needs_ends and number < 2 else "Automatic"
        columns[role] = sides[number % 2].selectbox(
            label,
            options,
            index=None,
            format_func=options.__getitem__,
            placeholder=f"Automatic: {guesses[role]}" if role in guesses else unknown,
            help=about,
            key=f"{role}_{identity}_{layer}",
        )
    ready = not preview.needs_ends or bool(columns.get("source") and columns.get("target"))
    return {"layer": layer, "columns": columns}, ready


def _preview(file: Any, identity: str, layer: str | None) -> Preview | None:
    known = st.session_state.setdefault("upload_previews", {})
    if any(other != identity for other, _ in known):
        known.clear()
    if (identity, layer) not in known:
        try:
            # A load may be reading the upload itself on another thread.
            known[identity, layer] = preview_file(io.BytesIO(file.getvalue()), layer)
        except QubosaError as error:  # opening the file says what else is wrong with it
            known[identity, layer] = str(error) if isinstance(error, TooLargeError) else None
    if isinstance(known[identity, layer], str):
        raise TooLargeError(known[identity, layer])
    return known[identity, layer]


def _shortened(cell: str) -> str:
    return cell if len(cell) <= _LONGEST_CELL else f"{cell[:_LONGEST_CELL]}…"


def _load(file: Any, nodes: Any, **options: Any) -> Network:
    """A node table is often left over from the file before, so it must not block this one."""
    try:
        return load_network(file, nodes=nodes, **options)
    except NeedlessNodeTableError:
        streets = load_network(file, **options).streets
    note = f"{nodes.name} was not used, because {file.name} holds its own nodes."
    return Network(replace(streets, notes=(*streets.notes, note)))
