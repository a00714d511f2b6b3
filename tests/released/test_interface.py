"""Every name, argument, flag, key, column and link parameter of a release. More may be added."""

import io
from dataclasses import asdict
from operator import attrgetter
from pathlib import Path

import pytest
from qubosa.study.problem import Problem

import qubosa
from qubosa import cli, environment
from qubosa.anneal.methods import METHODS
from qubosa.network.download import request_for_key
from qubosa.study.lessons.course import FORMER_KEYS, LESSONS
from qubosa.study.tuner import WINNER, Tuner
from qubosa.ui.links import link_parameters, visit_from_link
from qubosa.ui.navigation import PAGES
from tests.released import observe
from tests.released.expected import assert_keeps, each_of, each_release, released
from tests.released.releases import SECOND, THIRD
from tests.study.benches import install_work_clock

ENDS = observe.ENDS["helsinki-blocks"]
SETTINGS = {
    "method": "flip",
    "seed": 3,
    "t0": 50.0,
    "alpha": 0.99,
    "penalty": 400.0,
    "max_steps": 700,
    "t_min": 0.5,
    "start": "bits",
    "formulation": "flow",
}
# The released manual's commands, and one more for each flag that they leave out.
COMMANDS = """
serve --port 8600 --address 127.0.0.1 --no-browser
info edges.csv --nodes nodes.csv --directed --weight travel_time --mode walk --json
fetch --list
fetch queretaro --deadline 60
fetch --centre 20.593,-100.392 --radius 800 --mode walk
fetch --bbox -100.407,20.581,-100.380,20.601
fetch --place Piedmont --match 2
solve helsinki --from 60.1707,24.9356 --to -33.9,18.4 --save r.json --export a.gpx --export a.mtx
solve helsinki --from 1 --to 2 --method flip --seed 1 --t0 5 --alpha 0.9 --penalty 9
solve helsinki --from 1 --to 2 --max-steps 9 --t-min 1 --start bits --formulation flow --json
sweep helsinki --from 1 --to 2 --vary alpha=0.9:0.999:3 --vary t0=10,100 --runs 3 --out s.csv
sweep helsinki --from 1 --to 2 --vary max-steps --scheduler tcp://127.0.0.1:8786 --time-limit 60
sweep helsinki --from 1 --to 2 --tune 10
sweep helsinki --from 1 --to 2 --compare 10
reproduce --out paper --area helsinki --from 1 --to 2 --full --method route --seed 1
reproduce --out paper --runs 5
info roads.gpkg --layer roads --columns source=A,target=B --weight minutes
solve helsinki --from Mannerheimintie --to Unioninkatu --method block
solve helsinki --from 1 --to 2 --method flip --formulation cycle
sweep helsinki --from 1 --to 2 --compare 10 --samplers
anneal q.qubo --sweeps 100 --reads 3 --seed 1 --t0 5 --t-min 0.1 --json
anneal q.txt --format biqmac --maximise
solve helsinki --from 1 --to 2 --method block --moves blocks --start route
tour helsinki --random 30 --seed 1 --export order.csv --stops-seed 2 --seconds 5 --json
tour helsinki --stops stops.csv --method flip --t0 5 --alpha 0.9 --penalty 9 --save t.json
tour roads.gpkg --random 9 --method tour --directed --weight travel_time --max-steps 9 --t-min 1
"""


@each_of(lambda release: released(release, "signatures"))
def test_a_call_keeps_its_arguments_their_order_and_their_defaults(release, name):
    then, now = released(release, "signatures")[name], observe.signatures(release)[name]
    by_position = [each[0] for each in then if each[1] != "KEYWORD_ONLY"]
    assert [each[0] for each in now if each[1] != "KEYWORD_ONLY"][: len(by_position)] == by_position
    added = {parameter: (kind, default) for parameter, kind, default in now}
    for parameter, _, default in then:
        kind, default_now = added.pop(parameter)
        assert kind != "POSITIONAL_ONLY"
        assert default in (None, default_now), parameter
    assert all(default or kind.startswith("VAR_") for kind, default in added.values())


