"""Names and numbers as strict file formats need them."""

import json
import math
from typing import Any

import numpy as np


def one_line(text: object) -> str:
    """Replace line breaks and control characters, which XML and comment lines cannot hold."""
    return "".join(sign if sign.isprintable() else " " for sign in str(text))


def plain_decimal(value: float) -> str:
    """Write a float exactly and with no exponent, which GPX and some QUBO readers do not take."""
    text = repr(float(value))
    return np.format_float_positional(value, trim="0") if "e" in text else text


def strict_json(document: object, *, indent: int | None = None) -> str:
    """Return JSON that any parser reads: infinity and NaN become null."""
    return json.dumps(_plain(document), indent=indent, allow_nan=False)


def _plain(value: object) -> Any:
    if isinstance(value, dict):
        return {key: _plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(entry) for entry in value]
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    # A networkx graph may have any object as a node's id.
    return value if value is None or isinstance(value, int | str) else str(value)
