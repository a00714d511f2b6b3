"""The figures that the paper prints, and nothing derived from them."""

from typing import NamedTuple

CITATION = (
    "qubosa reproduces the preprint: I. Oliva-González and H. Jiménez-Hernández, QUBO-Based "
    "Simulated Annealing Approach for the Shortest Path Problem with Applications to Urban "
    "Transportation Networks, 2025, doi:10.20944/preprints202511.0578.v1, CC BY 4.0. Its figures "
    "may differ from the journal version's: Algorithms 19(5), 352 (2026), doi:10.3390/a19050352."
)
CLAIM = (
    "**The paper claims** that simulated annealing finds shortest routes on real streets, once the "
    "problem is written as a QUBO: a formula that scores bits.\n\n"
    "On 443 nodes in Querétaro, Mexico, it reports success in 57% of runs, and 99% confidence "
    "in only 35% more time than Dijkstra's exact algorithm takes."
)
REPETITIONS = 100


class Scenario(NamedTuple):
    """The entries of Table 1."""

    nodes: int
    edges: int
    average_degree: float
    density_percent: float
    components: int
    average_path_edges: float
    source_sector: str
    target_sector: str
    route_edges: int
    route_cost: float
    average_edge_cost: float | None
    max_degree: int


class PrintedRow(NamedTuple):
    """A row of Table 3. Times are in microseconds."""

    n: int
    k: float
    density: float
    success: float
    run_time: float
    tts: float
    dijkstra_time: float
    ratio_99: float
    interval: tuple[float, float] | None
    ratio_90: float


TABLE_1 = Scenario(443, 245, 1.11, 0.25, 1, 27.3, "north-east", "south-east", 37, 1649, 44.6, 3)

SYNTHETIC_ROWS = (
    PrintedRow(10, 1, 0.111, 1.00, 11.8, 12.0, 11.5, 0.00, None, 0.00),
    PrintedRow(10, 2, 0.222, 1.00, 7.3, 7.5, 7.2, 0.00, None, 0.00),
    PrintedRow(10, 3, 0.333, 0.97, 0.49, 0.50, 0.48, 1.37, (0.17, 1.74), 0.68),
    PrintedRow(20, 1, 0.053, 0.85, 182, 185, 178, 2.52, (1.90, 3.16), 1.26),
    PrintedRow(20, 2, 0.105, 0.90, 118, 120, 115, 2.09, (1.66, 2.68), 1.04),
    PrintedRow(20, 3, 0.158, 0.82, 63, 65, 62, 2.82, (2.03, 3.28), 1.41),
    PrintedRow(30, 1, 0.034, 0.68, 1920, 1950, 1870, 4.21, (3.28, 5.01), 2.11),
    PrintedRow(30, 2, 0.069, 0.74, 1560, 1580, 1520, 3.55, (2.76, 4.56), 1.78),
    PrintedRow(30, 3, 0.103, 0.62, 1290, 1310, 1380, 4.52, (3.46, 5.81), 2.26),
    PrintedRow(40, 1, 0.026, 0.56, 4920, 4950, 5120, 5.42, (4.21, 6.84), 2.71),
    PrintedRow(40, 2, 0.051, 0.61, 3650, 3675, 3820, 4.71, (3.62, 6.13), 2.35),
    PrintedRow(40, 3, 0.077, 0.53, 2860, 2890, 3010, 5.86, (4.47, 7.81), 2.93),
)
URBAN_ROW = PrintedRow(443, 1.11, 0.0025, 0.57, 9100, 9250, 6850, 1.35, (1.05, 1.72), 1.08)
TABLE_3 = (*SYNTHETIC_ROWS, URBAN_ROW)
