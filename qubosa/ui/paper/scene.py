"""The streets, ends and seed that stand in for the paper's, and the way to its own district."""

from collections.abc import Callable

import streamlit as st

from qubosa import environment
from qubosa.anneal.randomness import MAX_SEED
from qubosa.formatting import format_count
from qubosa.network.catalog import BUNDLED, find_area
from qubosa.network.download.presets import QUERETARO
from qubosa.study.paper import example_problem, has_route, is_queretaro
from qubosa.study.route.problem import RouteProblem
from qubosa.ui.area.loading import start_download, start_opening
from qubosa.ui.text import plain
from qubosa.ui.visit import Visit
from qubosa.ui.widgets import kept

# Within a factor of two of the paper's network.
SIMILAR_SIZES = (220, 890)


def show_scene(visit: Visit) -> RouteProblem:
    """Return the visit's problem under the paper's rules, and say how it departs from either."""
    with st.container():
        if not is_queretaro(visit.network) and visit.loading is None:
            _offer_queretaro(visit)
        problem, remarks = _two_way_problem(visit)
        if remarks:
            st.caption(" ".join(remarks))
    return problem


def choose_seed(key: str, about: str) -> int:
    most = min(MAX_SEED, 2**32)
    return st.number_input("Seed", 0, most, key=kept(key), persist_state="session", help=about)


def _offer_queretaro(visit: Visit) -> None:
    network, title, area = visit.network, QUERETARO.title, find_area(QUERETARO.key)

    def offer(label: str, start: Callable[..., None], what: object) -> None:
        st.button(f":primary[{label}]", on_click=start, args=(visit, what), type="tertiary")

    with st.container(horizontal=True, vertical_alignment="center", key="scene"):
        words = f"**{plain(network.name)}** stands in for {title}, the paper's district."
        st.markdown(words, width="content")
        if area:
            offer(f"Open {title}", start_opening, area)
        elif environment.offline():
            st.markdown("The app is offline, so it cannot download that.", width="content")
        else:
            offer(f"Download {title}", start_download, QUERETARO.request())
        if not SIMILAR_SIZES[0] <= network.node_count <= SIMILAR_SIZES[1]:
            size = format_count(network.node_count, "node")
            st.markdown(
                f"With {size}, it will not behave like the paper's few hundred.", width="content"
            )
            offer(f"Open {BUNDLED[0].title}", start_opening, BUNDLED[0])


def _two_way_problem(visit: Visit) -> tuple[RouteProblem, list[str]]:
    remarks = []
    if visit.network.directed:
        remarks.append("Every street is two-way on this page, as in the paper.")
    problem = visit.route.problem and visit.route.two_way_problem()
    if problem is not None and has_route(problem):
        return problem, remarks
    cause = "No route joins the ends" if problem else "An end is missing"
    remarks.append(f"{cause} on the Route page, so these are example ends.")
    network = visit.area.variant(False, visit.network.weight)
    return example_problem(network, find_area(visit.area.key)), remarks