@each_of(lambda release: released(release, "flags"))
def test_a_command_keeps_its_flags_and_their_choices(release, name):
    then, now = released(release, "flags")[name], observe.flags()[name]
    assert set(then) <= set(now)
    for flag, rule in now.items():
        old = then.get(flag, {"required": False, "choices": []})
        assert old["required"] or not rule["required"], flag
        assert not rule["choices"] or set(old["choices"]) <= set(rule["choices"]), flag


@pytest.mark.parametrize("line", COMMANDS.strip().splitlines())
def test_a_command_line_is_still_understood(line):
    assert callable(cli._parser().parse_args(line.split()).run)


@each_release
def test_every_output_keeps_its_keys_and_columns(release):
    now = observe.output_names(release.commit)
    for output, names in released(release, "outputs").items():
        assert not set(names) - set(now[output]), output


def test_objects_keep_their_attributes(monkeypatch):
    install_work_clock(monkeypatch)
    network = qubosa.load_network("helsinki-blocks")
    result = qubosa.solve(network, *ENDS)
    assert isinstance(network, qubosa.Network)
    assert isinstance(result, qubosa.Result)
    assert isinstance(result.model, qubosa.Qubo)
    assert isinstance(result.plan.settings, qubosa.Settings)
    attrgetter("dropped", "streets.notes", "node_ids")(network)
    attrgetter("decoded.broken_nodes", "seconds")(result)
    decoded = result.model.decode(dict(enumerate(result.model.encode(result.nodes))))
    assert (decoded.valid, decoded.kind, decoded.broken_nodes) == (True, "route", [])
    assert (decoded.nodes, decoded.cost) == (result.nodes, pytest.approx(result.cost))
    with pytest.raises(qubosa.QubosaError):
        qubosa.solve(network, *ENDS, alpha=2)

    tuner = Tuner(Problem(network, *ENDS), qubosa.Settings("route"), budget_seconds=0.2)
    assert all(0 <= share <= 1 for share in tuner.run())
    assert isinstance(tuner.winner, qubosa.Settings)
    assert tuner.confirmation.statistics(WINNER).describe_tts()


@pytest.mark.parametrize("release", [SECOND, THIRD], ids=str)
def test_every_public_name_keeps_the_attributes_that_its_help_listed(release, monkeypatch):
    install_work_clock(monkeypatch)
    network = qubosa.load_network("helsinki-blocks")
    result = qubosa.solve(network, *ENDS, penalty=10)
    tour = qubosa.solve_tour(network, qubosa.random_stops(network, 5), max_steps=100)
    examples = [
        *(network, result, result.model, result.decoded, result.verdict, result.model.variables),
        qubosa.anneal_matrix([[1]], sweeps=1),
        qubosa.AreaRequest.around(60, 25),
        qubosa.sweep(network, *ENDS, {"t0": [10]}, runs=1),
        qubosa.tune(network, *ENDS, seconds=0.2),
        *(METHODS["flip"], tour, tour.model, qubosa.Cooling(t0=9, t_min=1, steps=5)),
    ]
    for name, attributes in released(release, "names").items():
        assert name in qubosa.__all__
        public = getattr(qubosa, name)
        if name.endswith("Error"):
            assert issubclass(public, qubosa.QubosaError)
        if attributes:
            attrgetter(*attributes)(next(each for each in examples if isinstance(each, public)))
    attrgetter("label", "changes")(result.verdict.remedy)
    attrgetter("step", "temperature", "energy")(result.frames[0])
    attrgetter("nodes", "cost")(qubosa.shortest_route(network, *ENDS))


def test_a_tour_keeps_what_its_help_offered(tmp_path):
    network = qubosa.load_network("helsinki-blocks")
    stops = qubosa.random_stops(network, 5)
    read = qubosa.read_stops(network, io.BytesIO("\n".join(map(str, ["node", *stops])).encode()))
    assert (read.ids, list(read.notes)) == (stops, [])
    tour, shortest = qubosa.solve_tour(network, stops), qubosa.shortest_tour(network, stops)
    assert isinstance(tour, qubosa.Result)
    attrgetter(*released(THIRD, "names")["Result"])(tour)
    attrgetter("cost", "order", "lower_bound", "proven")(shortest)
    attrgetter("valid", "cost", "order", "skipped", "energy")(tour.model.decode(tour.state))
    assert tour.cost == pytest.approx(shortest.cost)
    assert qubosa.solve_tour(network, stops, penalty=1).verdict.cause == "penalty"
    for suffix in ("geojson", "gpx", "html", "csv", "qubo", "mtx"):
        tour.export(path := tmp_path / f"tour.{suffix}")
        assert path.stat().st_size


