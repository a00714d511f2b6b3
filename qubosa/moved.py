"""Modules and names that have moved since a release. Their old paths still import."""

import sys
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

_READERS = "qubosa.network.readers"
_PARSING = (
    "content decoding dimacs edge_list geojson gis graph_files graphml json_text kml layers "
    "matrix node_table osm_pbf osm_xml table tntp unread workbook xml_stream"
)
_INTERPRETING = "assembly directions edge_values gaps lengths lines named_ends"
_BLOCK = "block block.chain block.detour block.engine block.method"
_METHODS = {
    **{name: name for name in (*_BLOCK.split(), "multiplier", "starts")},
    "block.town": "block.tables",
    "chains": "flip.chains",
    "flip": "flip.method",
    "paper": "flip.paper",
    "population": "route.population",
    "route": "route.method",
}

# Old name -> new name. A package that moves needs a row for each of its modules too.
MOVED = {
    **{f"{_READERS}.{name}": f"{_READERS}.parsing.{name}" for name in _PARSING.split()},
    **{f"{_READERS}.{name}": f"{_READERS}.interpreting.{name}" for name in _INTERPRETING.split()},
    f"{_READERS}.ground": f"{_READERS}.interpreting.drawn_lengths",
    **{f"qubosa.anneal.{old}": f"qubosa.anneal.methods.{new}" for old, new in _METHODS.items()},
    "qubosa.anneal.methods.block.town": "qubosa.anneal.methods.block.tables",
    "qubosa.anneal.lanes": "qubosa.anneal.vectors",
    "qubosa.anneal.plain": "qubosa.anneal.python_engine",
    "qubosa.anneal.sweeps": "qubosa.anneal.matrix.kernels",
    "qubosa.anneal.temperatures": "qubosa.anneal.matrix.temperatures",
    f"{_READERS}.stop_files": f"{_READERS}.stops.lists",
    "qubosa.study.challenge_rounds": "qubosa.study.challenge.rounds",
    "qubosa.study.exact_tour": "qubosa.study.tour.exact",
    "qubosa.study.problem": "qubosa.study.route.problem",
    "qubosa.study.tour_problem": "qubosa.study.tour.problem",
    "qubosa.study.tour_verdict": "qubosa.study.tour.verdict",
    "qubosa.ui.tour.round_trip": "qubosa.ui.tour.playback",
    "qubosa.study.outside": "qubosa.study.sampler_comparison",
}

# Module -> old name -> its new name, or its new place under qubosa as module:name.
RENAMED = {
    "anneal.methods.block.tables": {"Town": "BlockTables", "town_of": "block_tables"},
    "anneal.methods.tour.chain": {
        "Town": "TourTables",
        "town_of": "anneal.methods.tour.tables:tour_tables",
        "short_leg": "anneal.methods.tour.tables:short_leg",
    },
    "study.route.problem": {
        "Problem": "RouteProblem",
        "TIE": "study.verdict:TIE",
        "excess": "study.protocol:excess",
    },
    "study.sampler_comparison": {"Comparison": "MethodComparison"},
    "study.verdict": {
        name: f"study.route.verdict:{name}" for name in ("judge", "describe_state", "SAME")
    },
    "study.diagnosis": {
        name: f"study.route.diagnosis:{name}"
        for name in ("diagnose", "local_minimum", "pays_two_penalties")
    },
    "ui.tour.playback": {"RoundTrip": "TourPlayback"},
}


def _old_name(module: str, name: str) -> object:
    if new := RENAMED[module].get(name):
        return resolve_name(f"qubosa.{new}" if ":" in new else f"qubosa.{module}:{new}")
    raise AttributeError(f"module 'qubosa.{module}' has no attribute {name!r}")


class _WithOldNames(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(_old_name, self.name.removeprefix("qubosa."))
        super().exec_module(module)


class OldPaths:
    """The import hook: it loads the modules of `MOVED` and `RENAMED`, and no others."""

    def find_spec(self, name: str, path: Any, target: object = None) -> ModuleSpec | None:
        if name.startswith("qubosa.") and name.removeprefix("qubosa.") in RENAMED:
            spec = PathFinder.find_spec(name, path)
            if spec and spec.origin:
                spec.loader = _WithOldNames(name, spec.origin)
            return spec
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        # An import returns whatever stands in sys.modules once its module has run.
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])
