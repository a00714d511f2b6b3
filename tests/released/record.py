"""Write `data/` with the released code. Today's code must never write it.

git worktree add ../released 96da9d7
PYTHONPATH=../released python tests/released/record.py
"""

import json
import os
import shutil
from unittest.mock import patch

import observe
from observe import DATA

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


def stored_files():
    os.environ["QUBOSA_CACHE"] = str(DATA / "cache")
    os.environ["QUBOSA_NOMINATIM_URL"] = os.environ["QUBOSA_OVERPASS_URL"] = observe.SEARCH_URL
    with patch.object(Client, "ask", side_effect=[made_up_streets(), PLACES]):
        area = download_area(AreaRequest.around(60.17, 24.94, radius=300))
        places = search_places(observe.SEARCH_TEXT)
    runs = {}
    for name, options in observe.SAVED_RUNS.items():
        content = qubosa.save_run(observe.recorded("helsinki-blocks", seed=3, **options))
        (DATA / f"{name}.json").write_bytes(content)
        runs[name] = observe.describe_saved_run(qubosa.open_run(content))
    network = observe.describe_network(qubosa.load_network(area.key))
    return {"runs": runs, "area": network, "places": observe.describe_places(places)}


def write(name, document):
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in document.items())
    (DATA / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    shutil.rmtree(DATA, ignore_errors=True)
    DATA.mkdir()
    write("stored", stored_files())
    write("signatures", observe.signatures())
    write("flags", observe.flags())
    write("outputs", observe.output_names())
    write(
        "seeded",
        {
            f"{name} on {area}": observe.seeded_run(area, seed, options)
            for name, options in observe.SEEDED_RUNS.items()
            for seed, area in enumerate(observe.ENDS)
        },
    )
    write(
        "models",
        {
            "degree": observe.model("degree", False),
            "flow": observe.model("flow", False),
            "directed": observe.model("flow", True),
        },
    )
