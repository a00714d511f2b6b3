"""The relinking move against a twin that works on a graph of legs, and adds up whole tours."""

import math

import networkx as nx
import numpy as np
import pytest

import qubosa
from qubosa.anneal.methods.tour import chain, relink
from qubosa.anneal.run import Run
from tests.anneal.twins import Stream


def ring_of(order, two_way):
    return nx.cycle_graph(order, nx.Graph if two_way else nx.DiGraph)


def relinked(tables, order, stream, temperature, bridging):
    """Return the legs after one step."""
    table, count, two_way = tables.table, len(order), tables.two_way

    def uniform():
        return (stream.bits() >> 11) / 2**53

    def beside(stop, after):
        return order[(order.index(stop) + 2 * after - 1) % count]

    def end_of_a_long_leg(start, after):
        stops = (order * 2)[start : start + min(relink.LEGS_SCANNED, count)]
        end = max(stops, key=lambda stop: table[beside(stop, 0), stop])
        return beside(end, 0) if after else end

    def length(legs):
        return sum(table[leg] for leg in legs.edges)

    place, draw = (stream.bits() >> 1 & 0xFFFFF) * count >> 20, stream.bits() >> 1
    before, allowed = ring_of(order, two_way), -temperature * math.log(1 - uniform())
    first = end_of_a_long_leg(place, draw & two_way) if bridging else order[place]
    legs, loose = before.copy(), beside(first, draw & two_way)
    legs.remove_edge(loose, first)
    added = []
    for _ in range(relink.MOST_CUTS - 1):
        draw >>= 7
        near = int(tables.near[loose, (draw >> 1) % len(tables.near[0])])
        if bridging and uniform() < relink.BRIDGE_SHARE:
            near = end_of_a_long_leg(int(uniform() * count), draw & two_way)
        added.append((loose, near))
        cost = length(legs) + sum(table[leg] for leg in added)
        if near in (loose, beside(loose, 0), beside(loose, 1)) or cost > length(before) + allowed:
            break
        if not legs.has_edge(loose := beside(near, draw & two_way), near):
            break
        legs.remove_edge(loose, near)
        closed = legs.copy()
        closed.add_edges_from([*added, (loose, first)])
        is_ring = len(closed.edges) == count and nx.is_connected(closed.to_undirected())
        if is_ring and loose != first and length(closed) <= length(before) + allowed:
            return closed
    return before


@pytest.mark.parametrize("two_way", [True, False])
@pytest.mark.parametrize("kind", [chain.RELINK, chain.BRIDGE], ids=["relink", "bridge"])
def test_each_step_gives_the_twins_legs(two_way, kind):
    table = np.random.default_rng(0).integers(1, 60, (30, 30))
    problem = qubosa.tour_problem(table + table.T if two_way else table)
    run = Run(problem.plan(qubosa.Settings(t0=40, schedule="constant", max_steps=800)))
    engine = run.engine
    engine._mix.lots[:] = kind
    while not run.done:
        stream, order = Stream(int(engine._random[0])), engine.ring.order.tolist()
        expected = relinked(engine._tables, order, stream, 40, kind == chain.BRIDGE)
        run.advance(1)
        assert ring_of(engine.ring.order.tolist(), two_way).adj == expected.adj
    assert 50 < run.progress["accepted"] < 750
