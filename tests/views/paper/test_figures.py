"""What the figures draw and say, read back from their pixels, lines and words."""

import io
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread
from matplotlib.text import Text

from qubosa import QubosaError, load_network, solve
from qubosa.study.paper import find_tied_routes
from qubosa.study.paper.figure_data import route_rows
from qubosa.study.paper.problems import synthetic_problem
from qubosa.study.route.problem import RouteProblem
from qubosa.views import paper as figures
from qubosa.views.colours import BROKEN, DIJKSTRA, ROUTE, SOURCE, TARGET
from qubosa.views.paper.outlines import countries, region_at
from tests.support import street_grid, weighted_graph


@pytest.fixture(scope="module")
def town():
    """From the south-west corner to the north-east one."""
    return RouteProblem(load_network(street_grid(8)), 0, 63)


def words(figure):
    return "\n".join(text.get_text() for text in figure.findobj(Text))


def segments(network, figure, colour):
    """Return the pairs of nodes that lines of this colour join."""
    at = dict(zip(map(tuple, network.positions), network.node_ids, strict=True))
    lines = [line for line in figure.axes[0].lines if line.get_color() == colour]
    ends = [at[tuple(point)] for line in lines for point in line.get_xydata() if tuple(point) in at]
    return set(map(frozenset, zip(ends[::2], ends[1::2], strict=True)))


def steps(nodes):
    return set(map(frozenset, nx.utils.pairwise(nodes)))


def moved_grid(longitude, latitude):
    graph = street_grid(3)
    for _, place in graph.nodes(data=True):
        place.update(x=place["x"] - 10 + longitude, y=place["y"] - 20 + latitude)
    return load_network(graph)


def test_figure_1_names_both_runs():
    runs = find_tied_routes()
    text = words(figures.tie_figure(runs))
    assert "s–3–t:  5 + 6 = 11" in text
    assert "s–4–t:  7 + 4 = 11" in text
    assert all(f"seed {run.seed}," in text for run in runs)


def test_figure_2b_has_a_green_source_and_a_blue_target_with_north_up(town):
    pixels = imread(io.BytesIO(figures.render(figures.network_figure(town))))[:-130, :, :3]

    def place_of(colour):
        found = np.argwhere(np.abs(pixels - to_rgb(colour)).max(axis=2) < 0.01)
        return np.median(found, axis=0) / pixels.shape[:2]

    (source_down, source_right), (target_down, target_right) = place_of(SOURCE), place_of(TARGET)
    assert source_down > 0.7 > 0.3 > target_down
    assert source_right < 0.3 < 0.7 < target_right


def test_figure_3_draws_the_run_and_names_it(town):
    cost, shortest = nx.single_source_dijkstra(town.network.to_networkx(), 0, 63)
    figure = figures.route_figure(town, solve(town.network, 0, 63, "multiplier", 4))
    assert segments(town.network, figure, ROUTE) == steps(shortest)
    assert "multiplier (our extension), seed 4" in words(figure)
    assert f"14 edges, {cost:,.5g} m" in words(figure)
    assert "Failed" not in words(figure)


def test_a_download_has_the_legend_and_the_picture_but_no_caption(town):
    figure = figures.route_figure(town, solve(town.network, 0, 63, "multiplier", 4))
    # An SVG names each of its texts in a comment.
    bare, whole = (figures.render(figure, "svg", caption=on).decode() for on in (False, True))
    for caption in ("Figure 3.", "seed 4"):
        assert caption in whole and caption not in bare
    assert "<!-- Dijkstra -->" in bare
    cut, full = (imread(io.BytesIO(figures.render(figure, caption=on))) for on in (False, True))
    assert len(cut) < len(full)
    assert (cut[:10] == 1).all()
    assert np.abs(cut[20:] - full[20 - len(cut) :]).mean() < 0.005


def test_figure_3_shows_a_longer_route_as_it_is(town):
    result = solve(town.network, 0, 63, "paper", max_steps=10)
    shortest = nx.dijkstra_path(town.network.to_networkx(), 0, 63)
    figure = figures.route_figure(town, result)
    assert segments(town.network, figure, ROUTE) == steps(result.nodes) != steps(shortest)
    assert segments(town.network, figure, DIJKSTRA) == steps(shortest)
    for expected in ("Failed: not the shortest", "with changed values", "nothing beat it"):
        assert expected in words(figure)


def test_the_data_of_a_failed_run_holds_both_routes(town):
    result = solve(town.network, 0, 63, "paper", max_steps=10)
    rows, shortest = route_rows(town, result), nx.dijkstra_path(town.network.to_networkx(), 0, 63)
    for column, nodes in (("annealed", result.nodes), ("dijkstra", shortest)):
        assert {frozenset((row["u"], row["v"])) for row in rows if row[column]} == steps(nodes)
    assert "optimal" not in {row["outcome"] for row in rows}


def test_figure_3_marks_where_a_state_is_broken(town):
    result = solve(town.network, 0, 63, "paper", max_steps=10, start="bits")
    figure = figures.route_figure(town, result)
    assert "Failed: no valid route" in words(figure)
    assert "from random bits" in words(figure)
    (marks,) = [line for line in figure.axes[0].lines if line.get_color() == BROKEN]
    assert len(marks.get_xydata()) == len(result.decoded.broken_nodes) > 0


@pytest.mark.parametrize(
    ("place", "headings"),
    [
        ((-100.39, 20.59), ("1. Mexico", "2. Querétaro")),
        ((24.94, 60.17), ("1. Finland", "2. Uusimaa")),
        ((36.82, -1.29), ("1. The world", "2. Kenya", "3. Surroundings")),
        ((179.99, -16.8), ("2. Fiji",)),
        ((-30, -40), ("1. The world", "2. Surroundings")),
    ],
)
def test_figure_2a_zooms_through_the_right_places(place, headings):
    text = words(figures.zoom_figure(moved_grid(*place)))
    assert set(headings) <= set(text.splitlines())
    assert "Natural Earth" in text


def test_an_enclave_is_not_taken_for_the_country_around_it():
    assert region_at(countries(), np.array([28.2, -29.5])).name == "Lesotho"


def test_a_graph_off_the_map_has_no_zoom_but_has_its_other_figures():
    problem = synthetic_problem(10, 3)
    with pytest.raises(QubosaError, match="no coordinates"):
        figures.zoom_figure(problem.network)
    text = words(figures.network_figure(problem))
    assert "not to scale" in text
    assert {str(node) for node in problem.network.node_ids} <= set(text.splitlines())


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", [r"$\frac{$ <b>&", "渋谷区", "long " * 200], ids=range(3))
def test_any_name_can_be_drawn(name):
    graph = weighted_graph([(name, "b", 1), ("b", "c", 2)])
    graph.graph["name"] = name
    figure = figures.network_figure(RouteProblem(load_network(graph), name, "c"))
    assert ElementTree.fromstring(figures.render(figure, "svg")).tag.endswith("svg")
    assert figure.texts[0].get_window_extent().x1 <= figure.bbox.x1
