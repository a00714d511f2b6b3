"""Write `data/COMMIT` with that release's code. Today's code must never write it.

git worktree add --detach ../released dac0221
PYTHONPATH=../released python tests/released/record.py dac0221
"""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from unittest.mock import patch

import observe
from releases import FIRST, RELEASES

import qubosa
from qubosa.network.download import AreaRequest, download_area, search_places
from qubosa.network.download.service import Client

OUTLINE = [[24.91, 60.17], [24.93, 60.17], [24.93, 60.19], [24.91, 60.19], [24.91, 60.17]]
PLACES = [
    {
        "osm_type": "relation",
        "osm_id": 1,
        "lat": "60.18",
        "lon": "24.92",
        "addresstype": "city_district",
        "name": "Töölö",
        "display_name": "Töölö, Helsinki, Finland",
        "geojson": {"type": "Polygon", "coordinates": [OUTLINE]},
    },
    {"place_id": 2, "lat": "60.181", "lon": "24.925", "display_name": "Töölöntori, Helsinki"},
]


def made_up_streets():
    """A grid of 4 × 4 with a one-way street, and a bend at each corner."""
    cells = [(row, column) for row in range(4) for column in range(4)]
    nodes = [
        {"type": "node", "id": 1 + 4 * r + c, "lat": 60.169 + r / 1500, "lon": 24.938 + c / 800}
        for r, c in cells
    ]
    lines = [range(1 + 4 * i, 5 + 4 * i) for i in range(4)] + [range(i, 17, 4) for i in range(1, 5)]
    tags = {"highway": "residential", "maxspeed": "30"}
    ways = [
        {
            "type": "way",
            "id": i,
            "nodes": list(line),
            "tags": tags | {"name": f"Väylä {i}", "oneway": "yes" if i == 2 else "no"},
        }
        for i, line in enumerate(lines, 1)
    ]
    return {"version": 0.6, "elements": nodes + ways}


def stored_files(release):
    os.environ["QUBOSA_CACHE"] = str(release.data / "cache")
    os.environ["QUBOSA_NOMINATIM_URL"] = os.environ["QUBOSA_OVERPASS_URL"] = observe.SEARCH_URL
    with patch.object(Client, "ask", side_effect=[made_up_streets(), PLACES]):
        area = download_area(AreaRequest.around(60.17, 24.94, radius=300))
        places = search_places(observe.SEARCH_TEXT)
    runs = {}
    for name, options in release.saved_runs.items():
        content = qubosa.save_run(observe.recorded("helsinki-blocks", seed=3, **options))
        (release.data / f"{name}.json").write_bytes(content)
        runs[name] = observe.describe_saved_run(qubosa.open_run(content))
    network = observe.describe_network(qubosa.load_network(area.key))
    stored = {"runs": runs, "area": network, "places": observe.describe_places(places)}
    for name, case in release.saved_tours.items():
        content = qubosa.save_run(observe.solved_tour("helsinki-blocks", *case))
        (release.data / f"{name}.json").write_bytes(content)
        stored[name] = observe.describe_saved_tour(content)
    return stored


def write(release, name, document):
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in document.items())
    (release.data / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


def record(release):
    shutil.rmtree(release.data, ignore_errors=True)
    release.data.mkdir()
    documents = {
        "stored": stored_files(release),
        "signatures": observe.signatures(release),
        "flags": observe.flags(),
        "outputs": observe.output_names(release.commit),
        "seeded": {
            f"{name} on {area}": observe.seeded_run(area, seed, options)
            for name, options in release.seeded_runs.items()
            for seed, area in enumerate(observe.ENDS)
        },
        "models": {name: observe.model(*case) for name, case in release.models.items()},
    }
    if release is not FIRST:
        documents["names"] = observe.documented_names()
    if release.seeded_tours:
        documents["tours"] = {"model": observe.tour_model()} | {
            name: observe.describe_tour(observe.solved_tour("helsinki", *case))
            for name, case in release.seeded_tours.items()
        }
        documents["matrices"] = {
            name: observe.seeded_matrix(*case) for name, case in release.seeded_matrices.items()
        }
    for name, document in documents.items():
        write(release, name, document)


if __name__ == "__main__":
    (chosen,) = (each for each in RELEASES if each.commit == sys.argv[1])
    folder = Path(qubosa.__file__).parent
    head = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=folder, text=True)
    if not head.startswith(chosen.commit):
        sys.exit(f"The qubosa in {folder} is not commit {chosen.commit}.")
    record(chosen)
