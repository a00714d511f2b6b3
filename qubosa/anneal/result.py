"""What a run found."""

from dataclasses import dataclass
from functools import cached_property

from qubosa.anneal.plan import Plan
from qubosa.arrays import Bits
from qubosa.network.streets import NodeId
from qubosa.qubo.decoding import Decoded
from qubosa.qubo.model import Qubo


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The best and the last state of a run, never repaired, and the settings used."""

    plan: Plan
    state: Bits
    decoded: Decoded
    steps: int
    # The step that found `state`; 0 means that nothing beat the start.
    best_step: int
    final_temperature: float
    seconds: float
    # False for a run that was stopped early.
    finished: bool
    # Only the multiplier method gives these two.
    lower_bound: float | None
    proven: bool
    # Where the run ended, which need not be the best state that it passed.
    final_state: Bits = None  # type: ignore[assignment]

    def __post_init__(self) -> None:
        if self.final_state is None:
            object.__setattr__(self, "final_state", self.state)

    def __repr__(self) -> str:
        return f"<Result of {self.method}: {self.decoded.kind}, energy {self.energy:g}>"

    @property
    def valid(self) -> bool:
        """Whether the state is a route and nothing else."""
        return self.decoded.valid

    @property
    def nodes(self) -> list[NodeId]:
        return self.decoded.nodes

    @property
    def cost(self) -> float:
        return self.decoded.cost

    @property
    def energy(self) -> float:
        return self.decoded.energy

    @cached_property
    def final(self) -> Decoded:
        """`final_state`, read as streets."""
        return self.model.decode(self.final_state)

    @property
    def final_energy(self) -> float:
        return self.final.energy

    @property
    def model(self) -> Qubo:
        return self.plan.model

    @property
    def method(self) -> str:
        return self.plan.method.name

    @property
    def seed(self) -> int:
        return self.plan.seed

    @property
    def t0(self) -> float:
        return self.plan.schedule.t0

    @property
    def alpha(self) -> float:
        return self.plan.schedule.alpha

    @property
    def t_min(self) -> float:
        return self.plan.schedule.t_min

    @property
    def max_steps(self) -> int:
        return self.plan.schedule.max_steps

    @property
    def penalty(self) -> float:
        return self.plan.model.penalty
