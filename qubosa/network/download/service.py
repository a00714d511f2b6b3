"""An outside service's rules, kept by every thread of the process, and so by every open tab."""

import json
import math
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from qubosa import environment
from qubosa.errors import ServiceError, SettingError
from qubosa.network.download.exchange import Exchange, Reply
from qubosa.network.download.failures import PROXY_LOGIN, explain_failure
from qubosa.network.download.watch import POLL_SECONDS, UnreachableError, Watch

CONNECT_SECONDS = 8.0
# Overpass asks for at least this long after a 429.
RATE_LIMIT_PAUSE_SECONDS = 30.0
OVERLOAD_PAUSE_SECONDS = 5.0
# Overpass refuses the fourth identical query within this time, whoever sent the first three.
DUPLICATE_PAUSE_SECONDS = 120.0
_LONGEST_PAUSE_SECONDS = 3600.0
_OVERLOADED = (502, 503, 504)
_WITHOUT_INTERNET = "The bundled areas and earlier downloads work with no internet."


class Rules(NamedTuple):
    # As it reads in a sentence: "the street server".
    name: str
    # The environment variable that holds its URL.
    setting: str
    method: str
    seconds_between_requests: float
    attempts: int
    max_bytes: int


@dataclass
class _Gate:
    """What the process remembers of one endpoint. Times are from `time.monotonic`."""

    lock: threading.Lock = field(default_factory=threading.Lock)
    closed_until: float = -math.inf
    unreachable_at: float = -math.inf
    unreachable_because: str = ""


_gates: dict[str, _Gate] = {}


