"""The link from a try to the Tour page."""

from urllib.parse import parse_qsl, urlsplit

from qubosa.study.challenge import PENALTY, Challenge, Choice
from qubosa.ui.challenge.player import _link
from qubosa.ui.links import visit_from_link


def test_the_link_repeats_the_first_run_of_the_try():
    choice = Choice(200.0, 0.99985)
    visit = visit_from_link(dict(parse_qsl(urlsplit(_link(choice)).query)))
    plan = visit.playback_of("tour").problem.plan(visit.playback_of("tour").settings)
    assert visit.touring and not visit.notices
    assert visit.playback_of("tour").problem.stops == Challenge().problem.stops
    assert (plan.schedule, plan.model.penalty, plan.seed) == (choice.schedule, PENALTY, 0)
