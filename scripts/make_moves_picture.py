"""Draw each kind of move for docs/methods.md, priced by the real QUBO.

python -m scripts.make_moves_picture
"""

from pathlib import Path

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import qubosa
from qubosa.arrays import Bits
from qubosa.views import colours

PICTURE = Path(__file__).parent.parent / "docs" / "images" / "moves.png"
COLUMNS, ROWS, STREET_METRES, PENALTY = 4, 3, 100, 1000
# Nodes are the letters a to l, row by row from the bottom. A state is a list of walks.
SOURCE, TARGET = "a", "d"
MOVES = {
    "Single flip\n(paper, flip)": (["abcd"], ["ab", "cd"]),
    "Street move\n(block)": (["ab", "d"], ["abc", "d"]),
    "Block move\n(block)": (["abfgcd"], ["abcd"]),
    "Detour\n(block, route)": (["aeijkgcd"], ["abcd"]),
}


def model_of_a_grid() -> qubosa.Qubo:
    grid = nx.grid_2d_graph(ROWS, COLUMNS)
    nx.set_edge_attributes(grid, STREET_METRES, "length")
    names = {(row, column): chr(ord("a") + row * COLUMNS + column) for row, column in grid}
    network = qubosa.load_network(nx.relabel_nodes(grid, names))
    return qubosa.build_qubo(network, SOURCE, TARGET, PENALTY)


def draw(axes: Axes, model: qubosa.Qubo, bits: Bits) -> None:
    network, state = model.network, model.decode(bits)
    rows, columns = np.divmod([ord(str(node)) - ord("a") for node in network.node_ids], COLUMNS)
    for edge, ends in enumerate(zip(network.tails, network.heads, strict=True)):
        colour, width = (colours.ROUTE, 3.5) if edge in state.edges else ("#c5ccd3", 1.5)
        axes.plot(
            columns[list(ends)], rows[list(ends)], color=colour, linewidth=width, zorder=width
        )
    for nodes, colour, size in (
        (np.flatnonzero(state.violations), colours.BROKEN, 190),
        ([model.source_index], colours.SOURCE, 70),
        ([model.target_index], colours.TARGET, 70),
    ):
        axes.scatter(columns[nodes], rows[nodes], size, colour, zorder=4)
    axes.set(xlim=(-0.3, COLUMNS - 0.7), ylim=(-0.3, ROWS - 0.7), aspect="equal")
    axes.set(xticks=[], yticks=[])
    axes.spines[:].set_visible(False)


def main() -> None:
    model, figure = model_of_a_grid(), Figure((9, 4.2), layout="constrained")
    panels = figure.subplots(2, len(MOVES))
    for (title, states), column in zip(MOVES.items(), panels.T, strict=True):
        before, after = (sum(model.encode(list(walk)) for walk in walks) for walks in states)
        for axes, bits in zip(column, (before, after), strict=True):
            draw(axes, model, np.asarray(bits))
        change = f"{model.energy(after) - model.energy(before):+,.0f}".replace("-", "−")
        column[0].set_title(title)
        column[1].set_xlabel(f"ΔE = {change} m", fontsize=12)
    for axes, word in zip(panels[:, 0], ("Before", "After"), strict=True):
        axes.set_ylabel(word, fontsize=12)
    figure.savefig(PICTURE, dpi=100)


if __name__ == "__main__":
    main()
