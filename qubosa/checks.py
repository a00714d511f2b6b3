"""Checks on numbers and choices that come from a user."""

import math
from collections.abc import Collection
from contextlib import suppress
from numbers import Integral, Real
from typing import Any

from qubosa.errors import SettingError

# Leaves room to square and sum values without overflow.
LARGEST_NUMBER = 1e100


def positive_number(name: str, value: object, *, allow_zero: bool = False) -> float:
    """Return `value` as a float, or raise a SettingError that names it."""
    number = _as_float(value)
    if not (number > 0 or (allow_zero and number == 0)):
        least = "zero or more" if allow_zero else "greater than zero"
        raise SettingError(f"{name} must be a number {least}, not {value!r}.")
    if number > LARGEST_NUMBER:
        raise SettingError(f"{name} must be at most {LARGEST_NUMBER:g}, not {value!r}.")
    return number


def fraction(name: str, value: object) -> float:
    """Return `value` as a float strictly between 0 and 1."""
    number = _as_float(value)
    if not 0 < number < 1:
        raise SettingError(f"{name} must lie strictly between 0 and 1, not {value!r}.")
    return number


def whole_number(name: str, value: object, *, least: int, most: int) -> int:
    """Return `value` as an int within the bounds. A whole float such as 1e7 counts."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        raise SettingError(
            f"{name} must be a whole number from {least:,} to {most:,}, not {value!r}."
        )
    return int(value)


def one_of(name: str, value: object, choices: Collection[str]) -> str:
    """Return `value` if it is among the choices."""
    if not isinstance(value, str) or value not in choices:
        raise SettingError(f"{name} must be one of {', '.join(choices)}; not {value!r}.")
    return value


def require_type(name: str, value: object, kind: type | tuple[type, ...], expected: str) -> None:
    """Refuse a value of another type, saying what was `expected` in its place."""
    if not isinstance(value, kind):
        raise SettingError(f"{name} must be {expected}, not {type(value).__name__}.")


def _as_float(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        return math.nan
    try:
        return float(value)
    except OverflowError:
        return math.inf


def read_value(text: str) -> Any:
    """Return the number that a text spells, None for "none", or else the text."""
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return None if text.lower() == "none" else text
