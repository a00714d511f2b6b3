"""A tab's state and its link, without a browser."""

import networkx as nx
import pytest

from qubosa import Settings, open_run, save_run, solve
from qubosa.ui.areas import open_area, open_synthetic
from qubosa.ui.links import link_parameters, visit_from_link
from qubosa.ui.playback import RUNS_KEPT
from qubosa.ui.sliders import slider_stops
from qubosa.ui.visit import Visit


@pytest.fixture
def visit():
    return Visit(open_area("helsinki-blocks"))


def run_to_the_end(playback):
    playback.anneal(instantly=True)
    assert playback.live is None or playback.live.job.wait(120)
    playback.collect()
    return playback.runs[-1].result


@pytest.mark.parametrize("method", ["flip", "route", "multiplier", "block"])
def test_a_live_run_is_the_run_that_the_library_gives(visit, method):
    visit.route.change(method=method, seed=5, max_steps=40_000)
    live = run_to_the_end(visit.route)
    direct = solve(
        visit.network, visit.route.source, visit.route.target, method, 5, max_steps=40_000
    )
    assert (live.steps, live.best_step) == (direct.steps, direct.best_step)
    assert live.state.tolist() == direct.state.tolist()


@pytest.mark.parametrize(
    "change",
    [
        lambda visit: visit.route.set_ends(visit.route.target, visit.route.source),
        lambda visit: visit.use_area(open_area("helsinki")),
        lambda visit: visit.use_rules(directed=True, weight="length"),
        lambda visit: visit.use_rules(directed=False, weight="travel_time"),
    ],
)
def test_no_result_outlives_its_problem(visit, change):
    run_to_the_end(visit.route)
    visit.route.change(alpha=1 - 1e-12, max_steps=10**12)
    visit.route.anneal()
    job = visit.route.live.job
    change(visit)
    assert job.wait(30)
    visit.collect()
    assert (visit.route.film, visit.route.frames, visit.route.finished) == (None, (), None)


def test_a_reopened_run_keeps_automatic_what_was_automatic(visit):
    visit.route.change(method="route", t0=12.5, seed=2)
    run_to_the_end(visit.route)
    other = Visit(open_area("helsinki"))
    other.restore(open_run(save_run(visit.route.runs[-1])))
    assert (other.route.settings.t0, other.route.settings.alpha, other.route.settings.penalty) == (
        12.5,
        None,
        None,
    )
    assert other.route.plan().settings == visit.route.plan().settings


def slider_values(visit):
    settings = visit.route.plan().settings
    return {name: getattr(settings, name) for name in ("t0", "alpha", "penalty")}


@pytest.mark.parametrize("method", ["block", "flip", "route", "multiplier"])
def test_every_position_of_a_slider_moves_no_other_and_finishes_cooling(visit, method):
    visit.route.use_method(method)
    automatic = slider_values(visit)
    for name, stops in slider_stops(visit.route.problem, visit.route.plan()).items():
        for value in stops:
            visit.route.slide(name, value)
            assert slider_values(visit) == automatic | {name: value}
            schedule = visit.route.plan().schedule
            assert schedule.steps >= schedule.cooling_steps - 1
            assert visit_from_link(link_parameters(visit)).plan().schedule == schedule
        visit.route.make_automatic()
        visit.route.plan()


def test_a_limit_from_a_link_or_a_remedy_gives_way_unless_it_already_ended_the_run():
    for alpha, lifted in ((None, True), ("0.9999", False)):
        link = {"area": "helsinki-blocks", "max_steps": "500"}
        visit = visit_from_link(link | ({"alpha": alpha} if alpha else {}))
        visit.route.plan()
        visit.route.slide("alpha", 0.99999)
        assert (visit.route.plan().schedule.steps > 500) == lifted


def test_a_slider_that_was_only_held_suits_new_ends_and_an_old_link_keeps_its_fitting():
    visit, untouched = Visit(open_area("helsinki")), Visit(open_area("helsinki"))
    visit.route.plan()
    visit.route.slide("t0", 40.0)
    fitted = solve(visit.network, visit.route.source, visit.route.target, "block", t0=40.0).alpha
    assert (
        visit_from_link({"t0": "40"}).plan().schedule.alpha == fitted != visit.route.settings.alpha
    )
    for each in (visit, untouched):
        each.set_ends(None, None)
        each.set_ends(*each.network.node_ids[:2])
    assert slider_values(visit) == slider_values(untouched) | {"t0": 40.0}


def test_only_the_last_few_runs_are_kept(visit):
    for seed in range(RUNS_KEPT + 2):
        visit.route.change(seed=seed)
        run_to_the_end(visit.route)
    assert [run.result.seed for run in visit.route.runs] == list(range(2, RUNS_KEPT + 2))


