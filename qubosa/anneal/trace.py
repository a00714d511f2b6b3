"""What a run looked like along the way, in bounded memory."""

import math
from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np

from qubosa.anneal.engine import MoveCount, count_energy
from qubosa.anneal.result import AnyResult
from qubosa.anneal.run import LONGEST_CHUNK, Run
from qubosa.arrays import Bits
from qubosa.qubo.model import Model

FRAMES_PER_RUN = 200
MOST_FRAMES = 320
FEWEST_FRAMES = 16
MOST_BYTES = 4_000_000
# A run that ends at a proof has no known length, so its frames lie this share further apart each.
FRAME_GROWTH = 0.04
OPENING_GROWTH = 0.15
# Stopping for frames adds milliseconds, so a short run's time comes from an unbroken repeat.
RETIMED_BELOW_SECONDS = 0.2


@dataclass(frozen=True, eq=False)
class Frame:
    """The run after `step` steps. `lowest` and `highest` span all energies since the last frame.

    Energies have the user's own sign.
    """

    step: int
    temperature: float
    length_energy: float
    penalty_energy: float
    best_energy: float
    lowest: float
    highest: float
    # Counted from the start of the run.
    accepted: int
    lower_bound: float | None
    packed_state: bytes
    multipliers: np.ndarray | None = None
    # The mean and the variance of the energy, over the steps since the last frame.
    mean: float | None = None
    variance: float | None = None
    move_counts: Mapping[str, MoveCount] = field(default_factory=dict)

    @property
    def energy(self) -> float:
        return self.length_energy + self.penalty_energy

    def state(self, size: int) -> Bits:
        return unpack_bits(self.packed_state, size)


@dataclass(frozen=True, eq=False)
class Recording:
    """A run that has ended, with its frames."""

    result: AnyResult
    frames: tuple[Frame, ...]


