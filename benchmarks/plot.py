"""The picture of a comparison."""

from matplotlib.figure import Figure

from benchmarks.solvers import EXACT, SOLVER_NAMES, Standing

GREYS = ("#000000", "#666666", "#aaaaaa")
# Okabe and Ito's, which colour-blind readers can tell apart.
HUES = ("#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
RELIABLE = 0.9


def time_against_size(races: list[tuple[int, dict[str, Standing]]]) -> Figure:
    """Draw each solver's mean run against the number of nodes."""
    figure = Figure(figsize=(8, 4.8), layout="constrained")
    axes = figure.add_subplot(xscale="log", yscale="log", xlabel="Nodes", ylabel="One run (s)")
    races = sorted(races, key=lambda race: race[0])
    # Six colours are all that can be told apart, so the tables alone have the rest.
    drawn = [name for name in SOLVER_NAMES if name not in ("OpenJij", "paper")]
    for name, colour in zip(drawn, GREYS + HUES, strict=False):
        points = [(nodes, field[name].statistics) for nodes, field in races if name in field]
        if not points:
            continue
        sizes, seconds = [nodes for nodes, _ in points], [ran.run_seconds for _, ran in points]
        faces = [colour if ran.success.value >= RELIABLE else "white" for _, ran in points]
        axes.plot(sizes, seconds, "--" if name in EXACT else "-", color=colour, label=name)
        axes.scatter(sizes, seconds, c=faces, edgecolors=colour, zorder=3)
    axes.set_title(f"Filled: the shortest route in at least {RELIABLE:.0%} of runs", fontsize=10)
    axes.grid(alpha=0.25)
    figure.legend(loc="outside right center", frameon=False)
    return figure
