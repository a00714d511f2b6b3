"""Hand qubosa's QUBO to another sampler, and read its answer as a route.

Needs `pip install dwave-samplers`.
"""

from dwave.samplers import SimulatedAnnealingSampler

import qubosa

network = qubosa.load_network("helsinki")
source, target = network.node_ids[0], network.node_ids[-1]

# For quantum hardware, only this line changes (dwave-system provides both names):
# sampler = EmbeddingComposite(DWaveSampler())
sampler = SimulatedAnnealingSampler()

for formulation in ("degree", "cycle"):
    model = qubosa.build_qubo(network, source, target, formulation=formulation)
    best = qubosa.sample(model, sampler, num_reads=100)[0]
    print(f"{formulation}: {model.size} bits, lowest energy {best.energy:g}")
    if best.valid:
        print(f"  A route of cost {best.cost:g}, through {len(best.nodes)} nodes")
    else:
        print(f"  Not a route ({best.kind})")
