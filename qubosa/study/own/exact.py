"""The best valid state of an own QUBO, and its proof, from HiGHS.

Each product of two bits becomes a variable, which linear constraints tie to them (Glover and
Woolsey, 1974). The rules become one more constraint: they must be 0.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, sparse

from qubosa.arrays import Bits, Flags, Floats
from qubosa.qubo.own.formulas import Formula, Formulas
from qubosa.study.highs import Search, options

ROUNDING = 1e-7
MOST_BITS_QUICKLY = 1000


class Known(NamedTuple):
    """Costs are those that are minimised. With no valid state, `proven` means that none exists."""

    bits: Bits | None = None
    cost: float = math.inf
    bound: float = -math.inf

    @property
    def proven(self) -> bool:
        return self.bound >= self.cost


class OwnSearch(Search):
    def __init__(self, formulas: Formulas) -> None:
        super().__init__(large=len(formulas.labels) > MOST_BITS_QUICKLY)
        self.known, self._formulas = Known(), formulas

    @property
    def ended(self) -> bool:
        return self.known.proven

    def solve_round(self, seconds: float) -> None:
        formulas, known = self._formulas, self.known
        cost, rules, size = formulas.cost, formulas.rules, len(formulas.labels)
        pairs = sparse.coo_array(abs(cost.pairs) + abs(rules.pairs))
        # HiGHS's tolerances are absolute, so the largest term is scaled to 1.
        unit = float(np.abs(cost.matrix.data).max(initial=0)) or 1.0
        costs, terms = formulas.sign * _terms(cost, pairs) / unit, _terms(rules, pairs)
        step = float(np.abs(terms).max()) or 1.0
        kept = optimize.LinearConstraint(
            terms / step, -np.inf, (rules.rounding - rules.offset) / step
        )
        lower, higher = ((side * costs > 0) | (side * terms > 0) for side in (1, -1))
        found = optimize.milp(
            costs,
            integrality=np.ones(len(costs)),
            bounds=(0, 1),
            constraints=[kept, *_ties(pairs, lower[size:], higher[size:])],
            options=options(seconds) | {"mip_rel_gap": 0},
        )
        if found.status == 2:
            self.known = Known(bound=math.inf)
        elif found.x is not None:
            bits = found.x[:size].round().astype(np.int8)
            if (
                not formulas.rules_at(bits)
                and (value := formulas.sign * cost.at(bits)) < known.cost
            ):
                known = known._replace(bits=bits, cost=value)
            bound = found.mip_dual_bound * unit + formulas.sign * cost.offset
            if cost.whole_step:
                bound = cost.whole_step * math.ceil(bound / cost.whole_step - 1e-4)
            met = bound >= known.cost - ROUNDING * unit
            self.known = known._replace(bound=known.cost if met else max(known.bound, bound))


def _terms(formula: Formula, pairs: sparse.coo_array) -> Floats:
    products = formula.matrix[pairs.row, pairs.col] if pairs.nnz else []
    return np.append(formula.matrix.diagonal(), products)


def _ties(pairs: sparse.coo_array, lower: Flags, higher: Flags) -> list[Any]:
    """Tie each product only from the side to which the solver would like it `lower` or `higher`."""
    size = pairs.shape[0]
    variables = sparse.eye_array(size + pairs.nnz, format="csr")
    first, second, product = variables[pairs.row], variables[pairs.col], variables[size:]
    ties = [((first + second - product)[lower], 1)]
    ties += [((product - bit)[higher], 0) for bit in (first, second)]
    return [optimize.LinearConstraint(rows, -np.inf, most) for rows, most in ties if rows.shape[0]]
