"""Samplers that are not ours, judged and timed as our own methods are."""

from collections.abc import Sequence
from importlib.util import find_spec
from typing import Any, NamedTuple

from qubosa.anneal.methods import METHODS, methods_for
from qubosa.anneal.settings import Settings
from qubosa.clock import compute_clock
from qubosa.network.model import Network
from qubosa.qubo.formulations import FORMULATIONS
from qubosa.qubo.model import build_qubo
from qubosa.qubo.sampling import decode_samples
from qubosa.study.experiment import Experiment
from qubosa.study.route.problem import RouteProblem
from qubosa.study.trials import Trial

INSTALL = "pip install dimod dwave-samplers dwave-graphs minorminer"
ANNEALER, TABU = "dwave-samplers annealer", "dwave-samplers tabu"
SWEEPS = 1000
# One read cannot be interrupted. Tabu search also makes Q dense.
MOST_BITS = {ANNEALER: 50_000, TABU: 2_000}
# On a larger network only our own methods are compared.
MOST_EDGES = 100_000


class Entrant(NamedTuple):
    """An outside sampler with its own default settings, on one formulation."""

    sampler: str
    formulation: str

    @property
    def label(self) -> str:
        return f"{self.sampler} on {self.formulation}"

    def run(self, problem: RouteProblem, seed: int) -> Trial:
        """Make one read. Building the model is left out of the time."""
        from dwave.samplers import SimulatedAnnealingSampler, TabuSampler

        ends = problem.source, problem.target
        model = build_qubo(problem.network, *ends, formulation=self.formulation)
        bqm = model.to_bqm()
        options: dict[str, Any] = {"num_reads": 1, "seed": seed % 2**31}
        began = compute_clock()
        if self.sampler == TABU:
            samples = TabuSampler().sample(bqm, **options)
        else:
            samples = SimulatedAnnealingSampler().sample(bqm, num_sweeps=SWEEPS, **options)
        seconds = compute_clock() - began
        (state,) = decode_samples(model, samples)
        edges = tuple(state.route_edges.tolist()) if state.valid else ()
        return Trial(seed, state.kind, state.energy, problem.gap(state.cost), seconds, edges)


def is_installed(module: str) -> bool:
    try:
        return find_spec(module) is not None
    except ModuleNotFoundError:
        return False


def entrants_for(network: Network) -> list[Entrant]:
    """Return each sampler on each formulation that this network allows and that it can hold."""
    if network.edge_count > MOST_EDGES or not is_installed("dwave.samplers"):
        return []
    sizes = {
        name: kind(network, 0, 0).size
        for name, kind in FORMULATIONS.items()
        if kind.obeys_one_way or not network.directed
    }
    return [
        Entrant(sampler, name)
        for sampler, most in MOST_BITS.items()
        for name, size in sizes.items()
        if size <= most
    ]


class MethodComparison(Experiment):
    """Every method with its automatic values, `flip` on the cycle formulation, and the entrants."""

    problem: RouteProblem

    def __init__(self, problem: RouteProblem, seed: int, entrants: Sequence[Entrant]) -> None:
        cases = {
            METHODS[name].label: Settings(name, seed=seed) for name in methods_for(problem.network)
        }
        if not problem.network.directed and problem.network.edge_count <= MOST_EDGES:
            cases["flip on cycle (our extension)"] = Settings(
                "flip", seed=seed, formulation="cycle"
            )
        self._entrants = dict(enumerate(entrants, start=len(cases)))
        for entrant in entrants:
            cases[entrant.label] = Settings(seed=seed, formulation=entrant.formulation)
        self.labels = list(cases)
        super().__init__(problem, list(cases.values()))

    def add_trial(self, case: int) -> Trial:
        if case not in self._entrants:
            return super().add_trial(case)
        seed = self.cases[case].seed + len(self.trials[case])
        self.trials[case].append(self._entrants[case].run(self.problem, seed))
        return self.trials[case][-1]

    def _values_used(self, case: int) -> dict[str, Any]:
        used = super()._values_used(case)
        if case not in self._entrants:
            return used
        same = {name: used[name] for name in ("penalty", "seed", "formulation")}
        return dict.fromkeys(used) | same | {"method": self._entrants[case].sampler}
