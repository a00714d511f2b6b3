"""The same seed and settings give the run that they gave in the release."""

import pytest

import qubosa
from tests.released import observe
from tests.released.expected import assert_keeps, released


@pytest.mark.parametrize(("seed", "area"), list(enumerate(observe.ENDS)))
@pytest.mark.parametrize("name", observe.SEEDED_RUNS)
def test_a_seed_gives_the_same_states(name, seed, area):
    then, options = released("seeded")[f"{name} on {area}"], dict(observe.SEEDED_RUNS[name])
    assert_keeps(observe.seeded_run(area, seed, options), then)

    rules = {rule: options.pop(rule) for rule in ("directed", "weight") if rule in options}
    network = qubosa.load_network(area, **rules)
    result = qubosa.solve(network, *observe.ENDS[area], seed=seed, **options)
    del then["last_state"], then["accepted"]
    assert_keeps(observe.describe_result(result), then)


@pytest.mark.parametrize("name", ["degree", "flow", "directed"])
def test_a_qubo_has_the_same_matrix_variables_and_samples(name):
    now = observe.model("degree" if name == "degree" else "flow", name == "directed")
    assert_keeps(now, released("models")[name])
