"""Modules that have moved since a release. Their old paths still import, as the same module."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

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
    "qubosa.study.outside": "qubosa.study.sampler_comparison",
}


class OldPaths:
    """The import hook: it finds and loads the names in `MOVED`, and no others."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        # An import returns whatever stands in sys.modules once its module has run.
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])
