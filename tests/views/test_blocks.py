import json

import numpy as np
import pytest
import shapely

from qubosa import build_qubo, load_network, solve
from qubosa.study.pairs import far_pairs
from qubosa.views.blocks import block_layers, block_polygons
from qubosa.views.maps import map_points


def test_the_shaded_blocks_lie_between_the_route_and_the_reference():
    network = load_network("helsinki-blocks")
    model = build_qubo(network, *next(far_pairs(network)), formulation="cycle")
    for bits in np.random.default_rng(0).integers(0, 2, (5, model.size), np.int8):
        rings = json.loads(json.dumps(block_polygons(model, bits)))
        shaded = shapely.union_all([shapely.Polygon(ring) for ring in rings])
        switched = np.setxor1d(model.decode(bits).edges, np.flatnonzero(model.variables.reference))
        lines = [map_points(network, network.edge_shape(edge)) for edge in switched]
        assert len(rings) == bits.sum()
        assert shaded.length == pytest.approx(shapely.MultiLineString(lines).length)


def test_only_the_cycle_formulation_has_layers():
    network = load_network("helsinki")
    ends = next(far_pairs(network))
    result = solve(network, *ends, "flip", formulation="cycle", max_steps=10)
    roles = [layer.options["className"] for layer in block_layers(result.model, result.state)]
    assert roles == ["blocks", "reference"]
    assert block_layers(build_qubo(network, *ends), np.ones(986, np.int8)) == []
