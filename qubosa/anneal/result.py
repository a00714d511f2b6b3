"""What a run found."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any, Generic, TypeAlias

from typing_extensions import TypeVar

from qubosa.anneal.engine import MoveCount
from qubosa.anneal.plan import Plan
from qubosa.arrays import Bits
from qubosa.display import Summarised, presenter
from qubosa.network.streets import NodeId
from qubosa.qubo.decoding import Decoded
from qubosa.qubo.model import AnyModel
from qubosa.qubo.own.model import OwnQubo, OwnState
from qubosa.qubo.tour import TourQubo, TourState

if TYPE_CHECKING:
    import folium
    import pandas as pd
    from plotly.graph_objects import Figure

    import qubosa
    from qubosa.anneal.settings import Settings
    from qubosa.anneal.trace import Frame

AnyReading = TypeVar("AnyReading", bound=Decoded | TourState | OwnState, default=Decoded)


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
    move_counts
        For each kind of move of a tour, its `tried`, `accepted` and `gained` (the fall in energy).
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
    move_counts: Mapping[str, MoveCount] = field(default_factory=dict)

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
        return self.model.sign * self.decoded.energy + 0.0

    @cached_property
    def final(self) -> AnyReading:
        """`final_state`, read as streets."""
        return self.model.decode(self.final_state)

    @property
    def final_energy(self) -> float:
        return self.model.sign * self.final.energy + 0.0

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

    @property
    def verdict(self) -> "qubosa.Verdict":
        return presenter().verdict(self)

    def history(self) -> "pd.DataFrame":
        """Return a pandas table with a row for each frame.

        Beside `step`, `temperature`, `energy` and `best_energy`, it has these for the steps since
        the row before: the share `accepted`, the `mean_energy`, and the `heat_capacity`, which is
        the variance of the energy over T². A tour has the share accepted of each kind of move too.
        """
        import pandas as pd

        from qubosa.anneal.trace import history_rows

        return pd.DataFrame(history_rows(self.frames), dtype=float).astype({"step": int})

    def map(self) -> "folium.Map":
        """Return a folium map of this answer and the exact one. It needs no internet."""
        return presenter().map_result(self)

    def plot(self, *, parts: bool = False, heat_capacity: bool = False) -> "Figure":
        """Return a plotly figure of the energy at each step.

        `parts` adds panels for the energy's two parts, cost and penalty, and for the temperature
        and the share of moves accepted. `heat_capacity` adds one for the heat capacity.
        """
        return presenter().plot_result(self, parts, heat_capacity)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the run with its network to a JSON file, for `open_run` or the app."""
        presenter().save_run_to(self, path)

    def export(self, path: str | PathLike[str]) -> None:
        """Write a `.geojson`, `.gpx`, `.html`, `.csv`, `.qubo`, `.mtx` or `.tour` file."""
        presenter().export_run(self, path)


class _ProvenAfterwards:
    """Here it is not the run that proves its answer, but an exact solver that is asked later."""

    proven: Any = property(lambda self: presenter().is_proven(self), lambda self, value: None)


class Tour(_ProvenAfterwards, Result[TourQubo, TourState]):
    """What one run on a tour found. `solve_tour` makes one. It has all that a `Result` has.

    Attributes
    ----------
    valid, cost
        Whether the best state visits every stop once, and the cost of that tour, or else inf.
    order, skipped
        The ids of the stops that it visits, from the first stop on, and of those that it does not.
    names
        The stops' names in driving order. A stop with no name has its number.
    proven
        Whether the exact solver has proved that no tour is shorter.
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
    def names(self) -> list[str]:
        return [stop.name or str(stop.number) for stop in self.decoded.visiting]

    @property
    def skipped(self) -> list[NodeId]:
        return self.decoded.skipped


class QuboResult(_ProvenAfterwards, Result[OwnQubo, OwnState]):
    """What one run on a `qubo_problem` found. It has all that a `Result` has, in your own signs.

    Attributes
    ----------
    valid, cost
        Whether the rules are 0 in the best state, and its cost. A state that is not valid has the
        cost inf, or −inf if the cost is maximised.
    on, values
        The labels of the bits that are on, and a dict from each label to its bit or spin.

    Examples
    --------
    >>> qubosa.qubo_problem({("a", "a"): -1, ("b", "b"): -2, ("a", "b"): 4}).anneal().on
    ['b']
    """

    @property
    def on(self) -> list[Hashable]:
        return self.decoded.on

    @property
    def values(self) -> dict[Hashable, int]:
        return self.decoded.values


AnyResult: TypeAlias = Result[Any, Any]
_RESULT_TYPES: dict[str, type[AnyResult]] = {"route": Result, "tour": Tour, "qubo": QuboResult}


def result_type(plan: Plan[Any]) -> type[AnyResult]:
    return _RESULT_TYPES[plan.model.kind]
