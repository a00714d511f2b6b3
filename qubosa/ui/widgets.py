"""Widgets that show a value kept elsewhere, and report a change to it."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import streamlit as st

_ROUND_DIGITS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)


def mirror(key: str, value: Any, on_change: Callable[[Any], object]) -> dict[str, Any]:
    """Return the arguments that make a widget show `value` and pass its changes on."""
    st.session_state[key] = value
    return {"key": key, "on_change": lambda: on_change(st.session_state[key])}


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
    help: str,
) -> None:
    """A slider over uneven stops, with one more at exactly the present value."""
    describe = cache(describe)
    others = (stop for stop in stops if describe(stop) != describe(value))
    st.select_slider(
        label,
        sorted([value, *others]),
        format_func=describe,
        help=help,
        **mirror(key, value, on_change),
    )
