"""A refresh begins a new session. This hands it what no link can hold, such as an upload."""

from dataclasses import dataclass
from typing import Any
from weakref import WeakValueDictionary

import streamlit as st

from qubosa.ui.visit import Visit
from qubosa.ui.visitor import session_secret, tab_watch

# reconnect.js writes the secret of the session that is being left into this cookie.
COOKIE = "qubosa_left"


@dataclass
class _Belongings:
    link: dict[str, str] | None
    state: dict[str, Any]


# Each lives as long as Streamlit keeps its session.
_by_secret: WeakValueDictionary[str, _Belongings] = WeakValueDictionary()


def keep_for_a_refresh(visit: Visit, link: dict[str, str] | None) -> None:
    """`link` is None on a page whose address says nothing about the visit."""
    state = {name: st.session_state.setdefault(name, {}) for name in ("jobs", "memory")}
    kept = _Belongings(link, state | {"visit": visit})
    st.session_state["belongings"] = _by_secret[session_secret()] = kept


def take_over(link: dict[str, str]) -> bool:
    """Go on from the session that this browser has just left. Say if its visit fits the link."""
    kept = _by_secret.pop(str(st.context.cookies.get(COOKIE)), None)
    if kept is None:
        return False
    st.session_state["memory"] = kept.state["memory"]
    if kept.link != link if kept.link else "area" in link:
        return False
    st.session_state.update(kept.state)
    for job in kept.state["jobs"].values():
        job.owner_present = tab_watch()
    return True
