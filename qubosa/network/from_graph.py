"""Streets from any networkx graph, with attributes as osmnx or a file reader leaves them."""

import ast
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from qubosa.errors import NetworkError
from qubosa.network.builder import Point, Segment, StreetsBuilder
from qubosa.network.streets import OSM_CREDIT, Streets

if TYPE_CHECKING:
    import networkx as nx

LENGTH_NAMES = ("length", "weight", "cost", "distance")
DEGREE_NAMES = (("lon", "lat"), ("lng", "lat"), ("longitude", "latitude"))

Projection = Callable[[Any, Any], tuple[Any, Any]]


def streets_from_graph(
    graph: "nx.Graph", *, name: str | None = None, weight: str = "length"
) -> Streets:
    """Read a graph. Each edge of a directed graph is one-way, unless it has a twin."""
    builder = StreetsBuilder(name or str(graph.graph.get("name") or "the graph"))
    to_degrees = _projection(graph.graph.get("crs"))
    geographic = True if to_degrees else None
    points = {}
    for node, attributes in graph.nodes(data=True):
        points[node], in_degrees = _node_point(attributes, to_degrees, f"Node {node}")
        geographic = True if in_degrees else geographic
        cost = _number(attributes.get("cost"), f"The cost of node {node}")
        builder.add_node(node, points[node], cost or 0.0)

    length_name = _length_name(graph, weight)
    from_osm = False
    for tail, head, attributes in graph.edges(data=True):
        owner = f"of the edge from {tail} to {head}"
        from_osm = from_osm or "osmid" in attributes
        builder.add_segment(
            Segment(
                tail,
                head,
                length=_number(attributes.get(length_name), f"The {length_name} {owner}"),
                one_way=graph.is_directed(),
                name=_joined(attributes.get("name"), " / "),
                bends=_bends(attributes.get("geometry"), points[tail], to_degrees),
                highway=_joined(attributes.get("highway"), ";"),
                speed_limit=_joined(attributes.get("maxspeed"), ";"),
                travel_time=_number(attributes.get("travel_time"), f"The travel time {owner}"),
            )
        )
    unit = None if length_name in ("length", "distance") else ""
    return builder.build(geographic=geographic, unit=unit, credit=OSM_CREDIT if from_osm else "")


def _length_name(graph: "nx.Graph", weight: str) -> str:
    present = {key for _, _, attributes in graph.edges(data=True) for key in attributes}
    if weight == "length":
        return next((name for name in LENGTH_NAMES if name in present), weight)
    if weight not in present and graph.number_of_edges():
        raise NetworkError(f"No edge has an attribute named {weight!r} to use as its cost.")
    return weight


def _projection(crs: object) -> Projection | None:
    if not crs:
        return None
    if "4326" in str(crs) and len(str(crs)) < 30:
        return lambda x, y: (x, y)

    import pyproj

    try:
        return pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform
    except pyproj.exceptions.ProjError as error:
        raise NetworkError(f"The coordinate system {crs} is not known.") from error


def _node_point(
    attributes: Mapping[str, Any], to_degrees: Projection | None, owner: str
) -> tuple[Point | None, bool]:
    def pair(first: object, second: object) -> Point | None:
        x, y = (_number(value, f"A coordinate of {owner.lower()}") for value in (first, second))
        return None if x is None or y is None else (x, y)

    point = pair(attributes.get("x"), attributes.get("y"))
    if point and to_degrees:
        return to_degrees(*point), True
    for longitude, latitude in DEGREE_NAMES:
        if degrees := pair(attributes.get(longitude), attributes.get(latitude)):
            return degrees, True
    position = attributes.get("pos")
    if point is None and position is not None and not isinstance(position, str):
        point = pair(position[0], position[1])
    return point, False


def _bends(geometry: Any, tail: Point | None, to_degrees: Projection | None) -> tuple[Point, ...]:
    if geometry is None or tail is None:
        return ()

    import shapely

    if isinstance(geometry, str):
        geometry = shapely.from_wkt(geometry, on_invalid="ignore")
    if not isinstance(geometry, shapely.LineString) or geometry.is_empty:
        return ()
    xs, ys = shapely.get_coordinates(geometry).T.tolist()
    points = list(zip(*(to_degrees(xs, ys) if to_degrees else (xs, ys)), strict=True))
    first, last = (abs(complex(*end) - complex(*tail)) for end in (points[0], points[-1]))
    return tuple(points[1:-1] if first <= last else points[-2:0:-1])


def _number(value: Any, owner: str) -> float | None:
    if value is None or (isinstance(value, str) and not value.strip()):
        return None
    try:
        return float(value)
    except (TypeError, ValueError):
        raise NetworkError(f"{owner} is {value!r}, which is not a number.") from None


def _joined(value: object, separator: str) -> str:
    """Flatten a tag that osmnx may have merged into a list, or saved as a list's text."""
    if isinstance(value, str) and value.startswith(("['", '["')) and len(value) < 2000:
        try:
            value = ast.literal_eval(value)
        except (SyntaxError, ValueError):
            return str(value)
    if isinstance(value, list | tuple | set):
        # osmnx merges through a set, whose order changes from process to process.
        return separator.join(sorted(map(str, value)))
    return "" if value is None or value != value else str(value)
