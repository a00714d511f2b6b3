"""Algorithm 1 with moves of many bits: propose a walk, price it, and let Metropolis decide."""

import math
from typing import NamedTuple

import numpy as np

from qubosa.anneal.engine import Engine, Progress, new_progress, note_energy, staged
from qubosa.anneal.methods.block.bypass import write_bypass
from qubosa.anneal.methods.block.chain import (
    Chain,
    count_gained,
    flip_walk,
    new_chain,
    price_edges,
    price_nodes,
)
from qubosa.anneal.methods.block.detour import Scratch, draw_detour, new_scratch
from qubosa.anneal.methods.block.tables import BlockTables, block_tables, is_unmapped
from qubosa.anneal.methods.starts import random_bits, random_route
from qubosa.anneal.randomness import HOPELESS, Random, draw_below, draw_uniform, new_random
from qubosa.anneal.schedule import Schedule
from qubosa.arrays import Bits, Floats
from qubosa.compiled import inlined, kernel
from qubosa.network.model import Arcs
from qubosa.qubo.model import Qubo

# A step draws one of these lots. Most propose a block, each as likely as any other: favouring those
# that touch the route would shrink it at any temperature, and so do the cooling's work.
LOTS = 64
# Lots under this propose a street anywhere.
ANY_STREET = 2
# While a node is broken, the lots from this one up propose a street at a broken node.
AT_BROKEN_NODE = 32
# Detours aim at a goal, so they too would shorten a hot route. They get their lots, the ones under
# DETOUR, only once T is under this share of a typical edge.
DETOUR, DETOUR_HEAT = 20, 0.5
# With no map detours cannot aim, so they wait for this share, and the lots under NEAR draw their
# block beside an edge that is on. That keeps a hot route taut, so that it can cross the network.
NEAR, UNMAPPED_DETOUR_HEAT = 56, 0.125
# Running sums drift, so a return to the same state must not count as a new best.
DRIFT = 1e-12
LENGTH, VIOLATIONS, BEST_EDGES, UNBROKEN = range(4)


class BlockRules(NamedTuple):
    cooling_rate: float
    # A temperature under this counts as 0.
    zero_below: float
    detours_below: float
    street_lots: int
    near_lots: int
    all_node_costs: float
    margin: float


class Record(NamedTuple):
    bits: Bits
    best_bits: Bits
    # The cost of all that is on, the sum of the violations, the best state's number of edges, and
    # whether the run started from a route that has never broken.
    totals: Floats


class BlockEngine(Engine):
    def __init__(
        self, model: Qubo, schedule: Schedule, seed: int, zero_below: float, start: str, moves: str
    ) -> None:
        network = model.network
        self._arcs, self._tables = network.arcs, block_tables(network)
        self._random = new_random(seed)
        bits = random_route(model, self._random) if start == "route" else random_bits(model, seed)
        self._chain = chain = new_chain(model, bits)
        self._scratch = new_scratch(network.node_count)
        unmapped = is_unmapped(network)
        detour_heat = UNMAPPED_DETOUR_HEAT if unmapped else DETOUR_HEAT
        self._rules = BlockRules(
            schedule.rate,
            zero_below,
            detours_below=detour_heat * network.typical_cost if moves == "detours" else 0.0,
            street_lots=LOTS if moves == "streets" else ANY_STREET,
            near_lots=NEAR if unmapped else 0,
            all_node_costs=chain.node_costs.sum(),
            margin=DRIFT * model.variable_costs.sum(),
        )
        length, violations = model.variable_costs @ bits, chain.violations.sum()
        totals = np.array([length, violations, chain.lit.size[0], start == "route"])
        self._record = Record(bits, bits.copy(), totals)
        self.progress = new_progress(schedule.t0, length + model.penalty * violations)

    def advance(self, last_step: int) -> None:
        parts = (self._arcs, self._tables, self._rules, self._chain, self._scratch, self._record)
        move_blocks(*parts, self.progress, self._random, last_step)

    def current_state(self) -> Bits:
        return self._record.bits.copy()

    def best_state(self) -> Bits:
        return self._record.best_bits.copy()


@kernel
def move_blocks(
    arcs: Arcs,
    tables: BlockTables,
    rules: BlockRules,
    chain: Chain,
    scratch: Scratch,
    record: Record,
    records: np.ndarray,
    random: Random,
    last_step: int,
) -> None:
    progress, temperature = records[0], records[0].temperature
    for step in range(progress.step + 1, last_step + 1):
        temperature = staged(progress, step - 1, temperature)
        _take_step(arcs, tables, rules, chain, scratch, record, progress, random, step, temperature)
        temperature *= rules.cooling_rate
        if temperature < rules.zero_below:
            temperature = 0.0
    progress.temperature, progress.step = temperature, last_step


