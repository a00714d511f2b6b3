"""The energy of a run, step by step."""

import math
from collections.abc import Sequence

from qubosa.anneal.plan import Plan
from qubosa.anneal.trace import Frame, Recording, acceptance_rates
from qubosa.formatting import format_number
from qubosa.views import colours
from qubosa.views.charts import (
    Chart,
    axis,
    band,
    chart,
    fitting_axis,
    line,
    log_axis,
    tinted,
    vertical_rule,
    with_unit,
)

ENERGY_PANEL, SPLIT_PANEL, HEAT_PANEL = (0.545, 1.0), (0.28, 0.44), (0.0, 0.185)


def trace_chart(
    plan: Plan, frames: tuple[Frame, ...], optimum: float, cursor: int | None = None
) -> Chart:
    """Return three panels: energy; its two parts; temperature and acceptance.

    With a `cursor`, the curves stop at that frame and the axes still fit all of them.
    """
    unit = plan.model.network.unit
    shown = frames if cursor is None else frames[: cursor + 1]
    steps = [frame.step for frame in shown]
    if plan.method.proves:
        # Its length is not known beforehand, and its first steps matter most.
        last_step = _rounded_up(max(frames[-1].step if frames else 0, 10))
        step_axis = log_axis("Step", 1, last_step, anchor="y3")
    else:
        last_step = max(plan.last_step, 1)
        step_axis = axis("Step", range=[0, last_step], anchor="y3", nticks=5)

    energies = [optimum, *(value for frame in frames for value in _energies(frame))]
    lowest, highest = min(energies), max(energies)
    notch = _rounded_up((highest - lowest or optimum or 1) / 8)
    highest = math.ceil(highest / notch) * notch
    energy_axis = fitting_axis("", [*energies, highest], domain=ENERGY_PANEL)
    energy_axis.setdefault("range", [lowest - notch / 3, highest + notch / 3])
    split_traces, split_axis = _split_panel(plan, frames, shown)
    rates = acceptance_rates(frames)
    coldest = max(plan.schedule.final_temperature, 1e-12 * plan.schedule.t0)
    shapes = [vertical_rule(steps[-1], colours.CURRENT)] if cursor else []
    if plan.never_cools:
        coldest = plan.cold_below
        rule = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "yref": "y3"}
        style = {"color": colours.LENGTH, "dash": "dot"}
        shapes.append(rule | {"y0": coldest, "y1": coldest, "line": style})
    most_accepted = min(1.0, _rounded_up(max(filter(None, rates), default=1)))
    traces = [
        *band(
            steps,
            (frame.lowest for frame in shown),
            (frame.highest for frame in shown),
            colours.BAND,
        ),
        line(
            "Dijkstra",
            [1 if plan.method.proves else 0, last_step],
            [optimum] * 2,
            colours.DIJKSTRA,
            width=7,
            opacity=0.8,
        ),
        line("current", steps, (frame.energy for frame in shown), colours.CURRENT, width=1.3),
        line(
            "best",
            steps,
            (frame.best_energy for frame in shown),
            colours.ROUTE,
            width=2.5,
            style={"shape": "hv"},
        ),
        *split_traces,
        line(
            "temperature",
            steps,
            (frame.temperature or None for frame in shown),
            colours.HEAT,
            yaxis="y3",
        ),
        line(
            "accepted",
            steps,
            rates[: len(shown)],
            colours.CURRENT,
            width=1.3,
            yaxis="y4",
        ),
    ]
    keys = [
        tinted("─ current", colours.CURRENT),
        tinted("━ best", colours.ROUTE),
        tinted("━ Dijkstra", colours.DIJKSTRA_INK),
    ]
    if plan.method.proves:
        traces.append(
            line(
                "lower bound",
                steps,
                (frame.lower_bound for frame in shown),
                colours.BOUND,
                width=2.5,
            )
        )
        keys.append(tinted("━ bound", colours.BOUND))
    split_keys = (
        f"{tinted('━ cost of the edges', colours.LENGTH)}  {tinted('┅ penalty', colours.BROKEN)}"
    )
    heat_title = with_unit("━ Temperature", unit) + (", then 0" if plan.method.proves else "")
    heat_keys = f"{tinted(heat_title, colours.HEAT)}  {tinted('─ moves accepted', colours.CURRENT)}"
    if plan.never_cools:
        heat_keys += f"  {tinted('┅ cold enough', colours.LENGTH)}"
    figure = chart(
        traces,
        xaxis=step_axis,
        yaxis=energy_axis,
        yaxis2=split_axis,
        yaxis3=log_axis("", coldest / 1.5, plan.schedule.t0 * 1.5, most_ticks=3, domain=HEAT_PANEL),
        yaxis4=axis(
            overlaying="y3",
            side="right",
            showgrid=False,
            range=[0, 1.05 * most_accepted],
            tickformat=".3~p",
            tickmode="array",
            tickvals=[most_accepted / 2, most_accepted],
        ),
        annotations=[
            _heading(f"<b>{with_unit('Energy', unit)}</b>  {'  '.join(keys)}", ENERGY_PANEL),
            _heading(f"<b>Its parts</b>  {split_keys}", SPLIT_PANEL),
            _heading(heat_keys, HEAT_PANEL),
        ],
        shapes=shapes,
        margin={"l": 66, "r": 44, "t": 26, "b": 42},
        hovermode="x",
    )
    # Measuring the labels would take the browser a second pass for each frame.
    for name in ("xaxis", "yaxis", "yaxis2", "yaxis3", "yaxis4"):
        figure["layout"][name]["automargin"] = False
    return figure