class Client:
    """One job's use of a service."""

    def __init__(self, rules: Rules, url: str, watch: Watch) -> None:
        if environment.offline():
            raise UnreachableError(
                f"QUBOSA_OFFLINE is set, so {rules.name} is not asked. {_WITHOUT_INTERNET}"
            )
        self._rules = rules
        self._url = url
        self._host = _host(url, rules.setting)
        self._watch = watch
        self._gate = _gates.setdefault(url, _Gate())

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Wait until no other job is using the service, and keep the others out."""
        while not self._gate.lock.acquire(timeout=POLL_SECONDS):
            self._watch.check(f"Waiting for another {self._watch.job} to finish")
        try:
            yield
        finally:
            self._gate.lock.release()

    def ask(self, fields: Mapping[str, str]) -> Any:
        """Return the service's JSON answer. Call this only during a `turn`."""
        # Otherwise each job in a queue would add its own wait to find that out.
        if self._gate.unreachable_at > self._watch.started:
            raise self._unreachable()
        next_try = -math.inf
        for _ in range(self._rules.attempts):
            self._wait_until(max(self._gate.closed_until, next_try))
            reply = self._send(fields)
            if reply.status == 200 and not _is_duplicate(reply):
                return self._decode(reply.body)
            pause = _pause_after(reply)
            next_try = time.monotonic() + pause
            if not _is_duplicate(reply):  # other queries are still welcome
                self._close_gate(pause)
            if not pause or pause >= self._watch.remaining:
                break
        raise self._refusal(reply)

    def _close_gate(self, seconds: float) -> None:
        self._gate.closed_until = max(self._gate.closed_until, time.monotonic() + seconds)

    def _wait_until(self, moment: float) -> None:
        while (pause := moment - time.monotonic()) > 0:
            if pause >= self._watch.remaining:
                raise self._error(f"asked for a pause. Try again in {math.ceil(pause)} s.")
            self._watch.check(f"Pausing as {self._rules.name} asks", f"{math.ceil(pause)} s left")
            time.sleep(min(pause, POLL_SECONDS))

    def _send(self, fields: Mapping[str, str]) -> Reply:
        name, watch = self._rules.name, self._watch
        exchange = Exchange(self._rules.method, self._url, fields, self._rules.max_bytes)
        started = time.monotonic()

        def status() -> tuple[str, str]:
            waited = time.monotonic() - started
            if exchange.received:
                return f"Receiving from {name}", f"{exchange.received / 1e6:.1f} MB"
            if exchange.connected:
                return f"Waiting for {name} to answer", f"{waited:.0f} s"
            if waited > CONNECT_SECONDS:
                raise self._note_unreachable()
            return f"Connecting to {name}", ""

        def perform() -> Reply:
            try:
                # Later than the watch, whose message says more. Sockets refuse a huge time-out.
                return exchange.perform(timeout=min(watch.seconds, 1e6) + 1)
            except (OSError, ValueError) as error:
                raise _NoReplyError(explain_failure(error) or "") from error

        try:
            return watch.run(perform, status)
        except _NoReplyError as error:
            if str(error) or not exchange.connected:
                raise self._note_unreachable(str(error)) from error
            raise self._error(
                "dropped the connection before it had answered. Try again."
            ) from error
        finally:
            exchange.abort()
            self._close_gate(self._rules.seconds_between_requests)

    def _decode(self, body: bytes) -> Any:
        if len(body) > self._rules.max_bytes:
            raise self._error(
                f"sent more than {self._rules.max_bytes / 1e6:g} MB, which is the limit. "
                "Choose a smaller area."
            )
        if _is_page(body):
            if b"OSM3S" in body:  # Overpass signs its own pages so
                raise self._error("reported a fault of its own. Try again in a few minutes.")
            raise self._error(
                "sent a web page instead of data. It may be overloaded, "
                "or this network may want you to sign in first."
            )
        try:
            return self._watch.run(lambda: json.loads(body), lambda: ("Reading the reply", ""))
        except (ValueError, RecursionError) as error:
            raise self._error("sent a reply that is cut short or damaged. Try again.") from error

    def _refusal(self, reply: Reply) -> ServiceError:
        code, setting = f"(HTTP {reply.status})", self._rules.setting
        if _is_duplicate(reply):
            return self._error(
                "has just sent this same area to others, and refuses to repeat it so soon. "
                f"Try again in {math.ceil(_pause_after(reply))} s, or copy the area's file from "
                "someone who has it."
            )
        if reply.status == 407:
            return self._note_unreachable(PROXY_LOGIN)
        if reply.status == 429:
            return self._error(
                f"has had too many requests from this address {code}; a whole classroom counts "
                f"as one. Try again in {math.ceil(_pause_after(reply))} s."
            )
        if reply.status in _OVERLOADED:
            return self._error(f"is overloaded {code}. Try again in a few minutes.")
        if reply.status >= 500:
            return self._error(f"failed {code}. Try again later.")
        if reply.moved_to:
            return self._error(
                f"passed the request on to {urlsplit(reply.moved_to).hostname}, which refused it "
                f"{code}. This network may want you to sign in, or {setting} may be out of date."
            )
        return self._error(f"refused the request {code}. {setting} can name another server.")

    def _note_unreachable(self, because: str = "") -> UnreachableError:
        self._gate.unreachable_at, self._gate.unreachable_because = time.monotonic(), because
        return self._unreachable()

    def _unreachable(self) -> UnreachableError:
        because = self._gate.unreachable_because
        ending = f": {because}" if because else ". Are you offline?"
        return UnreachableError(f"{self._subject()} cannot be reached{ending} {_WITHOUT_INTERNET}")

    def _error(self, predicate: str) -> ServiceError:
        return ServiceError(f"{self._subject()} {predicate}")

    def _subject(self) -> str:
        return f"{self._rules.name.capitalize()} at {self._host}"


class _NoReplyError(Exception):
    """Keeps a failed request apart from an OSError in the caller's own callbacks."""


def _is_page(body: bytes) -> bool:
    return body[:200].lstrip().startswith(b"<")


def _is_duplicate(reply: Reply) -> bool:
    return _is_page(reply.body) and b"duplicate_query" in reply.body


def _pause_after(reply: Reply) -> float:
    """Return the seconds to leave a busy server alone, or zero if waiting would not help."""
    if _is_duplicate(reply):
        return DUPLICATE_PAUSE_SECONDS
    if reply.status != 429 and reply.status not in _OVERLOADED:
        return 0.0
    least = RATE_LIMIT_PAUSE_SECONDS if reply.status == 429 else OVERLOAD_PAUSE_SECONDS
    asked = float(reply.retry_after) if reply.retry_after.isdecimal() else 0.0
    return max(least, min(asked, _LONGEST_PAUSE_SECONDS))


def _host(url: str, setting: str) -> str:
    """Messages name the host alone, because the rest of a URL can hold a key."""
    try:
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname:
            return parts.hostname
    except ValueError:
        pass
    raise SettingError(f"{setting} must be a URL that starts with https:// or http://.")
