"""How a route appears on the stage."""

import numpy as np

from qubosa.network.snapping import distances_from
from qubosa.network.streets import NodeId
from qubosa.study.drawing import Mark
from qubosa.study.route.problem import end_marks
from qubosa.ui.route.playback import RoutePlayback
from qubosa.ui.stage.screen import Picture
from qubosa.views.blocks import block_layers

ANNEALS = "A QUBO annealer switches streets on and off, and cools until a route is left."
SEARCHES = "This method searches the QUBO for a route, with little use for heat."


def route_picture(route: RoutePlayback) -> Picture:
    ends = zip(
        end_marks(route.network, route.source, route.target),
        (route.source, route.target),
        strict=True,
    )
    places = [mark._replace(label=_name(route, mark.role, node)) for mark, node in ends]
    exact, found, moving, layers = [], [], [], []
    if route.problem and route.film:
        plan, exact = route.film.plan, route.problem.reference_marks()
        if not plan.model.variables.has_penalty:
            exact.append(Mark("blocks", "Blocks that are on"))
        if route.viewer.show_multipliers and plan.method.proves:
            exact.append(Mark("multipliers", "Multiplier, low to high"))
        states = plan.method.population(plan.model)
        current = "Current" if states == 1 else f"Current (1 of {states:,})"
        moving = [Mark("annealed", current), Mark("broken", "Broken node")]
    if route.problem and (run := route.finished):
        found = route.problem.result_marks(run.result)
        layers = block_layers(run.result.model, run.result.state)
    invitation = "Click two points."
    if not route.problem:
        invitation = "Click the source." if route.source is None else "Now click the target."
    sentence = ANNEALS if route.method.needs_heat else SEARCHES
    return Picture(sentence, invitation, places, exact, found, moving, layers)


def _name(route: RoutePlayback, role: str, node: NodeId | None) -> str:
    """Name an end by a street that meets it, or else by the nearest that has a name."""
    # Two-way, so that a node keeps its name when one-way streets are obeyed.
    network = route.area.network
    streets = network.streets
    if node is None:
        return role.title()
    named = np.flatnonzero(np.array(streets.street_names, bool))
    if not len(named):
        return role.title() if network.geographic else f"{role.title()} {node}"[:60]
    longitude, latitude = network.positions[network.index_of(node)]
    distances = distances_from(network, latitude, longitude)
    reach = np.minimum(distances[streets.tails[named]], distances[streets.heads[named]])
    names = list(dict.fromkeys(streets.street_names[one] for one in named[reach == reach.min()]))
    # A typed end has a note. It gets its whole corner, so that the street that was typed shows.
    corner = " & ".join(names[: 3 if route.end_notes.get(node) else 1])[:60]
    return f"Near {corner}" if reach.min() else corner
