"""One way in for every network."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from qubosa.errors import NetworkError
from qubosa.network.catalog import find_area
from qubosa.network.from_graph import streets_from_graph
from qubosa.network.model import WEIGHTS, Network

if TYPE_CHECKING:
    import networkx as nx


def load_network(
    source: "str | PathLike[str] | nx.Graph", *, weight: str = "length", directed: bool = False
) -> Network:
    """Load a file, an area by its name, or a networkx graph."""
    import networkx as nx

    attribute = "length" if weight in WEIGHTS else weight
    if isinstance(source, nx.Graph):
        streets = streets_from_graph(source, weight=attribute)
    elif (area := find_area(str(source))) is not None:
        return load_network(area.path, weight=weight, directed=directed)
    elif str(source).endswith(".qubosa.gz"):
        from qubosa.network.storage import from_bytes

        streets = from_bytes(Path(source).read_bytes())
    elif Path(source).is_file():
        graph = nx.read_graphml(source, force_multigraph=True)
        if all(node.isdigit() for node in graph):
            graph = nx.relabel_nodes(graph, int)
        streets = streets_from_graph(graph, name=Path(source).stem, weight=attribute)
    else:
        raise NetworkError(f"There is no file or area named {source}.")
    return Network(streets, directed=directed, weight=weight if weight in WEIGHTS else "length")
