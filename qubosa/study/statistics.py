"""The paper's measures: success probability, time to solution (TTS) and R."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, stdev
from typing import NamedTuple

from qubosa.formatting import format_count, format_number, format_seconds
from qubosa.study.trials import Trial

Z_95 = 1.959963984540054


class Estimate(NamedTuple):
    """A value with its 95% interval."""

    value: float
    low: float
    high: float


UNKNOWN = Estimate(math.nan, math.nan, math.nan)


def wilson(successes: float, runs: int) -> Estimate:
    """Return a share with its Wilson interval, which stays honest at 0 and at 1."""
    share, pull = successes / runs, Z_95**2 / runs
    centre = (share + pull / 2) / (1 + pull)
    half = math.sqrt(pull * share * (1 - share) + pull**2 / 4) / (1 + pull)
    return Estimate(share, centre - half if successes else 0.0, centre + half if share < 1 else 1.0)


def time_to_solution(run_seconds: float, success: float, confidence: float = 0.99) -> float:
    """Return t_run·ln(1 − confidence)/ln(1 − p), and never less than one run."""
    if math.isnan(success):
        return math.nan
    if success <= 0:
        return math.inf
    if success >= confidence:
        return run_seconds
    return run_seconds * math.log1p(-confidence) / math.log1p(-success)


@dataclass(frozen=True)
class Statistics:
    """What a set of runs with the same settings achieved."""

    runs: int
    success: Estimate
    validity: Estimate
    # Over the valid runs only; NaN if there were none.
    gap: Estimate
    run_seconds: float
    # NaN for a problem that has no R.
    dijkstra_seconds: float
    # Over the valid runs only, in the user's sign.
    cost: Estimate = UNKNOWN

    def tts(self, confidence: float = 0.99) -> Estimate:
        """Return TTS in seconds, with the interval of p carried through the formula."""
        shares = (self.success.value, self.success.high, self.success.low)
        return Estimate(*(time_to_solution(self.run_seconds, p, confidence) for p in shares))

    def ratio(self, confidence: float = 0.99) -> Estimate:
        """Return R = TTS / t_D."""
        return Estimate(*(seconds / self.dijkstra_seconds for seconds in self.tts(confidence)))

    def describe_cost(self, unit: str = "") -> str:
        if not self.validity.value:
            return "–"
        mean, low, high = (format_number(one, 4) for one in self.cost)
        return f"{mean} {unit}".strip() + (f" ({low} to {high})" if low != high else "")

    def describe_success(self) -> str:
        if math.isnan(self.success.value):
            return "–"
        # Enough decimals that one success never reads as 0, nor one failure as 1.
        decimals = max(2, math.ceil(math.log10(self.runs)))
        return "{} ({}–{})".format(*(f"{share:.{decimals}f}" for share in self.success))

    def describe_tts(self, confidence: float = 0.99) -> str:
        tts = self.tts(confidence)
        if math.isinf(tts.value):
            runs = format_count(self.runs, "run")
            return f"not reached in {runs} (over {format_seconds(tts.low)})"
        return format_seconds(tts.value)

    def describe_ratio(self, confidence: float = 0.99) -> str:
        if math.isnan(self.dijkstra_seconds):
            return "–"
        value, low, high = map(format_number, self.ratio(confidence))
        return f"{value} ({low}–{high})" if self.success.value else f"over {low}"

    def row(self) -> dict[str, float]:
        """Return every figure under the column name that CSV files give it."""
        ratio = self.ratio()
        return {
            "runs": self.runs,
            "p_success": self.success.value,
            "p_low": self.success.low,
            "p_high": self.success.high,
            "valid_share": self.validity.value,
            "mean_gap": self.gap.value,
            "t_run_s": self.run_seconds,
            "tts_99_s": self.tts().value,
            "tts_99_low_s": self.tts().low,
            "tts_99_high_s": self.tts().high,
            "tts_90_s": self.tts(0.9).value,
            "t_dijkstra_s": self.dijkstra_seconds,
            "r_99": ratio.value,
            "r_99_low": ratio.low,
            "r_99_high": ratio.high,
            "r_90": self.ratio(0.9).value,
            "p_valid": self.validity.value,
            "mean_cost": self.cost.value,
            "cost_low": self.cost.low,
            "cost_high": self.cost.high,
        }


def summarize_trials(
    trials: Sequence[Trial], dijkstra_seconds: float, *, judged: bool = True
) -> Statistics:
    """Sum up one or more trials. With no reference they are not `judged`: none is a success."""
    gaps = [trial.gap for trial in trials if trial.valid]
    return Statistics(
        runs=len(trials),
        success=wilson(sum(trial.optimal for trial in trials), len(trials)) if judged else UNKNOWN,
        validity=wilson(len(gaps), len(trials)),
        gap=(gap := _mean(gaps))._replace(low=max(gap.low, 0.0)),
        cost=_mean([trial.energy for trial in trials if trial.valid]),
        run_seconds=fmean(trial.seconds for trial in trials),
        dijkstra_seconds=dijkstra_seconds,
    )


def _mean(values: list[float]) -> Estimate:
    """Student's t, because a point of a sweep may have only a handful of valid runs."""
    from scipy.special import stdtrit

    mean = fmean(values) if values else math.nan
    if len(values) < 2 or not math.isfinite(mean):
        return Estimate(mean, mean, mean)
    half = float(stdtrit(len(values) - 1, 0.975)) * stdev(values) / math.sqrt(len(values))
    return Estimate(mean, mean - half, mean + half)
