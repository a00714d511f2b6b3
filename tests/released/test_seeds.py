"""The same seed and settings give the run that they gave in a release."""

import pytest

import qubosa
from tests.released import observe
from tests.released.expected import assert_keeps, each_of, released
from tests.released.releases import THIRD


@pytest.mark.parametrize(("seed", "area"), list(enumerate(observe.ENDS)))
@each_of(lambda release: release.seeded_runs)
def test_a_seed_gives_the_same_states(release, name, seed, area):
    then = released(release, "seeded")[f"{name} on {area}"]
    options = dict(release.seeded_runs[name])
    assert_keeps(observe.seeded_run(area, seed, options), then)

    rules = {rule: options.pop(rule) for rule in ("directed", "weight") if rule in options}
    network = qubosa.load_network(area, **rules)
    result = qubosa.solve(network, *observe.ENDS[area], seed=seed, **options)
    del then["last_state"], then["accepted"]
    assert_keeps(observe.describe_result(result), then)


@each_of(lambda release: release.models)
def test_a_qubo_has_the_same_matrix_variables_and_samples(release, name):
    assert_keeps(observe.model(*release.models[name]), released(release, "models")[name])


@each_of(lambda release: release.seeded_tours)
def test_a_seed_gives_the_same_stops_and_the_same_tour(release, name):
    tour = observe.solved_tour("helsinki", *release.seeded_tours[name])
    assert_keeps(observe.describe_tour(tour), released(release, "tours")[name])


def test_a_tour_has_the_same_qubo():
    assert_keeps(observe.tour_model(), released(THIRD, "tours")["model"])


@each_of(lambda release: release.seeded_matrices)
def test_a_seed_gives_the_same_samples_of_any_matrix(release, name):
    then = released(release, "matrices")[name]
    assert_keeps(observe.seeded_matrix(*release.seeded_matrices[name]), then)
