"""How a tour appears on the stage."""

from qubosa.formatting import format_count
from qubosa.network.stops import FEWEST_STOPS
from qubosa.study.drawing import Mark
from qubosa.study.tour.answer import stop_marks
from qubosa.ui.stage.screen import Picture
from qubosa.ui.tour.playback import TourPlayback

SENTENCE = "Our extension: a tour through {}, which Dijkstra cannot solve."


def tour_picture(tour: TourPlayback) -> Picture:
    network, problem, unreachable = tour.shown_network, tour.problem, tour.unreachable
    exact, found = problem.reference_marks() if problem and tour.film else [], []
    if problem and (run := tour.finished):
        found = problem.result_marks(run.result)
    elif unreachable:
        cut_off = list(map(network.index_of, unreachable))
        found = [Mark("skipped", "Cut off from the others", nodes=cut_off)]
    listed = problem.model.listed if problem else tour.listed.rows
    missing = FEWEST_STOPS - len(listed)
    invitation = "Some stops are cut off." if unreachable else "Click to add or remove one."
    if not tour.on_streets:
        invitation = "Your table gives each leg."
    if missing > 0:
        invitation = f"Click {format_count(missing, 'more stop' if tour.stops else 'stop')}."
    return Picture(
        SENTENCE.format(format_count(len(listed), "stop") if missing <= 0 else "many stops"),
        invitation,
        stop_marks(network, listed),
        exact,
        found,
        [Mark("annealed", "Current, as straight legs"), Mark("skipped", "Skipped")],
    )
