"""Loading an area in the background. Nothing changes until the new one is whole."""

from collections.abc import Callable

import streamlit as st

from qubosa.errors import QubosaError
from qubosa.network.area import Area
from qubosa.network.catalog import BUNDLED
from qubosa.network.download import AreaRequest, UnreachableError, download_area
from qubosa.network.download.cache import areas_cache, cached_areas
from qubosa.ui.areas import OpenArea, open_listed
from qubosa.ui.jobs import follow, start_job
from qubosa.ui.polling import redraw_page
from qubosa.ui.text import plain, show_error
from qubosa.ui.visit import Visit
from qubosa.ui.visitor import HourlyShare, address, visitor
from qubosa.ui.workers import DOWNLOADS, LOADS, Job, Lane, Work

QUICK_LOAD_SECONDS = 0.5
MOST_AREAS, MOST_MEGABYTES = 200, 500
DOWNLOAD_SHARE = HourlyShare("downloads", a_browser=20, an_address=100)


def start_loading(
    visit: Visit, note: str, load: Callable[[Job], OpenArea], *, lane: Lane = LOADS
) -> None:
    def work(job: Job) -> Work:
        job.note = note
        yield 0.0
        return load(job)

    if visit.loading:
        visit.loading.stop()
    job = visit.loading = Job(work)
    job.note = "Waiting for other areas to load…"
    start_job(lane, job)
    job.wait(QUICK_LOAD_SECONDS)


def start_opening(visit: Visit, area: Area) -> None:
    start_loading(visit, f"Reading {area.title}…", lambda job: open_listed(area))


def start_download(visit: Visit, request: AreaRequest) -> None:
    who, on_disk = (visitor(), address()), any(area.key == request.key for area in cached_areas())

    def download(job: Job) -> OpenArea:
        if not on_disk:
            _require_room()
            DOWNLOAD_SHARE.take(*who)

        def report(stage: str) -> None:
            job.note = stage

        return open_listed(download_area(request, progress=report, cancelled=lambda: job.stopped))

    lane = LOADS if on_disk else DOWNLOADS
    start_loading(visit, f"Asking for {request.title}…", download, lane=lane)


def _require_room() -> None:
    """Nothing is removed to make room: a teacher may count on any of these with no internet."""
    sizes = [area.path.stat().st_size for area in cached_areas()]
    if len(sizes) >= MOST_AREAS or sum(sizes) >= MOST_MEGABYTES * 1e6:
        raise QubosaError(
            f"The app keeps at most {MOST_AREAS} downloads, or {MOST_MEGABYTES} MB of them. To "
            f"make room, delete some from {areas_cache()} on the server."
        )


def show_loading(visit: Visit) -> None:
    """Show how the latest load is going, or why it failed."""
    job = visit.loading
    if job is None:
        return
    if job.running:
        follow(job, key="loading", stop_label="Cancel", polling=True)
        return
    if job.result and not job.stopped:  # it ended after this page began
        redraw_page()
    visit.loading = None
    if job.stopped:
        st.info(f"Cancelled. {plain(visit.network.name)} is still open.")
    elif job.error:
        show_error(f"{job.error} {visit.network.name} is still open.")
        if isinstance(job.error, UnreachableError):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown("These need no internet:", width="content")
                for area in BUNDLED:
                    st.button(area.title, on_click=start_opening, args=(visit, area))
