"""Write docs/reference.md from the docstrings of the public names.

python -m scripts.make_reference
"""

import inspect
import re
from pathlib import Path
from typing import Any

import qubosa
from qubosa.qubo.model import Model

PAGE = Path(__file__).parent.parent / "docs" / "reference.md"
TOPICS = {
    "Networks": "load_network Network nearest_node locate crop synthetic_network list_areas",
    "Downloads": "download_area AreaRequest search_places",
    "Problems": "Problem route_problem tour_problem qubo_problem QuboResult register_problem",
    "Solving": "solve Result Verdict shortest_route",
    "The QUBO": "build_qubo Qubo Decoded sample anneal_matrix Samples",
    "Tours": "solve_tour Tour shortest_tour build_tour_qubo TourQubo random_stops read_stops",
    "Studies": "Settings sweep Sweep Comparison tune Tuner",
    "Files": "save_run open_run routes_to_geojson routes_to_gpx trace_to_csv to_qbsolv "
    "to_matrix_market",
    "Extending": "Method State Cooling register_method Formulation register_formulation",
    "Errors": "QubosaError",
}
# The rest of these classes is what qubosa itself asks of them.
ONLY_THESE = {"Problem": ("anneal", "sweep", "compare", "tune")}
OPENING = """# Reference

This page describes the names that `import qubosa` offers, and `help(qubosa.solve)` shows the same
text in Python. `python -m scripts.make_reference` writes it from the docstrings, and the tests run
every example. `qubosa.__version__` is the installed version."""


def sections(docstring: str) -> dict[str, str]:
    """Split a NumPy docstring by its headings. The opening text has the heading ""."""
    parts = ["", *re.split(r"\n\n(\w+)\n-+\n", docstring)]
    return dict(zip(parts[::2], parts[1::2], strict=True))


def entries(section: str) -> list[tuple[list[str], str]]:
    """Return each entry's names and its description."""
    found = re.findall(r"^(\S.*)\n((?: .*\n?)+)", section, re.MULTILINE)
    return [(names.split(", "), " ".join(text.split())) for names, text in found]


def reference() -> str:
    blocks = [OPENING]
    blocks.append(
        "\n".join(
            f"- **{topic}:** "
            + ", ".join(f"[{name}](#{name.lower()}{_twin(name)})" for name in names.split())
            for topic, names in TOPICS.items()
        )
    )
    for topic, names in TOPICS.items():
        blocks.append(f"## {topic}")
        for name in names.split():
            blocks += _describe(name, getattr(qubosa, name))
    return "\n\n".join(blocks) + "\n"


def _twin(name: str) -> str:
    """`sweep` and `Sweep` would share an anchor, so the later one gets a number."""
    return "-1" if name != name.lower() and name.lower() in dir(qubosa) else ""


def _describe(name: str, thing: Any) -> list[str]:
    parts = sections(inspect.getdoc(thing) or "")
    blocks = [f"### {name}"]
    if "Parameters" in parts or not inspect.isclass(thing):
        blocks.append(f"`{_call(f'qubosa.{name}', thing)}`")
    blocks.append(parts[""])
    items = [
        f"- {', '.join(f'`{each}`' for each in names)}: {text}"
        for heading in ("Parameters", "Attributes")
        for names, text in entries(parts.get(heading, ""))
    ]
    owners = (
        [thing, *([Model] if issubclass(thing, Model) else [])] if inspect.isclass(thing) else []
    )
    members = dict.fromkeys(member for owner in owners for member in vars(owner))
    for member in ONLY_THESE.get(name, members):
        method: Any = getattr(thing, member, None)
        # A property or an alias does not carry the member's name.
        if getattr(method, "__name__", "") == member and member[0] != "_" and method.__doc__:
            items.append(f"- `{_call(member, method)}`: {' '.join(method.__doc__.split())}")
    blocks.append("\n".join(items))
    blocks += [f"Returns `{kind}`: {text}" for (kind,), text in entries(parts.get("Returns", ""))]
    return [*filter(None, blocks), f"```pycon\n{parts['Examples']}\n```"]


def _call(name: str, function: Any) -> str:
    signature = inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    return f"{name}{inspect.Signature([each for each in bare if each.name != 'self'])}"


if __name__ == "__main__":
    PAGE.write_text(reference(), "utf-8")
