"""Table 2: the published parameters, and the temperature at which they leave each size."""

from typing import NamedTuple

from qubosa.anneal.methods.flip.paper import paper_schedule
from qubosa.anneal.schedule import Schedule
from qubosa.anneal.settings import Settings
from qubosa.formatting import format_cooling_rate, format_number
from qubosa.study.paper.printed import SYNTHETIC_ROWS, TABLE_1
from qubosa.study.paper.problems import synthetic_problem, two_way
from qubosa.study.paper.table import Table
from qubosa.study.route.problem import RouteProblem

PARAMETERS = (
    ("Initial temperature", "T0", "10⁶ × n"),
    ("Cooling rate", "α", "1 − 10⁻⁴ / n"),
    ("Maximum iterations", "k_max", "10⁷"),
    ("Penalty factor", "λ", "Σ |c|, over all edges"),
)
# The synthetic graphs that λ is taken from. The temperatures depend on n alone.
DEGREE = 2


class Ending(NamedTuple):
    graph: str
    n: int
    schedule: Schedule
    penalty: float
    hot: bool


def table_2() -> Table:
    """Return the parameters as printed."""
    return Table(
        "Table 2. The parameters, as printed",
        [dict(zip(("parameter", "symbol", "value"), row, strict=True)) for row in PARAMETERS],
        [dict(zip(("Parameter", "Symbol", "Value"), row, strict=True)) for row in PARAMETERS],
        "n counts the nodes, and c is an edge's cost. The paper gives no temperature to stop at, "
        "so our runs take every step.",
    )


def table_2_endings(urban: RouteProblem) -> Table:
    """Return where the schedule ends for each n of the paper, and for this network."""
    sizes = sorted({row.n for row in SYNTHETIC_ROWS})
    endings = [
        *(_ending(f"Synthetic, k = {DEGREE}", synthetic_problem(n, DEGREE)) for n in sizes),
        _printed_ending(),
        _ending(urban.network.name, two_way(urban)),
    ]
    return Table(
        "Table 2, continued. The temperature at the last step",
        [_row(ending) for ending in endings],
        [_display(ending) for ending in endings],
        "The last temperature is about 10⁶·n·exp(−1000/n). A run ends hot if nodes still "
        "break freely by then. The paper's λ is estimated as its edges times its average edge.",
    )


def _ending(graph: str, problem: RouteProblem) -> Ending:
    plan = problem.plan(Settings("paper"))
    size = problem.network.node_count
    return Ending(graph, size, plan.schedule, plan.model.penalty, plan.never_cools)


def _printed_ending() -> Ending:
    schedule = paper_schedule(TABLE_1.nodes)
    penalty = TABLE_1.edges * TABLE_1.route_cost / TABLE_1.route_edges
    hot = schedule.final_temperature > penalty
    return Ending("The paper's network", TABLE_1.nodes, schedule, penalty, hot)


def _row(ending: Ending) -> dict[str, object]:
    return {
        "graph": ending.graph,
        "n": ending.n,
        "t0": ending.schedule.t0,
        "alpha": ending.schedule.alpha,
        "max_steps": ending.schedule.max_steps,
        "penalty": ending.penalty,
        "final_temperature": ending.schedule.final_temperature,
        "ends_hot": ending.hot,
    }


def _display(ending: Ending) -> dict[str, str]:
    return {
        "Graph": ending.graph,
        "n": f"{ending.n:,}",
        "T0": format_number(ending.schedule.t0),
        "α": format_cooling_rate(ending.schedule.alpha),
        "λ": format_number(ending.penalty),
        "Last T": format_number(ending.schedule.final_temperature, 2),
        "Ends": "hot" if ending.hot else "cold",
    }
