"""What the mock services know of the world: made-up replies, or recorded ones."""

import json
from functools import cache

import networkx as nx
import numpy as np
import shapely

from qubosa import load_network
from qubosa.network.download.presets import QUERETARO
from qubosa.network.snapping import nearest_node

# What the replies cover, as west, south, east, north.
CENTRO = shapely.box(-100.4120, 20.5760, -100.3750, 20.6060)
CITY = shapely.box(-100.4700, 20.5200, -100.3200, 20.6700)
# Around here Gothenburg is like Querétaro's centre: it has about 400 intersections, and one-way
# streets leave no route between the preset's ends.
STAND_IN_CENTRE = (11.98, 57.708)
FIRST_BEND_ID = 10**10


class MadeUpReplies:
    """The bundled streets of Gothenburg, moved to Querétaro."""

    def streets(self, polygon, *, by_car):
        network, lines = load_moved_city()
        return json.dumps(
            overpass_reply(network, lines, np.flatnonzero(shapely.intersects(lines, polygon)))
        ).encode()

    def places(self, text):
        if "fountain" in text:
            return _place("node", 1, "Fountain, Centro", shapely.Point(-100.3920, 20.5927))
        if "centro" in text:
            return _place("relation", 4078615, "Centro", QUERETARO.boundary)
        return _place("relation", 2, "Querétaro", CITY) if "queretaro" in text else b"[]"


class RecordedReplies:
    """What the real services sent, from the reference data."""

    def __init__(self, shared_data):
        self._folder = shared_data / "queretaro"

    def streets(self, polygon, *, by_car):
        name = "centro_drive" if CENTRO.contains(polygon) else "wider_drive"
        return next(
            self._folder.glob(f"overpass_{name if by_car else 'centro_all'}_*")
        ).read_bytes()

    def places(self, text):
        name = "centro" if "centro" in text else "queretaro_city"
        return (self._folder / f"nominatim_{name}.json").read_bytes()


@cache
def load_moved_city():
    """Return Gothenburg, and each segment's line where it now lies. Lengths stay within 0.2%."""
    network, goal = load_network("gothenburg"), QUERETARO.boundary.centroid
    stretch = np.cos(np.radians(STAND_IN_CENTRE[1])) / np.cos(np.radians(goal.y))
    lines = shapely.transform(
        segment_lines(network),
        lambda points: ((points - STAND_IN_CENTRE) * (stretch, 1) + (goal.x, goal.y)).round(7),
    )
    return network, lines


def example_length(cache):
    """Return networkx's distance between the preset's ends, on the area that an app downloaded."""
    network = load_network(next(cache.glob("areas-*/queretaro.*")))
    ends = (nearest_node(network, *end) for end in QUERETARO.ends)
    return nx.dijkstra_path_length(network.to_networkx(), *ends)


def segment_lines(network):
    streets, positions = network.streets, network.positions
    ends = zip(streets.tails, streets.heads, strict=True)
    return np.array(
        [
            shapely.LineString(np.vstack([positions[tail], streets.bends_of(i), positions[head]]))
            for i, (tail, head) in enumerate(ends)
        ]
    )


def overpass_reply(network, lines, segments):
    """Write each of these segments as a way. Intersections keep their ids."""
    streets, nodes, ways = network.streets, {}, []
    for i in map(int, segments):
        bends = range(streets.bend_starts[i], streets.bend_starts[i + 1])
        tail, head = (network.node_ids[end[i]] for end in (streets.tails, streets.heads))
        ids = [tail, *(FIRST_BEND_ID + bend for bend in bends), head]
        nodes.update(zip(ids, lines[i].coords, strict=True))
        tags = {
            "highway": streets.highways[i].partition(";")[0],
            "name": streets.street_names[i],
            "oneway": "yes" if streets.one_way[i] else "no",
        }
        ways.append({"type": "way", "id": i + 1, "nodes": ids, "tags": tags})
    points = [{"type": "node", "id": i, "lat": y, "lon": x} for i, (x, y) in nodes.items()]
    return {"version": 0.6, "elements": points + ways}


def _place(osm_type, osm_id, address, shape):
    place = {
        "place_id": osm_id,
        "osm_type": osm_type,
        "osm_id": osm_id,
        "lat": str(shape.centroid.y),
        "lon": str(shape.centroid.x),
        "name": address.partition(",")[0],
        "display_name": f"{address}, Querétaro, Mexico",
        "geojson": shape.__geo_interface__,
    }
    return json.dumps([place]).encode()
