"""Table 3: as printed, as the paper's own formula gives it, and as measured."""

import math
from collections.abc import Iterator

from qubosa.checks import one_of
from qubosa.formatting import format_number, format_seconds
from qubosa.study.paper.measurement import (
    Cell,
    MeasuredRow,
    Measurement,
    describe_settings,
    table_variants,
)
from qubosa.study.paper.printed import REPETITIONS, TABLE_3, URBAN_ROW, PrintedRow
from qubosa.study.paper.table import Table
from qubosa.study.statistics import Estimate, Statistics, wilson

MICROSECOND = 1e-6
MEASURES = ("p", "R")
GRAPHS = "A graph has n nodes, with k edges at a node on average."
SYMBOLS = (
    f"{GRAPHS} p is the share of runs that find the shortest route, and t_run is one run's time. "
    "TTS, the time to solution, is the time for enough runs to be 99% sure of a success. R(0.99) "
    "divides it by t_D, the time of Dijkstra's algorithm, and R(0.90) is the same for 90%."
)


def recompute(row: PrintedRow) -> Statistics:
    """Put a row's printed p, t_run and t_D through the formulas that the measurements use."""
    unknown = Estimate(math.nan, math.nan, math.nan)
    return Statistics(
        runs=REPETITIONS,
        success=wilson(round(row.success * REPETITIONS), REPETITIONS),
        validity=unknown,
        gap=unknown,
        run_seconds=row.run_time * MICROSECOND,
        dijkstra_seconds=row.dijkstra_time * MICROSECOND,
    )


def table_3_printed() -> Table:
    return Table(
        "Table 3, as printed",
        [_printed_row(row) for row in TABLE_3],
        [_printed_display(row) for row in TABLE_3],
        f"{SYMBOLS} d is the share of pairs of nodes that an edge joins. The authors used Julia "
        "1.11.5 on an AMD Ryzen AI 9 HX 370.",
    )


def table_3_recomputed() -> Table:
    return Table(
        "Table 3, recomputed from the paper's formula",
        [_recomputed_row(row) for row in TABLE_3],
        [_recomputed_display(row) for row in TABLE_3],
        f"{SYMBOLS} Here TTS = t_run·ln(1 − 0.99)/ln(1 − p) from the printed figures, and at least "
        f"one run. Brackets hold 95% Wilson intervals for {REPETITIONS} runs.",
    )


def table_3_measured(measurement: Measurement) -> Table:
    """Return one row for each graph and variant that has run so far."""
    cells = list(_cells(measurement))
    return Table(
        "Table 3, as measured",
        [_measured_row(*cell) | {"seed": measurement.seed} for cell in cells],
        [_measured_display(*cell) for cell in cells],
        f"{SYMBOLS} Brackets hold 95% intervals. “Kept its start” counts the runs that never beat "
        f"their start. {_provenance(measurement)}",
    )


def table_3_overview(measurement: Measurement, measure: str) -> Table:
    """Return all 13 rows for "p" or "R", with the printed figure and the variants side by side."""
    success = one_of("The measure", measure, MEASURES) == "p"
    rows, display = [], []
    for row in measurement.rows:
        printed = row.printed
        numbers = _key(printed) | {"printed": printed.success if success else printed.ratio_99}
        texts = {"Graph": _name(printed), "printed": f"{numbers['printed']:.2f}"}
        if not success:
            numbers["recomputed"] = recompute(printed).ratio().value
            texts["recomputed"] = f"{numbers['recomputed']:.2f}"
        for variant in measurement.variants:
            numbers[variant], texts[table_variants()[variant].label] = _brief(
                row.cell(variant), success
            )
        rows.append(numbers)
        display.append(texts)
    if success:
        title = "p: the share of runs that find the shortest route"
        note = "A measured cell is successes/runs. “Kept” counts runs that never beat their start."
    else:
        title = "R: the time to be 99% sure of a success, in multiples of Dijkstra's time"
        note = "Where no run succeeded, only a lower bound is known."
    return Table(f"Table 3. {title}", rows, display, f"{GRAPHS} {note} {_provenance(measurement)}")


def _provenance(measurement: Measurement) -> str:
    return f"{describe_settings(measurement.rows[-1].problem, measurement.seed)}."


