"""Overpass and Nominatim on loopback: real replies from Querétaro, and the ways servers fail.

with MockServices(shared_data) as mock:
    mock.play("504", "remark")   # the next two requests fail; later ones succeed
    mock.always("stall")         # every request fails, until mock.always(None)
    subprocess.run(command, env=os.environ | mock.environment)
"""

import itertools
import json
import re
import select
import threading
import time
from collections import deque
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit

import shapely

FAULTS = ("429", "504", "406", "html", "drop", "cut", "stall", "stall-midway", "remark")

# What each recorded reply covers, as west, south, east, north.
CENTRO = shapely.box(-100.4120, 20.5760, -100.3750, 20.6060)
CITY = shapely.box(-100.4700, 20.5200, -100.3200, 20.6700)

PAGE = b"<!DOCTYPE html><html><body><h1>Sign in to use this network</h1></body></html>"
REMARK = 'runtime error: Query timed out in "recurse" at line 1 after 26 seconds.'
POINT_PLACE = {
    "place_id": 1,
    "osm_type": "node",
    "osm_id": 1,
    "lat": "20.5927",
    "lon": "-100.3920",
    "type": "fountain",
    "name": "Fountain",
    "display_name": "Fountain, Centro, Querétaro, Mexico",
    "geojson": {"type": "Point", "coordinates": [-100.3920, 20.5927]},
}

_QUERY = re.compile(
    r'\[out:json\]\[timeout:\d+\];\(way\["highway"\](?P<filter>(?:\["[^"]+"!~"[^"]+"\])+)'
    r'\(poly:"(?P<corners>[-\d. ]+)"\);>;\);out;'
)
# A pause is remembered by URL, and the system may hand out a port twice.
_instances = itertools.count()


class Request(NamedTuple):
    service: str
    time: float
    headers: dict
    fields: dict


class MockServices:
    """A request that a real server would refuse is refused here too, and fails the `with` block."""

    def __init__(self, shared_data):
        self.replies = shared_data / "queretaro"
        self.requests = []
        self.complaints = []
        # The (longitude, latitude) polygons that Overpass was asked for.
        self.polygons = []
        self.most_at_once = 0
        self.delay = 0.0
        self.retry_after = None
        self.stalled = threading.Event()
        self.hung_up = threading.Event()
        self._script = deque()
        self._default = None
        self._active = 0
        self._lock = threading.Lock()
        self._closing = threading.Event()

    def __enter__(self):
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.mock = self
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        root = f"http://127.0.0.1:{self._server.server_port}/{next(_instances)}"
        self.overpass_url = f"{root}/api/interpreter"
        self.nominatim_url = f"{root}/search"
        self.environment = {
            "QUBOSA_OVERPASS_URL": self.overpass_url,
            "QUBOSA_NOMINATIM_URL": self.nominatim_url,
        }
        return self

    def __exit__(self, *_):
        self._closing.set()
        self._server.shutdown()
        self._server.server_close()
        assert not self.complaints, self.complaints

    def play(self, *faults):
        """Answer the next requests with these: names from FAULTS, or bytes to send as they are."""
        assert all(isinstance(fault, bytes) or fault in FAULTS for fault in faults)
        self._script.extend(faults)

    def always(self, fault):
        assert fault is None or fault in FAULTS
        self._default = fault

    def _receive(self, request):
        with self._lock:
            self.requests.append(request)
            self._active += 1
            self.most_at_once = max(self.most_at_once, self._active)
            fault = self._script.popleft() if self._script else self._default
        self._closing.wait(self.delay)
        with self._lock:
            self._active -= 1
        return fault

    def _streets(self, fields):
        query = _QUERY.fullmatch(fields["data"])
        if query is None:
            raise ValueError(f"not a query for streets: {fields['data']}")
        numbers = [float(number) for number in query["corners"].split()]
        corners = list(zip(numbers[1::2], numbers[::2], strict=True))
        if any(abs(longitude) > 180 or abs(latitude) > 90 for longitude, latitude in corners):
            raise ValueError("corners must be pairs of latitude, then longitude")
        polygon = shapely.Polygon(corners)
        self.polygons.append(polygon)
        by_car = "motorcar" in query["filter"]
        if not CITY.intersects(polygon):
            return b'{"version": 0.6, "elements": []}'
        name = "wider_drive" if not CENTRO.contains(polygon) else "centro_drive"
        return next(
            self.replies.glob(f"overpass_{name if by_car else 'centro_all'}_*")
        ).read_bytes()

    def _places(self, fields):
        if fields["format"] != "json" or fields["polygon_geojson"] != "1":
            raise ValueError("the recorded replies are JSON with outlines")
        text = fields["q"].lower().replace("é", "e")
        if "fountain" in text:
            return json.dumps([POINT_PLACE]).encode()
        for word, name in (("centro", "centro"), ("queretaro", "queretaro_city")):
            if word in text:
                return (self.replies / f"nominatim_{name}.json").read_bytes()
        return b"[]"


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        form = self.rfile.read(int(self.headers["Content-Length"])).decode()
        self._serve("overpass", "/api/interpreter", form, self.server.mock._streets)

    def do_GET(self):
        self._serve("nominatim", "/search", urlsplit(self.path).query, self.server.mock._places)

    def log_message(self, *_):
        """Keep the test output clean."""

    def _serve(self, service, endpoint, form, answer):
        mock, fields = self.server.mock, dict(parse_qsl(form))
        fault = mock._receive(Request(service, time.monotonic(), dict(self.headers), fields))
        with suppress(ConnectionError):  # the client may hang up at any point
            if not urlsplit(self.path).path.endswith(endpoint):
                return self._complain(404, f"no {service} at {self.path}")
            if not self.headers.get("User-Agent", "").startswith("qubosa/"):
                return self._complain(406, "the User-Agent does not name the app")
            try:
                body = answer(fields)
            except (KeyError, ValueError) as error:
                return self._complain(400, repr(error))
            self._reply(body, fault)
        return None

    def _complain(self, status, complaint):
        self.server.mock.complaints.append(complaint)
        self._send(status, PAGE, "text/html")

    def _reply(self, body, fault):
        match fault:
            case None:
                self._send(200, body)
            case bytes():
                self._send(200, fault)
            case "429" | "504" | "406":
                self._send(int(fault), PAGE, "text/html")
            case "html":
                self._send(200, PAGE, "text/html")
            case "remark":
                self._send(200, json.dumps(json.loads(body) | {"remark": REMARK}).encode())
            case "cut" | "stall-midway":
                self._send(200, body, stop=len(body) // 2)
        if fault in ("stall", "stall-midway"):
            self._stall()

    def _send(self, status, body, kind="application/json", stop=None):
        self.send_response(status)
        self.send_header("Content-Type", kind)
        self.send_header("Content-Length", str(len(body)))
        if status != 200 and self.server.mock.retry_after is not None:
            self.send_header("Retry-After", str(self.server.mock.retry_after))
        self.end_headers()
        self.wfile.write(body[:stop])

    def _stall(self):
        mock = self.server.mock
        mock.stalled.set()
        while not mock._closing.is_set():
            # The request has been read, so the socket turns readable only when the client leaves.
            if select.select([self.connection], [], [], 0.02)[0]:
                mock.hung_up.set()
                return
