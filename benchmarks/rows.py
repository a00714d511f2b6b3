"""What every group of targets takes and gives."""

from pathlib import Path
from typing import NamedTuple

from qubosa import (
    Network,
    load_network,
)

CENTRO = "queretaro/centro_drive.graphml"
WIDER = "queretaro/wider_drive.graphml"
CAMPO_GRANDE = "formats/campo_grande_drive.graphml"
TOWNS = (
    CENTRO,
    "formats/denver_drive_osmnx2.0.0.graphml",
    "formats/piedmont_osmnx1.2.2.graphml",
    "formats/adliswil_utm32_osmnx2.0.0.graphml",
)
# Larger networks to cut towns from, with their travel modes.
CROPPED = (
    (WIDER, None),
    (CAMPO_GRANDE, None),
    ("queretaro/overpass_centro_all_2025-04-27.json", "walk"),
    ("formats/andorra.osm.pbf", "all"),
)
NO_DATA = "needs --data or QUBOSA_TEST_DATA"


class Row(NamedTuple):
    what: str
    target: str
    measured: str
    # None where it could not be measured.
    met: bool | None


class Inputs(NamedTuple):
    data: Path | None
    large: list[Path]

    def networks(self, *files: str) -> list[Network]:
        return [load_network(self.data / file) for file in files] if self.data else []
