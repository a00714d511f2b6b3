"""A method and a formulation from outside the package, as a student would write them."""

import math

import numpy as np
from scipy import sparse

import qubosa
from qubosa.qubo.decoding import classify
from qubosa.qubo.matrices import assemble


class Pairs(qubosa.Method):
    name = "pairs"
    summary = "Flips one or two random bits at each step."

    def walk(self, model, temperatures, random):
        state = random.integers(0, 2, model.size)
        energy = model.energy(state)
        yield state
        for temperature in temperatures:
            tried = state.copy()
            tried[random.integers(model.size, size=random.integers(1, 3))] ^= 1
            change = model.energy(tried) - energy
            if change <= 0 or random.random() < math.exp(-change / temperature):
                state, energy = tried, energy + change
            yield state


class OneExit(qubosa.Formulation):
    """Flow, with one more rule: one arc leaves the source. Some bits are in three constraints."""

    name = "one-exit"
    title = "Flow with one exit from the source"
    obeys_one_way = True

    def __init__(self, network, source, target):
        super().__init__(network, source, target)
        arcs, nodes = network.arcs, np.arange(network.node_count)[:, None]
        balance = (arcs.tails == nodes) * 1.0 - (arcs.heads == nodes)
        self.rules = np.vstack([balance, arcs.tails == source])
        self.goals = np.zeros(len(self.rules))
        self.goals[[source, target, -1]] = 1, -1, 1

    @property
    def size(self):
        return len(self.network.arcs.heads)

    def variable_name(self, variable):
        return f"way {variable}"

    def offset(self, penalty):
        return 3 * penalty

    def matrix(self, penalty):
        linear = self.network.arcs.costs - 2 * penalty * self.goals @ self.rules
        return assemble(sparse.csc_array(self.rules), linear, penalty)

    def encode(self, arcs):
        return np.isin(np.arange(self.size), arcs).astype(np.int8)

    def decode(self, bits, penalty):
        arcs, on = self.network.arcs, bits == 1
        faults = ((self.rules @ bits - self.goals) ** 2).astype(np.int32)
        faults[self.source] += faults[-1]
        ends = self.source, self.target
        length = arcs.costs[on].sum()
        return classify(self.network, faults[:-1], length, on, arcs.edges[on], *ends, penalty)


def register():
    qubosa.register_method(Pairs())
    qubosa.register_formulation(OneExit)
