"""Up to four kept settings beside cold restarts, with equal steps and the same seeds."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from qubosa.anneal.methods import REGISTRY
from qubosa.anneal.plan import Plan
from qubosa.anneal.settings import Settings
from qubosa.study.comparison import Comparison
from qubosa.study.protocol import Problem
from qubosa.study.sweep import describe_value, title_of
from qubosa.ui.chart_view import show_chart
from qubosa.ui.links import COMPARISON_LIMITS
from qubosa.ui.playback import MOST_KEPT, Playback, Study
from qubosa.ui.polling import redraw_page
from qubosa.ui.text import plain, show_table
from qubosa.ui.tuning.frame import (
    TIME_LIMIT_SECONDS,
    check_run_length,
    show_study,
    start_study,
    statistics_row,
)
from qubosa.ui.visit import Visit
from qubosa.ui.widgets import mirror, pressed
from qubosa.views.comparison_charts import spread_chart, steps_chart

HEIGHT, USUAL_RUNS = 300, 10
KIND = "comparison"
COLD = "Cold restarts"
ADVICE = "Open Settings and choose sliders, a schedule or moves. Keep them, and then choose others."


def show_comparing(visit: Visit, plan: Plan[Any], side: DeltaGenerator) -> None:
    playback = visit.playback
    kept, size = playback.kept, playback.comparison_size
    with side:
        for number, name in enumerate(_names(playback, kept)):
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.markdown(f"**{number + 1}.** {plain(name)}", width="stretch")
                st.button(
                    "Remove",
                    key=f"remove_{number}",
                    on_click=partial(kept.__delitem__, number),
                    type="tertiary",
                )
        if pressed("Keep these settings", key="keep", disabled=len(kept) >= MOST_KEPT):
            playback.keep_settings()
            redraw_page()
        chosen = {"steps": max(plan.last_step, 1), "runs": USUAL_RUNS} | size
        labels = {"steps": "Steps a run", "runs": "Runs each"}
        for column, (name, label) in zip(st.columns(2, wrap=False), labels.items(), strict=True):
            value, most = chosen[name], COMPARISON_LIMITS[name]
            change = partial(size.__setitem__, name)
            column.number_input(
                label, 1, most, **mirror(f"compare_{name}", min(value, most), change)
            )
        asked = pressed("Compare", key="start_comparison", type="primary", disabled=not kept)
    if asked or playback.wants_comparison:
        playback.wants_comparison = False
        size.update(chosen)
        start_study(visit, KIND, partial(_prepare, _entries(playback), size["steps"], size["runs"]))
        redraw_page()  # for the link
    if KIND not in playback.studies:
        st.info(ADVICE)
    show_study(visit, KIND, _draw, Comparison.rows, side, "cold", "gap", "interval")


def _names(playback: Playback, entries: list[Settings]) -> list[str]:
    """Name each by what was chosen. The method is named only where they differ."""
    unsaid = {"seed", *["method"] * (len({one.method for one in entries}) < 2)}

    def words(name: str, value: Any) -> str:
        text = describe_value(name, value, playback.problem.unit)
        return text if name in ("method", "moves", "schedule") else f"{title_of(name)} {text}"

    chosen = (
        {name: value for name, value in one.chosen().items() if name not in unsaid}
        for one in entries
    )
    return [", ".join(words(*item) for item in values.items()) or "automatic" for values in chosen]


def _entries(playback: Playback) -> dict[str, Settings]:
    """Each method and choice of moves gets its own rival, or heat would be credited for them."""
    kept = playback.kept
    entries = {
        f"{n}. {name}": one
        for n, (name, one) in enumerate(zip(_names(playback, kept), kept, strict=True), 1)
    }
    warm = (
        one
        for one in kept
        if not (one.restarts or REGISTRY[playback.kind][one.method or playback.method.name].proves)
    )
    rivals = list(dict.fromkeys(replace(one.with_no_heat(), penalty=None) for one in warm))
    for name, rival in zip(
        _names(playback, [replace(one, restarts=None) for one in rivals]), rivals, strict=True
    ):
        entries[COLD if name == "automatic" else f"{COLD}, {name}"] = rival
    return entries


def _prepare(
    entries: dict[str, Settings], steps: int, runs: int, problem: Problem, settings: Settings
) -> tuple[Comparison, Iterator[float]]:
    study = Comparison(problem, entries, steps, runs, TIME_LIMIT_SECONDS, {"seed": settings.seed})
    check_run_length(problem, list(study.cases))

    def work() -> Iterator[float]:
        yield from (0.7 * share for share in study.fill(runs))
        for done, shorter in enumerate(study.shorter.values()):
            yield from (0.7 + 0.1 * (done + share) for share in shorter.fill(runs))

    return study, work()


def _draw(study: Study) -> None:
    comparison: Comparison = study.data
    charts = {
        "spread": (spread_chart, "Each run of each entry"),
        "steps": (steps_chart, "Each entry's mean against the steps that it was given"),
    }
    for column, (name, (draw, about)) in zip(st.columns(2), charts.items(), strict=True):
        with column:
            show_chart(
                draw(comparison),
                key=f"{name}_chart",
                height=HEIGHT,
                description=about,
                file_name=name,
            )
    show_table(
        [
            {
                "Settings": name,
                "Steps": f"{comparison.steps_taken(case):,}",
                **statistics_row(figures, study.problem, times=False),
            }
            for case, name in enumerate(comparison.names)
            if (figures := comparison.statistics(case))
        ]
    )
    if not study.job.running:
        st.markdown(f"**{plain(comparison.conclusion())}**" if comparison.conclusion() else "")
