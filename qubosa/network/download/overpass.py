"""Downloading an area's streets from an Overpass server."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from qubosa import environment
from qubosa.checks import positive_number, require_type
from qubosa.errors import NetworkError, ServiceError
from qubosa.network.area import Area
from qubosa.network.download.cache import cached_area, check_writable, store_area
from qubosa.network.download.presets import QUERETARO, find_preset, named_request
from qubosa.network.download.request import METRES_PER_DEGREE, AreaRequest
from qubosa.network.download.service import Client, Rules
from qubosa.network.download.watch import Watch
from qubosa.network.osm import parse_overpass, streets_from_osm
from qubosa.network.storage import to_bytes
from qubosa.network.travel_modes import overpass_filter

DEADLINE_SECONDS = 120.0

RULES = Rules(
    name="the street server",
    setting="QUBOSA_OVERPASS_URL",
    method="POST",
    seconds_between_requests=0.0,
    attempts=2,
    max_bytes=100_000_000,
)

# Asking for a little more than the outline lets the query describe it with few corners.
_MARGIN_M = 100
_SERVER_SECONDS = 180
# A query reserves memory, and a busy server takes small ones first. This is Overpass's default.
MOST_MEBIBYTES = 512


def download_area(
    request: AreaRequest | str,
    *,
    progress: Callable[[str], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
    deadline: float = DEADLINE_SECONDS,
) -> Area:
    """Download an area's streets, unless they are on disk. Safe to call from any thread.

    Parameters
    ----------
    request
        A preset's key, such as "paris", or an `AreaRequest`.
    progress
        A function, such as `print`, that is given a phrase a few times a second.
    cancelled
        A function that returns True to stop the download. Both functions are called in the
        calling thread, and an exception from either ends the download.
    deadline
        The most seconds that it may take.

    Returns
    -------
    Area
        The stored area, for `load_network`. From now on its `key` opens it too.

    Examples
    --------
    >>> area = qubosa.download_area("queretaro")
    >>> qubosa.load_network(area).name
    'Querétaro Centro'
    """
    request = named_request(request) if isinstance(request, str) else request
    require_type("The area", request, AreaRequest, "a preset's key or a qubosa.AreaRequest")
    watch = Watch("download", positive_number("The deadline", deadline), progress, cancelled)
    if (area := cached_area(request.key)) is not None:
        return area
    client = Client(RULES, environment.overpass_url(), watch)
    check_writable()
    with client.turn():
        # The job ahead in the queue may have been another tab asking for the same area.
        if (area := cached_area(request.key)) is not None:
            return area
        for mebibytes in sorted({_memory_for(request), MOST_MEBIBYTES}):
            document = client.ask({"data": overpass_query(request, deadline, mebibytes)})
            if not _ran_out_of_memory(document):
                break
        content = watch.run(lambda: _build(request, document), lambda: ("Building the network", ""))
        return store_area(request.key, request.title, content)


def overpass_query(request: AreaRequest, seconds: float, mebibytes: int = MOST_MEBIBYTES) -> str:
    margin = _MARGIN_M / METRES_PER_DEGREE
    hull = request.boundary.convex_hull.buffer(margin, quad_segs=2).simplify(margin / 2)
    corners = np.clip(hull.exterior.coords[:-1], (-180, -90), (180, 90))
    polygon = " ".join(f"{latitude:.6f} {longitude:.6f}" for longitude, latitude in corners)
    ways = overpass_filter(request.mode, obey_access=_obeys_access(request))
    return (
        f"[out:json][timeout:{min(math.ceil(seconds), _SERVER_SECONDS)}]"
        f"[maxsize:{mebibytes * 2**20}];"
        f'(way{ways}(poly:"{polygon}");>;);out;'
    )


def _obeys_access(request: AreaRequest) -> bool:
    """The paper's district keeps osmnx's choice of streets, which is the paper's own."""
    return find_preset(request.key) is not QUERETARO


def _memory_for(request: AreaRequest) -> int:
    """Return mebibytes with room to spare: Querétaro gets 63, and has passed with 16."""
    per_km2 = 8 if request.mode == "drive" else 16
    return min(32 + math.ceil(per_km2 * request.area_km2), MOST_MEBIBYTES)


def _ran_out_of_memory(document: Any) -> bool:
    return isinstance(document, dict) and "out of memory" in str(document.get("remark"))


def _build(request: AreaRequest, document: Any) -> bytes:
    try:
        nodes, ways = parse_overpass(document)
    except NetworkError as error:
        raise ServiceError(f"{error} Try again, or choose a smaller area.") from error
    if not ways:
        raise NetworkError(
            f"OpenStreetMap has no {request.mode} network in this area: {request.title}. "
            "Is it at sea or in open country, or are latitude and longitude swapped?"
        )
    # The query asks for every node of every way, so a gap is not an extract's border.
    if any(node not in nodes for way in ways for node in way.nodes):
        raise ServiceError(
            "The Overpass reply is incomplete: it lacks nodes of the streets it lists. Try again."
        )
    return to_bytes(
        streets_from_osm(
            nodes,
            ways,
            name=request.title,
            mode=request.mode,
            boundary=request.boundary,
            obey_access=_obeys_access(request),
        )
    )
