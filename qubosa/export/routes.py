"""The annealed route and Dijkstra's, along the streets' own shapes, for GIS and GPS programs."""

from itertools import groupby, pairwise
from typing import Any
from xml.etree import ElementTree

import numpy as np

from qubosa.anneal.result import AnyResult
from qubosa.arrays import Floats
from qubosa.errors import NetworkError
from qubosa.export.text import one_line, plain_decimal, strict_json
from qubosa.formatting import format_count
from qubosa.network.geometry import DEGREE_DECIMALS, wrapped
from qubosa.network.model import Network
from qubosa.study.drawing import way_figures
from qubosa.study.protocol import Problem, problem_and_result

GPX_NAMESPACE = "http://www.topografix.com/GPX/1/1"


def routes_to_geojson(problem: Problem | AnyResult, result: AnyResult | None = None) -> str:
    """Write the annealed route, Dijkstra's and the two ends for a GIS program.

    Parameters
    ----------
    problem, result
        Give a result or a tour alone. The app gives its own problem, and then the result.

    Returns
    -------
    str
        GeoJSON: four features, told apart by `role`. A run with no route has a null geometry.
        A tour has the exact tour in place of Dijkstra's route, and a point for each stop.

    Examples
    --------
    >>> net = qubosa.load_network("helsinki-blocks")
    >>> result = qubosa.solve(net, 1380411608, 25345665)
    >>> qubosa.routes_to_geojson(result)[:28]
    '{"type": "FeatureCollection"'
    """
    problem, result = problem_and_result(problem, result)
    require_map(problem.network, "GeoJSON")
    run = problem.figures(result) | {"verdict": problem.judge(result).headline}
    parts = [
        (
            role,
            _route_geometry(way),
            way_figures(way) | (more or run) | {"streets": _street_names(way)},
        )
        for role, _, way, more in problem.tracks(result)
    ]
    parts += [
        (role, _point(_position(problem.network, node)), dict(more))
        for role, _, node, more in problem.waypoints(result)
    ]
    if not any(role == "annealed" for role, *_ in parts):
        parts.insert(0, ("annealed", None, run))
    # A long list would be repeated in every feature.
    common = {key: one for key, one in problem.context().items() if not isinstance(one, tuple)}
    features = [
        {"type": "Feature", "geometry": geometry, "properties": {"role": role, **common, **figures}}
        for role, geometry, figures in parts
    ]
    return strict_json({"type": "FeatureCollection", "features": features})


def routes_to_gpx(problem: Problem | AnyResult, result: AnyResult | None = None) -> str:
    """Write the annealed route, Dijkstra's and the two ends for a GPS program.

    Parameters
    ----------
    problem, result
        Give a result or a tour alone. The app gives its own problem, and then the result.

    Returns
    -------
    str
        GPX 1.1, with a track for each route. A failed run has no track.

    Examples
    --------
    >>> net = qubosa.load_network("helsinki-blocks")
    >>> result = qubosa.solve(net, 1380411608, 25345665)
    >>> qubosa.routes_to_gpx(result).count("<trk>")
    2
    """
    problem, result = problem_and_result(problem, result)
    network = require_map(problem.network, "GPX")
    used = result.settings.chosen()
    settings = ", ".join(f"{name}={value}" for name, value in used.items())
    about = f"{problem.judge(result).headline} Settings: {settings}. {network.streets.credit}"

    gpx = ElementTree.Element("gpx", version="1.1", creator="qubosa", xmlns=GPX_NAMESPACE)
    _label(ElementTree.SubElement(gpx, "metadata"), network.name, about.strip())
    for _, title, node, more in problem.waypoints(result):
        facts = (
            f"{name}: {value}"
            for name, value in more.items()
            if name not in ("node", "name") and value is not None
        )
        waypoint = _add_gpx_point(gpx, "wpt", _position(network, node))
        _label(waypoint, title, "; ".join([f"Node {network.node_ids[node]}", *facts]))
    for _, name, route, _ in problem.tracks(result):
        if route.valid:
            track = ElementTree.SubElement(gpx, "trk")
            cost = f"{route.cost!r} {network.unit}".strip()
            _label(track, name, f"Cost {cost}, {format_count(len(route.route_edges), 'edge')}")
            segment = ElementTree.SubElement(track, "trkseg")
            for point in wrapped(_shape(route)):
                _add_gpx_point(segment, "trkpt", point)
    ElementTree.indent(gpx)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(gpx, "unicode")}\n'


def require_map(network: Network, file_format: str) -> Network:
    """Return the network, or say that this format cannot hold it."""
    if not network.geographic:
        raise NetworkError(
            f"{file_format} needs latitudes and longitudes, and {network.name} is not on a map."
        )
    return network


def _position(network: Network, node: int) -> list[float]:
    return wrapped(network.positions[[node]])[0]


def _shape(route: Any) -> Floats:
    network, nodes = route.network, route.route_indexes
    streets = (
        network.edge_shape(edge, start=start)[1:]
        for edge, start in zip(route.route_edges, nodes[:-1], strict=True)
    )
    return np.vstack([network.positions[nodes[0]], *streets])


def _street_names(route: Any) -> list[str]:
    network = route.network
    segments = network.segments[route.route_edges] if route.valid else ()
    names = (network.streets.street_names[segment] for segment in segments)
    return [name for name, _ in groupby(filter(None, names))]


def _route_geometry(route: Any) -> dict[str, Any] | None:
    if not route.valid:
        return None
    shape = _shape(route)
    if len(shape) == 1:
        return _point(wrapped(shape)[0])
    lines = _cut_at_antimeridian(shape)
    if len(lines) == 1:
        return {"type": "LineString", "coordinates": lines[0]}
    return {"type": "MultiLineString", "coordinates": lines}


def _point(point: list[float]) -> dict[str, Any]:
    return {"type": "Point", "coordinates": point}


def _cut_at_antimeridian(shape: Floats) -> list[list[list[float]]]:
    """GeoJSON would draw a step from 179.9° to −179.9° the long way round the Earth."""
    points = [shape[0]]
    for start, end in pairwise(shape):
        for meridian in (-180, 180):
            if (start[0] - meridian) * (end[0] - meridian) < 0:
                points.append(start + (end - start) * (meridian - start[0]) / (end[0] - start[0]))
        points.append(end)
    lines = []
    for turns, group in groupby(pairwise(points), lambda step: round(np.mean(step, 0)[0] / 360)):
        steps = list(group)
        line = np.array([steps[0][0], *(end for _, end in steps)]) - (360 * turns, 0)
        lines.append(line.round(DEGREE_DECIMALS).tolist())
    return lines


def _add_gpx_point(
    parent: ElementTree.Element, tag: str, point: list[float]
) -> ElementTree.Element:
    longitude = -180.0 if point[0] == 180 else point[0]  # GPX's range leaves out +180°
    return ElementTree.SubElement(
        parent, tag, lat=plain_decimal(point[1]), lon=plain_decimal(longitude)
    )


def _label(element: ElementTree.Element, name: str, description: str) -> None:
    ElementTree.SubElement(element, "name").text = one_line(name)
    ElementTree.SubElement(element, "desc").text = one_line(description)
