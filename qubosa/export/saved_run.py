"""A run with its network in one versioned JSON file, which opens again anywhere."""

import base64
import json
import os
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from qubosa import __version__
from qubosa.anneal.engine import MoveCount
from qubosa.anneal.method import KINDS
from qubosa.anneal.methods import REGISTRY, AbsentMethod
from qubosa.anneal.plan import Plan
from qubosa.anneal.result import AnyResult, Result, result_type
from qubosa.anneal.settings import MOVES, Settings
from qubosa.anneal.trace import Frame, Recording, pack_state, unpack_bits
from qubosa.arrays import Bits
from qubosa.checks import require_type, whole_number
from qubosa.errors import NetworkError, QubosaError
from qubosa.network import storage
from qubosa.network.model import Network
from qubosa.network.readers import MAX_FILE_BYTES
from qubosa.network.readers.parsing.content import unpack
from qubosa.network.readers.parsing.json_text import parse_json
from qubosa.network.travel_time import travel_times
from qubosa.qubo.formulations import FORMULATIONS
from qubosa.qubo.model import Model
from qubosa.study.protocol import Problem, problem_behind, read_problem

FORMAT = "qubosa-run"
# Version 2 adds own QUBOs and further settings. A run that needs neither is written as version 1.
VERSION = 2
FIRST_SETTINGS = "method t0 alpha penalty max_steps t_min seed start formulation"
MOST_SAVED_FRAMES = 1000
LONGEST_NAME = 100
# Far above any energy that the limits on costs and λ allow, and still safe to add and to plot.
LARGEST_FIGURE = 1e200
# A bound is rounded down, by a share that grows with the network.
BOUND_ROUNDING = 1e-6
_MULTIPLIER = np.dtype("<f4")


class SavedRunError(QubosaError):
    """A file is not a saved run that this version can open."""


class _OpenedRun(Recording):
    def __repr__(self) -> str:
        return f"<Saved run with {len(self.frames):,} .frames, whose .result is {self.result!r}>"


def as_recording(run: AnyResult | Recording) -> Recording:
    require_type("The run", run, (Result, Recording), "a result from qubosa.solve()")
    return run if isinstance(run, Recording) else Recording(run, run.frames)


def save_run(recording: AnyResult | Recording) -> bytes:
    """Turn a run and its network into the content of a file. `Result.save` also writes it.

    Parameters
    ----------
    recording
        A result from `solve`, or what `open_run` returns.

    Returns
    -------
    bytes
        JSON, for `open_run` or the app.

    Examples
    --------
    >>> net = qubosa.load_network("helsinki-blocks")
    >>> result = qubosa.solve(net, 1380411608, 25345665)
    >>> qubosa.open_run(qubosa.save_run(result)).result.nodes == result.nodes
    True
    """
    recording = as_recording(recording)
    result = recording.result
    model, network = result.model, result.model.network
    streets = network.streets
    if network.weight == "travel_time" and streets.travel_times is None:
        # Another version of osmnx may estimate other speeds.
        streets = replace(streets, travel_times=travel_times(streets), notes=network.notes)
    question, settings = problem_behind(model).document(), _settings_document(result.plan)
    document = {
        "format": FORMAT,
        "version": 1 if _fits_version_1(result.plan, question, settings) else VERSION,
        "made_by": __version__,
        "directed": network.directed,
        "weight": network.weight,
        "kind": model.kind,
        **question,
        "settings": settings,
        "result": {
            "state": _to_base64(pack_state(model, result.state)),
            "steps": result.steps,
            "best_step": result.best_step,
            "final_temperature": result.final_temperature,
            "seconds": result.seconds,
            "finished": result.finished,
            "lower_bound": result.lower_bound,
            "proven": result.plan.method.proves and result.proven,
        },
        "frames": [_frame_document(frame) for frame in recording.frames],
        "network": storage.to_document(streets),
    }
    return json.dumps(document, separators=(",", ":"), default=_plain).encode()


def open_run(content: bytes | str | os.PathLike[str]) -> Recording:
    """Read a saved run. Nothing is annealed again, and energies come from the stored bits.

    Parameters
    ----------
    content
        The file's name, or its content as bytes.

    Returns
    -------
    Recording
        Its `result` is the `Result`, and its `frames` are the snapshots of the run.

    Examples
    --------
    >>> net = qubosa.load_network("helsinki-blocks")
    >>> result = qubosa.solve(net, 1380411608, 25345665)
    >>> result.save("run.json")
    >>> qubosa.open_run("run.json").result.cost == result.cost
    True
    """
    document = _parse(_read(content) if isinstance(content, str | os.PathLike) else content)
    try:
        return _rebuild(document)
    except QubosaError as error:
        raise SavedRunError(f"The saved run cannot be opened. {error}") from error
    except (LookupError, TypeError, ValueError, OverflowError) as error:
        raise SavedRunError("The saved run is damaged: a field is missing or wrong.") from error


