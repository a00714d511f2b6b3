"""From the text of `--vary` to the axes of a sweep."""

from collections.abc import Sequence
from typing import Any

from qubosa.anneal.settings import Settings, own_parameters
from qubosa.checks import one_of, read_value
from qubosa.cli.run_options import option_for
from qubosa.errors import SettingError
from qubosa.study.protocol import Problem
from qubosa.study.sweep import (
    PARAMETERS,
    Axes,
    spaced_values,
    suggested_choices,
    suggested_range,
    value_of,
)

SUGGESTED_POINTS = 7


def read_axes(texts: Sequence[str], problem: Problem, settings: Settings) -> Axes:
    """Read `NAME`, `NAME=LOW:HIGH:COUNT` or `NAME=V1,V2,...`."""
    axes = {}
    for text in texts:
        typed, equals, values = text.partition("=")
        names = [
            *(name for name in vars(Settings()) if name not in ("seed", "parameters")),
            *own_parameters(),
        ]
        name = typed if typed in names else typed.lower().replace("-", "_")
        one_of("The name after --vary", name, names)
        if name in axes:
            raise SettingError(f"--vary names {typed} twice.")
        if value_of(settings, name) is not None:
            raise SettingError(f"{typed} cannot both vary and be set by {option_for(name)}.")
        if equals:
            axes[name] = _read_values(name, values)
        elif name not in PARAMETERS:
            axes[name] = suggested_choices(problem, settings, name)
        else:
            low, high = suggested_range(problem, settings, name)
            axes[name] = spaced_values(name, low, high, SUGGESTED_POINTS)
    return axes


def _read_values(name: str, text: str) -> list[Any]:
    try:
        if ":" not in text:
            return [(float if name in PARAMETERS else read_value)(one) for one in text.split(",")]
        low, high, count = text.split(":")
        return spaced_values(name, float(low), float(high), int(count))
    except ValueError:
        raise SettingError(
            f"--vary takes NAME=LOW:HIGH:COUNT or NAME=V1,V2,... with numbers, not {text!r}."
        ) from None
