"""Exports on disk, in the format that a file's suffix names."""

import os
import sys
from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path

from qubosa.anneal.result import AnyResult
from qubosa.checks import require_type
from qubosa.errors import SettingError
from qubosa.export.qubo_files import to_matrix_market, to_qbsolv
from qubosa.export.routes import routes_to_geojson, routes_to_gpx
from qubosa.export.saved_run import save_run
from qubosa.export.tables import rows_to_csv, trace_to_csv
from qubosa.qubo.model import Model
from qubosa.study.protocol import Problem, problem_of

BYTES_AN_ENTRY, MEGABYTES_UNSAID = 27, 10

FileName = str | os.PathLike[str]


def _map_page(problem: Problem, result: AnyResult) -> str:
    from qubosa.views.map_page import map_page  # folium is slow to import

    return map_page(problem, result)


def _table(problem: Problem, result: AnyResult) -> str:
    return rows_to_csv(problem.answer_rows(result)) or trace_to_csv(result)


QUBO_EXPORTS = {".qubo": to_qbsolv, ".mtx": to_matrix_market}
EXPORTS: dict[str, Callable[[Problem, AnyResult], str]] = {
    ".geojson": routes_to_geojson,
    ".gpx": routes_to_gpx,
    ".html": _map_page,
    ".csv": _table,
    ".qubo": lambda _, result: to_qbsolv(result.model),
    ".mtx": lambda _, result: to_matrix_market(result.model),
}


def exports_of(problem: Problem) -> dict[str, Callable[[AnyResult], str]]:
    shared = {suffix: partial(write, problem) for suffix, write in EXPORTS.items()}
    return {**shared, **problem.own_exports()}


def export_run(result: AnyResult, name: FileName, problem: Problem | None = None) -> None:
    if _as_path(name).suffix.lower() in QUBO_EXPORTS:
        return export_qubo(result.model, name)
    exports = exports_of(problem or problem_of(result))
    return write_file(name, exports[suffix_of(name, exports)](result))


def export_qubo(model: Model, name: FileName) -> None:
    write = QUBO_EXPORTS[suffix_of(name, QUBO_EXPORTS)]
    model.require_matrix()
    if (megabytes := qubo_megabytes(model)) > MEGABYTES_UNSAID:
        print(
            f"Writing about {megabytes:,.0f} MB to {name}. Press Ctrl-C to stop.", file=sys.stderr
        )
    write_file(name, write(model))


def qubo_megabytes(model: Model) -> float:
    return model.entry_count * BYTES_AN_ENTRY / 1e6


def save_run_to(result: AnyResult, name: FileName) -> None:
    write_file(_as_path(name), save_run(result))


def suffix_of(name: FileName, known: Collection[str]) -> str:
    suffix = _as_path(name).suffix.lower()
    if suffix not in known:
        raise SettingError(
            f"The name of an export must end in one of {', '.join(known)}; {name} does not."
        )
    return suffix


def write_file(name: FileName, content: str | bytes) -> None:
    try:
        Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    except (OSError, ValueError) as error:
        raise unwritable(name, error) from error


def unwritable(name: FileName, error: Exception) -> SettingError:
    return SettingError(f"{name} cannot be written: {getattr(error, 'strerror', None) or error}.")


def _as_path(name: FileName) -> Path:
    require_type("The file's name", name, (str, os.PathLike), "text or a path")
    return Path(name)