def _settings_document(plan: Plan[Any]) -> dict[str, Any]:
    """Leave out what is not used, so that a qubosa without that setting can open the file."""
    entry, first = dict(vars(plan.settings)), FIRST_SETTINGS.split()
    if plan.moves == MOVES[-1]:
        entry["moves"] = None
    entry["parameters"] = dict(plan.parameters)
    return {name: value for name, value in entry.items() if name in first or value}


def _fits_version_1(plan: Plan[Any], question: dict[str, Any], settings: dict[str, Any]) -> bool:
    old = {"source", "target", "stops", *FIRST_SETTINGS.split(), "moves"}
    choices = settings.get("moves") in (None, *MOVES) and settings["start"] in (
        None,
        "route",
        "bits",
    )
    return choices and {*question, *settings} <= old and bool(plan.schedule.hottest)


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else str(value)


def _frame_document(frame: Frame) -> dict[str, Any]:
    multipliers = frame.multipliers
    return {
        "step": frame.step,
        "temperature": frame.temperature,
        "best_energy": frame.best_energy,
        "lowest": frame.lowest,
        "highest": frame.highest,
        "accepted": frame.accepted,
        "lower_bound": frame.lower_bound,
        "state": _to_base64(frame.packed_state),
        "mean": frame.mean,
        "variance": frame.variance,
        "move_counts": frame.move_counts,
        "multipliers": None
        if multipliers is None
        else _to_base64(multipliers.astype(_MULTIPLIER).tobytes()),
    }


def _read(path: str | os.PathLike[str]) -> bytes:
    if str(path).lstrip().startswith("{"):
        raise SavedRunError("open_run takes a file's name, or its content as bytes, not its text.")
    try:
        with Path(path).open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise SavedRunError(f"{path} cannot be read: {reason}.") from error


def _parse(content: bytes) -> dict[str, Any]:
    if not isinstance(content, bytes | bytearray):
        raise SavedRunError("open_run takes a file's name, or its content as bytes.")
    if len(content) > MAX_FILE_BYTES:
        raise SavedRunError(
            f"The file is larger than {MAX_FILE_BYTES / 2**20:g} MB, the limit for a saved run."
        )
    try:
        text = unpack(content).decode("utf-8-sig", errors="replace")
        document = parse_json(text) if text.lstrip().startswith("{") else None
    except NetworkError as error:
        raise SavedRunError(f"The file cannot be opened as a saved run. {error}") from error
    kind = document.get("format") if isinstance(document, dict) else None
    if document is None or kind != FORMAT:
        hint = " It holds only a network: load it as one." if kind == storage.FORMAT else ""
        raise SavedRunError(f"This is not a run saved by qubosa.{hint}")
    version = document.get("version")
    if type(version) is not int or version < 1:
        raise SavedRunError("The saved run is damaged: it names no format version.")
    if version > VERSION:
        raise SavedRunError(
            f"This run is in format version {version!s:.20}, and this qubosa reads up to version "
            f"{VERSION}. Update qubosa to open it."
        )
    return document


def _rebuild(document: dict[str, Any]) -> Recording:
    if not 1 <= len(document["frames"]) <= MOST_SAVED_FRAMES:
        raise SavedRunError(f"It must hold from 1 to {MOST_SAVED_FRAMES:,} frames.")
    streets = storage.from_document(document["network"])
    network = Network(streets, directed=_flag(document["directed"]), weight=document["weight"])
    problem = read_problem(network, document)
    result = _read_result(problem.plan(_read_settings(problem, document)), document["result"])
    frames = [_read_frame(result, entry) for entry in document["frames"]]
    frames[-1] = replace(frames[-1], best_energy=result.energy)
    _check_order(result, frames)
    final_state = frames[-1].state(result.model.size)
    counts = frames[-1].move_counts
    result = replace(
        result, final_state=final_state, stored_frames=tuple(frames), move_counts=counts
    )
    _check_claims(problem, result, frames, proven=document["result"]["proven"])
    return _OpenedRun(result, result.frames)


def _read_settings(problem: Problem, document: dict[str, Any]) -> Settings:
    entry = dict(document["settings"])
    name = entry["method"]
    if isinstance(name, str) and name not in REGISTRY[problem.kind]:
        entry["method"] = absent = AbsentMethod(name[:LONGEST_NAME])
        absent.proves = document["result"]["lower_bound"] is not None
        absent.starts = (entry["start"],) if entry.get("start") else ()
        entry.pop("moves", None)
    if isinstance(written := entry["formulation"], str) and written not in (*FORMULATIONS, *KINDS):
        raise SavedRunError(
            f"Its bits are those of a formulation called {written[:LONGEST_NAME]!r}. "
            "Register that first, since only its code can read them."
        )
    settings = Settings(**entry)
    # An automatic value would be this version's choice, not the one that the run used.
    used = problem.plan(settings).settings
    if any(
        getattr(used, name) != getattr(settings, name)
        for name in FIRST_SETTINGS.split()
        if name != "start"
    ):
        raise ValueError("a setting is left automatic")
    return settings


