"""Which problem goes onto which chip."""

from functools import cache

import streamlit as st

from qubosa.errors import SettingError
from qubosa.study.quantum.chips import CHIPS
from qubosa.study.route.problem import RouteProblem
from qubosa.ui.areas import SMALL_AREA, open_area
from qubosa.ui.quantum.experiment import ChipExperiment
from qubosa.ui.visit import Visit

FEW_BLOCKS, OPEN_AREA = "A few blocks", "The open area"
EXAMPLES = {FEW_BLOCKS: SMALL_AREA, "A city centre": "helsinki"}
USUAL_DEADLINE = 30
# Far beyond any chip. The QUBOs are not even built.
MOST_EDGES = 50_000


def choose_experiment(visit: Visit) -> ChipExperiment:
    """Return this tab's work on the chosen problem. The few blocks start by themselves."""
    left, right = st.columns([3, 2])
    name = left.selectbox(
        "Problem",
        (*EXAMPLES, OPEN_AREA),
        key="quantum_problem",
        persist_state="session",
        help="Two parts of Helsinki, or the area and ends of the Route page. Streets are two-way.",
    )
    chip = right.selectbox(
        "Chip",
        CHIPS,
        key="quantum_chip",
        persist_state="session",
        help="A Pegasus qubit is wired to 15 others, and a Zephyr qubit to 20.",
    )
    problem = _open_problem(visit) if name == OPEN_AREA else _example(EXAMPLES[name])
    penalty = visit.route.settings.penalty if name == OPEN_AREA else None
    owner = (problem.network, problem.source, problem.target, chip, penalty)
    earlier, experiment = st.session_state.get("quantum_experiment", (None, None))
    if owner != earlier:
        if experiment:
            experiment.stop()
        experiment = ChipExperiment(problem, chip, penalty)
        st.session_state["quantum_experiment"] = owner, experiment
        if name == FEW_BLOCKS:
            experiment.embed(USUAL_DEADLINE)
    return experiment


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
