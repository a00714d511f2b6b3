"""Hand qubosa's QUBO to another sampler, and read its answer as a route.

Needs `pip install dwave-samplers`.
"""

from dwave.samplers import SimulatedAnnealingSampler

import qubosa

network = qubosa.synthetic_network(12, 3, seed=1)
model = qubosa.build_qubo(network, source=1, target=12)

# For quantum hardware, only this line changes (dwave-system provides both names):
# sampler = EmbeddingComposite(DWaveSampler())
sampler = SimulatedAnnealingSampler()

best = sampler.sample(model.to_bqm(), num_reads=500).first
decoded = model.decode(best.sample)

print(f"The sampler's energy: {best.energy:g}")
if decoded.valid:
    print(f"A route of cost {decoded.cost:g}: {decoded.nodes}")
else:
    print(f"Not a route ({decoded.kind}); broken at {decoded.broken_nodes}")
