"""From a street's name, or the corner of two streets, to a node."""

import difflib
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from qubosa.errors import EndsError
from qubosa.network.model import Network

_MOST_SUGGESTIONS = 3


def node_on_streets(network: Network, text: str) -> int:
    """Return the number of the node nearest to the middle of a street, or of a corner `A & B`."""
    streets = _nodes_by_street(network)
    # A street's own name may hold an ampersand.
    names = [text] if _matches(text, streets) else text.split("&")
    found = []
    for name in names:
        if not (spellings := _matches(name, streets)):
            raise EndsError(_not_found(network, name.strip() or text, streets))
        found.append(set().union(*(streets[spelling] for spelling in spellings)))
    nodes = sorted(set.intersection(*found))
    if not nodes:
        crossing = sorted(name for name, along in streets.items() if along & found[0])
        crossing = [name for name in crossing if folded(name) != folded(names[0])]
        hint = f" The first meets {', '.join(crossing[:8])}." if crossing else ""
        listed = " and ".join(name.strip() for name in names)
        raise EndsError(f"{listed} do not meet in {network.name}.{hint}")
    points = network.positions[nodes]
    return nodes[int(np.hypot(*(points - points.mean(axis=0)).T).argmin())]


def folded(name: str) -> str:
    """Return a name without its letter case, accents and extra spaces."""
    letters = unicodedata.normalize("NFKD", " ".join(name.split())).casefold()
    return re.sub("[\u0300-\u036f]", "", letters)


def _nodes_by_street(network: Network) -> dict[str, set[int]]:
    streets = network.streets
    nodes: dict[str, set[int]] = defaultdict(set)
    for joined, *ends in zip(
        streets.street_names, streets.tails.tolist(), streets.heads.tolist(), strict=True
    ):
        # A segment that changes its name on the way holds each one.
        for name in filter(None, {joined, *joined.split(" / ")}):
            nodes[name].update(ends)
    return nodes


def _matches(text: str, names: Iterable[str]) -> list[str]:
    """Accents count only where they tell two streets apart."""
    wanted = folded(text)
    alike = [name for name in names if folded(name) == wanted]
    return [name for name in alike if name.casefold() == text.strip().casefold()] or alike


def _not_found(network: Network, text: str, streets: Iterable[str]) -> str:
    names = [name for name in streets if " / " not in name]
    kind = "node or street" if names and not text.isdecimal() else "node"
    names += [node for node in network.node_ids if isinstance(node, str)]
    spellings = {folded(name): name for name in (*names, *network.streets.node_names) if name}
    wanted = folded(text[:200])
    near = [key for key in sorted(spellings, key=len) if len(wanted) > 2 and wanted in key]
    near += difflib.get_close_matches(wanted, spellings, _MOST_SUGGESTIONS, cutoff=0.7)
    offered = [spellings[key] for key in dict.fromkeys(near)][:_MOST_SUGGESTIONS]
    hint = f" Did you mean {' or '.join(offered)}?" if offered else ""
    return f"There is no {kind} {text} in {network.name}.{hint}"