def _read_result(plan: Plan[Any], entry: dict[str, Any]) -> AnyResult:
    state = _bits(entry["state"], plan.model)
    steps = _count("The number of steps", entry["steps"], plan.schedule.max_steps)
    return result_type(plan)(
        plan=plan,
        state=state,
        decoded=plan.model.decode(state),
        steps=steps,
        best_step=_count("The step of the best state", entry["best_step"], steps),
        final_temperature=_figure(entry["final_temperature"]),
        seconds=_figure(entry["seconds"]),
        finished=_flag(entry["finished"]),
        lower_bound=_bound(entry["lower_bound"]),
        proven=_flag(entry["proven"]),
    )


def _read_frame(result: AnyResult, entry: dict[str, Any]) -> Frame:
    def energy(name: str) -> float:
        return _figure(entry[name], least=-LARGEST_FIGURE)

    model = result.model
    state = _bits(entry["state"], model)
    decoded = model.decode(state)
    step = _count("A frame's step", entry["step"], result.steps)
    return Frame(
        step=step,
        temperature=_figure(entry["temperature"]),
        length_energy=model.sign * decoded.length_energy,
        penalty_energy=model.sign * decoded.penalty_energy,
        best_energy=energy("best_energy"),
        lowest=min(energy("lowest"), model.sign * decoded.energy),
        highest=max(energy("highest"), model.sign * decoded.energy),
        mean=None if entry.get("mean") is None else energy("mean"),
        variance=_bound(entry.get("variance")),
        move_counts={
            kind[:LONGEST_NAME]: MoveCount(int(tried), int(accepted), float(gained))
            for kind, (tried, accepted, gained) in dict(entry.get("move_counts", {})).items()
        },
        accepted=_count("A frame's count of accepted steps", entry["accepted"], step),
        lower_bound=_bound(entry["lower_bound"]),
        packed_state=pack_state(model, state),
        multipliers=_multipliers(entry["multipliers"], model.network.node_count),
    )


def _check_order(result: AnyResult, frames: list[Frame]) -> None:
    in_order = all(a.step < b.step and a.accepted <= b.accepted for a, b in pairwise(frames))
    if not in_order or frames[-1].step != result.steps:
        raise SavedRunError("Its frames do not run in order up to its last step.")


def _check_claims(
    problem: Problem, result: AnyResult, frames: list[Frame], *, proven: bool
) -> None:
    """A proof cannot be checked without running again, but what it would imply can."""
    method, bound = result.plan.method, result.lower_bound
    bounds = [bound, *(frame.lower_bound for frame in frames)]
    if any((each is not None) != method.proves for each in bounds):
        gives = "always" if method.proves else "never"
        raise SavedRunError(f"The {method.name} method {gives} gives a lower bound.")
    if any(each is not None and problem.gap(each) for each in bounds):
        raise SavedRunError("Its lower bound lies above the cost of the shortest route.")
    meets_bound = bound is not None and result.cost <= bound * (1 + BOUND_ROUNDING)
    if proven and (not meets_bound or problem.gap(result.cost)):
        raise SavedRunError("It claims a proof, but holds no route that meets its lower bound.")


def _to_base64(content: bytes) -> str:
    return base64.b64encode(content).decode()


def _from_base64(text: str, length: int) -> bytes:
    content = base64.b64decode(text, validate=True)
    if len(content) != length:
        raise SavedRunError("A stored state does not fit its network.")
    return content


def _bits(text: str, model: Model) -> Bits:
    length = (model.size + 7) // 8
    if model.few_bits_on:
        length = min(length, len(base64.b64decode(text)))
    return unpack_bits(_from_base64(text, length), model.size)


def _multipliers(text: str | None, count: int) -> np.ndarray | None:
    if text is None:
        return None
    values = np.frombuffer(_from_base64(text, count * _MULTIPLIER.itemsize), _MULTIPLIER)
    if not (values >= 0).all():
        raise ValueError("a multiplier is negative, or not a number")
    return values.astype(np.float32)


def _count(name: str, value: object, most: int) -> int:
    return whole_number(name, value, least=0, most=most)


def _figure(value: Any, *, least: float = 0.0) -> float:
    if isinstance(value, bool) or not least <= value <= LARGEST_FIGURE:
        raise ValueError("a figure is out of range")
    return float(value)


def _bound(value: object) -> float | None:
    return None if value is None else _figure(value)


def _flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise TypeError("a flag is neither true nor false")
    return value
