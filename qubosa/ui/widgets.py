"""Widgets that show a value kept elsewhere, and report a change to it.

With every action, a browser sends the values of all its widgets. If the app has just changed one
and the browser has yet to hear, Streamlit takes the outdated value for the user's choice. So a
value that the app changes gets a new edition of its widget, under another key.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import streamlit as st

_ROUND_DIGITS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
# Keys come round again, since Streamlit remembers every widget until the tab closes.
_EDITIONS = 16


@dataclass
class _Edition:
    number: int
    scale: object
    first_value: Any
    value: Any


def mirror(
    name: str, value: Any, on_change: Callable[[Any], object], *, scale: object = None
) -> dict[str, Any]:
    """Return the arguments that make a widget show `value` and pass the user's changes on.

    `scale` is whatever decides the widget's options, if they can change while its value stays.
    """
    edition = _edition(name, value, scale)
    key = f"{name}_{edition.number}"
    st.session_state[key] = value

    def report() -> None:
        reported = st.session_state.get(key, edition.value)
        if reported != edition.value:
            edition.value = reported
            on_change(reported)

    return {"key": key, "on_change": report}


def tab_memory() -> dict[str, Any]:
    """Return a place for choices and results that outlive a refresh. See refresh.py."""
    memory: dict[str, Any] = st.session_state.setdefault("memory", {})
    return memory


def kept(key: str, first: object = None) -> str:
    """Return the key, whose value in the session is now saved, or brought back after a refresh."""
    if key in st.session_state:
        tab_memory()[key] = st.session_state[key]
    elif (value := tab_memory().get(key, first)) is not None:
        st.session_state[key] = value
    return key


def remembered(name: str, usual: Any, options: Sequence[Any] | None = None) -> dict[str, Any]:
    """Return the arguments for a widget that shows `usual` until the user chooses something.

    The choice then outlives other pages, a refresh, and any change of `usual`.
    """
    fields = tab_memory()
    value = fields.get(name, usual)
    value = value if options is None or value in options else usual
    return mirror(name, value, partial(fields.__setitem__, name), scale=options)


def pressed(label: str, *, key: str, **style: Any) -> bool:
    """A button to act on where it stands, after the fields above it have been read.

    A callback would still hold the values from before the last field was typed in.
    """
    asked = partial(st.session_state.__setitem__, f"{key}_asked", True)
    st.button(label, key=key, on_click=asked, **style)
    return bool(st.session_state.pop(f"{key}_asked", False))


def show_switch(owner: object, name: str, label: str, *, help: str | None = None) -> None:
    """A toggle for one of the owner's attributes."""
    st.toggle(label, help=help, **mirror(name, getattr(owner, name), partial(setattr, owner, name)))


def round_numbers(low: float, high: float) -> list[float]:
    """Return ten round numbers a decade, covering the range."""
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    numbers = (float(f"{digit}e{decade}") for decade in decades for digit in _ROUND_DIGITS)
    return [number for number in numbers if low / 1.3 <= number <= high * 1.3]


def stepped_slider(
    label: str,
    stops: Sequence[float],
    value: float,
    describe: Callable[[float], str],
    on_change: Callable[[float], object],
    *,
    key: str,
    help: str | None = None,
) -> None:
    """A slider over uneven stops, with one more at exactly the value that the app last gave it."""
    describe = cache(describe)
    given = _edition(key, value, stops).first_value
    others = (stop for stop in stops if describe(stop) != describe(given))
    st.select_slider(
        label,
        sorted([given, *others]),
        format_func=describe,
        help=help,
        **mirror(key, value, on_change, scale=stops),
    )


def _edition(name: str, value: Any, scale: object) -> _Edition:
    editions: dict[str, _Edition] = st.session_state.setdefault("editions", {})
    last = editions.get(name)
    if last is None or (last.value, last.scale) != (value, scale):
        number = (last.number + 1) % _EDITIONS if last else 0
        editions[name] = _Edition(number, scale, first_value=value, value=value)
    return editions[name]
