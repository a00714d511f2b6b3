"""One HTTP request, which another thread can observe and break off."""

import contextlib
import socket
import threading
from collections.abc import Mapping
from importlib import metadata
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    import requests

# A host can have several addresses, and a network that drops IPv6 never answers for some.
ADDRESS_SECONDS = 3.1
_CHUNK_BYTES = 2**16


class Reply(NamedTuple):
    status: int
    retry_after: str
    # Empty unless the status is 200. Reading stops just past the size limit.
    body: bytes
    # Where redirects led, or else empty.
    moved_to: str


def user_agent() -> str:
    """Both services refuse a client that does not name itself."""
    try:
        version = metadata.version("qubosa")
    except metadata.PackageNotFoundError:  # run from a clone
        version = "source"
    return f"qubosa/{version} (teaching app for simulated annealing on street maps)"


class Exchange:
    def __init__(self, method: str, url: str, fields: Mapping[str, str], max_bytes: int) -> None:
        self.method = method
        self.url = url
        self.fields = dict(fields)
        self.max_bytes = max_bytes
        self.connected = False
        self.received = 0
        self._sockets: list[socket.socket] = []
        self._aborted = False
        self._lock = threading.Lock()

    def perform(self, timeout: float) -> Reply:
        """Send the request and read the reply. Every failure is an OSError or a ValueError."""
        with (
            self._session(timeout) as session,
            session.request(
                self.method,
                self.url,
                params=self.fields if self.method == "GET" else None,
                data=self.fields if self.method == "POST" else None,
                headers={"User-Agent": user_agent(), "Accept": "application/json"},
                hooks={"response": _repeat_if_moved},
                timeout=(ADDRESS_SECONDS, timeout),
                stream=True,
            ) as response,
        ):
            chunks = []
            if response.status_code == 200:
                for chunk in response.iter_content(_CHUNK_BYTES):
                    chunks.append(chunk)
                    self.received += len(chunk)
                    if self.received > self.max_bytes:
                        break
            retry_after = response.headers.get("Retry-After", "")
            moved_to = response.url if response.history else ""
            return Reply(response.status_code, retry_after, b"".join(chunks), moved_to)

    def abort(self) -> None:
        """Hang up, so that a request that was given up never runs beside the next one."""
        with self._lock:
            self._aborted = True
            for connection in self._sockets:
                with contextlib.suppress(OSError):
                    connection.shutdown(socket.SHUT_RDWR)

    def _attach(self, connection: socket.socket) -> None:
        with self._lock:
            if self._aborted:
                raise ConnectionAbortedError
            # Through an HTTPS proxy, urllib3 wraps the socket in an object that cannot shut down.
            self._sockets.append(getattr(connection, "socket", connection))
            self.connected = True

    def _session(self, timeout: float) -> "requests.Session":
        """Return a session that hands over its socket, which requests otherwise keeps hidden."""
        import requests  # the catalog imports this package, and most runs download nothing

        attach = self._attach

        class Adapter(requests.adapters.HTTPAdapter):
            def get_connection_with_tls_context(self, *arguments: Any, **options: Any) -> Any:
                pool: Any = super().get_connection_with_tls_context(*arguments, **options)
                plain: Any = type(pool).ConnectionCls

                class Connection(plain):
                    def _new_conn(self) -> socket.socket:
                        # This address answers, so its proxy or its handshake may take longer.
                        opened = super()._new_conn()
                        opened.settimeout(timeout)
                        return opened

                    def connect(self) -> None:
                        super().connect()
                        attach(self.sock)

                pool.ConnectionCls = Connection
                return pool

        session = requests.Session()
        for scheme in ("http://", "https://"):
            session.mount(scheme, Adapter())
        return session


def _repeat_if_moved(response: "requests.Response", **_: Any) -> None:
    """After a 301 or 302, requests would go on without the query. After a 307 it keeps it."""
    if response.status_code in (301, 302):
        response.status_code = 307
