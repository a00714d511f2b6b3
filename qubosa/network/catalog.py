"""The areas that open by name with no internet."""

import os
from dataclasses import dataclass
from pathlib import Path

from qubosa.network.storage import SUFFIX

BUNDLED_FOLDER = Path(__file__).parent / "bundled"

Place = tuple[float, float]


@dataclass(frozen=True)
class Area:
    """A network on disk. `key` names it in links and on the command line."""

    key: str
    title: str
    path: Path
    # The (latitude, longitude) of an example's source and target.
    ends: tuple[Place, Place] | None = None
    # The node table that goes with a CSV edge list.
    nodes: Path | None = None


def _bundled(key: str, title: str, ends: tuple[Place, Place] | None = None) -> Area:
    return Area(key, title, BUNDLED_FOLDER / f"{key}{SUFFIX}", ends)


BUNDLED = (
    _bundled("helsinki", "Helsinki centre", ((60.1663691, 24.9352471), (60.1784602, 24.946864))),
    _bundled(
        "helsinki-blocks",
        "Helsinki, a few blocks",
        ((60.1657541, 24.9439639), (60.1672582, 24.9511284)),
    ),
    _bundled("gothenburg", "Gothenburg", ((57.7250556, 11.9018097), (57.6802142, 11.9994006))),
)


def list_areas() -> list[Area]:
    """Return the bundled areas, then the files in the folder named by QUBOSA_AREAS."""
    folder = os.environ.get("QUBOSA_AREAS")
    files = sorted(Path(folder).glob("*.graphml")) if folder else []
    return [*BUNDLED, *(Area(path.name, path.name, path) for path in files)]


def find_area(key: str) -> Area | None:
    return next((area for area in list_areas() if area.key == key), None)


def default_area() -> Area:
    """Return the area that the app opens on."""
    return BUNDLED[0]
