"""The one player: it sends a run's frames as they are computed, and the browser plays them."""

from collections.abc import Callable, Sequence
from typing import Any

from qubosa.anneal.trace import FRAMES_PER_RUN, Frame
from qubosa.ui.browser_files import browser_component
from qubosa.ui.chart_view import as_text
from qubosa.views.charts import Chart, empty_chart
from qubosa.views.film import Film

# Frames a second for a run that is not to be watched.
AT_ONCE = 1e6


def show_player(
    film: Film | None,
    frames: Sequence[Frame] = (),
    figure: Chart | None = None,
    *,
    seconds: float = 6.0,
    prompt: str = "",
    computing: bool = False,
    only_news: bool = False,
    live: bool = False,
    multipliers: bool = False,
    on_stop: Callable[[], object] = lambda: None,
) -> None:
    """Play `frames` over `seconds`, on `figure` and on the page's live map.

    With no film, the last chart stays faintly under the `prompt`. While a run is `computing`, more
    frames are to come, and `only_news` leaves out those that were sent before. A `live` film has
    no controls, and always shows its newest frames.
    """
    batch: dict[str, Any] = {"steps": [], "frames": [], "blank": empty_chart("")}
    if film:
        batch = film.batch(frames, all_again=not only_news, multipliers=multipliers)
    pace = FRAMES_PER_RUN / seconds if seconds else AT_ONCE
    batch |= {
        "figure": figure,
        "pace": pace,
        "prompt": prompt,
        "computing": computing,
        "live": live,
    }
    player = browser_component("player", "plotting")
    player(key="player", data={"text": as_text(batch)}, on_stop_change=on_stop)