@pytest.mark.parametrize(
    "stops",
    [{"random": "7", "draw": "4"}, {"stops": "1380411608,25345665,{third}"}],
    ids=["random", "listed"],
)
def test_a_link_keeps_its_tour(stops):
    third = next(n for n in qubosa.load_network("helsinki-blocks").node_ids if n not in ENDS)
    link = {name: value.format(third=third) for name, value in stops.items()}
    link |= {"area": "helsinki-blocks", "method": "flip", "seed": "3", "t0": "50.0"}
    visit = visit_from_link(link)
    assert not visit.notices
    assert_keeps(link_parameters(visit), link)


def test_a_link_keeps_its_parameters():
    link = {
        "area": "helsinki-blocks",
        "directed": "1",
        "weight": "travel_time",
        "from": str(ENDS[1]),
        "to": str(ENDS[0]),
        **{name: str(value) for name, value in SETTINGS.items()},
    }
    visit = visit_from_link(link)
    assert not visit.notices
    assert (visit.network.directed, visit.network.weight) == (True, "travel_time")
    assert (visit.target, visit.source) == ENDS
    assert_keeps(asdict(visit.settings), SETTINGS)
    assert_keeps(link_parameters(visit), link)


@each_of(lambda release: release.saved_runs)
def test_a_link_keeps_its_method_and_formulation(release, name):
    options = release.saved_runs[name]
    link = {key: options[key] for key in ("method", "formulation", "moves") if key in options}
    visit = visit_from_link({"area": "helsinki-blocks", **link})
    assert not visit.notices
    assert visit.method.name == link["method"]
    assert_keeps(link_parameters(visit), link)


def test_a_link_keeps_its_page_and_its_lesson():
    pages = {"route", "tour", "area", "qubo", "tuning", "quantum", "paper", "lessons"}
    assert pages <= {Path(path).stem for path in PAGES}
    lessons = (
        "qubo step temperature success t0 alpha lambda schedule move formula proof tour challenge"
    )
    assert {FORMER_KEYS.get(key, key) for key in lessons.split()} <= set(LESSONS)


@pytest.mark.parametrize(
    ("area", "nodes"),
    [
        ("helsinki", 431),
        ("helsinki-blocks", 17),
        ("gothenburg", 6365),
        ("synthetic_20_3.0_1_10_0", 20),
        ("helsinki~crop_60.1707_24.9356_300.0", 61),
    ],
)
def test_a_link_keeps_its_area(area, nodes):
    visit = visit_from_link({"area": area})
    assert (visit.area.key, visit.network.node_count) == (area, nodes)


@pytest.mark.parametrize(
    "key",
    [
        *("queretaro", "manhattan", "barcelona", "paris", "amsterdam", "rome", "irvine"),
        *("paris-walk", "paris-bike", "paris-all", "around_20.59300_-100.39200_800_drive"),
    ],
)
def test_a_key_still_names_a_download(key):
    assert request_for_key(key).key == key


@pytest.mark.parametrize(
    ("variable", "read", "value"),
    [
        ("QUBOSA_OFFLINE", "offline", "1"),
        ("QUBOSA_PLACE_SEARCH", "place_search_enabled", "1"),
        ("QUBOSA_AREAS", "areas_folder", "folder"),
        ("QUBOSA_CACHE", "cache_folder", "folder"),
        ("QUBOSA_OVERPASS_URL", "overpass_url", "http://127.0.0.1/a"),
        ("QUBOSA_NOMINATIM_URL", "nominatim_url", "http://127.0.0.1/b"),
        ("QUBOSA_TILES_URL", "tiles_url", "http://127.0.0.1/c"),
    ],
)
def test_an_environment_variable_keeps_its_effect(monkeypatch, variable, read, value):
    monkeypatch.setenv(variable, value)
    assert str(getattr(environment, read)()) == ("True" if value == "1" else value)