@inlined
def _take_step(
    arcs: Arcs,
    tables: BlockTables,
    rules: BlockRules,
    chain: Chain,
    scratch: Scratch,
    record: Record,
    progress: Progress,
    random: Random,
    step: int,
    temperature: float,
) -> None:
    lot, lit, totals = draw_below(random, LOTS), chain.lit.size[0], record.totals
    nodes, edges = scratch.nodes, scratch.edges
    at_broken = totals[VIOLATIONS] > 0 and lot >= AT_BROKEN_NODE
    if lot < rules.street_lots or at_broken:
        first, last = 0, _draw_street(arcs, chain, scratch, at_broken, random)
    elif lot < DETOUR and lit and temperature < rules.detours_below:
        edge = chain.lit.members[np.uint32(draw_below(random, lit))]
        first, last = draw_detour(tables, chain, scratch, edge, step, random)
        if first == last:
            return
    else:
        near = lot < rules.near_lots and lit > 0 and totals[VIOLATIONS] == 0
        block = _draw_block(tables, chain, near, random)
        if block < 0:
            return
        first, last = tables.block_starts[block], tables.block_starts[block + 1] - 1
        if totals[UNBROKEN]:
            side = draw_below(random, last - first)
            first, last = write_bypass(arcs, tables, chain, scratch, block, side)
            if first == last:
                return
        else:
            nodes, edges = tables.block_nodes, tables.block_edges

    chance, longer = draw_uniform(random), price_edges(chain, edges, first, last)
    # The nodes can give back no more than they hold, which settles most moves of a cold run.
    held = rules.all_node_costs + chain.penalty * totals[VIOLATIONS]
    if _surely_fails(longer - held, temperature, chance):
        return
    node_cost, more_violations = price_nodes(chain, nodes, edges, first, last)
    change = longer + node_cost + chain.penalty * more_violations
    if change > 0 and (
        change > HOPELESS * temperature or chance >= math.exp(-change / temperature)
    ):
        return
    # Or else loops that cost nothing would come and go for ever.
    if change == 0 and (temperature == 0 or rules.near_lots):
        gained = count_gained(chain, edges, first, last)
        if gained > 0 and (temperature == 0 or gained == last - first > 1):
            return
    flip_walk(chain, nodes, edges, first, last)
    totals[LENGTH] += longer + node_cost
    totals[VIOLATIONS] += more_violations
    totals[UNBROKEN] *= more_violations == 0
    progress.accepted += 1
    note_energy(progress, totals[LENGTH] + chain.penalty * totals[VIOLATIONS], step)
    _keep_if_best(record, progress, chain.lit.size[0], rules.margin, step)


@inlined
def _keep_if_best(record: Record, progress: Progress, lit: int, margin: float, step: int) -> None:
    """Of two states with the same energy, the one with fewer edges is the better."""
    gain = progress.best_energy - progress.energy
    if gain > margin or (gain >= -margin and lit < record.totals[BEST_EDGES]):
        progress.best_energy, progress.best_step = progress.energy, step
        record.totals[BEST_EDGES] = lit
        for variable in range(len(record.bits)):
            record.best_bits[variable] = record.bits[variable]


@inlined
def _surely_fails(least_change: float, temperature: float, chance: float) -> bool:
    """Decide without exp, since e^x > 1 + x + x²/2 for x > 0."""
    x = least_change / temperature
    return (least_change > 0) & (chance * (1 + x + x * x / 2) > 1)


@inlined
def _draw_block(tables: BlockTables, chain: Chain, near: bool, random: Random) -> int:
    """Return any block, or one beside an edge that is on, or −1 if there is none."""
    if not near:
        count = len(tables.block_starts) - 1
        return draw_below(random, count) if count else -1
    edge = chain.lit.members[draw_below(random, chain.lit.size[0])]
    first, count = tables.side_starts[edge], tables.side_starts[edge + 1] - tables.side_starts[edge]
    return int(tables.sides[first + draw_below(random, count)]) if count else -1


@inlined
def _draw_street(
    arcs: Arcs, chain: Chain, scratch: Scratch, at_broken: bool, random: Random
) -> int:
    """Write a walk of one edge, or of none, which only sets a node's bit. Return its length."""
    if at_broken:
        node = chain.broken.members[draw_below(random, chain.broken.size[0])]
    else:
        node = draw_below(random, len(chain.degrees))
    scratch.nodes[0], ways = node, arcs.starts[node + 1] - arcs.starts[node]
    if ways == 0:
        return 0
    arc = arcs.starts[node] + draw_below(random, ways)
    scratch.nodes[1], scratch.edges[0] = arcs.heads[arc], arcs.edges[arc]
    # A node that is on by itself would stay so for good, if it had to take a very long street.
    alone = chain.node_bits[node] and chain.degrees[node] == 0
    return 0 if alone and chain.prices[arcs.edges[arc]] > chain.penalty else 1
