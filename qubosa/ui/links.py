"""The address bar holds the area, the places and the settings, so that a link repeats a run."""

from collections.abc import Callable, Mapping
from urllib.parse import parse_qsl, urlencode

from qubosa.anneal.methods import REGISTRY
from qubosa.anneal.settings import Settings, given_settings, own_parameters
from qubosa.checks import one_of, read_value, whole_number
from qubosa.errors import QubosaError, SettingError
from qubosa.network.catalog import BUNDLED, default_area
from qubosa.network.model import Network
from qubosa.qubo.tour import TOUR
from qubosa.study.protocol import Problem
from qubosa.ui.areas import UPLOAD_KEY, OpenArea, open_area, open_listed
from qubosa.ui.playback import MOST_KEPT, Playback
from qubosa.ui.text import brief
from qubosa.ui.visit import PLAYBACKS, Visit

COMPARISON_LIMITS = {"steps": 10**9, "runs": 1000}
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
    "schedule": str,
    "reheats": int,
    "steps_per_temperature": int,
    "restarts": read_value,
}


def problem_parameters(playback: Playback) -> dict[str, str]:
    """Return the part of a link that asks for a problem."""
    network = playback.network
    parameters = {
        "area": playback.area.key,
        "directed": 1 if network.directed else None,
        "weight": None if network.weight == "length" else network.weight,
        **playback.link(),
    }
    return {name: str(value) for name, value in parameters.items() if value is not None}


def link_parameters(visit: Visit) -> dict[str, str]:
    """Return the query of a link to this visit. Automatic values are left out."""
    playback = visit.playback
    kept = {f"kept{number}": urlencode(one.chosen()) for number, one in enumerate(playback.kept, 1)}
    settings = playback.settings.chosen() | {"method": playback.method.name}
    parameters = problem_parameters(playback) | settings | kept | playback.comparison_size
    held = {"held": ",".join(playback.held)} if playback.held else {}
    return {name: str(value) for name, value in (parameters | held).items()}


def names_an_upload(query: str) -> bool:
    """Whether a link's area came from a file, so that the link alone cannot open it."""
    return f"area={UPLOAD_KEY}" in query


def problem_from_link(query: str, kind: str, streets: Network | None = None) -> Problem:
    """Return exactly the problem that a link asks for, on these streets or on its own area."""
    parameters = dict(parse_qsl(query))
    key = parameters.get("area", "")
    visit = _followed(
        Visit(OpenArea(key, streets) if streets else open_area(key)), parameters, kind
    )
    if visit.notices:
        raise SettingError(" ".join(visit.notices))
    problem: Problem = visit.playback.require_problem()
    return problem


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
    return _followed(visit, parameters, TOUR if touring else kind)


def _followed(visit: Visit, parameters: Mapping[str, str], kind: str) -> Visit:
    whole, parameters = parameters, {name: brief(value) for name, value in parameters.items()}
    directed = parameters.get("directed", "").lower() in ("1", "true", "yes")
    visit.use_rules(directed=directed, weight=parameters.get("weight", "length"))
    visit.kind = _kind_of(parameters, kind)
    playback = visit.playback
    playback.follow_link(whole)
    playback.settings = _read_settings(visit, playback.settings, parameters)
    playback.count_as_held(parameters.get("held", "").split(","))
    for number in range(1, MOST_KEPT + 1):
        if (query := whole.get(f"kept{number}")) is not None:
            values = {name: brief(value) for name, value in parse_qsl(query[:2000])}
            playback.kept.append(_read_settings(visit, Settings(), values))
    for name in COMPARISON_LIMITS.keys() & parameters.keys():
        try:
            size = whole_number(name, int(parameters[name]), least=1, most=COMPARISON_LIMITS[name])
            playback.comparison_size[name] = size
        except (ValueError, SettingError) as error:
            _leave_out(visit, name, error)
    playback.wants_comparison = bool(playback.kept and playback.comparison_size)
    return visit


def _read_settings(visit: Visit, settings: Settings, parameters: Mapping[str, str]) -> Settings:
    for name, read in (SETTING_TYPES | dict.fromkeys(own_parameters(), read_value)).items():
        try:
            if name == "method" and name in parameters:
                one_of(f"A {visit.kind}'s method", parameters[name], REGISTRY[visit.kind])
            if name in parameters:
                settings = given_settings(settings, {name: read(parameters[name])})
        except (ValueError, SettingError) as error:
            _leave_out(visit, name, error)
    return settings


def _leave_out(visit: Visit, name: str, error: Exception) -> None:
    cause = error if isinstance(error, SettingError) else "It is not a number."
    visit.notices.append(f"The link's {name} was left out. {cause}"[:300])


def _kind_of(parameters: Mapping[str, str], of_page: str) -> str:
    """A link is about its page's kind of problem, unless only another kind has its parameters."""
    named = [kind for kind, each in PLAYBACKS.items() if parameters.keys() & each.link_keys]
    method = parameters.get("method")
    offered = [kind for kind in PLAYBACKS if method in REGISTRY[kind]]
    kinds = named or offered or [of_page]
    return of_page if of_page in kinds else kinds[0]
