"""Maps that need no internet, for a notebook or as one HTML file."""

from html import escape
from pathlib import Path
from typing import Any

import folium
from branca.element import Element
from xstatic.pkg import leaflet

from qubosa.anneal.result import AnyResult
from qubosa.formatting import format_cost, format_count
from qubosa.network.model import Network
from qubosa.qubo.decoding import Decoded
from qubosa.study.drawing import Mark
from qubosa.study.protocol import Problem, problem_and_result
from qubosa.study.route.problem import RouteProblem
from qubosa.views import overlays
from qubosa.views.maps import MAP_STYLE, STOPS_SCRIPT, STREETS_SCRIPT, base_map

LEAFLET_FOLDER = Path(leaflet.BASE_DIR)
# The caption lies above the map. On top of it, it would hide an end in a notebook's small frame.
_LAYOUT = (
    "body{display:flex;flex-direction:column;overflow:hidden}.folium-map{min-height:0}"
    "header{order:-1;padding:6px 10px;background:#fff;color:#222;font:15px/1.5 sans-serif}"
)


class _Verbatim(Element):
    """Text that folium must not read as a template."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def render(self, **kwargs: object) -> str:
        return self.text


def map_page(problem: Problem | AnyResult, result: AnyResult | None = None) -> str:
    """Return the page. It has no tiles: their servers refuse a file opened from disk."""
    return result_map(*problem_and_result(problem, result)).get_root().render()


def network_map(network: Network) -> folium.Map:
    size = f"{network.node_count:,} nodes and {format_count(network.edge_count, 'edge')}"
    return _whole_map(network, [], size)


def result_map(problem: Problem, result: AnyResult) -> folium.Map:
    about = f"{problem.judge(result).headline} Method {result.plan.label}, seed {result.seed}."
    return _marked_map(problem, problem.result_marks(result), about)


def state_map(state: Decoded) -> folium.Map:
    network, marks = state.network, RouteProblem.state_marks(state)
    if not state.ends:
        return _whole_map(network, overlays.mark_layers(network, marks), "")
    problem = RouteProblem(network, *(network.node_ids[end] for end in state.ends))
    about = f"A state with an energy of {format_cost(state.energy, network.unit)}."
    return _marked_map(problem, marks, about)


def _marked_map(problem: Problem, found: list[Mark], about: str) -> folium.Map:
    network, places, exact = problem.network, problem.place_marks(), problem.reference_marks()
    legend = overlays.mark_legend([*places, *exact, *found], detailed=True)
    layers = overlays.mark_layers(network, [*exact, *found, *places])
    return _whole_map(network, layers, escape(about) + legend)


def _whole_map(network: Network, layers: list[Any], caption_html: str) -> folium.Map:
    """Return a map that carries its own scripts and styles."""
    street_map = base_map(network)
    overlays.overlay(network, *layers).add_to(street_map)
    scripts = (LEAFLET_FOLDER / "leaflet.js", STREETS_SCRIPT, STOPS_SCRIPT)
    styles = (LEAFLET_FOLDER / "leaflet.css", MAP_STYLE)
    head = [f"<title>{escape(network.name)}</title>", f"<style>{_LAYOUT}</style>"]
    head += [f"<script>{path.read_text('utf-8')}</script>" for path in scripts]
    head += [f"<style>{path.read_text('utf-8')}</style>" for path in styles]
    card = f"<header><b>{escape(network.name)}.</b> {caption_html}</header>"
    page: Any = street_map.get_root()
    page.header.add_child(_Verbatim("\n".join(head)))
    page.html.add_child(_Verbatim(card))
    return street_map
