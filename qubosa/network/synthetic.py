"""Random connected graphs with a chosen average degree: the paper's Algorithm A1."""

import math
import random
from fractions import Fraction

from qubosa.checks import positive_number, whole_number
from qubosa.errors import SettingError
from qubosa.network.builder import Segment, StreetsBuilder
from qubosa.network.model import Network
from qubosa.progress import stop_if_unwanted

SYNTHETIC = "Synthetic graph"
MAX_SYNTHETIC_NODES = 200_000
MAX_SYNTHETIC_EDGES = 1_000_000
MAX_SYNTHETIC_WEIGHT = 10**9

Pair = tuple[int, int]


def synthetic_network(
    n: int, k: float, *, weights: tuple[int, int] = (1, 10), seed: int = 0
) -> Network:
    """Make a random connected graph by the paper's Algorithm A1.

    Parameters
    ----------
    n
        The number of nodes. Their ids are 1 to n.
    k
        The average number of edges at a node. The graph has ⌈kn/2⌉ edges, but never fewer than a
        tree or more than the complete graph.
    weights
        The lowest and the highest cost of an edge. Costs are whole numbers.
    seed
        The same seed gives the same graph.

    Returns
    -------
    Network
        A graph that is not on a map.

    Examples
    --------
    >>> qubosa.synthetic_network(n=20, k=3).edge_count
    30
    """
    n = whole_number("The number of nodes n", n, least=2, most=MAX_SYNTHETIC_NODES)
    k = positive_number("The average degree k", k)
    lightest, heaviest = _weight_range(weights)
    seed = whole_number("The seed", seed, least=0, most=2**64 - 1)
    # In binary, 2.2 × 100 / 2 lies just above 110 and would round up.
    wanted = math.ceil(Fraction(str(k)) * n / 2)
    edge_count = min(max(wanted, n - 1), math.comb(n, 2))
    if edge_count > MAX_SYNTHETIC_EDGES:
        raise SettingError(
            f"n = {n:,} and k = {k:g} give {edge_count:,} edges; "
            f"the limit is {MAX_SYNTHETIC_EDGES:,}."
        )

    builder = StreetsBuilder(
        f"{SYNTHETIC} (n = {n}, k = {k:g}, weights {lightest}–{heaviest}, seed {seed})"
    )
    if edge_count != wanted:
        shape = "a tree, the sparsest connected graph" if wanted < edge_count else "complete"
        builder.notes.append(f"k = {k:g} cannot be met on {n:,} nodes, so the graph is {shape}.")
    for node in range(1, n + 1):
        builder.add_node(node)
    draw = random.Random(seed)
    # The tree connects every node, so the paper's final check could never restart.
    tree = _random_tree(n, draw)
    for tail, head in tree + _extra_pairs(n, tree, edge_count - len(tree), draw):
        stop_if_unwanted()
        builder.add_segment(Segment(tail, head, draw.randint(lightest, heaviest)))
    return Network(builder.build(geographic=False))


def _weight_range(weights: tuple[int, int]) -> tuple[int, int]:
    try:
        lightest, heaviest = weights
    except (TypeError, ValueError):
        raise SettingError(
            f"The weights must be a pair such as (1, 10), not {weights!r}."
        ) from None
    most = MAX_SYNTHETIC_WEIGHT
    lightest = whole_number("The lowest weight", lightest, least=0, most=most)
    return lightest, whole_number("The highest weight", heaviest, least=lightest, most=most)


def _random_tree(n: int, draw: random.Random) -> list[Pair]:
    order = [1, *draw.sample(range(2, n + 1), n - 1)]
    return [_ordered(order[draw.randrange(joined)], order[joined]) for joined in range(1, n)]


def _extra_pairs(n: int, tree: list[Pair], count: int, draw: random.Random) -> list[Pair]:
    taken = set(tree)
    nodes = range(1, n + 1)
    if 2 * (len(tree) + count) > math.comb(n, 2):
        free = [(i, j) for j in nodes for i in range(1, j) if (i, j) not in taken]
        return draw.sample(free, count)
    # Redrawing taken pairs is as uniform as the paper's shuffle, without listing n² pairs.
    pairs: list[Pair] = []
    while len(pairs) < count:
        stop_if_unwanted()
        pair = _ordered(draw.choice(nodes), draw.choice(nodes))
        if pair[0] != pair[1] and pair not in taken:
            taken.add(pair)
            pairs.append(pair)
    return pairs


def _ordered(first: int, second: int) -> Pair:
    return (first, second) if first < second else (second, first)