def comparison_chart(
    recordings: Sequence[Recording], names: Sequence[str], optimum: float
) -> Chart:
    """Overlay runs: the current energy thin, the best so far thick."""
    traces, energies = [], [optimum]
    lengths = [max(recording.result.steps, 1) for recording in recordings]
    unequal = max(lengths) > 20 * min(lengths)
    for recording, name, colour in zip(recordings, names, colours.SERIES, strict=False):
        # A logarithmic axis has no step 0, and would stretch the first frame into a long ramp.
        frames = recording.frames[1:] if unequal else recording.frames
        steps = [frame.step for frame in frames]
        current, best = [frame.energy for frame in frames], [frame.best_energy for frame in frames]
        energies += current + best
        traces += [
            line(
                name,
                steps,
                current,
                colour,
                width=1,
                opacity=0.45,
                showlegend=False,
                legendgroup=name,
            ),
            line(name, steps, best, colour, width=2.5, style={"shape": "hv"}, legendgroup=name),
        ]
    traces.append(
        line(
            "Dijkstra",
            [1, max(lengths)],
            [optimum] * 2,
            colours.DIJKSTRA_INK,
            style={"dash": "dash"},
        )
    )
    return chart(
        traces,
        xaxis=log_axis("Step", 1, max(lengths)) if unequal else axis("Step"),
        yaxis=fitting_axis(with_unit("Energy", recordings[0].result.model.network.unit), energies),
        showlegend=True,
    )


def _rounded_up(value: float) -> float:
    """Return the next power of two, so that a live chart seldom has to redraw its axes."""
    return 2.0 ** math.ceil(math.log2(value))


def _energies(frame: Frame) -> tuple[float, ...]:
    bound = () if frame.lower_bound is None else (frame.lower_bound,)
    return (frame.lowest, frame.highest, frame.best_energy, *bound)


def _split_panel(
    plan: Plan, frames: tuple[Frame, ...], shown: tuple[Frame, ...]
) -> tuple[list[Chart], Chart]:
    """The penalty is often zero and sometimes vast, so the scale is log(1 + value / an edge)."""
    edge = plan.model.network.typical_cost

    def height(value: float) -> float:
        return round(math.log10(1 + value / edge), 4)

    def part(name: str, values: list[float], colour: str, dash: str) -> Chart:
        hover = {"customdata": values, "hovertemplate": "%{customdata:,.5~r}"}
        steps = [frame.step for frame in shown]
        return line(
            name, steps, map(height, values), colour, style={"dash": dash}, yaxis="y2", **hover
        )

    parts = (max(frame.length_energy, frame.penalty_energy) for frame in frames)
    top = _rounded_up(max([10 * edge, *parts]))
    decades = range(math.floor(math.log10(top)), math.ceil(math.log10(3 * edge)) - 1, -1)
    ticks = [0.0, *(10.0**decade for decade in decades[:: max(1, math.ceil(len(decades) / 2))])]
    traces = [
        part("cost", [frame.length_energy for frame in shown], colours.LENGTH, "solid"),
        part("penalty", [frame.penalty_energy for frame in shown], colours.BROKEN, "dot"),
    ]
    return traces, axis(
        domain=SPLIT_PANEL,
        range=[-0.08 * height(top), 1.1 * height(top)],
        tickvals=[height(tick) for tick in ticks],
        ticktext=[format_number(tick) for tick in ticks],
    )


def _heading(text: str, panel: tuple[float, float]) -> Chart:
    place = {"xref": "paper", "yref": "paper", "x": 0, "y": panel[1], "xshift": -62, "yshift": 4}
    return place | {"text": text, "xanchor": "left", "yanchor": "bottom", "showarrow": False}
