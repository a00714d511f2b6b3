"""The energy of a run, step by step."""

import math
from collections.abc import Sequence
from typing import Any

from qubosa.anneal.plan import Plan
from qubosa.anneal.schedule import GEOMETRIC, LOGARITHMIC
from qubosa.anneal.trace import Frame, Recording, acceptance_rates, heat_capacities
from qubosa.formatting import format_cost
from qubosa.views import colours
from qubosa.views.charts import (
    Chart,
    axis,
    band,
    chart,
    fitting_axis,
    label,
    line,
    log_axis,
    tinted,
    with_unit,
)

# The height of each panel under the energy's, and of the room for a heading, as shares of that one.
PANELS, HEADING = {"parts": 0.6, "heat": 0.45, "capacity": 0.45}, 0.17
# The share of a run in which its random start may fall away.
OPENING = 0.01


def trace_chart(
    plan: Plan[Any],
    frames: tuple[Frame, ...],
    optimum: float | None,
    *,
    rival: str = "Dijkstra",
    parts: bool = False,
    heat: bool = False,
    capacity: bool = False,
    ghost: tuple[Frame, ...] = (),
    span: tuple[int, int] | None = None,
) -> Chart:
    """Return the energy, over a line at `optimum` that is named `rival`.

    `heat` adds a panel for the temperature, and `parts` one for the energy's two parts as well.
    `capacity` adds one for the heat capacity.
    `ghost` is an earlier run, which is drawn faintly behind and has no say in the axes. `span` is
    the first and last step to show, for a run with no end.
    """
    steps, heat = [frame.step for frame in frames], heat or parts or capacity
    panel, panels = _domains(parts=parts, heat=heat, capacity=capacity)
    proves, anchor = plan.method.proves, "y5" if capacity else "y3" if heat else "y"
    if proves:
        # Its length is not known beforehand, and its first steps matter most.
        last_step = _rounded_up(max(frames[-1].step if frames else 0, 10))
        step_axis = log_axis("Step", 1, last_step, anchor=anchor)
    else:
        first_step, last_step = span or (0, max(plan.last_step, 1))
        step_axis = axis(
            "Step", range=[first_step, last_step], anchor=anchor, nticks=4, tickformat=",d"
        )

    framed = frames if span else _without_the_noise(frames, plan)
    energies = [value for frame in framed for value in _energies(frame)]
    energies += [] if optimum is None and energies else [optimum or 0.0]
    if len(framed) < len(frames):
        energies.append(max(energies) + (max(energies) - min(energies)) / 4)
    lowest, highest = min(energies), max(energies)
    notch = _rounded_up((highest - lowest or abs(optimum or 1)) / 8)
    highest = math.ceil(highest / notch) * notch
    energy_axis = fitting_axis("", [*energies, highest], domain=panel)
    energy_axis.setdefault("range", [lowest - notch / 3, highest + notch / 3])

    def curve(name: str, field: str, colour: str, **style: Any) -> Chart:
        return line(name, steps, (getattr(frame, field) for frame in frames), colour, **style)

    before = ([frame.step for frame in ghost], [frame.energy for frame in ghost])
    extremes = (one.lowest for one in frames), (one.highest for one in frames)
    traces = [
        line(rival, [int(proves), last_step], [optimum] * 2, colours.DIJKSTRA, width=7),
        line("run before", *before, colours.GHOST, width=1.5, opacity=0.7),
        *band(steps, *extremes, colours.SWING),
        curve("best", "best_energy", colours.CURRENT, width=2, style={"shape": "hv"}),
        curve("current", "energy", colours.ROUTE, width=2.2),
    ]
    keys = [tinted("━ current", colours.ROUTE), tinted("━ best", colours.CURRENT)]
    if optimum is not None:
        keys.append(tinted(f"━ {rival}", colours.DIJKSTRA_INK))
    if proves:
        traces.append(curve("lower bound", "lower_bound", colours.BOUND, width=2.5))
        keys.append(tinted("━ bound", colours.BOUND))
    if ghost:
        keys.append(tinted("─ run before", colours.GHOST))
    title = with_unit("Energy", plan.model.unit)
    figure = chart(
        traces,
        xaxis=step_axis,
        yaxis=energy_axis,
        annotations=[_heading(f"<b>{title}</b>  {'  '.join(keys)}", panel)],
        shapes=[],
        margin={"l": 72, "r": 44 if heat else 22, "t": 26, "b": 42},
        hovermode="x",
    )
    if len(framed) < len(frames):
        start = format_cost(frames[0].energy, label(plan.model.unit), 3)
        note = {
            "text": f"↑ from {start}",
            "xshift": 14,
            "yshift": -8,
            "yanchor": "top",
        }
        figure["layout"]["annotations"].append(_heading("", panel) | note)
    if parts:
        _add_parts(figure, framed, frames, panels["parts"])
    if heat:
        _add_temperature(figure, plan, frames, panels["heat"], bool(span))
    if capacity:
        _add_capacity(figure, frames, panels["capacity"])
    # The player uncovers these step by step.
    for number, trace in enumerate(figure["data"][2:]):
        trace["uid"] = f"played{number}"
    # Measuring the labels would take the browser a second pass for each frame.
    for name, settings in figure["layout"].items():
        if "axis" in name:
            settings["automargin"] = False
    return figure