@pytest.mark.parametrize(
    "make_area",
    [
        lambda: open_area("helsinki"),
        lambda: open_area("helsinki").cropped(60.168, 24.945, 300.0),
        lambda: open_synthetic(12, 2.5, 1, 9, 4),
    ],
)
def test_a_link_brings_back_the_area_the_ends_and_every_setting(make_area):
    visit = Visit(make_area())
    visit.route.set_ends(visit.route.target, visit.route.source)
    visit.route.change(
        method="flip", t0=1 / 3, alpha=1 - 1e-7, penalty=12.5, seed=2**40, start="bits"
    )
    again = visit_from_link(link_parameters(visit))
    assert not again.notices
    assert again.network.node_ids == visit.network.node_ids
    assert (again.route.source, again.route.target) == (visit.route.source, visit.route.target)
    assert again.route.settings == visit.route.settings


@pytest.mark.parametrize(
    "parameters",
    [
        {"area": "README.md"},
        {"area": "queretaro"},
        {"area": "synthetic_1e9_3_1_10_0"},
        {"area": "synthetic_999999999_3_1_10_0"},
        {"area": "helsinki~crop_nan_nan_nan"},
        {"area": "helsinki" + "~crop_60.17_24.94_500" * 50},
        {"from": "nowhere"},
        {"weight": "beauty"},
        {"method": "magic"},
        {"t0": "nan"},
        {"penalty": "-1"},
        {"seed": "1.5"},
        {"max_steps": "9" * 400},
        *({name: "x" * 100_000} for name in ("area", "weight", "from", "method", "start", "t0")),
    ],
)
def test_a_bad_link_opens_with_one_short_notice(parameters):
    visit = visit_from_link(parameters)
    (notice,) = visit.notices
    assert len(notice) < 400
    assert visit.network.node_count == open_area("helsinki").network.node_count


def test_the_app_sets_block_aside_where_it_cannot_work_and_brings_it_back():
    visit = Visit(open_area("helsinki"))
    assert visit.route.method.name == "block"
    visit.use_area(open_area("gothenburg"))
    assert (visit.route.method.name, "6,365 nodes" in visit.route.set_aside[1]) == (
        "multiplier",
        True,
    )
    visit.use_area(open_area("helsinki"))
    assert (visit.route.method.name, visit.route.set_aside) == ("block", None)
    visit.use_rules(directed=True, weight="length")
    assert (visit.route.method.name, "one-way" in visit.route.set_aside[1]) == ("multiplier", True)
    visit.use_rules(directed=False, weight="length")
    assert visit.route.method.name == "block"
    assert visit_from_link({"area": "gothenburg", "method": "block"}).method.name == "block"


def test_another_area_keeps_the_rules_or_says_why_not(visit):
    visit.use_rules(directed=True, weight="travel_time")
    visit.use_area(open_area("helsinki"))
    assert (visit.network.directed, visit.network.weight) == (True, "travel_time")
    assert visit.route.plan()
    assert not visit.notices
    visit.use_area(open_synthetic(12, 2.5, 1, 9, 4))
    assert "no one-way streets" in visit.notices[0]


@pytest.mark.parametrize("method", ["block", "route", "flip"])
def test_automatic_leads_back_from_the_papers_values(visit, method):
    visit.route.use_method(method)
    for _ in range(2):
        visit.route.use_method("paper")
    visit.route.make_automatic()
    assert visit.route.method.name == method


@pytest.mark.parametrize("rules", [(False, "length"), (True, "travel_time")])
def test_a_saved_run_of_a_bundled_area_reopens_with_a_link(visit, rules):
    visit.use_rules(directed=rules[0], weight=rules[1])
    visit.use_area(visit.area)
    run_to_the_end(visit.route)
    other = Visit(open_area("helsinki"))
    other.restore(open_run(save_run(visit.route.runs[-1])))
    assert visit_from_link(link_parameters(other)).plan().settings == visit.route.plan().settings
    assert other.area.key == "helsinki-blocks"


@pytest.mark.parametrize("link", [{"random": "12", "draw": "3"}, {"stops": "58753656,25345665"}])
def test_a_link_brings_back_a_tour(link):
    visit = visit_from_link({"area": "helsinki", "t0": "7", **link})
    assert (visit.touring, visit.playback_of("tour").settings.t0, visit.route.settings.t0) == (
        True,
        7,
        None,
    )
    for _ in range(2):
        again = visit_from_link(link_parameters(visit))
        assert (again.playback_of("tour").stops, again.playback_of("tour").settings) == (
            visit.playback_of("tour").stops,
            visit.playback_of("tour").settings,
        )
        assert not again.notices
        visit.playback_of("tour").pick(60.17, 24.95)


@pytest.mark.parametrize(
    "link", [{"stops": "nowhere"}, {"stops": "1," * 50_000}, {"random": "many"}]
)
def test_bad_stops_in_a_link_are_named_and_leave_the_example(link):
    visit = visit_from_link(link)
    (notice,) = visit.notices
    assert notice.startswith("The link's stops were left out") and len(notice) < 400
    assert len(visit.playback_of("tour").stops) == 150


