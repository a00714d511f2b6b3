"""The areas that open by name with no internet."""

from pathlib import Path

from qubosa import environment
from qubosa.network.area import Area, Place
from qubosa.network.download.cache import cached_area, cached_areas
from qubosa.network.download.presets import QUERETARO
from qubosa.network.folder import areas_in_folder
from qubosa.network.storage import SUFFIX

__all__ = ["BUNDLED", "BUNDLED_FOLDER", "Area", "Place", "default_area", "find_area", "list_areas"]

BUNDLED_FOLDER = Path(__file__).parent / "bundled"


def _bundled(key: str, title: str, source: Place, target: Place) -> Area:
    return Area(key, title, BUNDLED_FOLDER / f"{key}{SUFFIX}", (source, target))


BUNDLED = (
    _bundled("helsinki", "Helsinki centre", (60.1663691, 24.9352471), (60.1784602, 24.946864)),
    _bundled(
        "helsinki-blocks",
        "Helsinki, a few blocks",
        (60.1657541, 24.9439639),
        (60.1672582, 24.9511284),
    ),
    _bundled("gothenburg", "Gothenburg", (57.7250556, 11.9018097), (57.6802142, 11.9994006)),
)


def list_areas() -> list[Area]:
    """List the networks that open by name with no internet.

    Returns
    -------
    list of Area
        The bundled areas, the downloads on disk, and the files in the areas folder. Each has a
        `key` for `load_network`, and a `title`.

    Examples
    --------
    >>> [area.key for area in qubosa.list_areas()][:3]
    ['helsinki', 'helsinki-blocks', 'gothenburg']
    """
    folder = environment.areas_folder()
    return [*BUNDLED, *cached_areas(), *(areas_in_folder(folder) if folder else ())]


def find_area(key: str) -> Area | None:
    """Return the listed area with this key. A key can come from a link, so it is never a path."""
    return next((area for area in list_areas() if area.key == key), None)


def default_area() -> Area:
    """Return the area that the app opens on: the paper's district once it is on disk."""
    return cached_area(QUERETARO.key) or BUNDLED[0]
