import io
import json
from dataclasses import replace

import geopandas
import gpxpy
import numpy as np
import pytest
import shapely

import qubosa
from qubosa.anneal.run import Run
from qubosa.export.routes import routes_to_geojson, routes_to_gpx
from qubosa.network.builder import Segment, StreetsBuilder, measure
from qubosa.study.pairs import far_pairs
from qubosa.study.route.problem import RouteProblem
from tests.export.runs import AWKWARD_NAMES, recorded, village
from tests.support import street_grid


def exported(network, *ends, **settings):
    problem, recording = recorded(network, *ends, **settings)
    text = routes_to_geojson(problem, recording.result)
    document = json.loads(text, parse_constant=pytest.fail)
    features = {feature["properties"]["role"]: feature for feature in document["features"]}
    gpx = gpxpy.parse(routes_to_gpx(problem, recording.result).encode())
    return recording.result, features, gpx


def points_of(track):
    return [[point.longitude, point.latitude] for point in track.segments[0].points]


def test_routes_follow_the_shapes_of_their_streets():
    result, features, gpx = exported(village())
    line = features["annealed"]["geometry"]["coordinates"]
    assert len(line) == 6
    assert measure([line], geographic=True)[0] == pytest.approx(result.cost)
    assert line[0] == features["source"]["geometry"]["coordinates"] == [10, -33.9]
    assert line[-1] == features["target"]["geometry"]["coordinates"]
    assert [points_of(track) for track in gpx.tracks] == [line, line]
    assert [point.name for point in gpx.waypoints] == ["source", "target"]


def test_a_gis_reads_costs_settings_and_credit():
    network = qubosa.load_network("helsinki")
    problem, recording = recorded(network, *next(far_pairs(network)), seed=3)
    result = recording.result
    content = io.BytesIO(routes_to_geojson(problem, result).encode())
    table = geopandas.read_file(content).set_index("role")
    metres = table.to_crs(table.estimate_utm_crs()).length
    assert metres["dijkstra"] == pytest.approx(problem.optimum, rel=0.01)
    assert table.loc["dijkstra", "cost"] == problem.optimum
    annealed = table.loc["annealed"]
    assert (annealed.cost, annealed.seed, annealed.alpha) == (result.cost, 3, result.alpha)
    assert table.credit.str.contains("OpenStreetMap").all()

    gpx = gpxpy.parse(routes_to_gpx(problem, result))
    assert gpx.tracks[0].length_2d() == pytest.approx(result.cost, rel=0.01)
    assert gpx.tracks[0].name == "Annealed: route (our extension)"
    assert repr(result.cost) in gpx.tracks[0].description
    assert f"alpha={result.alpha}" in gpx.description
    assert "OpenStreetMap" in gpx.description


def test_a_failed_run_is_not_a_route():
    result, features, gpx = exported(village(), method="flip", penalty=1)
    properties = features["annealed"]["properties"]
    assert features["annealed"]["geometry"] is None
    assert (properties["valid"], properties["cost"], properties["nodes"]) == (False, None, [])
    assert properties["energy"] == result.energy
    assert features["dijkstra"]["properties"]["nodes"] == list("abce")
    assert [track.name for track in gpx.tracks] == ["Dijkstra"]
    assert gpx.description.startswith("No route")


def test_a_route_beside_stray_loops_is_not_a_route():
    builder = StreetsBuilder("A street and a triangle")
    for node in range(5):
        builder.add_node(node, (node / 1000, node % 2 / 1000))
    for ends in [(0, 1), (2, 3), (3, 4), (4, 2)]:
        builder.add_segment(Segment(*ends))
    problem, recording = recorded(qubosa.Network(builder.build(geographic=True)), 0, 1)
    state = np.ones_like(recording.result.state)
    result = replace(recording.result, state=state, decoded=recording.result.model.decode(state))
    annealed = json.loads(routes_to_geojson(problem, result))["features"][0]
    assert (annealed["geometry"], annealed["properties"]["kind"]) == (None, "loops")
    assert len(gpxpy.parse(routes_to_gpx(problem, result)).tracks) == 1


@pytest.mark.parametrize("longitude", [179.9995, 179.999, 179.9975])
def test_a_route_over_the_antimeridian_is_cut_there(longitude):
    result, features, gpx = exported(village(longitude=longitude))
    geometry = features["annealed"]["geometry"]
    west, east = geometry["coordinates"]
    assert (west[-1][0], east[0][0], west[-1][1]) == (180, -180, east[0][1])
    assert shapely.geometry.shape(geometry).length < 0.01
    assert measure([west, east], geographic=True).sum() == pytest.approx(result.cost, rel=1e-5)
    assert all(-180 <= x < 180 for x, _ in points_of(gpx.tracks[0]))


def test_small_degrees_have_no_exponent_in_gpx():
    problem, recording = recorded(village(longitude=0.00001))
    assert 'lon="0.00001"' in routes_to_gpx(problem, recording.result)


def test_equal_ends_give_a_point():
    _, features, gpx = exported(village(), "a", "a")
    assert features["annealed"]["geometry"] == {"type": "Point", "coordinates": [10, -33.9]}
    assert features["annealed"]["properties"]["cost"] == 0
    assert points_of(gpx.tracks[0]) == [[10, -33.9]]


@pytest.mark.parametrize("name", AWKWARD_NAMES)
def test_names_stay_text(name):
    network = village(ids=[name, *"bcde"])
    network = qubosa.Network(replace(network.streets, name=name))
    _, features, gpx = exported(network, name, "e")
    properties = features["annealed"]["properties"]
    assert (properties["area"], properties["nodes"][0]) == (name, name)
    assert len(properties["streets"]) == 3
    assert set(properties["streets"]) < set(network.streets.street_names)
    assert gpx.name.split() == name.replace("\a", " ").replace("\0", " ").split()


@pytest.mark.parametrize("export", [routes_to_geojson, routes_to_gpx])
def test_a_plain_graph_is_refused(export):
    problem, recording = recorded(qubosa.synthetic_network(5, 2), 1, 5)
    with pytest.raises(qubosa.QubosaError, match="not on a map"):
        export(problem, recording.result)


@pytest.mark.parametrize(("changed", "published"), [({}, True), ({"t0": 50}, False)])
def test_only_table_2s_own_values_are_exported_as_published(changed, published):
    problem = RouteProblem(qubosa.load_network(street_grid(2)), 0, 3)
    run = Run(problem.plan(qubosa.Settings("paper", **changed)))
    run.advance(10)
    result = run.result()
    annealed = json.loads(routes_to_geojson(problem, result))["features"][0]["properties"]
    assert annealed["as_published"] is published
    assert ("as published" in routes_to_gpx(problem, result)) is published
