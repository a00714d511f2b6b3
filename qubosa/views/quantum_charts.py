"""A chip with its chains, and success against noise."""

import numpy as np

from qubosa.arrays import Flags
from qubosa.study.quantum.chips import Chip
from qubosa.study.quantum.noise import ANNEALERS, NOISE_LEVELS, NoiseStudy
from qubosa.study.statistics import wilson
from qubosa.views import colours
from qubosa.views.charts import Chart, axis, chart, line, vertical_rule
from qubosa.views.segments import segments

CHAIN_COLOURS = (colours.LENGTH, colours.HEAT, colours.SOURCE, colours.ROUTE, colours.BOUND)
IDLE = "rgba(127, 140, 157, 0.3)"
# The chip is 1 wide. A closer view would not show that there is a pattern.
NARROWEST_VIEW = 0.16


def chip_chart(
    chip: Chip, owners: np.ndarray, pairs: np.ndarray, broken: Flags | None = None
) -> Chart:
    """Draw the part of the chip that is in use. `pairs` are the bits that Q couples.

    Each chain has a colour. With `broken`, the broken chains are purple and the others grey.
    """
    places, used = chip.positions.round(4), owners >= 0
    low, high = places[used].min(axis=0), places[used].max(axis=0)
    middle, reach = (low + high) / 2, 0.55 * max(*(high - low), NARROWEST_VIEW)
    size = float(np.clip(1.1 / reach, 3, 11))
    near = (np.abs(places - middle) < 2 * reach).all(axis=1)
    couplers = chip.couplers[used[chip.couplers].all(axis=1)]
    first, second = np.sort(owners[couplers], axis=1).T
    count = owners.max() + 1
    needed = np.isin(first * count + second, pairs @ [count, 1])

    def dots(name: str, chosen: Flags, colour: str, width: float, **options: object) -> Chart:
        xs, ys = places[chosen].T.tolist()
        marker = {"color": colour, "size": width}
        return line(name, xs, ys, colour, mode="markers", marker=marker, **options)

    traces = [
        dots("idle qubits", near & ~used, IDLE, size / 2, hoverinfo="skip"),
        segments("couplings", places[couplers[needed]], colours.CURRENT, width=size / 10),
    ]
    groups = np.arange(count) % len(CHAIN_COLOURS) if broken is None else broken.astype(int)
    palette = CHAIN_COLOURS if broken is None else (colours.CURRENT, colours.BROKEN)
    lengths = np.bincount(owners[used])
    for group, colour in enumerate(palette):
        qubits, links = (
            used & (groups[owners] == group),
            (first == second) & (groups[first] == group),
        )
        texts = [f"bit {bit}: a chain of {lengths[bit]}" for bit in owners[qubits].tolist()]
        traces.append(segments("chains", places[couplers[links]], colour, width=size / 2.2))
        traces.append(dots("qubits", qubits, colour, size, text=texts, hoverinfo="text"))
    xaxis, yaxis = ({"visible": False, "range": [at - reach, at + reach]} for at in middle.tolist())
    margin = dict.fromkeys("lrtb", 0)
    return chart(traces, xaxis=xaxis, yaxis=yaxis | {"scaleanchor": "x"}, margin=margin)


def noise_chart(study: NoiseStudy, chosen: float) -> Chart:
    """Show the share of reads that are the shortest route, with 95% intervals."""
    traces = []
    for annealer, colour, dash, shift in zip(
        ANNEALERS, (colours.HEAT, colours.LENGTH), ("solid", "dash"), (-0.06, 0.06), strict=True
    ):
        places, shares = [], []
        for place, noise in enumerate(NOISE_LEVELS):
            if reads := list(study.reads[annealer, noise]):
                places.append(place + shift)
                shares.append(wilson(sum(read.gap == 0 for read in reads), len(reads)))
        bars = {
            "array": [share.high - share.value for share in shares],
            "arrayminus": [share.value - share.low for share in shares],
            "thickness": 1,
            "width": 0,
        }
        values = [share.value for share in shares]
        options = {"mode": "lines+markers", "error_y": bars, "hoverinfo": "y+name"}
        traces.append(line(annealer, places, values, colour, style={"dash": dash}, **options))
    return chart(
        traces,
        xaxis=axis(
            "Noise (% of the largest coupling)",
            tickvals=list(range(len(NOISE_LEVELS))),
            ticktext=[f"{100 * noise:g}" for noise in NOISE_LEVELS],
            range=[-0.4, len(NOISE_LEVELS) - 0.6],
        ),
        yaxis=axis("Reads that are shortest", range=[-0.04, 1.04], tickformat=".0%"),
        shapes=[vertical_rule(NOISE_LEVELS.index(chosen), colours.CURRENT)],
        showlegend=True,
    )