def _domains(**wanted: bool) -> tuple[tuple[float, float], dict[str, tuple[float, float]]]:
    """Return the heights between which the energy's panel lies, and those of each other one."""
    sizes = {name: size for name, size in reversed(PANELS.items()) if wanted[name]}
    total, bottom, domains = 1 + sum(size + HEADING for size in sizes.values()), 0.0, {}
    for name, size in sizes.items():
        domains[name] = bottom / total, (bottom + size) / total
        bottom += size + HEADING
    return (bottom / total, 1.0), domains


def _add_capacity(figure: Chart, frames: tuple[Frame, ...], panel: tuple[float, float]) -> None:
    steps, values = [frame.step for frame in frames], heat_capacities(frames)
    figure["data"].append(line("heat capacity", steps, values, colours.BOUND, yaxis="y5"))
    # While a random start falls away, the variance says nothing of the heat.
    settled = [
        one
        for step, one in zip(steps, values, strict=True)
        if one and step > 2 * OPENING * steps[-1]
    ]
    figure["layout"]["yaxis5"] = axis(
        range=[0, 1.1 * max(settled, default=1)], nticks=3, domain=panel
    )
    title = tinted("━ Heat capacity", colours.BOUND) + ": the variance of the energy over T²"
    figure["layout"]["annotations"].append(_heading(title, panel))


def _without_the_noise(frames: tuple[Frame, ...], plan: Plan[Any]) -> tuple[Frame, ...]:
    """Leave out a random start whose energy would flatten all the rest."""
    rest = tuple(frame for frame in frames if frame.step > OPENING * plan.last_step)[1:]
    dwarfed = rest and frames[0].energy > 1.5 * max(frame.highest for frame in rest) > 0
    return rest if dwarfed else frames


def _add_parts(
    figure: Chart, frames: tuple[Frame, ...], shown: tuple[Frame, ...], panel: tuple[float, float]
) -> None:
    values = [part for frame in frames for part in (frame.length_energy, frame.penalty_energy)]
    positive = [value for value in values if value > 0] or [1.0]
    # From a round number, so that the lowest curve has a label under it as well as over it.
    low, top = 10.0 ** math.floor(math.log10(min(positive))), _rounded_up(max(positive))
    least = min(0.0, *values)
    scale = fitting_axis("", [least, low, top], domain=panel, most_ticks=3)
    scale["nticks"] = 3
    scale.setdefault("range", [least - 0.05 * (top - least), top])
    steps = [frame.step for frame in shown]
    # A logarithmic axis has no place for 0.
    zero = None if scale.get("type") == "log" else 0.0
    costs = [frame.length_energy or zero for frame in shown]
    penalties = [frame.penalty_energy or zero for frame in shown]
    figure["data"] += [
        line("cost", steps, costs, colours.LENGTH, yaxis="y2"),
        line("penalty", steps, penalties, colours.BROKEN, yaxis="y2"),
    ]
    penalty = "━ penalty" + (", unless 0" if zero is None else "")
    keys = f"{tinted('━ cost of what is on', colours.LENGTH)}  {tinted(penalty, colours.BROKEN)}"
    figure["layout"]["yaxis2"] = scale
    figure["layout"]["annotations"].append(_heading(f"<b>Its parts</b>  {keys}", panel))


