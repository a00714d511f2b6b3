"""Areas as the app holds them, and the keys by which a link finds them again."""

import threading
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import chain

import numpy as np
from scipy.sparse import csgraph

from qubosa.errors import NetworkError, QubosaError
from qubosa.network.area import Area, Place
from qubosa.network.catalog import find_area, list_areas
from qubosa.network.crop import crop
from qubosa.network.download import request_for_key
from qubosa.network.loading import load_network
from qubosa.network.model import Network
from qubosa.network.snapping import nearest_node
from qubosa.network.streets import NodeId
from qubosa.network.synthetic import synthetic_network
from qubosa.qubo.penalty import fewest_edges_route
from qubosa.study.pairs import cost_matrix, far_pairs

# The key of anything that came from a visitor's own file, which no link can open.
UPLOAD_KEY = "upload"
SMALL_AREA = "helsinki-blocks"
SYNTHETIC_PREFIX = "synthetic_"
CROP_MARK = "~crop_"
MOST_CROPS = 10
MOST_KEPT, MOST_EDGES_KEPT = 12, 1_000_000

_kept: dict[Hashable, "OpenArea"] = {}
_keeping = threading.Lock()


@dataclass(frozen=True, eq=False)
class OpenArea:
    """Loaded streets. Unless it is an upload, every visitor shares one, so it never changes."""

    key: str
    # Two-way, and by length.
    network: Network
    example: tuple[Place, Place] | None = None
    # The area that it was cropped from.
    whole: "OpenArea | None" = None
    _variants: dict[tuple[bool, str], Network] = field(default_factory=dict)

    @property
    def identity(self) -> object:
        """The same for the same streets. All uploads share one key."""
        return self if self.key == UPLOAD_KEY else self.key

    def variant(self, directed: bool, weight: str) -> Network:
        if (directed, weight) not in self._variants:
            made = self.network.variant(directed=directed, weight=weight)
            self._variants.setdefault((directed, weight), made)
        return self._variants[directed, weight]

    def example_ends(self, variant: Network | None = None) -> tuple[NodeId, NodeId]:
        """Return two ends that a route joins, under the rules of this variant of the network."""
        network = variant or self.network
        if self.key.startswith(SYNTHETIC_PREFIX) and CROP_MARK not in self.key:
            return _ends_far_apart(network)
        try:
            source, target = (nearest_node(network, *place) for place in self.example or ())
            fewest_edges_route(network, network.index_of(source), network.index_of(target))
        except (QubosaError, ValueError):  # no example, or it does not suit these streets
            return next(far_pairs(network))
        return source, target

    def cropped(self, latitude: float, longitude: float, radius: float) -> "OpenArea":
        network = crop(self.network, latitude, longitude, radius)
        if self.key == UPLOAD_KEY or self.key.count(CROP_MARK) >= MOST_CROPS:
            return OpenArea(UPLOAD_KEY, network, whole=self)
        key = f"{self.key}{CROP_MARK}{latitude!r}_{longitude!r}_{radius!r}"
        return OpenArea(key, network, whole=self)


def _ends_far_apart(network: Network) -> tuple[NodeId, NodeId]:
    """Return the first node and the last, or if those are close, the two most edges apart."""

    def hops_from(node: int) -> np.ndarray:
        return csgraph.shortest_path(cost_matrix(network), unweighted=True, indices=node)

    source, target = 0, network.node_count - 1
    hops = hops_from(source)
    if hops[target] < 3:
        source = int(hops.argmax())
        target = int(hops_from(source).argmax())
    return network.node_ids[source], network.node_ids[target]


def area_of(network: Network, present: OpenArea) -> OpenArea:
    """Return the area that has exactly these streets, so that a link finds it; or an upload."""
    streets = network.variant(directed=False, weight="length")
    namesakes = (area for area in list_areas() if area.title == network.name)
    with suppress(QubosaError):
        for area in chain([present], map(open_listed, namesakes)):
            if _same_graph(area.network, streets) and _same_graph(
                area.variant(network.directed, network.weight), network
            ):
                return area
    return OpenArea(UPLOAD_KEY, streets)


def _same_graph(one: Network, other: Network) -> bool:
    parts = ("tails", "heads", "costs", "node_costs", "segments")
    return one.node_ids == other.node_ids and all(
        np.array_equal(getattr(one, part), getattr(other, part)) for part in parts
    )


def open_area(key: str) -> OpenArea:
    """Open what a key names. A key comes from the browser, so it is never used as a path."""
    if area := find_area(key):
        return open_listed(area)
    if key == UPLOAD_KEY:
        raise NetworkError(
            "This link was made from an uploaded file, and a link does not hold the file. "
            "Upload it on the Area page, or open a saved run."
        )
    try:
        if CROP_MARK in key and key.count(CROP_MARK) <= MOST_CROPS:
            whole, _, circle = key.rpartition(CROP_MARK)
            latitude, longitude, radius = map(float, circle.split("_"))
            return open_area(whole).cropped(latitude, longitude, radius)
        if key.startswith(SYNTHETIC_PREFIX):
            n, k, lightest, heaviest, seed = key.removeprefix(SYNTHETIC_PREFIX).split("_")
            return open_synthetic(int(n), float(k), int(lightest), int(heaviest), int(seed))
    except ValueError:
        pass
    hint = (
        " Download it on the Area page, then open the link again." if request_for_key(key) else ""
    )
    raise NetworkError(f"The area “{key[:80]}” is not on this computer.{hint}")


def open_listed(area: Area) -> OpenArea:
    try:
        version = area, area.path.stat().st_mtime_ns
        return _shared(version, lambda: OpenArea(area.key, load_network(area), area.ends))
    except OSError as error:
        raise NetworkError(f"{area.title} cannot be read: {error.strerror}.") from error


def open_synthetic(n: int, k: float, lightest: int, heaviest: int, seed: int) -> OpenArea:
    key = f"{SYNTHETIC_PREFIX}{n}_{k!r}_{lightest}_{heaviest}_{seed}"
    make = partial(synthetic_network, n, k, weights=(lightest, heaviest), seed=seed)
    return _shared(key, lambda: OpenArea(key, make()))


def _shared(key: Hashable, make: Callable[[], OpenArea]) -> OpenArea:
    """Keep the areas that were used last, as far as their number and their size allow."""
    area = _kept.get(key) or make()
    with _keeping:
        _kept[key] = area = _kept.pop(key, area)
        while (
            len(_kept) > MOST_KEPT
            or sum(one.network.edge_count for one in _kept.values()) > MOST_EDGES_KEPT
        ):
            del _kept[next(iter(_kept))]
    return area
