"""Numbers as a student should read them."""

import math
from collections.abc import Sequence

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def format_number(value: float, digits: int = 3) -> str:
    """Write `digits` significant digits, or all whole digits, with thousands separators."""
    if not math.isfinite(value):
        return "∞" if value > 0 else "–"
    if value == 0:
        return "0"
    if not 1e-3 <= abs(value) < 1e7:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        return f"{_trim(mantissa)}×10{str(int(exponent)).translate(_SUPERSCRIPTS)}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    return _trim(f"{value:,.{decimals}f}")


def format_cost(value: float, unit: str, digits: int = 5) -> str:
    """Write a cost, energy, penalty or temperature: all four share the network's unit."""
    return f"{format_number(value, digits)} {unit}".strip()


def format_share(share: float) -> str:
    """Write 0.0123 as `1.2%`."""
    return f"{format_number(100 * share, 2)}%"


def format_cooling_rate(alpha: float) -> str:
    """Write α by its distance from 1 once the nines stop being countable."""
    if 1 - alpha < 0.95e-6:
        return f"1 − {format_number(1 - alpha)}"
    return f"{alpha:.{max(3, 1 - math.floor(math.log10(1 - alpha)))}g}"


def format_seconds(seconds: float) -> str:
    """Write a duration in the unit that suits it."""
    if not math.isfinite(seconds):
        return format_number(seconds)
    for limit, scale, unit in (
        (1e-3, 1e6, "µs"),
        (1, 1e3, "ms"),
        (120, 1, "s"),
        (7200, 1 / 60, "min"),
    ):
        if seconds < limit:
            return f"{format_number(seconds * scale)} {unit}"
    return f"{format_number(seconds / 3600)} h"


def format_count(count: int, noun: str, plural: str = "") -> str:
    """Write `1 edge` or `1,200 edges`."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def format_table(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(f"  {'  '.join(map(str.ljust, row, widths))}".rstrip() for row in rows)


def _trim(number: str) -> str:
    return number.rstrip("0").rstrip(".") if "." in number else number
