"""Who is at the other end of a tab, without an account, and their share of the server."""

import math
import secrets
import threading
import time
from collections import deque
from collections.abc import Callable

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from qubosa.errors import QubosaError
from qubosa.ui.browser_files import browser_component

COOKIE = "qubosa_device"
HOUR = 3600
# Streamlit notices a closed tab late anyway, so it is not asked more often than this.
CHECK_SECONDS = 0.1


def greet_browser() -> None:
    """Have the browser keep its token, and mend the page after a lost connection."""
    data = {"session": session_secret()}
    # `sent` differs each time, so that the browser notices each answer.
    browser_component("reconnect", "device")(
        key="unseen_reconnect", data=data | {"sent": time.monotonic()}, on_back_change=lambda: None
    )


def session_secret() -> str:
    return str(st.session_state.setdefault("session", secrets.token_hex(16)))


def known_token() -> str | None:
    token = st.session_state.get("token") or st.context.cookies.get(COOKIE)
    return token[:64] if isinstance(token, str) else None


def ask_for_token() -> str | None:
    """Return the browser's secret token. On its first visit, that takes another drawing."""

    def take() -> None:
        st.session_state["token"] = st.session_state["unseen_token"].get("token")

    if not known_token():
        data = {"asked": time.monotonic()}
        browser_component("introduce", "device")(
            key="unseen_token", data=data, on_token_change=take
        )
    return known_token()


def visitor() -> str:
    return known_token() or _session()


def address() -> str:
    return str(st.context.ip_address or "this computer")


def tab_watch() -> Callable[[], bool]:
    """Return a function by which any thread can ask whether this tab is still open."""
    session, checked, present = _session(), -math.inf, True

    def is_open() -> bool:
        nonlocal checked, present
        if time.monotonic() - checked > CHECK_SECONDS and runtime.exists():
            checked, present = time.monotonic(), runtime.get_instance().is_active_session(session)
        return bool(present)

    return is_open


def _session() -> str:
    context = get_script_run_ctx()
    return context.session_id if context else ""


class HourlyShare:
    """So many of something an hour for each browser, and more for each address."""

    def __init__(self, what: str, a_browser: int, an_address: int) -> None:
        self._what, self._most = what, {"browser": a_browser, "network": an_address}
        self._taken: deque[tuple[float, dict[str, str]]] = deque()
        self._lock = threading.Lock()

    def take(self, browser: str, network: str) -> None:
        now, who = time.monotonic(), {"browser": browser, "network": network}
        with self._lock:
            while self._taken and self._taken[0][0] < now - HOUR:
                self._taken.popleft()
            for kind, most in self._most.items():
                times = [when for when, other in self._taken if other[kind] == who[kind]]
                if len(times) >= most:
                    raise QubosaError(
                        f"Your {kind} has had its share of {most} {self._what} an hour. Try again "
                        f"in {math.ceil((times[0] + HOUR - now) / 60)} min."
                    )
            self._taken.append((now, who))
