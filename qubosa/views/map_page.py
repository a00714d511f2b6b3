"""A finished run as one HTML file that needs no internet."""

from html import escape
from pathlib import Path

from branca.element import Element
from xstatic.pkg import leaflet

from qubosa.anneal.result import Result
from qubosa.formatting import format_cost
from qubosa.study.problem import Problem
from qubosa.study.verdict import judge
from qubosa.views import overlays
from qubosa.views.maps import MAP_STYLE, STREETS_SCRIPT, base_map

LEAFLET_FOLDER = Path(leaflet.BASE_DIR)
_CARD = (
    "position:absolute;z-index:1000;top:10px;right:10px;max-width:70%;padding:8px 12px;"
    "border-radius:6px;background:#ffffffe8;font:15px/1.5 sans-serif"
)


class _Verbatim(Element):
    """Text that folium must not read as a template."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def render(self, **kwargs: object) -> str:
        return self.text


def map_page(problem: Problem, result: Result) -> str:
    """Return the page. It has no tiles: their servers refuse a file opened from disk."""
    network = problem.network
    street_map = base_map(network)
    overlays.overlay(
        network,
        *overlays.dijkstra_band(problem.shortest.route),
        *overlays.state_layers(result.decoded),
        *overlays.end_markers(network, problem.source, problem.target),
    ).add_to(street_map)

    scripts = (LEAFLET_FOLDER / "leaflet.js", STREETS_SCRIPT)
    styles = (LEAFLET_FOLDER / "leaflet.css", MAP_STYLE)
    head = [f"<title>{escape(network.name)}</title>"]
    head += [f"<script>{path.read_text('utf-8')}</script>" for path in scripts]
    head += [f"<style>{path.read_text('utf-8')}</style>" for path in styles]
    page = street_map.get_root()
    page.header.add_child(_Verbatim("\n".join(head)))  # type: ignore[attr-defined]
    page.html.add_child(_Verbatim(_card(problem, result)))  # type: ignore[attr-defined]
    return page.render()


def _card(problem: Problem, result: Result) -> str:
    legend = overlays.legend_html(
        ("source", "Source"),
        ("target", "Target"),
        ("band", f"Dijkstra, {format_cost(problem.optimum, problem.network.unit)}"),
        *overlays.state_legend(result.decoded),
    )
    about = f"{judge(problem, result).headline} Method {result.plan.label}, seed {result.seed}."
    title = escape(problem.network.name)
    return f'<div style="{_CARD}"><b>{title}</b><br>{escape(about)}{legend}</div>'
