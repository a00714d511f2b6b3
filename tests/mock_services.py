"""Overpass, Nominatim and map tiles on loopback, and the ways servers and proxies fail.

with MockServices() as mock:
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

from tests.mock_replies import MadeUpReplies

FAULTS = (
    *("429", "504", "406", "407", "301", "302", "html", "drop", "cut", "stall", "stall-midway"),
    *("remark", "duplicate", "overpass-error", "sign-in-redirect"),
)
MEBIBYTE = 2**20
# Overpass answers this many identical queries within a time.
MOST_REPEATS = 3

TILE = b'<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>'
PAGE = b"<!DOCTYPE html><html><body><h1>Sign in to use this network</h1></body></html>"
ERROR_PAGE = (
    b'<?xml version="1.0" encoding="UTF-8"?>\n<html><head><title>OSM3S Response</title></head>'
    b"<body><p><strong>Error</strong>: runtime error: %s</p></body></html>"
)
REMARK = 'runtime error: Query timed out in "recurse" at line 1 after 26 seconds.'
NO_MEMORY = {"elements": [], "remark": 'runtime error: Query ran out of memory in "query".'}

_QUERY = re.compile(
    r"\[out:json\]\[timeout:\d+\](?:\[maxsize:(?P<maxsize>\d+)\])?;"
    r'\(way\["highway"\](?P<filter>(?:\["[^"]+"!?[~=]"[^"]+"\])+)'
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

    def __init__(self, replies=None, *, tls=None):
        """`tls` is a server's SSL context, for HTTPS."""
        self.replies = replies or MadeUpReplies()
        self._tls = tls
        # A query may reserve half of what is free, and fails if it reserves less than it needs.
        self.free_memory = 12_000 * MEBIBYTE
        self.needed_memory = 16 * MEBIBYTE
        # For how long Overpass remembers a query. Zero allows any number of repeats.
        self.repeat_seconds = 0.0
        self.requests = []
        # The status that each request for a tile got.
        self.tiles = []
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
        if self._tls:
            self._server.socket = self._tls.wrap_socket(self._server.socket, server_side=True)
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        self.url = f"{'https' if self._tls else 'http'}://127.0.0.1:{self._server.server_port}"
        root = f"{self.url}/{next(_instances)}"
        self.overpass_url = f"{root}/api/interpreter"
        self.nominatim_url = f"{root}/search"
        self.environment = {
            "QUBOSA_OVERPASS_URL": self.overpass_url,
            "QUBOSA_NOMINATIM_URL": self.nominatim_url,
            "QUBOSA_TILES_URL": f"{root}/tiles/{{z}}/{{x}}/{{y}}.png",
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
            if fault is None:
                fault = self._overpass_fault(request)
        self._closing.wait(self.delay)
        with self._lock:
            self._active -= 1
        return fault

    def _overpass_fault(self, request):
        query = _QUERY.fullmatch(request.fields.get("data", ""))
        if query is None:
            return None
        since = request.time - self.repeat_seconds
        alike = [r for r in self.requests if r.fields == request.fields and r.time >= since]
        if len(alike) > MOST_REPEATS:
            return "duplicate"
        reserved = int(query["maxsize"] or 512 * MEBIBYTE)
        if reserved > self.free_memory / 2:
            return "504"
        return json.dumps(NO_MEMORY).encode() if reserved < self.needed_memory else None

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
        return self.replies.streets(polygon, by_car="motorcar" in query["filter"])

    def _places(self, fields):
        if fields["format"] != "json" or fields["polygon_geojson"] != "1":
            raise ValueError("the replies are JSON with outlines")
        return self.replies.places(fields["q"].lower().replace("é", "e"))


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        form = self.rfile.read(int(self.headers["Content-Length"])).decode()
        if self.path == "/sign-in":
            self._send(405, PAGE, "text/html")
        else:
            self._serve("overpass", "/api/interpreter", form, self.server.mock._streets)

    def do_GET(self):
        mock = self.server.mock
        if "/tiles/" in self.path:
            mock.tiles.append(200 if "Referer" in self.headers else 403)
            with suppress(ConnectionError):
                self._send(mock.tiles[-1], TILE, "image/svg+xml")
        else:
            self._serve("nominatim", "/search", urlsplit(self.path).query, mock._places)

    def do_CONNECT(self):
        """Act as a proxy that wants a password."""
        self._send(407, PAGE, "text/html")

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
            case "429" | "504" | "406" | "407":
                self._send(int(fault), PAGE, "text/html")
            case "301" | "302":
                self._send(int(fault), PAGE, "text/html", location=f"/moved{self.path}")
            case "sign-in-redirect":
                self._send(302, PAGE, "text/html", location="/sign-in")
            case "duplicate":
                self._send(200, ERROR_PAGE % b"Dispatcher_Client::duplicate_query", "text/html")
            case "overpass-error":
                self._send(200, ERROR_PAGE % b"open64: 2 No such file", "text/html")
            case "html":
                self._send(200, PAGE, "text/html")
            case "remark":
                self._send(200, json.dumps(json.loads(body) | {"remark": REMARK}).encode())
            case "cut" | "stall-midway":
                self._send(200, body, stop=len(body) // 2)
        if fault in ("stall", "stall-midway"):
            self._stall()

    def _send(self, status, body, kind="application/json", stop=None, location=None):
        self.send_response(status)
        if location:
            self.send_header("Location", location)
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
