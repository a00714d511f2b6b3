"""What a tour's chain works out once from the table of legs: scales, and stops near each other."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from qubosa.arrays import Floats, Ints, once_per_array
from qubosa.compiled import kernel

# A move joins a stop to one of this many stops near it, drawn from a list of so many entries.
NEAR, ENTRIES = 16, 64
# Swaps take far stops only if stops do lie in groups, this many short legs apart.
BRIDGE, SMALLEST_GROUP = 10, 6
# One-way streets matter where a short leg and its way back differ by more than this share.
LOPSIDED = 0.05
# A chain with swaps draws from fewer near stops. Stronger moves would leave too few local minima
# to show what heat does.
NEAR_FOR_SWAPS = 10
# Relinking draws from this many likely neighbours, and as many near stops.
LIKELY = 6


class TourTables(NamedTuple):
    table: Floats
    near: Ints
    two_way: bool
    lopsided: bool
    in_groups: bool
    penalty: float


def tour_tables(table: Floats, penalty: float, *, relinking: bool = False) -> TourTables:
    tables = _survey(table)._replace(penalty=penalty)
    return tables._replace(near=_likely(table)) if relinking else tables


@once_per_array
def _survey(table: Floats) -> TourTables:
    groups = connected_components(
        sparse.csr_array(table + table.T < 2 * BRIDGE * short_leg(table))
    )[1]
    in_groups = bool((np.bincount(groups) >= SMALLEST_GROUP).sum() > 1)
    reach = NEAR_FOR_SWAPS if one_way_matters(table) and not in_groups else NEAR
    near = _entries(_ranked(table), reach)
    return TourTables(
        table.copy(), near, np.array_equal(table, table.T), one_way_matters(table), in_groups, 0.0
    )


def _entries(ranked: np.ndarray, reach: int) -> Ints:
    """The first stops fill more of a list's entries, so they are drawn more often."""
    ranks = min(reach, len(ranked) - 1) * ((np.arange(ENTRIES) + 0.5) / ENTRIES) ** 2
    return ranked[:, ranks.astype(int)].astype(np.int32, order="C")


@once_per_array
def _likely(table: Floats) -> Ints:
    """Rank legs by what they would add to the shortest spanning tree (Helsgaun, 2000).

    All of a stop's nearest may lie in its own group. The tree also has the legs between groups.
    """
    if not np.array_equal(table, table.T):
        return _entries(_ranked(table), 2 * LIKELY)
    added = table - _longest_on_tree(table.copy())
    np.fill_diagonal(added, np.inf)
    likely = (added + 1e-3 * table).argsort(kind="stable")[:, :NEAR]
    return np.hstack(
        [_entries(likely, LIKELY)[:, ::2], _entries(_ranked(table), 2 * LIKELY)[:, ::2]]
    )


@kernel
def _longest_on_tree(table: Floats) -> Floats:
    """Grow the tree by Prim's rule. Return the longest leg on its way between each two stops."""
    count = len(table)
    longest, joined = np.zeros((count, count)), np.zeros(count, np.bool_)
    nearest, parents, stop = np.full(count, np.inf), np.zeros(count, np.int64), 0
    for _ in range(count):
        following = stop
        for other in range(count):
            if joined[other]:
                longest[stop, other] = max(longest[parents[stop], other], nearest[stop])
                longest[other, stop] = longest[stop, other]
            elif other != stop:
                if table[stop, other] < nearest[other]:
                    nearest[other], parents[other] = table[stop, other], stop
                if following == stop or nearest[other] < nearest[following]:
                    following = other
        joined[stop], stop = True, following
    return longest


@once_per_array
def short_leg(table: Floats) -> float:
    """Return the mean cost from a stop to its nearest: the scale of the automatic temperatures."""
    return float(np.where(table > 0, table, table.max()).min(axis=1).mean()) or 1.0


@once_per_array
def widest_gap(table: Floats) -> float:
    """Return the longest leg of the shortest spanning tree: how far apart groups of stops lie."""
    return float(_longest_on_tree(np.minimum(table, table.T)).max())


@once_per_array
def one_way_matters(table: Floats) -> bool:
    """Whether short legs differ so much from their way back that few reversals can pay."""
    short = np.arange(len(table))[:, None], _ranked(table)[:, : min(8, len(table) - 1)]
    return bool(np.abs(table - table.T)[short].sum() > LOPSIDED * table[short].sum())


@once_per_array
def _ranked(table: Floats) -> np.ndarray:
    """Rank stops by how much nearer they are than usual, or a remote one would be on no list."""
    nearness = table - np.sort(table, axis=0)[1:6].mean(axis=0)
    np.fill_diagonal(nearness, np.inf)
    return nearness.argsort(kind="stable")[:, :NEAR].copy()


def nearest_stop_order(table: Floats) -> list[int]:
    """Start at the first stop, and always drive to the nearest one that is still to be visited."""
    order, waiting = [0], np.arange(len(table)) > 0
    while waiting.any():
        order.append(int(np.where(waiting, table[order[-1]], np.inf).argmin()))
        waiting[order[-1]] = False
    return order
