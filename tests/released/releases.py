"""What is observed of each release. A release lists only what it added to the one before."""

from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Release:
    commit: str
    # By module. A class that is not listed was not for users to construct.
    callables: dict[str, str]
    saved_runs: dict[str, dict]
    # By length only: travel times are estimated by osmnx, whose versions differ.
    seeded_runs: dict[str, dict]
    # Each as its formulation, whether it is directed, and the sweeps of `anneal_matrix` on it.
    models: dict[str, tuple[str, bool, int]]
    # Each as the number of random stops, and the options of `solve_tour`.
    seeded_tours: dict[str, tuple[int, dict]] = field(default_factory=dict)
    saved_tours: dict[str, tuple[int, dict]] = field(default_factory=dict)
    # Each as the name of one of `observe.matrices()`, and the options of `anneal_matrix`.
    seeded_matrices: dict[str, tuple[str, dict]] = field(default_factory=dict)

    @property
    def data(self):
        return Path(__file__).parent / "data" / self.commit

    def __str__(self):
        return self.commit


FIRST = Release(
    "96da9d7",
    callables={
        "qubosa": "Settings anneal_matrix build_qubo crop load_network open_run save_run solve "
        "sweep synthetic_network Network Network.index_of Qubo.decode Qubo.encode Qubo.energy "
        "Qubo.to_bqm Qubo.variable_name",
        "qubosa.anneal.run": "Run Run.advance Run.finish",
        "qubosa.anneal.trace": "record",
        "qubosa.cli": "main",
        "qubosa.export.qubo_files": "to_matrix_market to_qbsolv",
        "qubosa.export.routes": "routes_to_geojson routes_to_gpx",
        "qubosa.export.saved_run": "open_run save_run",
        "qubosa.export.tables": "trace_to_csv",
        "qubosa.network.download": "AreaRequest.around download_area request_for_key search_places",
        "qubosa.network.osm": "streets_from_osm",
        "qubosa.network.snapping": "nearest_node",
        "qubosa.study.problem": "Problem Problem.plan",
        "qubosa.study.tuner": "Tuner Tuner.run",
        "qubosa.views.map_page": "map_page",
    },
    saved_runs={
        "paper": {"method": "paper", "max_steps": 12},
        "flip": {"method": "flip", "max_steps": 12, "start": "bits"},
        "route": {"method": "route", "max_steps": 12},
        "multiplier": {"method": "multiplier", "directed": True, "weight": "travel_time"},
    },
    seeded_runs={
        "default": {},
        "default, directed": {"directed": True},
        "paper": {"method": "paper", "max_steps": 5000},
        "paper from bits": {"method": "paper", "max_steps": 5000, "start": "bits"},
        "paper, changed": {"method": "paper", "max_steps": 5000, "t0": 50, "penalty": 400},
        **{
            f"flip, {formulation}, from {start}": {
                "method": "flip",
                "max_steps": 20_000,
                "formulation": formulation,
                "start": start,
            }
            for formulation in ("degree", "flow")
            for start in ("route", "bits")
        },
        "flip, directed": {"method": "flip", "max_steps": 20_000, "directed": True},
        "route, short": {"method": "route", "max_steps": 60},
        "route, by hand": {
            "method": "route",
            "max_steps": 400,
            "t0": 300,
            "alpha": 0.99,
            "t_min": 9,
        },
        "multiplier": {"method": "multiplier"},
        "multiplier, short": {"method": "multiplier", "max_steps": 40, "directed": True},
    },
    models={
        "degree": ("degree", False, 5),
        "flow": ("flow", False, 5),
        "directed": ("flow", True, 5),
    },
)

