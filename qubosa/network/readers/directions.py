"""Which way an edge may be travelled, from the many ways that files say it."""

from collections.abc import Sequence
from typing import Any

from qubosa.errors import NetworkError
from qubosa.network.readers import columns
from qubosa.network.readers.numerals import quoted
from qubosa.network.readers.records import Records
from qubosa.network.streets import NodeId

FORWARD, BOTH, BACKWARD = 1, 0, -1


def _meanings(words: dict[str, int]) -> dict[str, int]:
    return {word: meaning for spellings, meaning in words.items() for word in spellings.split()}


# Excel translates TRUE and FALSE.
_ANSWERS = _meanings(
    {
        "yes y true t 1 1.0 1,0 1.00 1,00 x si sí ja oui sim wahr vrai verdadero verdadeiro": 1,
        "no n false f 0 0.0 0,0 0.00 0,00 nein non não falsch faux falso": 0,
    }
)
_DIRECTIONS = _meanings(
    {
        "directed oneway one-way one_way forward ft": FORWARD,
        "undirected twoway two-way two_way both bidirectional mutual b": BOTH,
        "reversible alternating": BOTH,
        "-1 -1.0 reverse backward tf": BACKWARD,
    }
)
_BLANKS = ("", "none", "null", "nan", "na", "n/a", "<na>", "-")


def stated_directions(edges: Records) -> list[int] | None:
    """Return FORWARD, BOTH or BACKWARD for each edge, or None if no attribute says."""
    if (name := edges.find(columns.ONE_WAY)) is not None:
        meanings = _ANSWERS | _DIRECTIONS
        if "b" in map(_word, edges.column(name)):
            # Geofabrik's exports write Both, From-to and To-from.
            meanings |= {"f": FORWARD, "t": BACKWARD}
        return _translate(edges, name, meanings)
    if (name := edges.find(columns.TWO_WAY)) is not None:
        return _translate(edges, name, {word: 1 - yes for word, yes in _ANSWERS.items()})
    for name in filter(None, (edges.find([key]) for key in columns.MAYBE_DIRECTION)):
        words = set(map(_word, edges.column(name))).difference(_BLANKS)
        if words - {"b", "-1"} and words <= _DIRECTIONS.keys():
            return _translate(edges, name, _DIRECTIONS)
    return None


def implied_directions(
    ends: Sequence[tuple[NodeId, NodeId]], notes: list[str], *, directed: bool
) -> list[int]:
    """Decide for a table that does not say. One that lists an edge both ways lists arcs."""
    pairs = set(ends)
    if directed or any(tail != head and (head, tail) in pairs for tail, head in pairs):
        if any((head, tail) not in pairs for tail, head in pairs):
            notes.append("An edge that is listed in one direction only was taken as one-way.")
        return [FORWARD] * len(ends)
    return [BOTH] * len(ends)


def _translate(edges: Records, name: str, meanings: dict[str, int]) -> list[int]:
    meanings = dict.fromkeys(_BLANKS, BOTH) | meanings
    directions = []
    for row, value in enumerate(edges.column(name)):
        word = _word(value)
        if word not in meanings:
            raise NetworkError(f"{edges.describe(name, row)} is {quoted(value)}. Write yes or no.")
        directions.append(meanings[word])
    return directions


def _word(value: Any) -> str:
    word = str(value).strip().casefold()
    # osmnx merges a street's parts into a list, and one one-way part decides.
    if word.startswith("["):
        return "yes" if "true" in word or "yes" in word else "no"
    return word
