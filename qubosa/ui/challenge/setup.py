"""The teacher sets a task and opens a round."""

from collections.abc import Collection
from functools import partial
from urllib.parse import urlencode

import streamlit as st

from qubosa.anneal.methods import able_methods
from qubosa.anneal.settings import Settings
from qubosa.errors import QubosaError, SettingError
from qubosa.network import storage
from qubosa.study.challenge import rounds
from qubosa.study.challenge.rounds import NoRoundError
from qubosa.study.challenge.task import (
    FEWEST_STEPS,
    MOST_STEPS,
    MOST_TRIES,
    Task,
    options_for,
    set_task,
)
from qubosa.study.protocol import Problem
from qubosa.study.sweep import title_of
from qubosa.ui.areas import UPLOAD_KEY
from qubosa.ui.controls import show_area_choice
from qubosa.ui.jobs import start_job, wait_for
from qubosa.ui.links import problem_from_link, problem_parameters
from qubosa.ui.text import plain, show_error
from qubosa.ui.visit import PLAYBACKS, Visit
from qubosa.ui.visitor import address
from qubosa.ui.widgets import pressed, remembered
from qubosa.ui.workers import LOADS, Job

KINDS = {"tour": "Tour", "route": "Route", "qubo": "Cameras"}
USUAL_TRIES, USUALLY_FREE = 10, ("t0", "alpha")
ALONE = "area=helsinki&random=80&draw=1"
# The task for people alone is the same on any machine, since its proof is waited for.
PROOF_SECONDS, PROOF_SECONDS_ALONE = 20, 600
MOST_NODES = 50_000

_task_alone: list[tuple[Task, bytes]] = []


def open_round_alone(device: str) -> str:
    try:
        return rounds.find(rounds.code_alone(device)).code
    except NoRoundError:
        if not _task_alone:
            problem = problem_from_link(ALONE, "tour")
            steps = int(problem.challenge_settings().max_steps or 0)
            choices = steps, USUAL_TRIES, USUALLY_FREE, PROOF_SECONDS_ALONE
            _task_alone.append(_prepared(problem, ALONE, *choices))
        return rounds.open_round(device, address(), *_task_alone[0], alone=True)


def show_setup(visit: Visit, device: str) -> str | None:
    """Return the code of the round to go to, once there is one."""
    form, earlier = st.container(key="challenge_setup").columns([3, 2], gap="large")
    with form:
        st.html("<h2>Set the task for your class</h2>")
        try:
            code = _show_form(visit, device)
        except QubosaError as error:
            code = None
            show_error(error)
        st.button("Cancel", on_click=partial(st.session_state.update, setting_up=False))
    with earlier:
        for played in rounds.rounds_of(device, "teaches"):
            label = plain(f"Back to round {played.code}. {played.task.title}")
            code = played.code if st.button(label, type="tertiary") else code
    return code


def _show_form(visit: Visit, device: str) -> str | None:
    kind = st.radio(
        "Problem",
        KINDS,
        format_func=KINDS.__getitem__,
        horizontal=True,
        **remembered("task", "tour"),
    )
    show_area_choice(visit)
    playback = visit.playback_of(kind)
    problem, link = playback.require_problem(), problem_parameters(playback)
    about = f"It is the problem on your {PLAYBACKS[kind].page} page, where you can change it."
    if UPLOAD_KEY in playback.link().values():
        raise SettingError(f"A task cannot come from a file of legs or of Q. {about}")
    if problem.network.node_count > MOST_NODES:
        raise SettingError(f"A task's area can have at most {MOST_NODES:,} nodes. Crop it first.")
    start = problem.challenge_settings()
    if start.method not in (None, *able_methods(problem.plan(Settings()).model)):
        raise SettingError("This task needs two-way streets. Turn off “Obey one-way streets”.")
    st.caption(plain(f"{problem.title}. {about}"))
    usual = min(max(start.max_steps, FEWEST_STEPS), MOST_STEPS)
    left, right = st.columns(2)
    steps = left.number_input(
        "Steps a run", FEWEST_STEPS, MOST_STEPS, step=1000, **remembered(f"steps_of_{kind}", usual)
    )
    tries = right.number_input("Tries each", 1, MOST_TRIES, **remembered("tries", USUAL_TRIES))
    options = list(options_for(problem, start))
    free = st.pills(
        "Settings that the students choose",
        options,
        selection_mode="multi",
        format_func=title_of,
        **remembered(f"free_of_{'_'.join(options)}", list(USUALLY_FREE)),
    )
    if not pressed("Open the round", key="open_round", type="primary"):
        return None
    prepared = _prepared(problem, urlencode(link), steps, tries, free, PROOF_SECONDS)
    return rounds.open_round(device, address(), *prepared)


def _prepared(
    problem: Problem, link: str, steps: int, tries: int, free: Collection[str], seconds: float
) -> tuple[Task, bytes]:
    start_job(LOADS, job := Job(lambda _: set_task(problem, link, steps, tries, free, seconds)))
    task = wait_for(job, "Finding the best answer, and the score of cold restarts…")
    return task, storage.to_bytes(problem.network.streets)
