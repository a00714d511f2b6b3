"""The paper's method: single flips with the values of Table 2."""

from typing import TYPE_CHECKING

from qubosa.anneal.method import PUBLISHED
from qubosa.anneal.methods.flip.method import Flip
from qubosa.anneal.schedule import Schedule
from qubosa.qubo.model import Qubo
from qubosa.qubo.penalty import paper_penalty

if TYPE_CHECKING:
    from qubosa.anneal.settings import Settings

PAPER_STEPS = 10**7


def paper_schedule(node_count: int) -> Schedule:
    """Return Table 2. The paper gives no T_min, so only the step limit ends the run."""
    return Schedule(1e6 * node_count, 1 - 1e-4 / node_count, 0.0, PAPER_STEPS)


class Paper(Flip):
    name = "paper"
    summary = "Algorithm 1 with the values of Table 2: one random bit flips at each step."
    origin = PUBLISHED
    written_for = ("degree",)
    starts = ("route", "bits")
    fitted_version = "flip"

    def penalty(self, model: Qubo) -> float:
        return paper_penalty(model.network)

    def schedule(self, model: Qubo, chosen: "Settings") -> Schedule:
        table = paper_schedule(model.network.node_count)
        return Schedule(
            chosen.t0 or table.t0,
            chosen.alpha or table.alpha,
            chosen.t_min or table.t_min,
            chosen.max_steps or table.max_steps,
        )
