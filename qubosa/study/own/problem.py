"""A cost and its rules, as a problem like any other."""

import math
from collections.abc import Iterator, Mapping
from functools import cached_property
from numbers import Real
from typing import Any, cast

import numpy as np

from qubosa.anneal.methods.flip.fitting import fitted_penalty, least_rules
from qubosa.anneal.plan import Plan, plan_run
from qubosa.anneal.result import AnyResult
from qubosa.anneal.settings import Settings
from qubosa.checks import one_of
from qubosa.errors import SettingError
from qubosa.formatting import format_count, format_number, format_seconds
from qubosa.network.builder import writable
from qubosa.network.model import Network
from qubosa.progress import follow
from qubosa.qubo.own.formulas import Formulas, read_formulas
from qubosa.qubo.own.model import OWN, OwnQubo, OwnState
from qubosa.qubo.own.places import NOWHERE
from qubosa.study.drawing import Mark, Sketch, Track, Waypoint
from qubosa.study.own.exact import OwnSearch
from qubosa.study.own.stored import formulas_document, stored_formulas
from qubosa.study.own.verdict import broken_rules, judge_own
from qubosa.study.protocol import LOOKING, Problem, Reference, Table

HIGHS = "highs"
LONGEST_TEXT = 500


class OwnProblem(Problem):
    kind, penalty_first = OWN, True

    def __init__(
        self,
        formulas: Formulas,
        reference: float | str | None = None,
        name: str = "",
        formula: str = "",
    ) -> None:
        if isinstance(reference, str):
            reference = one_of("The reference, unless it is a number,", reference.lower(), [HIGHS])
        elif reference is not None:
            if isinstance(reference, bool) or not (
                isinstance(reference, Real) and math.isfinite(reference)
            ):
                raise SettingError(f'The reference must be the best cost, or "{HIGHS}".')
            reference = float(reference)
        self.formulas, self.network, self._given = formulas, formulas.places.network, reference
        self.name, self.formula = (writable(str(text))[:LONGEST_TEXT] for text in (name, formula))
        self.exact = OwnSearch(formulas) if reference == HIGHS else None

    def __reduce__(self) -> tuple[Any, ...]:
        return OwnProblem, (self.formulas, self._given, self.name, self.formula)

    @classmethod
    def of_model(cls, model: OwnQubo) -> "OwnProblem":
        return cls(model.formulas)

    @cached_property
    def model(self) -> OwnQubo:
        """The model with the automatic λ."""
        return OwnQubo(self.formulas, fitted_penalty(self.formulas))

    @property
    def title(self) -> str:
        title = f"{self.name or 'Your QUBO'}, {format_count(len(self.formulas.labels), 'bit')}"
        return f"{self.network.name}: {title}" if self.on_streets else title

    @property
    def unit(self) -> str:
        return ""

    @property
    def sign(self) -> int:
        return self.formulas.sign

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.formulas.notes, *self.network.notes)

    def _plan(self, settings: Settings) -> Plan[OwnQubo]:
        return plan_run(self.model, settings)

    def model_rows(self, model: OwnQubo) -> Table:
        return [
            ("Variables", f"{model.size:,}"),
            ("Entries of Q", f"{model.matrix.count_nonzero():,} that are not zero"),
            ("Penalty λ", format_number(model.penalty, 5) if model.penalty else "none"),
        ]

    def penalty_slider(self, plan: Plan[OwnQubo]) -> tuple[float, float]:
        return (usual := self.model.penalty or 1.0) / 10, 30 * usual

    def penalty_range(self) -> tuple[float, float]:
        return (usual := self.model.penalty or 1.0) / 4, 16 * usual

    def penalty_landmarks(self) -> tuple[dict[str, float], str]:
        about = f"The automatic λ is {format_number(self.model.penalty)}"
        return {
            "automatic": self.model.penalty
        }, f"{about}: a little above the least that kept the rules in short trial runs."

    def exact_rounds(self, seconds: float) -> Iterator[float]:
        return self.exact.rounds(seconds - self.exact.seconds) if self.exact else iter(())

    def search(self, seconds: float) -> None:
        """Give the exact solver so much more time for its proof."""
        if self.exact:
            follow(self.exact.rounds(seconds), LOOKING)

    @property
    def reference(self) -> Reference:
        if self.exact is None:
            return Reference(
                "your reference", cast(float | None, self._given), self._given is not None
            )
        known = self.exact.known
        bound = self.sign * known.bound + 0.0 if math.isfinite(known.bound) else None
        proven = known.proven and bound is not None
        return Reference("best possible" if proven else "bound", bound, proven)

    def reference_note(self) -> str:
        _, cost, proven, _ = self.reference
        if self.exact and self.exact.known.bound == math.inf:
            return "The exact solver, HiGHS, has proved that no state keeps all the rules."
        if cost is None:
            return "No best cost is known, so there are no gaps."
        if not self.exact:
            return f"You gave {format_number(cost, 6)} as the best cost."
        if proven:
            return f"The exact solver, HiGHS, has proved that {format_number(cost, 6)} is the best."
        return f"There is no proof yet, so gaps are measured to a bound, {format_number(cost, 6)}."

    judge = judge_own

    def describe_state(self, state: OwnState) -> str:
        return (
            f"valid, at a cost of {format_number(state.cost, 6)}"
            if state.valid
            else broken_rules(state)
        )

    def rival_table(self, result: AnyResult, cold: AnyResult | None = None) -> Table:
        rows, (name, cost, proven, _) = [*super().rival_table(result, cold)], self.reference
        if cost is None:
            return [(*row[:2], row[3]) for row in rows]
        name = "Exact (HiGHS)" if self.exact and proven else name.capitalize()
        seconds = format_seconds(self.exact.seconds) if self.exact else ""
        return [*rows, (name, format_number(cost, 6), "0%" * proven, seconds)]

    def place_marks(self) -> list[Mark]:
        return [] if self.on_streets else [Mark("off", nodes=self.formulas.places.nodes)]

    @staticmethod
    def state_marks(state: OwnState) -> list[Mark]:
        label = "Spin at +1" if state.model.formulas.spins else "Bit that is on"
        broken = Mark("broken", "Broken rule", nodes=state.broken.nodes, edges=state.broken.edges)
        lit = Mark("on", label, nodes=state.lit.nodes, edges=state.lit.edges)
        return [lit] if state.valid else [broken, lit]

    @staticmethod
    def sketch(state: OwnState) -> Sketch:
        broken, lit = state.broken, state.lit
        return Sketch(broken.nodes, lit.edges, nodes=lit.nodes, broken_edges=broken.edges)

    def document(self) -> dict[str, Any]:
        about = {"name": self.name, "formula": self.formula, "reference": self._given}
        return {"qubo": formulas_document(self.formulas) | about}

    @classmethod
    def from_document(cls, network: Network, document: Mapping[str, Any]) -> "OwnProblem":
        entry = document["qubo"]
        return cls(
            stored_formulas(network, entry), entry["reference"], entry["name"], entry["formula"]
        )

    @property
    def question(self) -> dict[str, Any]:
        return {"problem": self.name, "maximised": self.sign < 0}

    def figures(self, result: AnyResult) -> dict[str, Any]:
        _, cost, proven, _ = self.reference
        more = {"on": result.decoded.on, "rules": result.decoded.rules, "reference": cost}
        return super().figures(result) | more | {"reference_proven": proven}

    def answer_rows(self, result: AnyResult) -> list[dict[str, Any]]:
        state = result.decoded
        return [
            {"label": label, "value": value, "in_broken_rule": int(blamed)}
            for (label, value), blamed in zip(state.values.items(), state.blamed, strict=True)
        ]

    def waypoints(self, result: AnyResult) -> list[Waypoint]:
        nodes, labels = self.formulas.places.nodes, self.formulas.labels
        on = np.flatnonzero(result.state & (nodes != NOWHERE)).tolist()
        return [Waypoint("on", "on", nodes[bit], {"label": labels[bit]}) for bit in on]

    def tracks(self, result: AnyResult) -> list[Track]:
        network, edges, labels = self.network, self.formulas.places.edges, self.formulas.labels
        on = np.flatnonzero(result.state & (edges != NOWHERE)).tolist()
        return [
            Track("on", str(labels[bit]), Street(network, edges[bit]), {"label": labels[bit]})
            for bit in on
        ]


