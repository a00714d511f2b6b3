"""The course's two charts, and the state that goes on the map beside them."""

from collections.abc import Sequence
from typing import Any

from qubosa.anneal.trace import Recording
from qubosa.study.lessons.thermostat import COLDEST, HOTTEST
from qubosa.views import colours
from qubosa.views.charts import Chart, axis, chart, line, log_axis

MARGIN = {"l": 12, "r": 24, "t": 8, "b": 50}
HIGHEST_ENERGY = 3e6
KEYS = {
    "energy": colours.ROUTE,
    "temperature": colours.LENGTH,
    "shortest route": colours.DIJKSTRA,
    "last run": colours.CURRENT,
    "best route so far": colours.ROUTE,
    "lower bound": colours.BOUND,
}


def run_chart(run: Recording, last: int, optimum: float, before: Recording | None = None) -> Chart:
    """Show a run up to frame `last`. Energy and temperature share a unit, and so an axis."""
    frames, length = run.frames[: last + 1], run.result.steps
    steps = [frame.step for frame in frames]
    traces = [_curve("shortest route", [0, length], [optimum] * 2, width=9)]
    if run.result.plan.method.proves:
        unbroken = (
            f.best_energy if f.best_energy < 2 * run.result.penalty else None for f in frames
        )
        traces += [
            _curve("best route so far", steps, list(unbroken), style={"shape": "hv"}),
            _curve("lower bound", steps, [frame.lower_bound for frame in frames]),
        ]
        return _chart(traces, _step_axis(length), axis(range=[0, 2 * run.result.penalty]))
    if before:
        earlier = [frame.step for frame in before.frames], [frame.energy for frame in before.frames]
        traces.append(_curve("last run", *earlier, width=1.5, opacity=0.6))
    heats = [frame.temperature or None for frame in frames]
    traces += [
        _curve("temperature", steps, heats, style={"dash": "dash"}),
        _curve("energy", steps, [frame.energy for frame in frames]),
    ]
    highest = max(HIGHEST_ENERGY, *(2 * shown.result.t0 for shown in (run, before) if shown))
    across, other = _step_axis(length), before.result.steps if before else length
    if max(length, other) > 3 * min(length, other):
        # Or else one of the two runs would be cut short, or shrink to nothing.
        longest = max(length, other)
        across = log_axis("Step", min(length, other) / 100, longest, most_ticks=4)
        traces[0]["x"] = [1, longest]
    elif other > length:
        across, traces[0]["x"] = _step_axis(other), [0, other]
    return _chart(traces, across, log_axis("", 1, highest, most_ticks=7))


def heat_chart(trail: Sequence[tuple[float, float]], optimum: float) -> Chart:
    """Plot energy against temperature, with a dot at the present."""
    heats, energies = [heat for heat, _ in trail], [round(energy) for _, energy in trail]
    now = {"mode": "markers", "marker": {"size": 18, "color": colours.ROUTE}}
    traces = [
        _curve("shortest route", [COLDEST, HOTTEST], [optimum] * 2, width=9),
        _curve("energy", heats, energies, width=2.5),
        line("now", heats[-1:], energies[-1:], colours.ROUTE, **now),
    ]
    heat_axis = log_axis("Temperature (m)", COLDEST, HOTTEST)
    return _chart(traces, heat_axis, log_axis("", 1000, HIGHEST_ENERGY))


def keys_html(figure: Chart) -> str:
    """Return a chart's legend as text of the page, which grows with the screen."""
    marks = (
        f'<span><i style="border-top:0.25em {"dashed" if "dash" in trace["line"] else "solid"} '
        f'{KEYS[trace["name"]]}"></i>{trace["name"]}</span>'
        for trace in reversed(figure["data"])
        if trace["name"] in KEYS
    )
    return f'<div class="chart-keys">{"".join(marks)}</div>'


def _curve(name: str, xs: list[Any], ys: list[Any], width: float = 3, **options: Any) -> Chart:
    return line(name, xs, ys, KEYS[name], width=width, **options)


def _step_axis(length: int) -> Chart:
    return axis("Step", range=[0, 1.02 * length], nticks=4, tickformat=",d")


def _chart(traces: list[Chart], across: Chart, up: Chart) -> Chart:
    if "ticktext" in up:
        up["ticktext"] = [f"{tick:,.0f} m" for tick in up["tickvals"]]
    else:
        up["ticksuffix"] = " m"
    return chart(traces, xaxis=across, yaxis=up, margin=MARGIN, hovermode=False)