def _brief(cell: Cell | None, success: bool) -> tuple[float | None, str]:
    if cell is None:
        return None, "·"
    statistics = cell.statistics
    if success:
        share = statistics.success.value
        kept = f" ({cell.kept_starts} kept)" if cell.kept_starts else ""
        return share, f"{round(share * statistics.runs)}/{statistics.runs}{kept}"
    return statistics.ratio().value, _ratio_or_bound(statistics, 0.99)


def _cells(measurement: Measurement) -> Iterator[tuple[MeasuredRow, str, Cell]]:
    for row in measurement.rows:
        for variant in measurement.variants:
            if cell := row.cell(variant):
                yield row, variant, cell


def _key(row: PrintedRow) -> dict[str, object]:
    return {"graph": "urban" if row == URBAN_ROW else "synthetic", "n": row.n, "k": row.k}


def _name(row: PrintedRow) -> str:
    return "urban" if row == URBAN_ROW else f"n = {row.n}, k = {row.k}"


def _printed_row(row: PrintedRow) -> dict[str, object]:
    low, high = row.interval or (None, None)
    return _key(row) | {
        "d": row.density,
        "p_success": row.success,
        "t_run_us": row.run_time,
        "tts_us": row.tts,
        "t_dijkstra_us": row.dijkstra_time,
        "r_99": row.ratio_99,
        "r_99_low": low,
        "r_99_high": high,
        "r_90": row.ratio_90,
    }


def _printed_display(row: PrintedRow) -> dict[str, str]:
    return {
        "n": str(row.n),
        "k": str(row.k),
        "d": str(row.density),
        "p": f"{row.success:.2f}",
        "t_run (µs)": format_number(row.run_time),
        "TTS (µs)": format_number(row.tts),
        "t_D (µs)": format_number(row.dijkstra_time),
        "R(0.99)": f"{row.ratio_99:.2f}",
        "Interval": "{:.2f}–{:.2f}".format(*row.interval) if row.interval else "–",
        "R(0.90)": f"{row.ratio_90:.2f}",
    }


def _recomputed_row(row: PrintedRow) -> dict[str, object]:
    figures = recompute(row).row()
    return _key(row) | {name: value for name, value in figures.items() if not math.isnan(value)}


def _recomputed_display(row: PrintedRow) -> dict[str, str]:
    statistics = recompute(row)
    return {
        "Graph": _name(row),
        "p": statistics.describe_success(),
        "TTS (µs), printed": format_number(row.tts),
        "TTS (µs)": format_number(statistics.tts().value / MICROSECOND),
        "R(0.99), printed": f"{row.ratio_99:.2f}",
        "R(0.99)": "{:.2f} ({:.2f}–{:.2f})".format(*statistics.ratio()),
        "R(0.90), printed": f"{row.ratio_90:.2f}",
        "R(0.90)": f"{statistics.ratio(0.9).value:.2f}",
    }


def _measured_row(row: MeasuredRow, variant: str, cell: Cell) -> dict[str, object]:
    problem, network = row.problem, row.problem.network
    key = _key(row.printed)
    if row.printed == URBAN_ROW:
        key |= {"n": network.node_count, "k": 2 * network.edge_count / network.node_count}
    return {
        **key,
        "variant": variant,
        **cell.statistics.row(),
        "kept_start_share": cell.kept_starts / cell.statistics.runs,
        "network": network.name,
        "edges": network.edge_count,
        "source": problem.source,
        "target": problem.target,
        "optimum": problem.optimum,
    }


def _measured_display(row: MeasuredRow, variant: str, cell: Cell) -> dict[str, str]:
    statistics = cell.statistics
    return {
        "Graph": _name(row.printed),
        "Method": table_variants()[variant].label,
        "Runs": f"{statistics.runs:,}",
        "p": statistics.describe_success(),
        "Kept its start": f"{cell.kept_starts:,}",
        "t_run": format_seconds(statistics.run_seconds),
        "TTS": statistics.describe_tts(),
        "t_D": format_seconds(statistics.dijkstra_seconds),
        "R(0.99)": statistics.describe_ratio(),
        "R(0.90)": _ratio_or_bound(statistics, 0.9),
    }


def _ratio_or_bound(statistics: Statistics, confidence: float) -> str:
    ratio = statistics.ratio(confidence)
    if math.isinf(ratio.value):
        return f"over {format_number(ratio.low)}"
    return format_number(ratio.value)
