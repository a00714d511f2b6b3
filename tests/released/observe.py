"""What a program or a user can see of qubosa, as plain data.

`record.py` stores these observations of a release, and the tests repeat them on today's code.
So this file may use only what that release has.
"""

import argparse
import csv
import hashlib
import inspect
import io
import json
import re
from contextlib import redirect_stdout
from dataclasses import asdict
from pathlib import Path
from pkgutil import resolve_name
from tempfile import TemporaryDirectory

import numpy as np
from qubosa.study.problem import Problem
from scipy import sparse

import qubosa
from qubosa import cli
from qubosa.anneal.run import Run
from qubosa.anneal.trace import record
from qubosa.export.tables import trace_to_csv

ENDS = {"helsinki-blocks": (1380411608, 25345665), "helsinki": (346686627, 1371624312)}
# A cached search is filed under the server's URL. Nothing is ever sent to this one.
SEARCH_URL = "http://127.0.0.1:9/search"
SEARCH_TEXT = "Töölö"
CACHED_KEY = "around_60.17000_24.94000_300_drive"


def signatures(release):
    """Each parameter as its name, its kind and the text of its default."""
    return {
        f"{module}:{name}": [
            [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
            for each in inspect.signature(resolve_name(f"{module}:{name}")).parameters.values()
        ]
        for module, names in release.callables.items()
        for name in names.split()
    }


def flags():
    """Each command's flags, with their choices and whether they must be given."""
    (commands,) = (a for a in cli._parser()._actions if isinstance(a, argparse._SubParsersAction))
    return {
        name: {
            flag: {"required": action.required, "choices": list(action.choices or ())}
            for action in parser._actions
            for flag in action.option_strings
        }
        for name, parser in commands.choices.items()
    }


def documented_names():
    """Each name that `import qubosa` offers, with the attributes that its help lists."""
    listed = {}
    for name in qubosa.__all__:
        text = (inspect.getdoc(getattr(qubosa, name)) or "").partition("Attributes\n----------\n")[
            2
        ]
        lines = re.findall(r"^\S.*", text.partition("\n\n")[0], re.MULTILINE)
        listed[name] = [each for line in lines for each in line.split(", ")]
    return listed


def output_names(commit):
    """The JSON keys and CSV columns that the command line and the library write."""
    source, target = ENDS["helsinki-blocks"]
    job = ("helsinki-blocks", "--from", source, "--to", target)
    with TemporaryDirectory() as temporary:
        routes, trace, table = (Path(temporary, name) for name in ("r.geojson", "t.csv", "s.csv"))
        solved = json.loads(_run("solve", *job, "--json", "--export", routes, "--export", trace))
        _run("sweep", *job, "--runs", 2, "--vary", "t0=10,100", "--out", table)
        features = json.loads(routes.read_text("utf-8"))["features"]
        columns = [_rows(path.read_text("utf-8"))[0] for path in (trace, table)]
    study = qubosa.sweep(qubosa.load_network(job[0]), source, target, {"t0": [10]}, runs=1)
    names = {
        "solve --json": solved,
        "solve --json, verdict": solved["verdict"],
        "info --json": json.loads(_run("info", job[0], "--json")),
        "trace": columns[0],
        "sweep --out": columns[1],
        "rows": study.rows()[0],
        "trial_rows": study.trial_rows()[0],
        **{f"GeoJSON, {each['properties']['role']}": each["properties"] for each in features},
    }
    if commit != "96da9d7":
        names |= _later_output_names(study)
    if commit not in ("96da9d7", "dac0221"):
        names |= _tour_output_names()
    return {output: list(keys) for output, keys in names.items()}


def _later_output_names(study):
    model = qubosa.build_qubo(qubosa.synthetic_network(8, 3), 1, 8)
    with TemporaryDirectory() as temporary:
        model.export(path := Path(temporary, "q.qubo"))
        annealed = json.loads(_run("anneal", path, "--sweeps", 5, "--json"))
    return {
        "anneal --json": annealed,
        "anneal --json, stages": annealed["stages"][0],
        "table": study.table(),
        "table of trials": study.table(trials=True),
    }


def _tour_output_names():
    with TemporaryDirectory() as temporary:
        tours, order = (Path(temporary, name) for name in ("t.geojson", "o.csv"))
        exports = ("--export", tours, "--export", order)
        solved = json.loads(_run("tour", "helsinki-blocks", "--random", 5, "--json", *exports))
        features = json.loads(tours.read_text("utf-8"))["features"]
        columns = _rows(order.read_text("utf-8"))[0]
    return {
        "tour --json": solved,
        "tour --json, verdict": solved["verdict"],
        "order": columns,
        **{f"a tour's {each['properties']['role']}": each["properties"] for each in features},
    }


def solved_tour(area, count, options):
    settings = dict(options)
    network = qubosa.load_network(area, directed=settings.pop("directed", False))
    return qubosa.solve_tour(network, qubosa.random_stops(network, count, 2), seed=1, **settings)


def describe_tour(tour):
    names = "valid energy final_energy steps best_step method seed t0 alpha t_min max_steps penalty"
    return {
        **{name: getattr(tour, name) for name in names.split()},
        "cost": tour.cost if tour.valid else None,
        **{name: digest(list(getattr(tour, name))) for name in ("order", "skipped", "nodes")},
        "stops": digest(list(tour.model.stops)),
        "state": digest(tour.state.tolist()),
        "final_state": digest(tour.final_state.tolist()),
    }


def describe_saved_tour(content):
    recording = qubosa.open_run(content)
    tour, frames = recording.result, recording.frames
    return {
        "result": {**describe_tour(tour), "seconds": tour.seconds},
        "settings": asdict(tour.settings),
        "network": describe_network(tour.model.network),
        "states": digest([frame.state(tour.model.size).tolist() for frame in frames]),
        "frames": [[frame.step, frame.temperature, frame.energy] for frame in frames],
    }


def tour_model():
    network = qubosa.load_network("helsinki", directed=True)
    qubo = qubosa.build_tour_qubo(network, stops := qubosa.random_stops(network, 6))
    return {
        "stops": stops,
        "penalty": qubo.penalty,
        "offset": qubo.offset,
        "matrix": digest((qubo.matrix.toarray().round(4) + 0.0).tolist()),
        "encoded": qubo.encode(stops[::-1]).tolist(),
        "shortest": qubosa.shortest_tour(network, stops).cost,
    }


def matrices(folder):
    """QUBOs made by arithmetic, because NumPy's random numbers may change between versions."""
    rows, columns = np.indices((300, 300))
    values = (rows * rows * 31 + columns * 17 + rows * columns * 7) % 41 - 20.0
    thin = np.triu(values * ((rows * 13 + columns * columns) % 37 == 0), 1)
    entries = [f"{i + 1} {j + 1} {thin[i, j]:g}" for i, j in np.argwhere(thin)]
    made = {
        "dense": values[:90, :90],
        "sparse": sparse.csr_array(thin + np.diag(values[5])),
        "labelled": {(f"x{i}", f"x{j}"): values[i, j] for i in range(30) for j in range(i, 30)},
    }
    for name in ("coo", "ising", "biqmac", "maxcut"):
        header = [f"300 {len(entries)}"] if name in ("biqmac", "maxcut") else []
        made[name] = Path(folder, f"{name}.txt")
        made[name].write_text("\n".join(header + entries))
    return made


def seeded_matrix(name, options):
    with TemporaryDirectory() as temporary:
        samples = qubosa.anneal_matrix(matrices(temporary)[name], seed=1, **options)
    return {
        "states": digest(samples.states.tolist()),
        "labels": digest([str(label) for label in samples.labels]),
        "energies": samples.energies.tolist(),
        **{name: getattr(samples, name) for name in ("best_energy", "maximised", "t0", "t_min")},
    }


def recorded(area, *, directed=False, weight="length", **settings):
    network = qubosa.load_network(area, directed=directed, weight=weight)
    return record(Run(Problem(network, *ENDS[area]).plan(qubosa.Settings(**settings))))


def seeded_run(area, seed, options):
    """The last state as well as the best, which many different runs would share."""
    recording = recorded(area, seed=seed, **options)
    last = recording.frames[-1]
    return {
        **describe_result(recording.result),
        "last_state": digest(last.state(recording.result.model.size).tolist()),
        "accepted": last.accepted,
    }


def model(formulation, directed, sweeps):
    network = qubosa.load_network("helsinki-blocks", directed=directed)
    qubo = qubosa.build_qubo(network, *ENDS["helsinki-blocks"], formulation=formulation)
    samples = qubosa.anneal_matrix(qubo.matrix, sweeps=sweeps, reads=3, seed=1)
    return {
        "offset": qubo.offset,
        "matrix": digest((qubo.matrix.toarray().round(4) + 0.0).tolist()),
        "variables": digest([qubo.variable_name(i) for i in range(qubo.size)]),
        "samples": digest(samples.states.tolist()),
        "energies": samples.energies.tolist(),
    }


def describe_result(result):
    names = "valid energy steps best_step finished lower_bound proven method seed t0 alpha t_min"
    return {
        **{name: getattr(result, name) for name in (*names.split(), "max_steps", "penalty")},
        "start": result.plan.settings.start,
        "formulation": result.plan.settings.formulation,
        "kind": result.decoded.kind,
        "cost": result.cost if result.valid else None,
        "nodes": digest(result.nodes),
        "state": digest(result.state.tolist()),
    }


def describe_saved_run(recording):
    result, frames = recording.result, recording.frames
    rows = _rows(trace_to_csv(recording))
    return {
        "result": {**describe_result(result), "seconds": result.seconds},
        "settings": asdict(result.plan.settings),
        "network": describe_network(result.model.network),
        "states": digest([frame.state(result.model.size).tolist() for frame in frames]),
        "multipliers": digest([np.asarray(frame.multipliers).tolist() for frame in frames]),
        "trace": {name: [float(r[name]) if r[name] else None for r in rows] for name in rows[0]},
    }


def describe_network(network):
    """Everything that is stored of a network, as this version would store it again."""
    from qubosa.network.storage import to_document

    document = to_document(network.streets)
    del document["version"]
    return {
        "directed": network.directed,
        "weight": network.weight,
        "node_ids": digest(list(network.node_ids)),
        "stored": _digests(document),
    }


def describe_places(matches):
    names = ("osm_id", "name", "address", "kind", "latitude", "longitude")
    return [
        {
            **{name: getattr(match, name) for name in names},
            "outline": match.boundary and match.boundary.normalize().wkt,
            "key": match.request().key,
        }
        for match in matches
    ]


def digest(value):
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:16]


def _digests(value):
    if isinstance(value, dict):
        return {key: _digests(each) for key, each in value.items()}
    return digest(value) if isinstance(value, list) else value


def _rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def _run(*arguments):
    with redirect_stdout(io.StringIO()) as out:
        assert cli.main(list(map(str, arguments))) == 0
    return out.getvalue()