def test_stops_that_one_way_streets_cut_off_are_kept_and_named():
    visit = Visit(open_area("helsinki"))
    visit.playback_of("tour").use_random(400, 0)
    stops = visit.playback_of("tour").stops
    visit.use_rules(directed=True, weight="length")
    assert (visit.playback_of("tour").problem, visit.playback_of("tour").stops) == (None, stops)
    assert "one-way streets" in visit.playback_of("tour").missing
    visit.use_rules(directed=False, weight="length")
    assert visit.playback_of("tour").problem.stops == tuple(stops)

    visit.use_rules(directed=True, weight="length")
    joined = max(nx.strongly_connected_components(visit.network.to_networkx()), key=len)
    assert visit.playback_of("tour").unreachable == [stop for stop in stops if stop not in joined]
    visit.playback_of("tour").remove_unreachable()
    assert visit.playback_of("tour").problem.stops == tuple(
        stop for stop in stops if stop in joined
    )


def test_a_choice_that_cannot_stay_is_named(visit):
    visit.route.use_method("flip")
    visit.route.change(formulation="cycle")
    visit.use_rules(directed=True, weight="length")
    assert (visit.route.plan().model.formulation, "cycle" in visit.notices.pop()) == ("flow", True)
    visit.route.slide("t0", 10)
    visit.playback_of("tour").slide("penalty", 10)
    visit.use_rules(directed=True, weight="travel_time")
    assert (visit.route.settings.t0, visit.playback_of("tour").settings.penalty) == (None, None)
    assert ["another unit" in notice for notice in visit.notices] == [True]


def test_a_saved_run_in_seconds_leaves_no_value_in_metres_on_the_other_page(visit):
    saved = save_run(
        solve(visit.area.variant(False, "travel_time"), visit.route.source, visit.route.target)
    )
    visit.playback_of("tour").slide("t0", 10)
    visit.restore(open_run(saved))
    assert (visit.playback_of("tour").settings.t0, len(visit.notices)) == (None, 1)


def test_another_area_keeps_a_tours_method_and_seed(visit):
    visit.playback_of("tour").change(method="flip", seed=5, t0=3)
    visit.use_area(open_area("helsinki"))
    assert visit.playback_of("tour").settings == Settings("flip", seed=5)


def test_a_saved_run_leaves_the_other_page_alone_and_keeps_its_notes(visit):
    visit.use_rules(directed=False, weight="travel_time")
    visit.playback_of("tour").use_random(5, 3)
    saved = [
        save_run(run_to_the_end(playback)) for playback in (visit.route, visit.playback_of("tour"))
    ]
    assert open_run(saved[0]).result.model.network.notes == visit.network.notes != ()
    for content, other in zip(saved, (visit.playback_of("tour"), visit.route), strict=True):
        other.change(t0=7)
        problem = other.problem
        visit.restore(open_run(content))
        assert (other.problem, other.settings.t0) == (problem, 7)
    assert visit.playback_of("tour").finished and visit.route.finished


@pytest.mark.parametrize("method", ["block", "flip", "multiplier"])
def test_another_cost_keeps_the_stops_and_the_formulation(visit, method):
    visit.route.use_method(method)
    visit.route.change(formulation=(formulation := "flow" if method == "flip" else None))
    visit.playback_of("tour").use_random(5, 3)
    stops = visit.playback_of("tour").stops
    visit.use_rules(directed=False, weight="travel_time")
    assert (visit.playback_of("tour").stops, visit.playback_of("tour").network.weight) == (
        stops,
        "travel_time",
    )
    assert visit.route.settings.formulation == formulation


def test_a_saved_tour_reopens_on_its_own_streets(visit):
    tour = run_to_the_end(visit.playback_of("tour"))
    other = Visit(open_area("helsinki"))
    other.restore(open_run(save_run(visit.playback_of("tour").runs[-1])))
    assert (other.touring, other.area.key) == (True, "helsinki-blocks")
    assert other.playback_of("tour").finished.result.order == tour.order
    assert (
        visit_from_link(link_parameters(other)).playback_of("tour").plan().settings
        == tour.plan.settings
    )


def test_a_synthetic_graphs_ends_are_not_neighbours():
    for seed in range(40):
        area = open_synthetic(10, 3.0, 1, 10, seed)
        assert not area.network.to_networkx().has_edge(*area.example_ends())


def test_a_click_that_snaps_far_leaves_a_note_until_the_end_moves():
    visit = Visit(open_area("helsinki"))
    longitude, latitude = visit.network.positions[visit.network.positions[:, 1].argmax()]
    visit.route.pick(latitude + 0.002, longitude)
    assert "The source was moved" in visit.route.notes[0]
    visit.route.set_ends(None, None)
    assert visit.route.notes == list(visit.network.notes)