def _add_temperature(
    figure: Chart, plan: Plan, frames: tuple[Frame, ...], panel: tuple[float, float], by_hand: bool
) -> None:
    layout, schedule, rates = figure["layout"], plan.schedule, acceptance_rates(frames)
    coldest = max(schedule.final_temperature, 1e-12 * schedule.t0)
    if by_hand:
        coldest = min((frame.temperature for frame in frames if frame.temperature), default=coldest)
    title = with_unit("━ Temperature", plan.model.unit)
    if plan.method.proves or (coldest < plan.method.zero_below(plan.model) and not by_hand):
        title += ", then 0"
    keys = f"{tinted(title, colours.HEAT)}  {tinted('─ moves accepted', colours.ACCEPTED)}"
    if plan.never_cools and not by_hand:
        coldest = plan.cold_below
        rule = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "yref": "y3"}
        style = {"color": colours.HEAT, "dash": "dot"}
        layout["shapes"].append(rule | {"y0": coldest, "y1": coldest, "line": style})
        keys += f"  {tinted('┅ cold enough', colours.HEAT)}"
    straight = schedule.shape not in (GEOMETRIC, LOGARITHMIC)
    steps = [frame.step for frame in frames]
    heats = [frame.temperature if straight else frame.temperature or None for frame in frames]
    figure["data"] += [
        line("temperature", steps, heats, colours.HEAT, yaxis="y3"),
        line("accepted", steps, rates, colours.ACCEPTED, width=1.3, yaxis="y4"),
    ]
    most_accepted = 10.0 ** math.ceil(math.log10(max(filter(None, rates), default=1)))
    if straight:
        layout["yaxis3"] = axis(range=[0, 1.05 * schedule.hottest or 1], nticks=3, domain=panel)
    else:
        layout["yaxis3"] = log_axis(
            "", coldest / 1.5, schedule.t0 * 1.5, most_ticks=4, domain=panel
        )
    layout["yaxis4"] = axis(
        overlaying="y3",
        side="right",
        showgrid=False,
        range=[0, 1.05 * most_accepted],
        tickformat=".3~p",
        tickmode="array",
        tickvals=[most_accepted / 2, most_accepted],
    )
    layout["annotations"].append(_heading(keys, panel))


def comparison_chart(
    recordings: Sequence[Recording],
    names: Sequence[str],
    optimum: float | None,
    rival: str = "Dijkstra",
) -> Chart:
    """Overlay runs: the current energy thin, the best so far thick."""
    traces: list[Chart] = []
    energies = [optimum]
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
            rival,
            [1, max(lengths)],
            [optimum] * 2,
            colours.DIJKSTRA_INK,
            style={"dash": "dash"},
        )
    )
    return chart(
        traces,
        xaxis=log_axis("Step", 1, max(lengths)) if unequal else axis("Step"),
        yaxis=fitting_axis(with_unit("Energy", recordings[0].result.model.unit), energies),
        showlegend=True,
    )


def _rounded_up(value: float) -> float:
    """Return the next power of two, so that a live chart seldom has to redraw its axes."""
    return 2.0 ** math.ceil(math.log2(value))


def _energies(frame: Frame) -> tuple[float, ...]:
    bound = () if frame.lower_bound is None else (frame.lower_bound,)
    return (frame.lowest, frame.highest, frame.best_energy, *bound)


def _heading(text: str, panel: tuple[float, float]) -> Chart:
    place = {"xref": "paper", "yref": "paper", "x": 0, "y": panel[1], "xshift": -62, "yshift": 4}
    return place | {"text": text, "xanchor": "left", "yanchor": "bottom", "showarrow": False}
