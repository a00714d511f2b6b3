"""What a run found."""

from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any, Generic, TypeAlias

from typing_extensions import TypeVar

from qubosa.anneal.plan import Plan
from qubosa.arrays import Bits
from qubosa.display import Summarised, presenter
from qubosa.network.streets import NodeId
from qubosa.qubo.decoding import Decoded
from qubosa.qubo.model import AnyModel
from qubosa.qubo.tour import TourQubo, TourState

if TYPE_CHECKING:
    import folium
    from plotly.graph_objects import Figure

    import qubosa
    from qubosa.anneal.settings import Settings
    from qubosa.anneal.trace import Frame

AnyReading = TypeVar("AnyReading", bound=Decoded | TourState, default=Decoded)


@dataclass(frozen=True, eq=False, repr=False)
class Result(Summarised, Generic[AnyModel, AnyReading]):
    """What one run found. `solve` makes one, and printing it gives a summary.

    Attributes
    ----------
    valid, nodes, cost
        Whether the best state is a route and nothing else, its node ids from source to target, and
        its cost. With no route they are False, [] and inf.
    state, energy, decoded
        The best bits that the run passed, their energy, and their reading as a `Decoded`.
    final_state, final_energy, final
        The same three for the state on which the run ended, which can be worse.
    verdict
        A `Verdict`, which compares the run with Dijkstra's route afterwards.
    lower_bound, proven
        From "multiplier": a cost that no route can beat, and whether its route meets it.
    method, seed, t0, alpha, t_min, max_steps, penalty, settings
        The values that were used, one by one and together as `Settings`.
    steps, best_step, seconds
        The steps taken, the step that found `state`, and the compute time without compilation.
    model
        The `Qubo` that was annealed.
    frames
        Snapshots of the run, each with a `step`, a `temperature` and an `energy`. On first use,
        as by `plot` or `save`, the run is repeated to take them.

    Examples
    --------
    >>> net = qubosa.load_network("helsinki-blocks")
    >>> result = qubosa.solve(net, 1380411608, 25345665)
    >>> result.verdict.outcome
    'optimal'
    >>> figure, streets = result.plot(), result.map()
    >>> result.export("routes.gpx")
    """

    plan: Plan[AnyModel]
    state: Bits
    decoded: AnyReading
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
    # Frames that are at hand, as those of a saved run are.
    stored_frames: "tuple[Frame, ...]" = ()

    def __post_init__(self) -> None:
        if self.final_state is None:
            object.__setattr__(self, "final_state", self.state)

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__} of {self.method}: {self.decoded.kind}, energy {self.energy:g}>"
        )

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
    def final(self) -> AnyReading:
        """`final_state`, read as streets."""
        return self.model.decode(self.final_state)

    @property
    def final_energy(self) -> float:
        return self.final.energy

    @property
    def model(self) -> AnyModel:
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

    @property
    def settings(self) -> "Settings":
        return self.plan.settings

    @cached_property
    def frames(self) -> "tuple[Frame, ...]":
        from qubosa.anneal.repeat import frames_by_repeating

        return self.stored_frames or frames_by_repeating(self)

    @cached_property
    def verdict(self) -> "qubosa.Verdict":
        return presenter().verdict(self)

    def map(self) -> "folium.Map":
        """Return a folium map of this answer and the exact one. It needs no internet."""
        return presenter().map_result(self)

    def plot(self, *, parts: bool = False) -> "Figure":
        """Return a plotly figure of the energy at each step.

        `parts` adds panels for the energy's two parts, length and penalty, and for the temperature.
        """
        return presenter().plot_result(self, parts)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the run with its network to a JSON file, for `open_run` or the app."""
        presenter().save_run_to(self, path)

    def export(self, path: str | PathLike[str]) -> None:
        """Write a `.geojson`, `.gpx`, `.html`, `.csv`, `.qubo` or `.mtx` file, by its suffix."""
        presenter().export_run(self, path)


class Tour(Result[TourQubo, TourState]):
    """What one run on a tour found. `solve_tour` makes one. It has all that a `Result` has.

    Attributes
    ----------
    valid, cost
        Whether the best state visits every stop once, and the cost of that tour, or else inf.
    order, skipped
        The ids of the stops that it visits, from the first stop on, and of those that it does not.
    nodes
        The whole drive along the streets, back to the first stop. It is [] with no valid tour.
    verdict
        A `Verdict`. It gives the exact solver three seconds, as printing and drawing do.

    Examples
    --------
    >>> net = qubosa.load_network("helsinki")
    >>> tour = qubosa.solve_tour(net, qubosa.random_stops(net, 20), penalty=1)
    >>> tour.valid, tour.verdict.cause
    (False, 'penalty')
    """

    @property
    def order(self) -> list[NodeId]:
        return self.decoded.order

    @property
    def skipped(self) -> list[NodeId]:
        return self.decoded.skipped


AnyResult: TypeAlias = Result[Any, Any]
_RESULT_TYPES: dict[str, type[AnyResult]] = {"route": Result, "tour": Tour}


def result_type(plan: Plan[Any]) -> type[AnyResult]:
    return _RESULT_TYPES[plan.model.kind]
