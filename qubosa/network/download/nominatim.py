"""Finding places by name with a Nominatim server."""

import contextlib
import hashlib
import json
import re
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import shapely

from qubosa import environment
from qubosa.checks import positive_number, require_type
from qubosa.errors import ServiceError, SettingError
from qubosa.network.download.cache import write_atomically
from qubosa.network.download.places import PlaceMatch
from qubosa.network.download.service import Client, Rules
from qubosa.network.download.watch import Watch

SEARCH_POLICY_URL = "https://operations.osmfoundation.org/policies/nominatim/"
SEARCH_POLICY = (
    "Place search sends what you type to Nominatim. Its public server allows one search a second "
    "for all users of this app together, and no bulk use. Results are © OpenStreetMap contributors."
)

RULES = Rules(
    name="the place search",
    setting="QUBOSA_NOMINATIM_URL",
    method="GET",
    seconds_between_requests=1.0,
    attempts=1,
    max_bytes=20_000_000,
)

MAX_MATCHES = 8
MAX_TEXT_LENGTH = 200
KEEP_SECONDS = 30 * 24 * 3600
_LONGEST_NAME = 80
_FIELDS = {
    "format": "json",
    "limit": str(MAX_MATCHES),
    "polygon_geojson": "1",
    # In degrees, about 2 m: outlines keep their shape at a fraction of the size.
    "polygon_threshold": "0.00002",
}
_MALFORMED = (
    KeyError,
    TypeError,
    ValueError,
    IndexError,
    AttributeError,
    shapely.errors.ShapelyError,
)


def search_places(
    text: str, *, cancelled: Callable[[], bool] | None = None, deadline: float = 20.0
) -> list[PlaceMatch]:
    """Look up a place's name with OpenStreetMap's Nominatim service.

    Nominatim's policy forbids calling this on each keystroke, and asks that whoever runs the
    program chooses the service knowingly.

    Parameters
    ----------
    text
        The name, best with its town or country.
    cancelled
        A function that returns True to stop the search.
    deadline
        The most seconds that it may take.

    Returns
    -------
    list of PlaceMatch
        The matches, best first; there may be none. Each has an `address`, and a `request()` for
        `download_area`.

    Examples
    --------
    >>> matches = qubosa.search_places("Centro, Querétaro")
    >>> matches[0].request().mode
    'drive'
    """
    require_type("The place", text, str, "its name as text")
    watch = Watch("search", positive_number("The deadline", deadline), cancelled=cancelled)
    text = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    if not 0 < len(text) <= MAX_TEXT_LENGTH:
        raise SettingError(f"Type the name of a place, in at most {MAX_TEXT_LENGTH} characters.")
    url = environment.nominatim_url()
    digest = hashlib.sha256(f"{url} {text.casefold()}".encode()).hexdigest()
    path = environment.cache_folder() / "places-v1" / f"{digest[:32]}.json"
    if (matches := _remembered(path)) is not None:
        return matches
    client = Client(RULES, url, watch)
    with client.turn():
        if (matches := _remembered(path)) is not None:
            return matches
        document = client.ask({"q": text, **_FIELDS})
        try:
            matches = _matches(document)
        except _MALFORMED as error:
            raise ServiceError("The place search sent something other than places.") from error
        with contextlib.suppress(OSError):  # the answer is still good
            write_atomically(path, json.dumps(document).encode())
    return matches


def _remembered(path: Path) -> list[PlaceMatch] | None:
    try:
        if time.time() - path.stat().st_mtime > KEEP_SECONDS:
            return None
        return _matches(json.loads(path.read_bytes()))
    except (OSError, *_MALFORMED):
        return None


def _matches(document: Any) -> list[PlaceMatch]:
    if not isinstance(document, list):
        raise TypeError("a list was expected")
    return [_match(entry) for entry in document[:MAX_MATCHES]]


def _match(entry: dict[str, Any]) -> PlaceMatch:
    address = str(entry["display_name"])
    latitude, longitude = float(entry["lat"]), float(entry["lon"])
    # Postcodes and the like have no OpenStreetMap object behind them.
    identity = f"{entry.get('osm_type', '')}{entry.get('osm_id') or entry['place_id']}"
    return PlaceMatch(
        osm_id=re.sub(r"[^a-z0-9]", "", identity.lower())[:40],
        name=str(entry.get("name") or address.split(",")[0])[:_LONGEST_NAME],
        address=address,
        kind=str(entry.get("addresstype") or entry.get("type") or "place").replace("_", " "),
        latitude=latitude,
        longitude=longitude,
        boundary=_main_part(entry.get("geojson"), shapely.Point(longitude, latitude)),
    )


def _main_part(geojson: dict[str, Any] | None, centre: shapely.Point) -> shapely.Polygon | None:
    """Return the part nearest the centre. Islands and exclaves would be dropped as unconnected."""
    if not geojson or geojson["type"] not in ("Polygon", "MultiPolygon"):
        return None
    # A repair can give a collection that holds a multipolygon, hence two levels of parts.
    parts = shapely.get_parts(
        shapely.get_parts(shapely.make_valid(shapely.geometry.shape(geojson)))
    )
    return min((part for part in parts if part.area > 0), key=centre.distance, default=None)