class Street:
    """One edge, as a way that can be exported."""

    valid = True

    def __init__(self, network: Network, edge: int) -> None:
        self.network, self.cost, self.route_edges = network, float(network.costs[edge]), [edge]
        self.route_indexes = [network.tails[edge], network.heads[edge]]
        self.nodes = [network.node_ids[node] for node in self.route_indexes]


def qubo_problem(
    cost: Any,
    rules: Any = None,
    network: Network | None = None,
    *,
    maximise: bool = False,
    reference: float | str | None = None,
    name: str = "",
    formula: str = "",
    format: str | None = None,
) -> OwnProblem:
    """Ask for the lowest cost that keeps your rules. The energy is cost + λ·rules.

    Parameters
    ----------
    cost, rules
        Each is anything that `anneal_matrix` takes, or a formula written with `dimod.Binary`. In a
        dict, the key `()` holds the constant. The rules must be 0 in a valid state, and above 0 in
        any other.
    network
        A bit whose label is a node's id is drawn on that node, and one whose label is a pair of
        ids on that street. With no network, the bits are drawn as a grid.
    maximise
        Whether to look for the highest cost. The energy is then cost − λ·rules.
    reference
        What runs are judged against: the best cost if you know it, or "highs" to have the exact
        solver look for it. With None, a run's cost is only called the best found.
    name, formula
        A title, and the energy in words or symbols, which the app shows.
    format
        That of the cost's file, as in `anneal_matrix`.

    Returns
    -------
    Problem
        Its runs give a `QuboResult`. Its default method is the paper's Algorithm 1.

    Examples
    --------
    >>> cost = {("a", "a"): 3, ("b", "b"): 2}
    >>> choose_one = {(): 1, ("a", "a"): -1, ("b", "b"): -1, ("a", "b"): 2}
    >>> result = qubosa.qubo_problem(cost, choose_one).anneal()
    >>> result.valid, result.on, result.cost
    (True, ['b'], 2.0)
    """
    formulas = read_formulas(cost, rules, network, maximise=maximise, format=format)
    if formulas.has_rules:
        least_rules(formulas)  # refuses rules that go below zero now, and not in a later run
    return OwnProblem(formulas, reference, name, formula)
