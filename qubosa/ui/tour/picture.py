"""How a tour appears on the stage."""

from qubosa.formatting import format_count
from qubosa.network.stops import FEWEST_STOPS
from qubosa.study.drawing import Mark
from qubosa.study.tour.problem import stop_marks
from qubosa.ui.stage.screen import Picture
from qubosa.ui.tour.playback import TourPlayback

SENTENCE = "Our extension: a tour through {}, which Dijkstra cannot solve."


def tour_picture(tour: TourPlayback) -> Picture:
    network, problem, unreachable = tour.network, tour.problem, tour.unreachable
    exact, found = problem.reference_marks() if problem and tour.film else [], []
    if problem and (run := tour.finished):
        found = problem.result_marks(run.result)
    elif unreachable:
        cut_off = list(map(network.index_of, unreachable))
        found = [Mark("skipped", "Cut off from the others", nodes=cut_off)]
    missing = FEWEST_STOPS - len(tour.stops)
    invitation = "Some stops are cut off." if unreachable else "Click to add or remove one."
    if missing > 0:
        invitation = f"Click {format_count(missing, 'more stop' if tour.stops else 'stop')}."
    return Picture(
        SENTENCE.format(format_count(len(tour.stops), "stop") if missing <= 0 else "many stops"),
        invitation,
        stop_marks(list(map(network.index_of, tour.stops))),
        exact,
        found,
        [Mark("annealed", "Current, as straight legs"), Mark("skipped", "Skipped")],
    )