class Recorder:
    """Takes frames of a run. Past a bound, neighbours merge and keep their extremes."""

    def __init__(self, run: Run) -> None:
        self.run = run
        # What the kernel last said of its best state, and that state's exact energy.
        self._best: tuple[object, float] = None, math.nan
        self._counted = run.step
        # Replaced, never changed, so that another thread may read it at any time.
        first = self._frame()
        self.frames: tuple[Frame, ...] = (first,)
        frame_bytes = len(first.packed_state) + getattr(first.multipliers, "nbytes", 0)
        self._most_frames = max(FEWEST_FRAMES, min(MOST_FRAMES, MOST_BYTES // frame_bytes))

    def next_frame_step(self) -> int:
        """Return the step at which the next frame is due."""
        plan = self.run.plan
        step, last = self.run.step, plan.last_step
        if plan.method.proves:
            return min(last, step + max(1, round(step * FRAME_GROWTH)))
        spacing = max(1, math.ceil(last / FRAMES_PER_RUN))
        due = min(last, (step // spacing + 1) * spacing)
        opening = plan.method.opening_steps(plan.model, plan.start)
        if opening is None:
            return due
        return min(due, step + max(opening, round(step * OPENING_GROWTH), 1))

    def follow(self, last_step: int, chunk: int) -> Iterator[None]:
        """Take the run to `last_step` with its frames, yielding after each chunk of steps."""
        run = self.run
        while run.step < last_step and not run.done:
            due = min(self.next_frame_step(), last_step)
            while run.step < due and not run.done:
                run.advance(min(due - run.step, chunk))
                yield
            self.capture()

    def finish(self) -> Recording:
        deque(self.follow(self.run.plan.last_step, LONGEST_CHUNK), maxlen=0)
        return self.recording()

    def capture(self) -> None:
        """Add a frame of the run as it is now."""
        frames = self.frames
        if frames[-1].step != self.run.step:
            self.frames = (
                *(_halved(frames) if len(frames) >= self._most_frames else frames),
                self._frame(),
            )

    def recording(self) -> Recording:
        self.capture()
        return Recording(self.run.result(), self.frames)

    def _frame(self) -> Frame:
        run, progress = self.run, self.run.progress
        state = run.engine.current_state()
        decoded = run.plan.model.decode(state)
        multipliers = run.engine.multipliers()
        # The kernel's running sums drift when λ is large; the states themselves do not.
        mark = int(progress["best_step"]), float(progress["best_energy"])
        if mark != self._best[0]:
            self._best = mark, run.plan.model.energy(run.engine.best_state())
        model, sign = run.plan.model, run.plan.model.sign
        lowest, highest = sorted(sign * float(progress[end]) for end in ("lowest", "highest"))
        count_energy(progress, run.step)
        steps, self._counted = run.step - self._counted, run.step
        shift = float(progress["sum"]) / max(steps, 1)
        spread = float(progress["squares"]) / max(steps, 1) - shift * shift
        frame = Frame(
            step=run.step,
            temperature=float(progress["temperature"]),
            length_energy=sign * decoded.length_energy,
            penalty_energy=sign * decoded.penalty_energy,
            best_energy=sign * self._best[1],
            lowest=min(lowest, sign * decoded.energy),
            highest=max(highest, sign * decoded.energy),
            accepted=int(progress["accepted"]),
            lower_bound=run.engine.lower_bound(),
            packed_state=pack_state(model, state),
            multipliers=None if multipliers is None else _single_precision(multipliers),
            mean=sign * (float(progress["origin"]) + shift) if steps else None,
            variance=max(spread, 0.0) if steps and abs(spread) < 1e200 else None,
            move_counts=run.engine.move_counts(),
        )
        progress["lowest"] = progress["highest"] = progress["origin"] = progress["energy"]
        progress["sum"] = progress["squares"] = 0
        return frame


def record(run: Run) -> Recording:
    """Take a run to its end, with frames."""
    return retimed(Recorder(run).finish())


def retimed(recording: Recording) -> Recording:
    """Give a short run the time of a repeat that does not stop for frames."""
    result = recording.result
    if result.seconds >= RETIMED_BELOW_SECONDS:
        return recording
    unbroken = Run(result.plan)
    unbroken.advance(result.steps)
    return Recording(replace(result, seconds=unbroken.seconds), recording.frames)


def acceptance_rates(frames: tuple[Frame, ...]) -> list[float | None]:
    """Return the share of steps accepted between each frame and the one before it."""
    rates = [
        (later.accepted - earlier.accepted) / (later.step - earlier.step)
        for earlier, later in pairwise(frames)
    ]
    return [None, *rates]


def heat_capacities(frames: tuple[Frame, ...]) -> list[float | None]:
    """Return the variance of the energy over T², for the steps before each frame."""
    return [
        one.variance / one.temperature**2
        if one.variance is not None and one.temperature > 1e-150
        else None
        for one in frames
    ]


def history_rows(frames: tuple[Frame, ...]) -> list[dict[str, Any]]:
    rows = []
    observed = zip(frames, acceptance_rates(frames), heat_capacities(frames), strict=True)
    for (frame, rate, capacity), before in zip(observed, (frames[0], *frames), strict=False):
        row = {
            "step": frame.step,
            "temperature": frame.temperature,
            "energy": frame.energy,
            "length_energy": frame.length_energy,
            "penalty_energy": frame.penalty_energy,
            "best_energy": frame.best_energy,
            "lowest_energy": frame.lowest,
            "highest_energy": frame.highest,
            "accepted": rate,
            "lower_bound": frame.lower_bound,
            "mean_energy": frame.mean,
            "heat_capacity": capacity,
        }
        for kind, now in frame.move_counts.items():
            then = before.move_counts.get(kind, now)
            tried = now.tried - then.tried
            row[f"accepted_{kind}"] = (now.accepted - then.accepted) / tried if tried else None
        rows.append(row)
    return rows


def pack_bits(state: Bits) -> bytes:
    return np.packbits(state).tobytes()


def pack_state(model: Model, state: Bits) -> bytes:
    """Do as `pack_bits`; but where few bits are on, list those if that is shorter."""
    packed = pack_bits(state)
    if model.few_bits_on and 4 * np.count_nonzero(state) < len(packed):
        return np.flatnonzero(state.view(bool)).astype("<u4").tobytes()
    return packed


def unpack_bits(packed: bytes, size: int) -> Bits:
    if len(packed) < (size + 7) // 8:
        state = np.zeros(size, np.int8)
        state[np.frombuffer(packed, "<u4")] = 1
        return state
    return np.unpackbits(np.frombuffer(packed, np.uint8), count=size).astype(np.int8)


def _single_precision(values: np.ndarray) -> np.ndarray:
    with np.errstate(over="ignore"):
        return values.astype(np.float32)


def _halved(frames: tuple[Frame, ...]) -> tuple[Frame, ...]:
    """Keep the first frame, and merge the rest in pairs."""
    merged = (_merged(*frames[index - 1 : index + 2]) for index in range(1, len(frames) - 1, 2))
    return (frames[0], *merged, *frames[len(frames) - 1 + len(frames) % 2 :])


def _merged(before: Frame, first: Frame, second: Frame) -> Frame:
    lowest, highest = min(first.lowest, second.lowest), max(first.highest, second.highest)
    frame = replace(second, lowest=lowest, highest=highest)
    if (
        first.mean is None
        or second.mean is None
        or first.variance is None
        or second.variance is None
    ):
        return frame
    share, apart = (
        (first.step - before.step) / (second.step - before.step),
        first.mean - second.mean,
    )
    variance = share * first.variance + (1 - share) * (second.variance + share * apart * apart)
    return replace(frame, mean=second.mean + share * apart, variance=variance)
