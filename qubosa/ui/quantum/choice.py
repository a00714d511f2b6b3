"""Which problem goes onto which chip."""

from functools import cache
from typing import NamedTuple

import streamlit as st

from qubosa.errors import SettingError
from qubosa.study.quantum.chips import CHIPS
from qubosa.study.route.problem import RouteProblem
from qubosa.ui.areas import SMALL_AREA, open_area
from qubosa.ui.quantum.experiment import ChipExperiment
from qubosa.ui.visit import Visit
from qubosa.ui.widgets import kept, tab_memory

FEW_BLOCKS, CITY, OPEN_AREA = "A few blocks", "A city centre", "The open area"
EXAMPLES = {FEW_BLOCKS: SMALL_AREA, CITY: "helsinki"}
USUAL_DEADLINE = 30
# Far beyond any chip. The QUBOs are not even built.
MOST_EDGES = 50_000
PROBLEMS_KEPT = 4
SMALLER = {
    CITY: f"Choose the problem “{FEW_BLOCKS}”, or a small open area.",
    OPEN_AREA: "Crop the area on the Area page.",
}


class Chosen(NamedTuple):
    """The work on the chosen problem and chip, and the ways out if it does not fit."""

    experiment: ChipExperiment
    untried_chip: str | None
    smaller: str


def choose_experiment(visit: Visit) -> Chosen:
    """Return this tab's work on the chosen problem. The few blocks start by themselves."""
    left, right = st.columns([3, 2])
    name = left.selectbox(
        "Problem",
        (*EXAMPLES, OPEN_AREA),
        key=kept("quantum_problem"),
        persist_state="session",
        help="Two parts of Helsinki, or the area and ends of the Route page. Streets are two-way.",
    )
    chip = right.selectbox(
        "Chip",
        CHIPS,
        key=kept("quantum_chip"),
        persist_state="session",
        help="A Pegasus qubit is wired to 15 others, and a Zephyr qubit to 20.",
    )
    problem = _open_problem(visit) if name == OPEN_AREA else _example(EXAMPLES[name])
    penalty = visit.route.settings.penalty if name == OPEN_AREA else None
    streets = visit.area.identity if name == OPEN_AREA else name
    experiments = _experiments((streets, problem.network.weight, problem.title, penalty))
    if chip not in experiments:
        experiments[chip] = ChipExperiment(problem, chip, penalty)
        if name == FEW_BLOCKS:
            experiments[chip].embed(USUAL_DEADLINE)
    tried = {chip, *(other for other, experiment in experiments.items() if experiment.job)}
    untried = next((other for other in CHIPS if other not in tried), None)
    return Chosen(experiments[chip], untried, SMALLER.get(name, ""))


def _experiments(subject: object) -> dict[str, ChipExperiment]:
    """Return the tab's work on one problem, by chip. The problem unseen for longest makes room."""
    problems: dict[object, dict[str, ChipExperiment]] = tab_memory().setdefault("on_chips", {})
    problems[subject] = problems.pop(subject, {})
    if len(problems) > PROBLEMS_KEPT:
        del problems[next(iter(problems))]
    return problems[subject]


@cache
def _example(key: str) -> RouteProblem:
    area = open_area(key)
    return RouteProblem(area.network, *area.example_ends())


def _open_problem(visit: Visit) -> RouteProblem:
    problem = visit.route.two_way_problem()
    network = problem.network
    if network.edge_count > MOST_EDGES:
        raise SettingError(
            f"No embedding can exist: this area has {network.edge_count:,} edges, and a chip has "
            "under 6,000 qubits. Crop it on the Area page."
        )
    return problem
