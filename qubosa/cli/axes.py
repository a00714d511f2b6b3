"""From the text of `--vary` to the axes of a sweep."""

from collections.abc import Sequence

from qubosa.anneal.settings import Settings
from qubosa.checks import one_of
from qubosa.cli.run_options import option_for
from qubosa.errors import SettingError
from qubosa.study.protocol import Problem
from qubosa.study.sweep import PARAMETERS, Axes, spaced_values, suggested_range

SUGGESTED_POINTS = 7
NAMES = {name.replace("_", "-"): name for name in PARAMETERS}


def read_axes(texts: Sequence[str], problem: Problem, settings: Settings) -> Axes:
    """Read `NAME`, `NAME=LOW:HIGH:COUNT` or `NAME=V1,V2,...`."""
    axes = {}
    for text in texts:
        typed, equals, values = text.partition("=")
        name = NAMES[one_of("The name after --vary", typed.lower().replace("_", "-"), NAMES)]
        if name in axes:
            raise SettingError(f"--vary names {typed} twice.")
        if getattr(settings, name) is not None:
            raise SettingError(f"{typed} cannot both vary and be set by {option_for(name)}.")
        if equals:
            axes[name] = _read_values(name, values)
        else:
            low, high = suggested_range(problem, settings, name)
            axes[name] = spaced_values(name, low, high, SUGGESTED_POINTS)
    return axes


def _read_values(name: str, text: str) -> list[float]:
    try:
        if ":" not in text:
            return [float(value) for value in text.split(",")]
        low, high, count = text.split(":")
        return spaced_values(name, float(low), float(high), int(count))
    except ValueError:
        raise SettingError(
            f"--vary takes NAME=LOW:HIGH:COUNT or NAME=V1,V2,... with numbers, not {text!r}."
        ) from None
