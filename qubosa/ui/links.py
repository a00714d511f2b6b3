"""The address bar holds the area, the places and the settings, so that a link repeats a run."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, replace

from qubosa.anneal.methods import REGISTRY
from qubosa.checks import one_of
from qubosa.errors import QubosaError, SettingError
from qubosa.network.catalog import BUNDLED, default_area
from qubosa.qubo.tour import TOUR
from qubosa.ui.areas import open_area, open_listed
from qubosa.ui.text import brief
from qubosa.ui.visit import PLAYBACKS, Visit

SETTING_TYPES: dict[str, Callable[[str], object]] = {
    "method": str,
    "t0": float,
    "alpha": float,
    "penalty": float,
    "max_steps": int,
    "t_min": float,
    "seed": int,
    "start": str,
    "formulation": str,
    "moves": str,
}


def link_parameters(visit: Visit) -> dict[str, str]:
    """Return the query of a link to this visit. Automatic values are left out."""
    network = visit.network
    parameters = {
        "area": visit.area.key,
        "directed": 1 if network.directed else None,
        "weight": None if network.weight == "length" else network.weight,
        **visit.playback.link(),
        **asdict(visit.playback.settings),
        "method": visit.playback.method.name,
    }
    return {name: str(value) for name, value in parameters.items() if value is not None}


def visit_from_link(
    parameters: Mapping[str, str], touring: bool = False, kind: str = "route"
) -> Visit:
    """Start a visit from a link. What cannot be honoured is said, never dropped silently.

    `kind` is that of the link's page. `touring` is how a release asked for the tour's.
    """
    try:
        named = parameters.get("area")
        visit = Visit(open_area(named) if named else open_listed(default_area()))
    except QubosaError as error:
        visit = Visit(open_listed(BUNDLED[0]))
        visit.notices.append(f"{error} This is {visit.network.name} instead.")
        return visit

    whole, parameters = parameters, {name: brief(value) for name, value in parameters.items()}
    directed = parameters.get("directed", "").lower() in ("1", "true", "yes")
    visit.use_rules(directed=directed, weight=parameters.get("weight", "length"))
    visit.kind = _kind_of(parameters, TOUR if touring else kind)
    playback = visit.playback
    playback.follow_link(whole)
    for name, read in SETTING_TYPES.items():
        try:
            if name == "method" and name in parameters:
                one_of(f"A {visit.kind}'s method", parameters[name], REGISTRY[visit.kind])
            if name in parameters:
                playback.settings = replace(playback.settings, **{name: read(parameters[name])})  # type: ignore[arg-type]
        except (ValueError, SettingError) as error:
            cause = error if isinstance(error, SettingError) else "It is not a number."
            visit.notices.append(f"The link's {name} was left out. {cause}"[:300])
    return visit


def _kind_of(parameters: Mapping[str, str], of_page: str) -> str:
    """A link is about its page's kind of problem, unless only another kind has its parameters."""
    named = [kind for kind, each in PLAYBACKS.items() if parameters.keys() & each.link_keys]
    method = parameters.get("method")
    offered = [kind for kind in PLAYBACKS if method in REGISTRY[kind]]
    kinds = named or offered or [of_page]
    return of_page if of_page in kinds else kinds[0]