SECOND = Release(
    "dac0221",
    callables={
        "qubosa": "AreaRequest.around AreaRequest.in_box Formulation Formulation.decode "
        "Formulation.describe_variables Formulation.encode Formulation.matrix Formulation.offset "
        "Formulation.variable_name Decoded Method.cold_below Method.cooling "
        "Method.formulations_for Method.penalty Method.population Method.walk Method.within_reach "
        "Method.zero_below Network.edge_shape Network.index_of Network.map Network.to_networkx "
        "Network.variant Qubo.decode Qubo.encode Qubo.encode_arcs Qubo.energy Qubo.export "
        "Qubo.plot Qubo.to_bqm Qubo.variable_name Result.export Result.map Result.plot "
        "Result.save Settings Sweep.plot "
        "Sweep.rows Sweep.table Tuner Tuner.run anneal_matrix build_qubo crop download_area "
        "list_areas load_network locate nearest_node open_run register_formulation register_method "
        "routes_to_geojson routes_to_gpx sample save_run search_places shortest_route solve sweep "
        "synthetic_network to_matrix_market to_qbsolv trace_to_csv tune",
    },
    saved_runs={
        "block": {"method": "block", "max_steps": 12},
        "cycle": {"method": "flip", "formulation": "cycle", "max_steps": 12},
    },
    seeded_runs={
        "block": {"method": "block"},
        "block, short": {"method": "block", "max_steps": 3000},
        "block, by hand": {
            "method": "block",
            "t0": 300,
            "alpha": 0.999,
            "penalty": 500,
            "t_min": 9,
        },
        "flip": {"method": "flip", "max_steps": 20_000},
        "flip, cycle": {"method": "flip", "formulation": "cycle"},
        **{
            f"flip, cycle, from {start}": {
                "method": "flip",
                "formulation": "cycle",
                "max_steps": 2000,
                "start": start,
            }
            for start in ("route", "bits")
        },
    },
    models={
        "cycle": ("cycle", False, 5),
        "degree, long": ("degree", False, 1000),
        "flow, long": ("flow", False, 100),
    },
)

THIRD = Release(
    "e7fa8cc",
    callables={
        "qubosa": "Cooling Formulation.streets_on Method.set_up_for Settings Tour.export Tour.map "
        "Tour.plot Tour.save TourQubo.decode TourQubo.encode TourQubo.energy TourQubo.export "
        "TourQubo.plot TourQubo.to_bqm anneal_matrix build_qubo build_tour_qubo download_area "
        "load_network open_run random_stops read_stops sample save_run shortest_tour solve "
        "solve_tour sweep tune",
    },
    saved_runs={
        "blocks": {"method": "block", "moves": "blocks", "start": "route", "max_steps": 12},
    },
    seeded_runs={
        "block": {"method": "block"},
        "block, by blocks": {"method": "block", "moves": "blocks", "start": "route"},
        "block, by blocks, short": {"method": "block", "moves": "blocks", "max_steps": 3000},
    },
    models={},
    seeded_tours={
        "default": (20, {}),
        "short": (60, {"max_steps": 20_000}),
        "one-way": (25, {"directed": True, "max_steps": 30_000}),
        "by hand": (30, {"t0": 900, "alpha": 0.999, "penalty": 3000, "t_min": 9}),
        "skips": (30, {"penalty": 60, "max_steps": 30_000}),
        "smallest": (3, {"max_steps": 100}),
        "flip": (8, {"method": "flip"}),
        "flip, one-way": (12, {"method": "flip", "directed": True, "max_steps": 5000}),
    },
    saved_tours={
        "tour": (12, {"max_steps": 12}),
        "tour-skips": (12, {"max_steps": 12, "penalty": 1, "directed": True}),
        "tour-flip": (5, {"method": "flip", "max_steps": 12}),
    },
    seeded_matrices={
        "dense": ("dense", {"sweeps": 4}),
        "dense, long": ("dense", {"sweeps": 3000, "reads": 2}),
        "dense, by hand": ("dense", {"sweeps": 4, "t0": 40, "t_min": 9}),
        "dense, maximised": ("dense", {"sweeps": 4, "maximise": True}),
        "sparse": ("sparse", {"sweeps": 20, "reads": 17}),
        "sparse, long": ("sparse", {"sweeps": 3000, "reads": 2}),
        "labelled": ("labelled", {"sweeps": 2}),
        **{
            f"{name} file": (name, {"sweeps": 3, "format": name})
            for name in ("coo", "ising", "biqmac", "maxcut")
        },
    },
)

RELEASES = (FIRST, SECOND, THIRD)
