"""A network on disk that can be opened by name."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

# (latitude, longitude), the order in which people write them.
Place = tuple[float, float]


@dataclass(frozen=True)
class Area:
    """`key` names an area in links and on the command line, and is the same on every machine."""

    key: str
    title: str
    path: Path
    # An example's source and target.
    ends: tuple[Place, Place] | None = None
    # The node table that goes with an edge list.
    nodes: Path | None = None
    origin: Literal["bundled", "download", "folder"] = "bundled"
