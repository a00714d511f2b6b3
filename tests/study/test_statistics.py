import math

import pytest
from scipy import stats

from qubosa.study.statistics import summarize_trials, time_to_solution, wilson
from qubosa.study.trials import Trial

# Table 3's synthetic rows with p < 1: p, the TTS column and t_D in µs, R at 0.99 and at 0.90.
TABLE_3 = [
    (0.97, 0.50, 0.48, 1.37, 0.68),
    (0.85, 185, 178, 2.52, 1.26),
    (0.90, 120, 115, 2.09, 1.04),
    (0.82, 65, 62, 2.82, 1.41),
    (0.68, 1950, 1870, 4.21, 2.11),
    (0.74, 1580, 1520, 3.55, 1.78),
    (0.62, 1310, 1380, 4.52, 2.26),
    (0.56, 4950, 5120, 5.42, 2.71),
    (0.61, 3675, 3820, 4.71, 2.35),
    (0.53, 2890, 3010, 5.86, 2.93),
]


def trial(gap, seconds=1.0):
    return Trial(0, "route" if math.isfinite(gap) else "broken", 0.0, gap, seconds, ())


def summary(successes, runs=100, *, seconds=1.0, dijkstra=1.0):
    gaps = [0.0] * successes + [math.inf] * (runs - successes)
    return summarize_trials([trial(gap, seconds) for gap in gaps], dijkstra)


@pytest.mark.parametrize(("p", "tts_column", "dijkstra", "r_99", "r_90"), TABLE_3)
def test_printed_ratios_follow_when_the_tts_column_is_one_run(p, tts_column, dijkstra, r_99, r_90):
    statistics = summary(round(100 * p), seconds=tts_column, dijkstra=dijkstra)
    assert statistics.ratio().value == pytest.approx(r_99, abs=0.006)
    if p <= 0.9:
        assert statistics.ratio(0.9).value == pytest.approx(r_90, abs=0.006)
    else:
        # The printed figure stands for less than one run.
        assert r_90 < statistics.ratio(0.9).value == pytest.approx(tts_column / dijkstra)


def test_the_urban_row_by_the_papers_formula():
    statistics = summary(57, seconds=9100e-6, dijkstra=6850e-6)
    assert statistics.tts().value == pytest.approx(49_655e-6, abs=1e-6)
    assert statistics.ratio().value == pytest.approx(7.25, abs=0.005)
    assert statistics.ratio(0.9).value == pytest.approx(statistics.ratio().value / 2)


@pytest.mark.parametrize("runs", [1, 2, 20, 100, 10_000])
def test_wilson_agrees_with_scipy(runs):
    for successes in {0, 1, runs // 3, runs - 1, runs}:
        interval = stats.binomtest(successes, runs).proportion_ci(method="wilson")
        assert wilson(successes, runs) == pytest.approx((successes / runs, *interval))


def test_the_interval_of_p_is_carried_into_r():
    statistics = summary(57, seconds=2, dijkstra=4)
    p, ratio = statistics.success, statistics.ratio()
    for repeats, share in ((2 * ratio.low, p.high), (2 * ratio.high, p.low)):
        assert 1 - (1 - share) ** repeats == pytest.approx(0.99)
    assert ratio.low < ratio.value < ratio.high


def test_no_success_gives_a_bound():
    statistics = summary(0, 20)
    tts = statistics.tts()
    assert (tts.value, tts.high) == (math.inf, math.inf)
    assert tts.low == pytest.approx(time_to_solution(1, 0.16113), rel=1e-4)
    assert statistics.describe_tts() == "not reached in 20 runs (over 26.2 s)"
    assert statistics.describe_ratio() == "over 26.2"
    assert math.isnan(statistics.row()["mean_gap"])


def test_certain_success_costs_one_run():
    statistics = summary(20, 20, seconds=3, dijkstra=2)
    assert statistics.tts().value == statistics.tts().low == statistics.tts(0.9).value == 3
    assert statistics.ratio().value == 1.5 < statistics.ratio().high
    assert time_to_solution(3, 0.995) == 3


def test_rounding_never_hides_a_success_or_a_failure():
    assert summary(1, 1000).describe_success().startswith("0.001 ")
    assert summary(999, 1000).describe_success().startswith("0.999 ")
    assert summary(57).describe_success() == "0.57 (0.47–0.66)"


def test_the_gap_is_over_valid_runs_and_the_time_over_all():
    gaps = [0.10, 0.12, 0.17]
    statistics = summarize_trials([*map(trial, gaps), trial(math.inf, seconds=5)], 1)
    interval = stats.ttest_1samp(gaps, 0).confidence_interval()
    assert statistics.gap == pytest.approx((0.13, *interval))
    assert (statistics.success.value, statistics.validity.value) == (0, 0.75)
    assert statistics.run_seconds == 2
