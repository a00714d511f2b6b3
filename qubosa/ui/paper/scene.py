"""The streets and ends that stand in for the paper's, and the way to its own district."""

import streamlit as st

from qubosa import environment
from qubosa.formatting import format_count
from qubosa.network.catalog import BUNDLED, find_area
from qubosa.network.download.presets import QUERETARO
from qubosa.study.paper import example_problem, has_route, is_queretaro
from qubosa.study.problem import Problem
from qubosa.ui.area.loading import start_download, start_opening
from qubosa.ui.text import plain
from qubosa.ui.visit import Visit

# Within a factor of two of the paper's network.
SIMILAR_SIZES = (220, 890)


def show_scene(visit: Visit) -> Problem:
    """Return the visit's problem under the paper's rules, and say how it departs from either."""
    with st.container():
        if not is_queretaro(visit.network) and visit.loading is None:
            _offer_queretaro(visit)
        problem, remarks = _two_way_problem(visit)
        if remarks:
            st.caption(" ".join(remarks))
    return problem


def _offer_queretaro(visit: Visit) -> None:
    stand_in = (
        f"**{plain(visit.network.name)}** stands in for {QUERETARO.title}, the paper's district"
    )
    area = find_area(QUERETARO.key)
    with st.container(horizontal=True, vertical_alignment="center"):
        if area:
            st.info(f"{stand_in}.")
            st.button(f"Open {QUERETARO.title}", on_click=start_opening, args=(visit, area))
        elif environment.offline():
            st.info(f"{stand_in}, which is not on this computer. The app is running offline.")
        else:
            st.info(f"{stand_in}, which is not on this computer yet.")
            st.button(
                f"Download {QUERETARO.title}",
                on_click=start_download,
                args=(visit, QUERETARO.request()),
                icon=":material/download:",
            )
        if not SIMILAR_SIZES[0] <= visit.network.node_count <= SIMILAR_SIZES[1]:
            size = format_count(visit.network.node_count, "node")
            st.warning(f"It has {size}, so it will not behave like the paper's few hundred.")
            st.button(f"Open {BUNDLED[0].title}", on_click=start_opening, args=(visit, BUNDLED[0]))


def _two_way_problem(visit: Visit) -> tuple[Problem, list[str]]:
    remarks = []
    if visit.network.directed:
        remarks.append("Every street is two-way on this page, as in the paper.")
    # The area's own variant, so that its figures are shared with every other visitor.
    network = visit.area.variant(False, visit.network.weight)
    problem = visit.problem
    if problem is not None and problem.network is not network:
        problem = Problem(network, problem.source, problem.target)
    if problem is not None and has_route(problem):
        return problem, remarks
    cause = "No route joins the ends" if problem else "An end is missing"
    remarks.append(f"{cause} on the Route page, so these are example ends.")
    return example_problem(network, find_area(visit.area.key)), remarks
